"""How a device joins, and the signed tokens that it is known by afterwards."""

from dataclasses import dataclass
from datetime import timedelta
from enum import StrEnum

from fieldapp.core import clock, codes, db
from fieldapp.core.access.models import Device, Member
from fieldapp.core.incidents.models import Incident

_HEARD_TO_WITHIN = timedelta(minutes=1)


class Use(StrEnum):
    READ = "r"  # a browser's cookie
    SEND = "s"  # kept with a browser's outbox; good only for sending entries
    PROGRAM = "p"  # both


@dataclass(frozen=True)
class Claim:
    use: Use
    incident_id: str
    device_id: str

    @property
    def token(self) -> str:
        body = f"{self.use}.{self.incident_id}.{self.device_id}"
        return f"{body}.{codes.derive('token', body)}"

    @property
    def sealing_key(self) -> bytes:
        """Only this device and the server can work it out: its token does not give it away."""
        return codes.key("seal", self.incident_id, self.device_id)

    @classmethod
    def verify(cls, token: str) -> "Claim | None":
        try:
            use, incident_id, device_id, _ = token.split(".")
            claim = cls(Use(use), incident_id, device_id)
            return claim if codes.same(token, claim.token) else None
        except ValueError:
            return None


def token(device: Device, use: Use) -> str:
    return Claim(use, device.member.incident_id, device.id).token


def join(incident: Incident, *, poster_code: str = "", member: Member | None = None) -> Device:
    return _enrol(codes.random_code(20), incident, poster_code, member)


def find(claim: Claim) -> Device | None:
    """The claimed device. One that a restore has forgotten joins again, with no position."""
    if device := Device.with_key(claim.device_id):
        return device
    incident = Incident.get_or_none(Incident.id == claim.incident_id)
    return _enrol(claim.device_id, incident, "", None) if incident else None


def member_for(incident: Incident, member_id: str) -> Member:
    """After a restore, a member's entries can return before the phone that first joined."""
    found = Member.get_or_none(Member.id == member_id)
    return found or Member.create(id=member_id, incident=incident)


def worth_noting(device: Device, clock_ahead: int) -> bool:
    """Open pages look in every few seconds. Most looks tell nothing new, and write nothing."""
    lately = device.heard_at and abs(clock.now() - device.heard_at) < _HEARD_TO_WITHIN
    drifted = abs(clock_ahead - device.clock_ahead) > _HEARD_TO_WITHIN.seconds
    return not lately or drifted or device.waiting > 0


def note_heard(device: Device, clock_ahead: int, waiting_for: list[str]) -> None:
    device.heard_at, device.clock_ahead = clock.now(), clock_ahead
    device.waiting, device.waiting_for = len(waiting_for), next(iter(waiting_for), "")
    device.save()


def _enrol(device_id: str, incident: Incident, poster_code: str, member: Member | None) -> Device:
    with db.writing(incident.id):
        return Device.get_or_none(Device.id == device_id) or Device.create(
            id=device_id,
            member=member or member_for(incident, device_id),
            poster_code=poster_code,
            joined_at=clock.now(),
        )
