"""The server and the phone read a typed time alike."""

from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from fieldapp.core import clock

# What is typed, when it is saved, and what it means, in Denver.
NOON = "2026-08-23T15:00-06:00"
TIMES = [
    *((typed, NOON, "2026-08-23T14:30-06:00") for typed in ("1430", "14:30", "2:30 pm", "2.30PM")),
    ("930", NOON, "2026-08-23T09:30-06:00"),
    ("12 am", NOON, "2026-08-23T00:00-06:00"),
    ("2400", NOON, "2026-08-23T00:00-06:00"),
    ("1530", NOON, "2026-08-23T15:30-06:00"),
    ("1531", NOON, "2026-08-22T15:31-06:00"),
    ("2350", "2026-08-24T00:10-06:00", "2026-08-23T23:50-06:00"),
    ("2400", "2026-08-23T23:45-06:00", "2026-08-24T00:00-06:00"),
    ("2026-08-01 0700", NOON, "2026-08-01T07:00-06:00"),
    ("2026-08-01T07:00:00Z", NOON, "2026-08-01T07:00Z"),
    ("0130", "2026-11-01T01:40-06:00", "2026-11-01T01:30-06:00"),
    ("0130", "2026-11-01T01:40-07:00", "2026-11-01T01:30-07:00"),
    ("0230", "2026-03-08T05:00-06:00", "2026-03-08T03:30-06:00"),
]
NOT_TIMES = ["noon", "9", "2401", "1260", "13 pm", "0 am", "12345", "2026-13-01 0700", "-930"]


def parse(typed, saved):
    return clock.parse_typed(typed, ZoneInfo("America/Denver"), datetime.fromisoformat(saved))


@pytest.mark.parametrize(("typed", "saved", "meant"), TIMES)
def test_a_time_is_its_latest_occurrence(typed, saved, meant):
    assert parse(typed, saved) == datetime.fromisoformat(meant)


@pytest.mark.parametrize("typed", NOT_TIMES)
def test_anything_else_says_what_to_type(typed):
    with pytest.raises(ValueError, match=r"^Enter a (time|date) like"):
        parse(typed, NOON)


def test_the_phone_agrees(live, new_phone):
    cases = [*TIMES, *((typed, NOON, "") for typed in NOT_TIMES)]
    page = new_phone(timezone_id="Asia/Tokyo").go(f"/c/{live.station}").page
    differing = page.evaluate(
        """async (cases) => {
          const clock = (await import(document.querySelector("script[src]").src)).clock;
          return cases.filter(([typed, saved, meant]) =>
            !Object.is(clock.parse(typed, "", Date.parse(saved)), Date.parse(meant)));
        }""",
        [list(case) for case in cases],
    )
    assert differing == []
