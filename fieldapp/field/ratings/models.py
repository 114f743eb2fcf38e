from peewee import BooleanField, ForeignKeyField, IntegerField, TextField

from fieldapp.core import db
from fieldapp.core.access.models import Member
from fieldapp.core.incidents.models import Incident
from fieldapp.journal.models import Signature
from fieldapp.resources.models import Resource


class Rating(db.Model):
    """Fixed once signed. A change is a new rating that `replaces` this one."""

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    resource = ForeignKeyField(Resource, backref="+")
    rater = ForeignKeyField(Member, backref="+")
    # The person on the card when it was rated. It stays theirs if the card is handed over.
    rated = ForeignKeyField(Member, null=True, backref="+")
    # "225" for a person, or "224" for a crew.
    form = TextField(default="225")
    # Its blocks other than the scores and remarks, as they stood when it was signed.
    header = db.document()
    scores = db.document()
    remarks = db.text()
    signature = ForeignKeyField(Signature, backref="+", index=False)
    shared_at = db.optional_moment()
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
    def about(self) -> str:
        return str(self.header.get("crew") or self.header["name"])

    @property
    def complete(self) -> bool:
        return bool(self.discussed_id or self.declined_at)
