"""Operational periods: a schedule without beginning or end, so every moment has one."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import accumulate
from zoneinfo import ZoneInfo

from fieldapp.core import clock


@dataclass(frozen=True, order=True)
class Period:
    start: datetime
    end: datetime

    def __contains__(self, moment: datetime) -> bool:
        return self.start <= moment < self.end

    @property
    def middle(self) -> datetime:
        return self.start + (self.end - self.start) / 2

    @property
    def key(self) -> str:
        """The text by which entries and links name this period.

        It is the period's middle, which stays inside the period if staff move its start or end.
        """
        return clock.iso(self.middle)


@dataclass(frozen=True, order=True)
class Rhythm:
    """A `PeriodRule` as a value: from `starts_at`, periods last each of `hours` in rotation."""

    starts_at: datetime
    hours: tuple[int, ...]


class Schedule:
    """An incident's periods. The first rhythm also extends backwards, and the last has no end."""

    def __init__(self, rhythms: list[Rhythm], zone: ZoneInfo) -> None:
        self.rhythms = sorted(rhythms)
        self.zone = zone
        self._last_period: Period | None = None

    def at(self, moment: datetime) -> Period:
        """Return the period that contains `moment`."""
        period = self._last_period
        if not (period and moment in period):
            period = self._last_period = self._compute_period(moment)
        return period

    def _compute_period(self, moment: datetime) -> Period:
        begun = [rhythm for rhythm in self.rhythms if rhythm.starts_at <= moment]
        edges = self._edges(begun[-1] if begun else self.rhythms[0], moment)
        edges += [rhythm.starts_at for rhythm in self.rhythms]
        return Period(
            max(edge for edge in edges if edge <= moment),
            min(edge for edge in edges if edge > moment),
        )

    def before(self, period: Period) -> Period:
        return self.at(period.start - timedelta(microseconds=1))

    def after(self, period: Period) -> Period:
        return self.at(period.end)

    def starting_at(self, moment: datetime, count: int) -> list[Period]:
        """Return `count` consecutive periods, the first of which contains `moment`."""
        periods = [self.at(moment)]
        while len(periods) < count:
            periods.append(self.after(periods[-1]))
        return periods

    def label(self, period: Period) -> str:
        short = period.end - period.start < timedelta(hours=23)
        end = (clock.show_time if short else clock.show)(period.end, self.zone)
        return f"{clock.show(period.start, self.zone)} to {end}"

    def _edges(self, rhythm: Rhythm, near: datetime) -> list[datetime]:
        """Return the boundaries between periods for a few of the rhythm's cycles around `near`."""
        # Datetimes of one zone add by the wall clock, so 0600 stays 0600 when the clocks change.
        anchor = rhythm.starts_at.astimezone(self.zone)
        cycle = timedelta(hours=sum(rhythm.hours))
        cycles_passed = (near.astimezone(self.zone) - anchor) // cycle
        return [
            (anchor + cycle * number + timedelta(hours=offset)).astimezone(UTC)
            for number in range(cycles_passed - 3, cycles_passed + 3)
            for offset in accumulate(rhythm.hours)
        ]
