"""The stored tentative release lists (ICS 223) and their lines."""

from peewee import BooleanField, ForeignKeyField, TextField

from fieldapp.core import db
from fieldapp.core.access.models import Member
from fieldapp.core.incidents.models import Incident
from fieldapp.journal.models import Signature
from fieldapp.resources.models import Resource


class ReleaseList(db.Model):
    """One 223. It is proposed, then approved, then started, unless it is declined first."""

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    proposer = ForeignKeyField(Member, backref="+", index=False)
    # The list is one resource's own request for release.
    asked = BooleanField(default=False)
    function = TextField()
    planned_at = db.optional_moment()
    remarks = db.text()
    prepared = ForeignKeyField(Signature, backref="+", index=False)
    approval = ForeignKeyField(Signature, null=True, backref="+", index=False)
    declined_at = db.optional_moment()
    declined_for = db.text()
    started_at = db.optional_moment()
    saved_at = db.moment()
    proposer_id: str
    approval_id: int | None

    @property
    def state(self) -> str:
        if self.started_at or self.declined_at:
            return "started" if self.started_at else "declined"
        return "approved" if self.approval_id else "proposed"


class Proposed(db.Model):
    """A line of block 3, as it read when it was proposed."""

    id = TextField(primary_key=True)
    release_list = ForeignKeyField(ReleaseList, backref="+")
    resource = ForeignKeyField(Resource, backref="+")
    name = TextField()
    order_number = db.text()
    position = db.text()
    struck_at = db.optional_moment()
    struck_by = db.text()
    release_list_id: str
    resource_id: str
