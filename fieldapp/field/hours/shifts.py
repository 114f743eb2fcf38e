"""Pairs the starts and ends on a card into shifts. What is missing is flagged, never guessed."""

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
# A check-in or a release belongs to a shift that began this recently, and to no older one.
_SAME_STINT = timedelta(hours=24)
# A shorter gap is a break in a day's work, and not its rest.
_A_BREAK = timedelta(hours=2)


@dataclass(slots=True)
class Shift:
    start: datetime | None
    end: datetime | None = None
    operator: str = ""
    marks: list[ShiftMark] = field(default_factory=list)
    # What is missing from it. It has no hours until that is put right.
    flag: str = ""
    warnings: list[str] = field(default_factory=list)

    @property
    def hours(self) -> float | None:
        return (self.end - self.start) / HOUR if self.start and self.end else None

    @property
    def personnel(self) -> int | None:
        return self.marks[-1].personnel if self.marks else None

    @property
    def at(self) -> datetime:
        return self.start or self.marks[0].at

    @property
    def notes(self) -> list[str]:
        running = "On shift" if self.end is None and not self.flag else ""
        return [note for note in (self.flag, running, *self.warnings) if note]

    def by_day(self, zone: ZoneInfo) -> Iterator[tuple[date, datetime | None, datetime | None]]:
        """Split at each local midnight. These are instants, so a change of clocks adds nothing."""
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
    marks = inheritance.marks(resources, *ShiftMark.columns("operator personnel by late"))
    set_at, now, found = limits.load_limits(incident), clock.now(), {}
    longest = set_at.longest_shift * HOUR
    for resource in resources:
        # Past twice the longest, an end and a start are likelier to have been missed than not.
        paired = _paired(resource, marks[resource.id], credible=2 * longest)
        joined = _joined(paired, longest, now)
        found[resource.id] = [each for each in joined if not _before_listing(each, resource)]
        _check(found[resource.id], set_at, now, gone=resource.gone)
    return found


def _paired(resource: AnyCard, marks: list[ShiftMark], credible: timedelta) -> list[Shift]:
    shifts: list[Shift] = []
    left = resource.released_at
    marks = [each for each in marks if not (each.with_team and left and each.at > left)]
    arrivals = inheritance.arrivals(resource)
    events = [*((at, None) for at in arrivals), *_in_turn(marks, arrivals)]
    for at, mark in sorted(events, key=lambda event: event[0]):
        last = shifts[-1] if shifts else None
        if mark is None:
            if not (last and last.end is None and at - last.at < _SAME_STINT):
                shifts.append(Shift(at))
        elif (shift := _with(last, mark, at, credible)) is not None:
            shift.marks.append(mark)
            shift.operator = mark.operator or shift.operator
            shifts += [] if shift is last else [shift]
    last = shifts[-1] if shifts else None
    if last and left and last.end is None and last.at <= left <= last.at + _SAME_STINT:
        last.end = left
    return shifts


def _in_turn(
    marks: list[ShiftMark], arrivals: list[datetime]
) -> Iterator[tuple[datetime, ShiftMark]]:
    """Phones' clocks differ, so a tap can bear an earlier time than the one that it followed."""
    tapped: list[datetime] = []
    for mark in marks:
        at = mark.at
        if mark.ranked_at == mark.saved_at:
            before = (*tapped[-1:], *(each for each in arrivals if each <= mark.saved_at))
            at = max((each for each in before if at < each <= at + clock.GRACE), default=at)
            tapped.append(at)
        yield at, mark


def _joined(shifts: list[Shift], longest: timedelta, now: datetime) -> list[Shift]:
    """A start during a shift changes nothing, unless the two together are too long to be one."""
    found: list[Shift] = []
    for shift in reversed(shifts):
        later = found[-1] if found else None
        if later and later.start and shift.start and shift.end is None:
            running = len(found) == 1 and now - later.start <= longest
            until = later.end or (max(now, later.start) if running else later.start)
            if later.start - shift.start < _A_BREAK or until - shift.start <= longest:
                later.start, later.marks = shift.start, [*shift.marks, *later.marks]
                later.operator = later.operator or shift.operator
                continue
        found.append(shift)
    return [each for each in reversed(found) if each.hours != 0]


def _before_listing(shift: Shift, part: AnyCard) -> bool:
    """On a shift that its team had already ended, it was among those who are not named."""
    last = shift.marks[-1] if shift.marks else None
    theirs = last is not None and all(each.with_team for each in shift.marks) and not last.starts
    return bool(theirs and last and last.saved_at < part.placed_at and last.at < part.checked_in_at)


def _with(last: Shift | None, mark: ShiftMark, at: datetime, credible: timedelta) -> Shift | None:
    """The shift that a mark belongs to. A second tap soon after the first changes nothing."""
    if mark.starts:
        again = last and last.end is None and at - last.at <= clock.GRACE
        return last if again else Shift(at)
    if last and last.end is None:
        if at - last.at > credible:
            return Shift(None, at, flag=NO_START)
        last.end = at
        return last
    # Someone who went off early is not signed off again with the crew.
    if mark.with_team or (last and last.end and at - last.end <= clock.GRACE):
        return None
    return Shift(None, at, flag=NO_START)


def _check(shifts: list[Shift], set_at: Limits, now: datetime, *, gone: bool) -> None:
    longest = set_at.longest_shift * HOUR
    for shift in shifts:
        if shift.end is None and (gone or shift is not shifts[-1] or now - shift.at > longest):
            shift.flag = NEVER_ENDED
        elif (shift.hours or 0) > set_at.longest_shift:
            shift.warnings.append(f"Over {set_at.longest_shift} hours")
    worked, began = 0.0, None
    for before, shift in pairwise(shifts):
        if not (before.start and before.end and shift.start):
            worked, began = 0.0, None
            continue
        worked, began = worked + (before.hours or 0), began or before.start
        rest = shift.start - before.end
        if rest < _A_BREAK and (shift.end or shift.start) - began <= longest:
            continue
        if rest / HOUR * set_at.work_per_rest < worked:
            shift.warnings.append(
                f"Only {figure(rest / HOUR)} hours of rest after {figure(worked)} of work"
            )
        worked, began = 0.0, None


def figure(hours: float) -> str:
    return f"{hours:.2f}".rstrip("0").rstrip(".")
