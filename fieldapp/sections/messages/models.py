from peewee import ForeignKeyField, IntegerField, TextField

from fieldapp.core import db
from fieldapp.core.access.models import Member
from fieldapp.core.incidents.models import Incident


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
    # As `workspace.filled.mark` gives a signature.
    approval = db.document(default=dict)
    stopped = db.text()

    # How many held the position when it was sent, and the ids of those yet to open it.
    holders = IntegerField(default=1)
    unread_by = db.text()
    # The first time that it was opened, and the name of each who has, by member.
    read_at = db.optional_moment()
    readers = db.document(default=dict)
    author_id: str
    incident_id: str

    @property
    def released(self) -> bool:
        return not self.approver or bool(self.approval)

    @property
    def read_by(self) -> str:
        names = ", ".join(sorted(self.readers.values()))
        return (
            f"{names} ({len(self.readers)} of {self.holders})"
            if self.holders > 1 and names
            else names
        )

    @property
    def awaits_approval(self) -> bool:
        return not (self.released or self.stopped)
