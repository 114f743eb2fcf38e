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
        """How entries and links name it. The middle stays inside if staff move an edge."""
        return clock.iso(self.middle)


@dataclass(frozen=True, order=True)
class Rhythm:
    starts_at: datetime
    hours: tuple[int, ...]


class Schedule:
    def __init__(self, rhythms: list[Rhythm], zone: ZoneInfo) -> None:
        self.rhythms = sorted(rhythms)
        self.zone = zone
        self._last: Period | None = None

    def at(self, moment: datetime) -> Period:
        period = self._last
        if not (period and moment in period):
            period = self._last = self._around(moment)
        return period

    def _around(self, moment: datetime) -> Period:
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
        periods = [self.at(moment)]
        while len(periods) < count:
            periods.append(self.after(periods[-1]))
        return periods

    def label(self, period: Period) -> str:
        short = period.end - period.start < timedelta(hours=23)
        end = (clock.show_time if short else clock.show)(period.end, self.zone)
        return f"{clock.show(period.start, self.zone)} to {end}"

    def _edges(self, rhythm: Rhythm, near: datetime) -> list[datetime]:
        # Datetimes of one zone add by the wall clock, so 0600 stays 0600 when the clocks change.
        anchor = rhythm.starts_at.astimezone(self.zone)
        cycle = timedelta(hours=sum(rhythm.hours))
        passed = (near.astimezone(self.zone) - anchor) // cycle
        return [
            (anchor + cycle * turn + timedelta(hours=offset)).astimezone(UTC)
            for turn in range(passed - 3, passed + 3)
            for offset in accumulate(rhythm.hours)
        ]
