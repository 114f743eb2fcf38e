"""Hours by person and machine for each day. Everybody is on one line, by name where it is known."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime

from fieldapp.core.incidents.models import Incident
from fieldapp.field.hours import shifts
from fieldapp.field.hours.shifts import HOUR, Shift
from fieldapp.resources import hierarchy
from fieldapp.resources.models import Resource
from fieldapp.resources.vocabulary import MACHINES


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
    outline = [each for _, each in hierarchy.outline(roots)]
    worked, by_id = shifts.load_shifts(incident, outline), {each.id: each for each in outline}
    parts: dict[str | None, list[Resource]] = defaultdict(list)
    # The name keys of everyone in each team's parts, however deep.
    names: dict[str | None, set[str]] = defaultdict(set)
    for each in reversed(outline):
        parts[each.parent_id].append(each)
        own = each.name_key if each.kind == "person" else each.leader_key
        names[each.parent_id] |= {own, *names.get(each.id, ())}
    pay: dict[str | None, str] = {}
    root, zone = "", incident.zone
    for resource in outline:
        team = by_id.get(resource.parent_id or "")
        pay[resource.id] = resource.pay or pay.get(resource.parent_id, "")
        root = root if team else resource.id
        unit = (team.name if team else "") if resource.kind == "person" else resource.name
        for shift in worked[resource.id]:
            later = [
                each for each in parts[resource.id] if _came_after(each, worked[each.id], shift)
            ]
            for worker in _workers(resource, shift, later, names[resource.id]):
                for day, start, end in shift.by_day(zone):
                    yield Line(
                        day, resource, root, unit, worker, pay[resource.id], start, end, shift
                    )


def _came_after(part: Resource, its_own: list[Shift], shift: Shift) -> bool:
    """It was listed after its team's shift, on which it was among those who are not named."""
    if shift.end is None or part.checked_in_at < shift.end:
        return False
    return not any(each.at < shift.end for each in its_own)


def _workers(
    resource: Resource, shift: Shift, later: list[Resource], named: set[str]
) -> Iterator[Worker]:
    if resource.kind == "person":
        yield from [Worker(resource.name, resource.position)] * resource.aboard
        return
    if resource.kind in MACHINES:
        yield Worker(resource.name, resource.described, None, shift.operator or resource.leader)
    elsewhere = resource.handed_to or resource.leader_listed or resource.leader_key in named
    leads = int(bool(resource.aboard and resource.leader and not elsewhere))
    rest = max(_not_on_parts(resource, shift, sum(each.total for each in later)), leads)
    if leads:
        yield Worker(resource.leader, resource.position or "Leader")
    if rest > leads:
        yield Worker(f"{resource.name}, not named", people=rest - leads)


def _not_on_parts(unit: Resource, shift: Shift, listed_later: int) -> int:
    """Its `aboard` as it was on a shift, before any were listed or the number was changed."""
    named = unit.total - unit.aboard - listed_later
    if shift.personnel and shift.personnel != unit.personnel:
        return shift.personnel - named
    # Those who came in from outside since were not on the shift at all.
    given = (unit.personnel or 0) + unit.moved - min(max(unit.moved, 0), listed_later)
    return max(unit.aboard, given - named)
