"""How a device joins an incident, and the signed tokens that identify it afterwards."""

from dataclasses import dataclass
from datetime import timedelta
from enum import StrEnum

from fieldapp.core import clock, codes, db
from fieldapp.core.access.models import Device, Member
from fieldapp.core.incidents import deletions
from fieldapp.core.incidents.models import Incident

# How precisely a device's last contact and its clock's error are recorded.
_PRECISION = timedelta(minutes=1)


class Use(StrEnum):
    """What a token may be used for."""

    READ = "r"  # reading pages: a browser's cookie
    SEND = "s"  # sending entries: stored with a browser's outbox
    PROGRAM = "p"  # both reading and sending: a program's token


@dataclass(frozen=True)
class Claim:
    """What a token says: which device on which incident its bearer is, and for what use."""

    use: Use
    incident_id: str
    device_id: str

    @property
    def token(self) -> str:
        body = f"{self.use}.{self.incident_id}.{self.device_id}"
        return f"{body}.{codes.derive('token', body)}"

    @property
    def sealing_key(self) -> bytes:
        """The key with which the device seals bundles and passes.

        Only the device and the server know it: it cannot be computed from the device's token.
        """
        return codes.key("seal", self.incident_id, self.device_id)

    @classmethod
    def verify(cls, token: str) -> "Claim | None":
        """Return the token's claim, or None if this server did not sign the token."""
        try:
            use, incident_id, device_id, _ = token.split(".")
            claim = cls(Use(use), incident_id, device_id)
            return claim if codes.is_same_code(token, claim.token) else None
        except ValueError:
            return None


def token(device: Device, use: Use) -> str:
    return Claim(use, device.member.incident_id, device.id).token


def join(incident: Incident, *, poster_code: str = "", member: Member | None = None) -> Device:
    """Create a device for `member`, or for a new member if none is given."""
    return _get_or_create_device(codes.random_code(20), incident, poster_code, member)


def find(claim: Claim) -> Device | None:
    """Return the claimed device, or None if the server does not have its incident.

    A device that is missing, as after a restore, joins again with no position. But none joins an
    incident that was deleted and made again under the same id, or it would resend the old entries.
    """
    if device := Device.with_key(claim.device_id):
        return device
    incident = Incident.get_or_none(Incident.id == claim.incident_id)
    if incident is None or deletions.was_deleted(incident.id):
        return None
    return _get_or_create_device(claim.device_id, incident, "", None)


def get_or_create_member(incident: Incident, member_id: str) -> Member:
    """Return the member with this id, creating one if there is none.

    After a restore, a member's entries can come back before the phone that first joined does.
    """
    found = Member.get_or_none(Member.id == member_id)
    return found or Member.create(id=member_id, incident=incident)


def is_contact_worth_recording(device: Device, clock_ahead: int) -> bool:
    """Return whether a sync tells us enough about the device to be worth a write.

    Open pages poll every few seconds, and most polls tell nothing new.
    """
    heard_recently = device.heard_at and abs(clock.now() - device.heard_at) < _PRECISION
    drifted = abs(clock_ahead - device.clock_ahead) > _PRECISION.seconds
    return not heard_recently or drifted or device.waiting > 0


def record_contact(device: Device, clock_ahead: int, waiting_for: list[str]) -> None:
    """Record a sync. `waiting_for` has the reason for each entry that was told to wait."""
    device.heard_at, device.clock_ahead = clock.now(), clock_ahead
    device.waiting, device.waiting_for = len(waiting_for), next(iter(waiting_for), "")
    device.save()


def _get_or_create_device(
    device_id: str, incident: Incident, poster_code: str, member: Member | None
) -> Device:
    with db.writing(incident.id):
        return Device.get_or_none(Device.id == device_id) or Device.create(
            id=device_id,
            member=member or get_or_create_member(incident, device_id),
            poster_code=poster_code,
            joined_at=clock.now(),
        )
