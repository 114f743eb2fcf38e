from peewee import ForeignKeyField, TextField

from fieldapp import db
from fieldapp.access.models import Member
from fieldapp.incidents.models import Incident


class Message(db.Model):
    """A 213, or a reply to one. `to` and `approver` are each a member's id or a position."""

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    author = ForeignKeyField(Member, backref="+")
    author_name = TextField()
    author_title = db.text()
    to = TextField(index=True, column_name="addressee")
    to_name = TextField()
    subject = TextField()
    text = TextField()
    at = db.moment()
    # The message that began the exchange.
    answers = TextField(default="", index=True)

    approver = TextField(default="", index=True)
    approver_name = db.text()
    # As `desk.filled.mark` gives a signature.
    approval = db.document(default=dict)
    stopped = db.text()

    read_at = db.optional_moment()
    read_by = db.text()
    author_id: str
    incident_id: str

    @property
    def released(self) -> bool:
        return not self.approver or bool(self.approval)

    @property
    def awaits_approval(self) -> bool:
        return not (self.released or self.stopped)
