"""What administrators do on an incident: create it, appoint its first staff, and take a position.

Only the incident and the administrators' own member are written directly. All else is entries.
"""

from datetime import datetime

from fieldapp.core import clock, codes, db
from fieldapp.core.access import devices
from fieldapp.core.access.actor import Actor
from fieldapp.core.access.models import Administrator, Device, Grant, Member
from fieldapp.core.access.permissions import ADMINISTRATOR, PROGRAM
from fieldapp.core.incidents.models import Incident
from fieldapp.journal.apply import submit
from fieldapp.setup.staffing.models import Invitation

# The columns with which a small incident or event starts.
SMALL: dict[str, object] = {"small": True, "auto_confirm": True}


def create_incident(
    details: dict[str, object],
    *,
    station: str = "Staging",
    station_kind: str = "staging",
    period_starts: str = "0600",
    period_hours: int = 12,
    at: datetime | None = None,
) -> Incident:
    """Create an incident from its columns in `details`, with its periods and a first station."""
    at = at or clock.now()
    details = {"id": codes.random_code(8), "created_at": at, **details}
    with db.writing(str(details["id"])):
        incident = Incident.create(**details)
        member = Member.create(id=_office_id(incident), incident=incident, name="Administrator")
        Grant.create(member=member, position=ADMINISTRATOR, granted_at=at)
        first = clock.parse_typed(period_starts, incident.zone, at - clock.GRACE)
        schedule = {"starts": clock.iso(first), "hours": str(period_hours)}
        submit(administrator_actor(incident), "periods.set", schedule, at)
        submit(
            administrator_actor(incident),
            "station.add",
            {"name": station, "kind": station_kind},
            at,
        )
    return incident


def administrator_actor(incident: Incident) -> Actor:
    """Return the actor who authors administrators' entries. It has no device, so reads no page."""
    return Actor.for_member(Member.get_by_id(_office_id(incident)))


def invite(incident: Incident, position: str, at: datetime | None = None) -> Invitation:
    """Create an invitation to a position, as the administrator."""
    return Invitation.get_by_id(
        submit(administrator_actor(incident), "invitation", {"position": position}, at)
    )


def appoint(device: Device, name: str, position: str) -> None:
    """Give a position to a device at hand, by the same two entries as an invitation by QR."""
    with db.writing(device.member.incident_id):
        invitation = invite(device.member.incident, position)
        fields = {"invitation": invitation.id, "ticket": invitation.ticket(device.id), "name": name}
        submit(Actor.for_device(device), "invitation.accept", fields)


def find_own_member(administrator: Administrator, incident_id: str) -> Member | None:
    """Return the member that an administrator is on an incident, if they took a position on it."""
    is_theirs = (Member.incident == incident_id) & (Member.administrator == administrator.id)
    found: Member | None = Member.select().where(is_theirs).order_by(Member.id).first()
    return found


def attach_device(device: Device, person: Member) -> Device:
    """Add a device to a person's phones, by the same two entries as a move to a new phone."""
    with db.writing(person.incident_id):
        move = submit(
            administrator_actor(person.incident),
            "invitation.move",
            {"member": person.id, "keep_old": "yes"},
        )
        ticket = Invitation.get_by_id(move).ticket(device.id)
        submit(
            Actor.for_device(device),
            "invitation.accept",
            {"invitation": move, "ticket": ticket, "name": person.name},
        )
    return Device.get_by_id(device.id)


def take_position(administrator: Administrator, device: Device, position: str) -> Device:
    """Give an administrator a position on this device, and return the device as it then is.

    A browser that is already someone on the incident stays that person.
    """
    with db.writing(device.member.incident_id):
        person = find_own_member(administrator, device.member.incident_id)
        if person and not device.member.name:
            device = attach_device(device, person)
        appoint(device, device.member.name or administrator.name, position)
        if person is None:
            Member.update(administrator=administrator.id).where(
                Member.id == device.member_id
            ).execute()
    return Device.get_by_id(device.id)


def program_token(incident: Incident) -> str:
    """Return a new API token that acts as the incident's Planning Section Chief."""
    device = devices.join(incident)
    appoint(device, PROGRAM, "planning_chief")
    return devices.token(device, devices.Use.PROGRAM)


def _office_id(incident: Incident) -> str:
    return f"{incident.id}-office"
