from peewee import BooleanField, ForeignKeyField, TextField

from fieldapp.core import clock, codes, db
from fieldapp.core.access.models import Member
from fieldapp.core.incidents.models import Incident


class Invitation(db.Model):
    """A single-use link. It grants `position`, or makes the phone that opens it `member`'s."""

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    code = TextField(unique=True)
    position = db.text()
    member = ForeignKeyField(Member, null=True, backref="+", index=False)
    keep_old = BooleanField(default=False)
    made_on = db.text()
    expires_at = db.moment()
    # Set when it is used or cancelled.
    ended_at = db.optional_moment()

    @property
    def usable(self) -> bool:
        return self.ended_at is None and clock.now() < self.expires_at

    def ticket(self, device_id: str) -> str:
        """Proof that this device opened the link. Of no use to anyone who reads the journal."""
        return codes.derive("ticket", self.id, device_id)
