"""The timesheet: the hours of each person and machine, by shift and day.

On any shift each person is on exactly one line: by name if it is known, and otherwise on a line for
their unit's people who are not named.
"""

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
    """Whom a line is for: one person, a machine, or a unit's people who are not named."""

    name: str
    position: str = ""
    # The number of people, or None for a machine.
    people: int | None = 1
    operator: str = ""


@dataclass(frozen=True, slots=True)
class Line:
    """One worker's part of one shift that falls on one day."""

    day: date
    resource: Resource
    # The id of the topmost team that the resource is in, or its own id if it is in none.
    root_id: str
    # The name of the crew or unit that the worker is in, if any.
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
    """Yield the timesheet lines of these cards and of all their parts."""
    outline = [each for _, each in hierarchy.outline(roots)]
    worked = shifts.load_shifts(incident, outline)
    by_id = {each.id: each for each in outline}
    parts: dict[str | None, list[Resource]] = defaultdict(list)
    # By team, the name keys of every person and leader in its parts, at any depth.
    names: dict[str | None, set[str]] = defaultdict(set)
    for each in reversed(outline):
        parts[each.parent_id].append(each)
        own = each.name_key if each.kind == "person" else each.leader_key
        names[each.parent_id] |= {own, *names.get(each.id, ())}
    pay: dict[str | None, str] = {}
    root = ""
    zone = incident.zone
    for resource in outline:
        team = by_id.get(resource.parent_id or "")
        pay[resource.id] = resource.pay or pay.get(resource.parent_id, "")
        root = root if team else resource.id
        unit = (team.name if team else "") if resource.kind == "person" else resource.name
        for shift in worked[resource.id]:
            later = [
                each
                for each in parts[resource.id]
                if _was_listed_after(each, worked[each.id], shift)
            ]
            for worker in _workers(resource, shift, later, names[resource.id]):
                for day, start, end in shift.by_day(zone):
                    yield Line(
                        day, resource, root, unit, worker, pay[resource.id], start, end, shift
                    )


def _was_listed_after(part: Resource, part_shifts: list[Shift], shift: Shift) -> bool:
    """Return whether a part was listed only after this shift of its team had ended.

    On that shift it counts among the team's people who are not named.
    """
    if shift.end is None or part.checked_in_at < shift.end:
        return False
    return not any(each.at < shift.end for each in part_shifts)


def _workers(
    resource: Resource, shift: Shift, listed_later: list[Resource], named: set[str]
) -> Iterator[Worker]:
    """Yield the workers on a card's shift, leaving out those who have cards under it.

    `listed_later` are the parts that were listed after the shift. `named` has the name keys of
    everyone in the card's parts, so that a leader who is among them is not counted twice.
    """
    if resource.kind == "person":
        yield from [Worker(resource.name, resource.position)] * resource.aboard
        return
    if resource.kind in MACHINES:
        yield Worker(resource.name, resource.described, None, shift.operator or resource.leader)
    leader_has_own_line = (
        resource.handed_to or resource.leader_listed or resource.leader_key in named
    )
    leaders = int(bool(resource.aboard and resource.leader and not leader_has_own_line))
    people = max(
        _count_unlisted(resource, shift, sum(each.total for each in listed_later)), leaders
    )
    if leaders:
        yield Worker(resource.leader, resource.position or "Leader")
    if people > leaders:
        yield Worker(f"{resource.name}, not named", people=people - leaders)


def _count_unlisted(unit: Resource, shift: Shift, listed_later: int) -> int:
    """Return how many of a unit's people on a shift were not on any of its parts' cards.

    This is the unit's `aboard` as it was then, before more parts were listed or the head count was
    changed.
    """
    named = unit.total - unit.aboard - listed_later
    if shift.personnel and shift.personnel != unit.personnel:
        return shift.personnel - named
    # People who have since joined from outside were not on the shift at all.
    given = (unit.personnel or 0) + unit.moved - min(max(unit.moved, 0), listed_later)
    return max(unit.aboard, given - named)
