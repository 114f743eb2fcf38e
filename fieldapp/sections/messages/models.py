"""The table of general messages. Resource requests and radio logs are stored as desk forms."""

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
    # For a reply, the id of the message that began the exchange.
    answers = TextField(default="", index=True)

    approver = TextField(default="", index=True)
    approver_name = db.text()
    # The approver's signature, as `contents.signature_as_row` gives it. Empty until they approve.
    approval = db.document(default=dict)
    # If the approver stopped the message, a sentence that says who did and why.
    stopped = db.text()

    # For a message to a position: how many people held the position when it was sent, and the
    # member ids of those who have yet to open it, separated by spaces.
    holders = IntegerField(default=1)
    unread_by = db.text()
    # When the message was first opened, and the name of each reader, by member id.
    read_at = db.optional_moment()
    readers = db.document(default=dict)
    author_id: str
    incident_id: str

    @property
    def released(self) -> bool:
        """Whether its recipients may see it: it needs no approval, or has been approved."""
        return not self.approver or bool(self.approval)

    @property
    def read_by(self) -> str:
        """The readers' names, with a count like "(1 of 3)" if it went to several holders."""
        names = ", ".join(sorted(self.readers.values()))
        return (
            f"{names} ({len(self.readers)} of {self.holders})"
            if self.holders > 1 and names
            else names
        )

    @property
    def awaits_approval(self) -> bool:
        return not (self.released or self.stopped)
