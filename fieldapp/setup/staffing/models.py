"""The table of invitations."""

from peewee import BooleanField, ForeignKeyField, TextField

from fieldapp.core import clock, codes, db
from fieldapp.core.access.models import Member
from fieldapp.core.incidents.models import Incident


class Invitation(db.Model):
    """A single-use link. It either grants `position`, or gives `member` the phone that opens it."""

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    code = TextField(unique=True)
    position = db.text()
    member = ForeignKeyField(Member, null=True, backref="+", index=False)
    # For a move: whether the member's old phones keep working.
    keep_old = BooleanField(default=False)
    # The id of the device that made it.
    made_on = db.text()
    expires_at = db.moment()
    # When it was used or cancelled.
    ended_at = db.optional_moment()

    @property
    def usable(self) -> bool:
        return self.ended_at is None and clock.now() < self.expires_at

    def ticket(self, device_id: str) -> str:
        """Return the proof that a device opened the link.

        The journal records this instead of the link's code, since it is of no use to any other
        device.
        """
        return codes.derive("ticket", self.id, device_id)
