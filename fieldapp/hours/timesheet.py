"""Hours by person and machine for each day. Everybody is on one line, by name where it is known."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime

from fieldapp.hours import shifts
from fieldapp.hours.shifts import HOUR, Shift
from fieldapp.incidents.models import Incident
from fieldapp.resources import family
from fieldapp.resources.models import MACHINES, Resource


@dataclass(frozen=True, slots=True)
class Worker:
    name: str
    position: str = ""
    # None for a machine.
    people: int | None = 1
    operator: str = ""


@dataclass(frozen=True, slots=True)
class Line:
    day: date
    resource: Resource
    # The top of the team that it is in, or itself.
    root_id: str
    # The crew or unit that they work in, if any.
    unit: str
    worker: Worker
    pay: str
    start: datetime | None
    end: datetime | None
    shift: Shift

    @property
    def hours(self) -> float | None:
        return (self.end - self.start) / HOUR if self.start and self.end else None


def lines(incident: Incident, roots: list[Resource]) -> Iterator[Line]:
    outline = [each for _, each in family.outline(roots)]
    worked, by_id, parts = (
        shifts.of(incident, outline),
        {r.id: r for r in outline},
        defaultdict(list),
    )
    for resource in outline:
        parts[resource.parent_id].append(resource)
    pay: dict[str | None, str] = {}
    counted = {
        team.id: {part.id for part in _counted(parts, team)} for team in outline if team.id in parts
    }
    root, zone = "", incident.zone
    for resource in outline:
        team = by_id.get(resource.parent_id or "")
        pay[resource.id] = resource.pay or pay.get(resource.parent_id, "")
        root = root if team else resource.id
        if team and resource.id not in counted[team.id]:
            continue
        unit = (team.name if team else "") if resource.kind == "person" else resource.name
        for shift in worked[resource.id]:
            for worker in _workers(resource, parts, shift):
                for day, start, end in shift.by_day(zone):
                    yield Line(
                        day, resource, root, unit, worker, pay[resource.id], start, end, shift
                    )


def _below(parts: dict[str | None, list[Resource]], team: Resource) -> list[Resource]:
    return [each for part in parts.get(team.id, []) for each in (part, *_below(parts, part))]


def _counted(parts: dict[str | None, list[Resource]], team: Resource) -> list[Resource]:
    """Its parts, less anyone who is named in one of its units as well."""
    mine = parts.get(team.id, [])
    units = [each for each in mine if each.kind != "person"]
    inside = family.named_in(each for unit in units for each in (unit, *_below(parts, unit)))
    return [each for each in mine if each.kind != "person" or each.name_key not in inside]


def _workers(
    resource: Resource, parts: dict[str | None, list[Resource]], shift: Shift
) -> Iterator[Worker]:
    if resource.kind == "person":
        yield Worker(resource.name, resource.position)
        return
    if resource.kind in MACHINES:
        yield Worker(resource.name, resource.described, None, shift.operator or resource.leader)
    counted = _counted(parts, resource)
    # Those who were named after this shift were among the unnamed on it.
    named = sum(
        part.headcount for part in counted if not (shift.end and part.checked_in_at >= shift.end)
    )
    rest = resource.headcount - sum(part.headcount for part in counted)
    rest = max(rest, (resource.personnel or 0) - named)
    if shift.personnel:
        rest = shift.personnel - named
    names = family.named_in(_below(parts, resource))
    if rest > 0 and resource.leader and resource.leader_key not in names:
        yield Worker(resource.leader, resource.position or "Leader")
        rest -= 1
    if rest > 0:
        yield Worker(f"{resource.name}, not named", people=rest)
