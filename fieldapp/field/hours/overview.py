"""A day's hours over the whole incident, which has too many shifts to pair afresh for each look."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from peewee import chunked

from fieldapp.core import cache, clock, db
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.field.hours import timesheet
from fieldapp.field.hours.shifts import HOUR
from fieldapp.field.hours.timesheet import Line
from fieldapp.resources import hierarchy, limits
from fieldapp.resources.models import Resource
from fieldapp.resources.tree import DEEPEST

T = TypeVar("T")

# All that the figures take from a card. `settled` stands for its shift marks.
_RESTS_ON = (
    "id parent kind name_key leader personnel total aboard moved handed_to checked_in_at placed_at "
    "timed released_at settled"
)
# Crews, with all their people’s shifts. Few, to bound the memory.
_AT_A_TIME = 5


class Flag(NamedTuple):
    resource_id: str
    at: datetime
    problem: str


class _Day(NamedTuple):
    person_hours: float = 0
    machine_hours: float = 0
    noted_lines: int = 0
    other_lines: int = 0


@dataclass(eq=False, slots=True)
class _Summary:
    """Of a crew or a lone resource. What is kept beside one goes stale when it is replaced."""

    days: dict[date, _Day] = field(default_factory=dict)
    flags: list[Flag] = field(default_factory=list)
    # When a shift that is running will have run too long.
    until: datetime | None = None


_summaries = cache.VersionedCache[str, _Summary]()
_days_lines = cache.VersionedCache[tuple[str, date], list[Line]](
    most=2500, weigh=lambda lines: len(lines) + 1
)


class Overview:
    def __init__(self, incident: Incident, day: date) -> None:
        self.incident, self.day, now = incident, day, clock.now()
        versions = _versions(incident)
        found = _summaries.get_many(
            versions, self._sum_up, lambda it: not it.until or now <= it.until
        )
        self.found = found
        days = {root: found[root].days[day] for root in versions if day in found[root].days}
        self.flags = [flag for root in versions for flag in found[root].flags]
        self.person_hours = sum(each.person_hours for each in days.values())
        self.machine_hours = sum(each.machine_hours for each in days.values())
        # Where to find each of the day's lines. Those with a flag or a warning come first.
        self.places = [
            (root, noted, n)
            for noted in (True, False)
            for root, each in days.items()
            for n in range(each.noted_lines if noted else each.other_lines)
        ]

    def lines(self, places: Sequence[tuple[str, bool, int]]) -> list[Line]:
        found = defaultdict(list)
        versions: dict[tuple[str, date], list[object]] = {}
        cards = Resource.select().where(Resource.id << {root for root, _, _ in places})
        for depth, card in hierarchy.outline(cards):
            if not depth:
                facts = versions[card.id, self.day] = [self.found[card.id]]
            facts.append(tuple(card.__data__.values()))
        for (root, _), lines in _days_lines.get_many(versions, self._on_the_day).items():
            for line in lines:
                found[root, _is_noted(line)].append(line)
        # One may have gone since it was counted.
        return [line for root, noted, n in places for line in found[root, noted][n : n + 1]]

    def _on_the_day(self, keys: list[tuple[str, date]]) -> dict[tuple[str, date], list[Line]]:
        found: dict[tuple[str, date], list[Line]] = {key: [] for key in keys}
        for line in self._lines([root for root, _ in keys]):
            if line.day == self.day:
                found[line.root_id, self.day].append(line)
        return found

    def _lines(self, roots: list[str]) -> Iterator[Line]:
        for some in chunked(roots, _AT_A_TIME):
            cards = list(Resource.select().where(Resource.id << some))
            yield from timesheet.lines(self.incident, cards)

    def _sum_up(self, roots: list[str]) -> dict[str, _Summary]:
        found = {root: _Summary() for root in roots}
        longest = limits.load_limits(self.incident).longest_shift * HOUR
        for line in self._lines(roots):
            summary, shift = found[line.root_id], line.shift
            summary.days[_once(line.day)] = _once(_plus(summary.days.get(line.day, _Day()), line))
            # A crew's people share its shifts, so only what is theirs alone is listed apart.
            own = not line.resource.parent_id or any(not m.with_team for m in shift.marks)
            flag = Flag(line.resource.id, shift.at, shift.flag)
            if shift.flag and own and flag not in summary.flags:
                summary.flags.append(flag)
            if shift.end is None and not shift.flag:
                summary.until = min(filter(None, (summary.until, shift.at + longest)))
        return found


def person_minutes(incident: Incident) -> dict[str, int]:
    """Over the whole incident, for each crew or lone resource."""
    found = Overview(incident, clock.day_of(clock.now(), incident.zone)).found
    return {
        root: round(60 * sum(day.person_hours for day in it.days.values()))
        for root, it in found.items()
    }


@cached_until_board_changes
def _versions(incident: Incident) -> dict[str, object]:
    """By the id of each crew or lone resource, in the order of the 211."""
    rows = db.stored(Resource.listed(incident), *Resource.columns(_RESTS_ON))
    parents = {row[0]: row[1] for row in rows}
    rules = (incident.timezone, *limits.load_limits(incident).__data__.values())
    families: dict[str, list[Any]] = {key: [rules] for key, parent in parents.items() if not parent}
    for row in rows:
        root = row[0]
        for _ in range(DEEPEST):
            root = parents.get(root) or root
        if root in families:
            families[root].append(row)
    return {root: hash(tuple(facts)) for root, facts in families.items()}


@lru_cache(maxsize=2048)
def _once(value: T) -> T:
    """Thousands of people work the same days, and many the same hours."""
    return value


def _is_noted(line: Line) -> bool:
    return bool(line.shift.flag or line.shift.warnings)


def _plus(day: _Day, line: Line) -> _Day:
    hours, people, noted = line.hours or 0, line.worker.people, _is_noted(line)
    return _Day(
        day.person_hours + hours * (people or 0),
        day.machine_hours + (hours if people is None else 0),
        day.noted_lines + noted,
        day.other_lines + (not noted),
    )
