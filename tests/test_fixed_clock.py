"""The tests, the server and the browser share a clock that begins at the same instant each run."""

from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime

from fieldapp.core import clock
from tests.support.fixed_clock import START

SLACK = timedelta(seconds=1)


def test_the_three_clocks_are_fixed_and_agree(live, new_phone):
    phone = new_phone().go("/")
    before = clock.now()
    live.chief.do("log", text="What time is it?")
    in_the_server = live.chief.entries("log")[0]["received_at"]
    in_the_browser = phone.page.evaluate("new Date().toISOString()")
    after = clock.now()
    assert START <= before < after < START + timedelta(hours=4)
    for reading in (in_the_server, in_the_browser):
        assert before - SLACK < datetime.fromisoformat(reading) < after + SLACK


def test_dates_that_a_browser_checks_stay_on_the_real_clock(server):
    # The client refuses a certificate that is not valid at the real time.
    sent = server.start_with_https().client.get("/healthz").headers["Date"]
    real = datetime.fromtimestamp(server.log.stat().st_mtime, UTC)
    assert abs(parsedate_to_datetime(sent) - real) < timedelta(minutes=5)
