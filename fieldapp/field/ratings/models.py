"""The stored performance rating, of a person (ICS 225) or of a crew (ICS 224)."""

from peewee import BooleanField, ForeignKeyField, IntegerField, TextField

from fieldapp.core import db
from fieldapp.core.access.models import Member
from fieldapp.core.incidents.models import Incident
from fieldapp.journal.models import Signature
from fieldapp.resources.models import Resource


class Rating(db.Model):
    """One rating. Its scores never change once signed: an amendment is a new rating.

    The new one's `replaces` holds the id of the old one, which is marked `replaced`.
    """

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    resource = ForeignKeyField(Resource, backref="+")
    rater = ForeignKeyField(Member, backref="+")
    # The person who was on the card when it was rated. The rating stays theirs after a hand-over.
    rated = ForeignKeyField(Member, null=True, backref="+")
    # "225" for a person, or "224" for a crew.
    form = TextField(default="225")
    # The blocks other than the scores and remarks, as they were when the rating was signed.
    header = db.document()
    scores = db.document()
    remarks = db.text()
    signature = ForeignKeyField(Signature, backref="+", index=False)
    # When the rater shared it. Until then, the rated person cannot see it.
    shared_at = db.optional_moment()
    # The rated person's signature that it was discussed with them.
    discussed = ForeignKeyField(Signature, null=True, backref="+", index=False)
    declined_at = db.optional_moment()
    replaces = db.text()
    replaced = BooleanField(default=False)
    late = BooleanField(default=False)
    seq = IntegerField()

    resource_id: str
    rater_id: str
    rated_id: str | None
    discussed_id: int | None

    @property
    def rated_name(self) -> str:
        """The name of the crew or the person that was rated."""
        return str(self.header.get("crew") or self.header["name"])

    @property
    def complete(self) -> bool:
        """Whether the rated person has signed it or declined to."""
        return bool(self.discussed_id or self.declined_at)
