"""One day's hours for the whole incident.

An incident has too many shifts to pair on every request, so the figures are cached for each root. A
root is a card with no parent: a crew with all its parts, or a single resource.
"""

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

# Every column of a card that the figures depend on. `settled` changes whenever the card's shift
# marks do.
_VERSION_COLUMNS = (
    "id parent kind name_key leader personnel total aboard moved handed_to checked_in_at placed_at "
    "timed released_at settled"
)
# How many roots to load at once. Each brings all its people's shifts, so a small number keeps
# memory low.
_BATCH_SIZE = 5


class Flag(NamedTuple):
    """A shift whose start or end is missing."""

    resource_id: str
    at: datetime
    problem: str


class _DayTotals(NamedTuple):
    """One root's totals for one day. A noted line is one with a flag or a warning."""

    person_hours: float = 0
    machine_hours: float = 0
    noted_lines: int = 0
    other_lines: int = 0


@dataclass(eq=False, slots=True)
class _Summary:
    """One root's totals for every day, and its flagged shifts.

    Summaries compare by identity. A summary is part of the version of its root's cached lines, so
    replacing it makes those lines stale too.
    """

    days: dict[date, _DayTotals] = field(default_factory=dict)
    flags: list[Flag] = field(default_factory=list)
    # When the summary goes stale, because a running shift will by then have run too long.
    expires_at: datetime | None = None


_summary_cache = cache.VersionedCache[str, _Summary]()
_day_lines_cache = cache.VersionedCache[tuple[str, date], list[Line]](
    most=2500, weigh=lambda lines: len(lines) + 1
)


class Overview:
    """The totals for one day, the flags of all days, and an index of that day's lines."""

    def __init__(self, incident: Incident, day: date) -> None:
        self.incident = incident
        self.day = day
        now = clock.now()
        versions = _root_versions(incident)
        found = _summary_cache.get_many(
            versions,
            self._compute_summaries,
            lambda summary: not summary.expires_at or now <= summary.expires_at,
        )
        self.summaries = found
        days = {root: found[root].days[day] for root in versions if day in found[root].days}
        self.flags = [flag for root in versions for flag in found[root].flags]
        self.person_hours = sum(each.person_hours for each in days.values())
        self.machine_hours = sum(each.machine_hours for each in days.values())
        # A key for each of the day's lines: its root, whether it is noted, and its index among that
        # root's noted or other lines. Lines with a flag or a warning come first.
        self.line_keys = [
            (root, noted, n)
            for noted in (True, False)
            for root, each in days.items()
            for n in range(each.noted_lines if noted else each.other_lines)
        ]

    def load_lines(self, line_keys: Sequence[tuple[str, bool, int]]) -> list[Line]:
        """Load the lines for some of `line_keys`, such as one page of them."""
        found = defaultdict(list)
        versions: dict[tuple[str, date], list[object]] = {}
        cards = Resource.select().where(Resource.id << {root for root, _, _ in line_keys})
        for depth, card in hierarchy.outline(cards):
            if not depth:
                facts = versions[card.id, self.day] = [self.summaries[card.id]]
            facts.append(tuple(card.__data__.values()))
        for (root, _), lines in _day_lines_cache.get_many(
            versions, self._compute_day_lines
        ).items():
            for line in lines:
                found[root, _is_noted(line)].append(line)
        # The slice skips a line that has disappeared since it was counted.
        return [line for root, noted, n in line_keys for line in found[root, noted][n : n + 1]]

    def _compute_day_lines(
        self, keys: list[tuple[str, date]]
    ) -> dict[tuple[str, date], list[Line]]:
        found: dict[tuple[str, date], list[Line]] = {key: [] for key in keys}
        for line in self._timesheet_lines([root for root, _ in keys]):
            if line.day == self.day:
                found[line.root_id, self.day].append(line)
        return found

    def _timesheet_lines(self, roots: list[str]) -> Iterator[Line]:
        for some in chunked(roots, _BATCH_SIZE):
            cards = list(Resource.select().where(Resource.id << some))
            yield from timesheet.lines(self.incident, cards)

    def _compute_summaries(self, roots: list[str]) -> dict[str, _Summary]:
        found = {root: _Summary() for root in roots}
        longest = limits.load_limits(self.incident).longest_shift * HOUR
        for line in self._timesheet_lines(roots):
            summary, shift = found[line.root_id], line.shift
            summary.days[_intern(line.day)] = _intern(
                _add_line(summary.days.get(line.day, _DayTotals()), line)
            )
            # A crew's people share its shifts, so list a part's flag only if the shift has a mark
            # of the part's own.
            own = not line.resource.parent_id or any(not m.with_team for m in shift.marks)
            flag = Flag(line.resource.id, shift.at, shift.flag)
            if shift.flag and own and flag not in summary.flags:
                summary.flags.append(flag)
            if shift.end is None and not shift.flag:
                summary.expires_at = min(filter(None, (summary.expires_at, shift.at + longest)))
        return found


def person_minutes(incident: Incident) -> dict[str, int]:
    """Return the person-minutes worked on all days, by the id of each crew or single resource."""
    summaries = Overview(incident, clock.day_of(clock.now(), incident.zone)).summaries
    return {
        root: round(60 * sum(day.person_hours for day in summary.days.values()))
        for root, summary in summaries.items()
    }


@cached_until_board_changes
def _root_versions(incident: Incident) -> dict[str, object]:
    """Return a cache version for each root, by its id, in the order of the 211."""
    rows = db.stored(Resource.listed(incident), *Resource.columns(_VERSION_COLUMNS))
    parents = {row[0]: row[1] for row in rows}
    settings = (incident.timezone, *limits.load_limits(incident).__data__.values())
    facts_by_root: dict[str, list[Any]] = {
        key: [settings] for key, parent in parents.items() if not parent
    }
    for row in rows:
        root = row[0]
        for _ in range(DEEPEST):
            root = parents.get(root) or root
        if root in facts_by_root:
            facts_by_root[root].append(row)
    return {root: hash(tuple(facts)) for root, facts in facts_by_root.items()}


@lru_cache(maxsize=2048)
def _intern(value: T) -> T:
    """Return a shared copy of an equal value, to save memory.

    Thousands of people work the same days, and many work the same hours.
    """
    return value


def _is_noted(line: Line) -> bool:
    return bool(line.shift.flag or line.shift.warnings)


def _add_line(day: _DayTotals, line: Line) -> _DayTotals:
    """Return a day's totals with one more line added."""
    hours, people, noted = line.hours or 0, line.worker.people, _is_noted(line)
    return _DayTotals(
        day.person_hours + hours * (people or 0),
        day.machine_hours + (hours if people is None else 0),
        day.noted_lines + noted,
        day.other_lines + (not noted),
    )
