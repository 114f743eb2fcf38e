"""Pairs the starts and ends on a card into shifts.

A start or an end is called a mark. A missing mark is flagged, and never guessed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from fieldapp.core import clock
from fieldapp.core.incidents.models import Incident
from fieldapp.resources import inheritance, limits
from fieldapp.resources.card_cache import AnyCard
from fieldapp.resources.limits import Limits
from fieldapp.resources.models import ShiftMark

HOUR = timedelta(hours=1)
NEVER_ENDED, NO_START = "Never ended", "No start was recorded"
# A check-in or a release belongs to an open shift only if that shift began this recently.
_SAME_SHIFT_WITHIN = timedelta(hours=24)
# A gap between shifts that is shorter than this is a break in the day's work, and not rest.
_LONGEST_BREAK = timedelta(hours=2)


@dataclass(slots=True)
class Shift:
    """One stretch of work. It has no `end` while it is running, or if the end is missing."""

    start: datetime | None
    end: datetime | None = None
    operator: str = ""
    marks: list[ShiftMark] = field(default_factory=list)
    # `NEVER_ENDED` or `NO_START`, if a mark is missing. The shift has no hours until it is added.
    flag: str = ""
    warnings: list[str] = field(default_factory=list)

    @property
    def hours(self) -> float | None:
        return (self.end - self.start) / HOUR if self.start and self.end else None

    @property
    def personnel(self) -> int | None:
        """The head count that had been given when the shift ended."""
        return self.marks[-1].personnel if self.marks else None

    @property
    def at(self) -> datetime:
        """The time of the start or, if that is missing, of the end."""
        return self.start or self.marks[0].at

    @property
    def notes(self) -> list[str]:
        running = "On shift" if self.end is None and not self.flag else ""
        return [note for note in (self.flag, running, *self.warnings) if note]

    def by_day(self, zone: ZoneInfo) -> Iterator[tuple[date, datetime | None, datetime | None]]:
        """Yield the day, start and end of each piece of the shift, split at local midnight.

        The times are instants, so a daylight-saving change does not add or remove hours.
        """
        start, day = self.start, clock.day_of(self.at, zone)
        while (
            start
            and self.end
            and self.end > (edge := clock.midnight(day + timedelta(days=1), zone))
        ):
            yield day, start, edge
            start, day = edge, day + timedelta(days=1)
        yield day, start, self.end


def load_shifts(incident: Incident, resources: Sequence[AnyCard]) -> dict[str, list[Shift]]:
    """Return each resource's shifts, oldest first, with their flags and warnings."""
    marks = inheritance.load_shift_marks(
        resources, *ShiftMark.columns("operator personnel by late")
    )
    incident_limits = limits.load_limits(incident)
    now = clock.now()
    found = {}
    longest = incident_limits.longest_shift * HOUR
    for resource in resources:
        # If a start and an end are more than twice the longest shift apart, it is likelier that the
        # marks between them were missed.
        paired = _pair_marks(resource, marks[resource.id], max_length=2 * longest)
        joined = _join_repeated_starts(paired, longest, now)
        found[resource.id] = [each for each in joined if not _ended_before_listing(each, resource)]
        _add_flags_and_warnings(found[resource.id], incident_limits, now, gone=resource.gone)
    return found


def _pair_marks(resource: AnyCard, marks: list[ShiftMark], max_length: timedelta) -> list[Shift]:
    """Pair marks into shifts. A check-in also starts a shift, and a release ends one.

    A start and an end that are more than `max_length` apart are not paired.
    """
    shifts: list[Shift] = []
    released_at = resource.released_at
    marks = [
        each for each in marks if not (each.with_team and released_at and each.at > released_at)
    ]
    arrivals = inheritance.arrival_times(resource)
    events = [*((at, None) for at in arrivals), *_correct_clock_skew(marks, arrivals)]
    for at, mark in sorted(events, key=lambda event: event[0]):
        last = shifts[-1] if shifts else None
        if mark is None:
            if not (last and last.end is None and at - last.at < _SAME_SHIFT_WITHIN):
                shifts.append(Shift(at))
        elif (shift := _assign_mark(last, mark, at, max_length)) is not None:
            shift.marks.append(mark)
            shift.operator = mark.operator or shift.operator
            shifts += [] if shift is last else [shift]
    last = shifts[-1] if shifts else None
    if (
        last
        and released_at
        and last.end is None
        and last.at <= released_at <= last.at + _SAME_SHIFT_WITHIN
    ):
        last.end = released_at
    return shifts


def _correct_clock_skew(
    marks: list[ShiftMark], arrivals: list[datetime]
) -> Iterator[tuple[datetime, ShiftMark]]:
    """Yield each mark with the time at which to count it.

    Phones' clocks differ, so a mark that was saved as "now" can have a slightly earlier time than
    the mark or check-in that it followed. Such a mark is moved up to that time.
    """
    tapped: list[datetime] = []
    for mark in marks:
        at = mark.at
        if mark.ranked_at == mark.saved_at:
            before = (*tapped[-1:], *(each for each in arrivals if each <= mark.saved_at))
            at = max((each for each in before if at < each <= at + clock.GRACE), default=at)
            tapped.append(at)
        yield at, mark


def _join_repeated_starts(shifts: list[Shift], longest: timedelta, now: datetime) -> list[Shift]:
    """Join each shift that has no end to the next one, and drop shifts of no length.

    A second start during a shift thus changes nothing, unless the two together would be too long to
    be one shift.
    """
    found: list[Shift] = []
    for shift in reversed(shifts):
        later = found[-1] if found else None
        if later and later.start and shift.start and shift.end is None:
            running = len(found) == 1 and now - later.start <= longest
            until = later.end or (max(now, later.start) if running else later.start)
            if later.start - shift.start < _LONGEST_BREAK or until - shift.start <= longest:
                later.start, later.marks = shift.start, [*shift.marks, *later.marks]
                later.operator = later.operator or shift.operator
                continue
        found.append(shift)
    return [each for each in reversed(found) if each.hours != 0]


def _ended_before_listing(shift: Shift, part: AnyCard) -> bool:
    """Return whether this is a team's shift that had ended before the part was listed.

    The team's own timesheet lines already count the part on that shift, as someone not named.
    """
    last = shift.marks[-1] if shift.marks else None
    ended_with_team = (
        last is not None and all(each.with_team for each in shift.marks) and not last.starts
    )
    return bool(
        ended_with_team and last and last.saved_at < part.placed_at and last.at < part.checked_in_at
    )


def _assign_mark(
    last: Shift | None, mark: ShiftMark, at: datetime, max_length: timedelta
) -> Shift | None:
    """Return the shift that a mark belongs to: `last`, a new one, or None to ignore the mark.

    An end also closes `last`. A second tap soon after the first changes nothing.
    """
    if mark.starts:
        repeated = last and last.end is None and at - last.at <= clock.GRACE
        return last if repeated else Shift(at)
    if last and last.end is None:
        if at - last.at > max_length:
            return Shift(None, at, flag=NO_START)
        last.end = at
        return last
    # Someone who ended their shift early is not signed off again with the crew.
    if mark.with_team or (last and last.end and at - last.end <= clock.GRACE):
        return None
    return Shift(None, at, flag=NO_START)


def _add_flags_and_warnings(
    shifts: list[Shift], incident_limits: Limits, now: datetime, *, gone: bool
) -> None:
    """Flag shifts that never ended, and warn of long shifts and of too little rest."""
    longest = incident_limits.longest_shift * HOUR
    for shift in shifts:
        if shift.end is None and (gone or shift is not shifts[-1] or now - shift.at > longest):
            shift.flag = NEVER_ENDED
        elif (shift.hours or 0) > incident_limits.longest_shift:
            shift.warnings.append(f"Over {incident_limits.longest_shift} hours")
    worked, began = 0.0, None
    for before, shift in pairwise(shifts):
        if not (before.start and before.end and shift.start):
            worked, began = 0.0, None
            continue
        worked, began = worked + (before.hours or 0), began or before.start
        rest = shift.start - before.end
        if rest < _LONGEST_BREAK and (shift.end or shift.start) - began <= longest:
            continue
        if rest / HOUR * incident_limits.work_per_rest < worked:
            shift.warnings.append(
                f"Only {format_hours(rest / HOUR)} hours of rest "
                f"after {format_hours(worked)} of work"
            )
        worked, began = 0.0, None


def format_hours(hours: float) -> str:
    """Format hours with up to two decimals and no trailing zeros, like "7.5"."""
    return f"{hours:.2f}".rstrip("0").rstrip(".")
