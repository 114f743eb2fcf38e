"""Sizes are the same on any machine, so their targets are tested. Times are in `make bench`."""

from contextlib import closing

import pytest

from tests.support import weights
from tests.support.meter import Meter


@pytest.fixture
def meter(server, live):
    with closing(Meter(server.port)) as made:
        yield made


def test_the_check_in_page_is_50_kb_or_less(live, meter, new_phone):
    assert (
        20_000
        < weights.first_visit(new_phone(weights.plain_http(meter.url)), live, meter)
        <= 50_000
    )


def test_a_crew_works_offline_on_150_kb_and_learns_of_no_change_in_under_1_kb(
    live, meter, new_phone
):
    phone = new_phone(meter.url)
    weights.crew_leader(phone, live)
    assert 100_000 < weights.everything(phone, meter) <= 150_000
    live.member("Kim Sample").do("log", text="No concern of that crew's")
    for exchanges in (weights.looks(phone, meter, 1), weights.on_opening(phone, meter)):
        assert 0 < weights.received(e for e in exchanges if e["path"] != "/sw.js") < 1000
    live.chief.do("roll.start", message="Wind shift")
    weights.looks(phone, meter, 1)
    phone.sees("Wind shift")
