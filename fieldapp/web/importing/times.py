"""Parsing the dates and times in imported files, and detecting those that can be read two ways.

An ambiguous date or time is never guessed at.
"""

import calendar
import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cache, lru_cache
from importlib.resources import files
from zoneinfo import ZoneInfo

from fieldapp.core import clock
from fieldapp.web.importing.problems import quoted

ORDERS = {"mdy": "month/day/year", "dmy": "day/month/year"}
_MONTHS = {name[:3].lower(): n for n, name in enumerate(calendar.month_name) if name}
# The United States and its territories.
_MONTH_FIRST = {"US", "PR", "GU", "VI", "AS", "MP"}
_NUMBERS = re.compile(r"(\d{1,4}) ?([-/.]) ?(\d{1,2})(?: ?[-/.] ?(\d{4}|\d{1,2}))?\.?", re.ASCII)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_CLOCK = re.compile(
    r"(?P<day>.*?)(?:^|,? at |,? |(?<=\d)t)"
    r"(?P<time>\d{1,2}:\d\d(?::\d\d)?(?: ?[ap]\.? ?m?\.?)?|\d{1,2}(?:\.?\d\d)? ?[ap]\.? ?m?\.?)"
    r"(?:\.\d+)? ?(?P<offset>z|utc|[+-]\d\d:?\d\d)?",
    re.ASCII,
)
# Excel counts days from here. Only numbers that fall in this century are taken for dates.
_EXCEL_ZERO, _EXCEL_DAYS = date(1899, 12, 30), range(36526, 73051)


@dataclass(frozen=True)
class ParsedTime:
    """A date, a time of day, or both."""

    day: date | None = None
    time: timedelta | None = None
    offset: str = ""
    # The time is one like 5:00, whose "pm" may have been left off.
    bare: bool = False

    def moments(self, day: date, zone: ZoneInfo) -> list[datetime]:
        """Return the instants that this can mean on a day: two in the hour that clocks repeat."""
        if not self.offset:
            return clock.occurrences(day, self.time or timedelta(), zone)
        return [datetime.fromisoformat(f"{day}T00:00{self.offset}") + (self.time or timedelta())]


def find_order_evidence(texts: Iterable[str]) -> dict[str, str]:
    """Return, by key of `ORDERS`, the first of the dates that can be read only in that order."""
    found: dict[str, str] = {}
    for text in texts:
        if pair := _leading_numbers(text):
            if pair[0] > 12 >= pair[1]:
                found.setdefault("dmy", text)
            elif pair[1] > 12 >= pair[0]:
                found.setdefault("mdy", text)
    return found


def is_ambiguous_date(text: str) -> bool:
    """Return whether a date like 3/4 means different days in the two orders."""
    pair = _leading_numbers(text)
    return bool(pair and pair[0] != pair[1] and max(pair) <= 12)


def usual_order(zone: ZoneInfo, example: str) -> str:
    """Return the order of day and month to assume in a time zone, or "" if none can be.

    ICS forms put the month first, as the United States does. Nothing is assumed elsewhere, or for
    an `example` that is written with dots.
    """
    if re.match(r"\d+\.\d+\.\d", example):
        return ""
    return "mdy" if _countries_by_zone().get(zone.key, "US") in _MONTH_FIRST else ""


@lru_cache(maxsize=4096)
def read(text: str, order: str, today: date, *, timed: bool = False) -> ParsedTime:
    """Parse a cell as a date, a time or both, or raise ValueError with a message for the user.

    A date with no year is taken in the year that puts it nearest to `today`. In a `timed` column, a
    bare number is a time like 0800.
    """
    typed = _WEEKDAY.sub("", text.lower())
    if serial := _from_excel(typed, timed=timed):
        return serial
    if match := _CLOCK.fullmatch(typed):
        offset = "+00:00" if match["offset"] in {"z", "utc"} else match["offset"] or ""
        if offset and (int(offset[1:3]) > 23 or int(offset[-2:]) > 59):
            raise ValueError(f"{quoted(text)} has an offset that no time zone has")
        day = _parse_day(match["day"], order, today, text) if match["day"] else None
        bare = bool(re.fullmatch(r"(?:[1-9]|1[0-2]):\d\d", match["time"])) and not day
        return ParsedTime(day, _parse_time(match["time"], text), offset, bare)
    if timed and re.fullmatch(
        r"\d{1,2}(?:[.h ]?\d\d)? ?(?:h|hrs?|hours)?|noon|midnight", typed, re.ASCII
    ):
        spelled = {"noon": "1200", "midnight": "2400"}.get(typed, typed)
        # A spreadsheet turns 0015 into 15, but a person may write 15 to mean 1500.
        return ParsedTime(
            None,
            _parse_time("0000" if spelled == "0" else spelled, text),
            bare=bool(re.fullmatch(r"[1-9]\d\d|(?:[1-9]|1[0-2])\.\d\d", typed)),
        )
    military = re.fullmatch(r"(.+?)[ ,]+(\d{3,4})(?: ?h(?:rs?)?)?", typed, re.ASCII)
    if military and (_NUMBERS.fullmatch(military[1]) or re.search(r"\d{4}", military[1])):
        return ParsedTime(
            _parse_day(military[1], order, today, text), _parse_time(military[2], text)
        )
    return ParsedTime(_parse_day(typed, order, today, text))


def _leading_numbers(text: str) -> tuple[int, int] | None:
    """Return a numeric date's first two numbers, which are its day and month in some order."""
    match = re.match(
        r"(\d{1,2}) ?(?:[-/] ?(\d{1,2})\b|\. ?(\d{1,2}) ?\.)",
        _WEEKDAY.sub("", text.lower()),
        re.ASCII,
    )
    return (int(match[1]), int(match[2] or match[3])) if match else None


def _from_excel(typed: str, *, timed: bool) -> ParsedTime | None:
    """Parse one of Excel's serial numbers, which count days, or return None if it is not one."""
    if not re.fullmatch(r"\d{5}(?:[.,]\d+)?|0[.,]\d{3,}|0[.,]\d(?:5)?", typed, re.ASCII):
        return None
    days, minutes = divmod(round(float(typed.replace(",", ".")) * 1440), 1440)
    if days in _EXCEL_DAYS:
        return ParsedTime(
            _EXCEL_ZERO + timedelta(days=days), timedelta(minutes=minutes) if minutes else None
        )
    return ParsedTime(None, timedelta(minutes=minutes)) if timed and not days else None


def _parse_time(typed: str, original: str) -> timedelta:
    try:
        return clock.parse_time_of_day(typed)
    except ValueError:
        raise ValueError(
            f"{quoted(original)} is not a time. Write it like 1430 or 2:30 pm"
        ) from None


def _parse_day(typed: str, order: str, today: date, original: str) -> date:
    try:
        year, month, day = _year_month_day(typed, order)
        if year is None:
            near = (
                date(today.year + n, month, day)
                for n in (-1, 0, 1)
                if (month, day) != (2, 29) or calendar.isleap(today.year + n)
            )
            return min(near, key=lambda each: abs(each - today))
        found = date(year + 2000 if year < 100 else year, month, day)
    except ValueError:
        found = date.min
    if found.year not in clock.YEARS:
        raise ValueError(f"{quoted(original)} is not a date. Write it like 2026-08-23")
    return found


def _year_month_day(typed: str, order: str) -> tuple[int | None, int, int]:
    if re.fullmatch(r"\d{8}", typed, re.ASCII):
        return int(typed[:4]), int(typed[4:6]), int(typed[6:])
    if match := _NUMBERS.fullmatch(typed):
        first, second, last = int(match[1]), int(match[3]), int(match[4]) if match[4] else None
        if len(match[1]) == 4:
            return first, second, last or 0
        return (last, second, first) if order == "dmy" else (last, first, second)
    [word] = re.findall(r"[a-z]{3,}", typed)
    numbers, month = re.findall(r"[0-9]{1,8}", typed), _MONTHS.get(word[:3], 0)
    if len(numbers) == 2 and len(numbers[0]) == 4:
        numbers.reverse()
    day, year = (*numbers, "") if len(numbers) == 1 else numbers
    return int(year) if year else None, month, int(day)


@cache
def _countries_by_zone() -> dict[str, str]:
    table = files("tzdata.zoneinfo").joinpath("zone.tab").read_text(encoding="utf-8")
    rows = (line.split("\t") for line in table.splitlines() if not line.startswith("#"))
    return {row[2]: row[0] for row in rows}
