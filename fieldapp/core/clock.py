"""Parses and formats times as people type and read them.

static/js/clock.js applies the same rules on the phone, to preview a typed time.
"""

import re
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

# Watches and phones disagree. So a past time typed without a date may be this long after the moment
# of saving, and a future time this long before it.
GRACE = timedelta(minutes=30)
YEARS = range(1900, 3000)
HOW_TO_TYPE = "Enter a time like 1430, 14:30 or 2:30 pm"

_TIME = re.compile(
    r"(\d{1,2})(?:[:.h ]?(\d\d)(?::\d\d)?)? ?(?:([ap])\.?(?: ?m\.?)?|h|hrs?|hours)?", re.ASCII
)
_DATED = re.compile(r"(\d{4}-\d\d-\d\d)[ t](.+)", re.ASCII)


def now() -> datetime:
    return datetime.now(UTC)


def iso(moment: datetime) -> str:
    """Format a moment as ISO 8601 in UTC, ending in Z."""
    return moment.astimezone(UTC).isoformat().replace("+00:00", "Z")


def parse_instant(text: str) -> datetime | None:
    """Parse ISO 8601 with an offset, and return it in UTC. Return None for any other text."""
    try:
        moment = datetime.fromisoformat(text.upper())
        return moment.astimezone(UTC) if moment.tzinfo else None
    except (ValueError, OverflowError):
        return None


def parse_date(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise ValueError("Enter a date like 2026-08-23") from None
    _check_year(day)
    return day


def parse_time_of_day(text: str) -> timedelta:
    """Parse a typed time into the time since midnight. 2400 is the midnight that ends a day."""
    match = _TIME.fullmatch(" ".join(text.lower().split()))
    if not match or not (match[2] or match[3]):
        raise ValueError(HOW_TO_TYPE)
    hour, minute = int(match[1]), int(match[2] or 0)
    if match[3]:
        if not 1 <= hour <= 12:
            raise ValueError(HOW_TO_TYPE)
        hour = hour % 12 + (12 if match[3] == "p" else 0)
    if minute > 59 or (hour, minute) > (24, 0):
        raise ValueError(HOW_TO_TYPE)
    return timedelta(hours=hour, minutes=minute)


def parse_typed(
    text: str, zone: ZoneInfo, saved: datetime, *, day: str = "", ahead: bool = False
) -> datetime:
    """Parse a time that a person typed, with or without a date.

    Without a date, in `text` or in `day`, it means the latest such time up to `GRACE` after
    `saved`. With `ahead`, it means the first such time from `GRACE` before `saved`.
    """
    if instant := parse_instant(text):
        _check_year(instant)
        return instant
    if dated := _DATED.fullmatch(text.lower()):
        day, text = dated[1], dated[2]
    since_midnight = parse_time_of_day(text)
    today = saved.astimezone(zone).date()
    days = [parse_date(day)] if day else [today + timedelta(days=n) for n in range(-2, 3)]
    found = [at for each in days for at in occurrences(each, since_midnight, zone)]
    if ahead:
        return min((at for at in found if at >= saved - GRACE), default=found[-1])
    return max((at for at in found if at <= saved + GRACE), default=found[0])


def day_of(moment: datetime, zone: ZoneInfo) -> date:
    return moment.astimezone(zone).date()


def midnight(day: date, zone: ZoneInfo) -> datetime:
    """Return the moment at which `day` starts in `zone`."""
    return datetime.combine(day, time(), zone).astimezone(UTC)


def show_time(moment: datetime, zone: ZoneInfo) -> str:
    return f"{moment.astimezone(zone):%H%M}"


def show_date(moment: datetime, zone: ZoneInfo) -> str:
    """Format a date like "Sun Aug 23", adding the year unless it is the current one."""
    local = moment.astimezone(zone)
    year = "" if local.year == now().astimezone(zone).year else f" {local.year}"
    return f"{local:%a %b} {local.day}{year}"


def show(moment: datetime, zone: ZoneInfo) -> str:
    return f"{show_date(moment, zone)}, {show_time(moment, zone)}"


def format_for_filename(moment: datetime, zone: ZoneInfo) -> str:
    """Format a moment for the name of a file or bookmark, so that the names sort by time."""
    return f"{moment.astimezone(zone):%Y-%m-%d %H%M}"


def occurrences(day: date, since_midnight: timedelta, zone: ZoneInfo) -> list[datetime]:
    """Return the moments at which clocks in `zone` show that time on `day`.

    There is one, except in the hour that repeats when the clocks go back, when there are two.
    """
    wall = datetime.combine(day, time(), zone) + since_midnight
    first, second = wall.astimezone(UTC), wall.replace(fold=1).astimezone(UTC)
    return [first, second] if second > first else [first]


def _check_year(day: date) -> None:
    if day.year not in YEARS:
        raise ValueError(f"Enter a year from {YEARS[0]} to {YEARS[-1]}")
