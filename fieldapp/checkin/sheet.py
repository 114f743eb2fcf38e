"""The 211 as a form: one line of blocks 5 to 16 for each resource."""

from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from fieldapp import clock
from fieldapp.checkin.actions import AUTOMATIC
from fieldapp.incidents.models import Station
from fieldapp.journal.models import Entry
from fieldapp.resources import family, naming
from fieldapp.resources.models import Resource

_TEAM_MARKS = {"strike_team": "ST", "task_force": "TF"}


@dataclass(frozen=True)
class Line:
    id: str
    depth: int
    state: str
    agency: str
    category: str
    kind: str
    resource_type: str
    name: str
    team_mark: str
    order_number: str
    checked_in: str
    leader: str
    personnel: int
    contact: str
    home_unit: str
    departure: str
    travel_method: str
    assignment: str
    qualifications: str
    provided: str
    remarks: str
    late: bool
    released: bool


def key(station: Station) -> str:
    return f"211:{station.id}"


def lines(roots: list[Resource], zone: ZoneInfo, seen: int | None = None) -> list[Line]:
    """Each team followed by its parts. With `seen`, only lines unchanged since then."""
    result, mark = [], ""
    for depth, resource in family.outline(roots):
        if depth == 0:
            mark = _TEAM_MARKS.get(resource.kind, "")
        if seen is None or resource.seq <= seen:
            result.append(_line(resource, depth, mark, zone))
    return result


def as_signed(station: Station, seen: int, arrived: datetime) -> dict[str, Any]:
    # After a restore, check-ins that first arrived after the signature can be back before it.
    later = Entry.select(Entry.id).where(
        Entry.incident == station.incident, Entry.received_at > arrived
    )
    here = Resource.listed(station.incident).where(
        Resource.station == station, Resource.parent.is_null(), Resource.version.not_in(later)
    )
    return {"lines": [asdict(line) for line in lines(list(here), station.incident.zone, seen)]}


def last_change(station: Station) -> Resource | None:
    there = Resource.select().where(Resource.station == station)
    latest: Resource | None = there.order_by(Resource.seq.desc()).first()
    return latest


def _line(resource: Resource, depth: int, mark: str, zone: ZoneInfo) -> Line:
    departed = clock.show(resource.departed_at, zone) if resource.departed_at else ""
    by = resource.confirmed_by
    initials = by if by == AUTOMATIC else naming.initials(by)
    confirmed_at = resource.confirmed_at
    return Line(
        id=resource.id,
        depth=depth,
        state=resource.state,
        agency=resource.agency,
        category=resource.category,
        kind=resource.kind_detail or resource.kind_label,
        resource_type=resource.resource_type,
        name=resource.name,
        team_mark=mark,
        order_number=resource.order_number,
        checked_in=clock.show(resource.checked_in_at, zone),
        leader=resource.leader,
        personnel=resource.headcount,
        contact=resource.contact,
        home_unit=resource.home_unit or resource.agency,
        departure=", ".join(filter(None, (resource.departure_point, departed))),
        travel_method=resource.travel_method,
        assignment=resource.assignment or resource.position,
        qualifications=resource.qualifications,
        provided=f"{clock.show(confirmed_at, zone)} {initials}" if confirmed_at else "",
        remarks=resource.remarks,
        late=resource.late,
        released=resource.released_at is not None,
    )
