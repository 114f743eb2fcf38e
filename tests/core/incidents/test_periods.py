from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from hypothesis import given
from hypothesis import strategies as st

from fieldapp.core.incidents.periods import Rhythm, Schedule

DENVER = ZoneInfo("America/Denver")
recent = st.integers(0, 400 * 24).map(
    lambda h: datetime(2026, 1, 1, tzinfo=UTC) + timedelta(hours=h)
)
rhythms = st.builds(
    Rhythm, recent, st.lists(st.integers(1, 168), min_size=1, max_size=2).map(tuple)
)


@given(
    st.lists(rhythms, min_size=1, max_size=3),
    recent | st.integers(-2 * 10**9, 3 * 10**10).map(lambda s: datetime.fromtimestamp(s, UTC)),
    st.sampled_from([DENVER, ZoneInfo("Australia/Lord_Howe"), ZoneInfo("UTC")]),
)
def test_every_moment_has_one_period_and_periods_meet(given_rhythms, moment, zone):
    schedule = Schedule(given_rhythms, zone)
    period = schedule.at(moment)
    assert moment in period
    assert schedule.at(period.start) == schedule.at(period.middle) == period
    assert schedule.after(period).start == period.end
    assert schedule.before(period).end == period.start


def test_the_day_starts_at_0600_across_a_change_of_the_clocks():
    schedule = Schedule([Rhythm(datetime(2026, 8, 1, 12, tzinfo=UTC), (12,))], DENVER)
    night = schedule.at(datetime(2026, 11, 1, 8, tzinfo=UTC))
    assert night.end - night.start == timedelta(hours=13)
    assert night.end.astimezone(DENVER).hour == 6
