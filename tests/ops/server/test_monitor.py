from datetime import UTC, datetime, timedelta

import pytest

from fieldapp.core import clock
from fieldapp.core.config import Config
from fieldapp.ops.server import certificates
from fieldapp.ops.server.monitor import Monitor


def served_at(app, url):
    monitor = Monitor(Config(app.config["FIELDAPP"].data, url))
    monitor.note_address()
    return monitor


def later(monkeypatch, days):
    monkeypatch.setattr(clock, "now", lambda: datetime.now(UTC) + timedelta(days=days))


def test_a_new_address_warns_only_if_phones_used_the_old_one(app, camp, monkeypatch):
    served_at(app, "http://unused.test")
    assert served_at(app, "http://camp.test").warnings() == {}
    camp.member("Sam")
    assert served_at(app, "http://camp.test").warnings() == {}
    for _ in range(2):
        moved = served_at(app, "https://camp.test").warnings()["moved"]
        assert "from http://camp.test to https://camp.test" in moved
    assert served_at(app, "http://camp.test").warnings() == {}
    monitor = served_at(app, "https://camp.test")
    later(monkeypatch, 15)
    assert monitor.warnings() == {}


def test_an_address_that_this_computer_does_not_have_warns(app):
    assert "198.51.100.7, which is not" in served_at(app, "http://198.51.100.7").warnings()["lost"]
    assert served_at(app, "http://127.0.0.1").warnings() == {}


def test_a_certificate_near_its_end_warns_and_an_ended_one_is_made_again(
    app, tmp_path, monkeypatch
):
    monitor = served_at(app, "https://camp.test")
    monitor.certificate = certificates.load_or_generate("camp.test", tmp_path / "tls")
    assert monitor.warnings() == {}
    later(monkeypatch, 365)
    assert "The certificate expires on" in monitor.warnings()["certificate"]
    assert not certificates.load_or_generate("camp.test", tmp_path / "tls").is_new
    later(monkeypatch, 391)
    assert "expired" in monitor.warnings()["certificate"]
    monitor.certificate = certificates.load_or_generate("camp.test", tmp_path / "tls")
    assert (monitor.certificate.is_new, monitor.warnings()) == (True, {})
    monitor.host = "other.test"
    assert "is for camp.test" in monitor.warnings()["certificate"]


@pytest.mark.parametrize(
    ("minutes", "says"),
    [
        ((60, 61, 0), "2 of 3 phones say that the server’s clock is 60 minutes slow"),
        ((-30, -30, -30), "is 30 minutes fast"),
        ((60, 60), ""),
        ((60, 0, 0), ""),
        ((60, -60, 600), ""),
    ],
)
def test_the_desk_is_told_when_most_phones_disagree_with_the_clock(camp, minutes, says):
    for ahead in minutes:
        camp.phone().send(sent_at=(datetime.now(UTC) + timedelta(minutes=ahead)).isoformat())
    page = camp.chief.reads("review")
    assert says in page
    assert ("phones say" in page) == bool(says)


@pytest.mark.parametrize(("lifetime", "notice"), [(6, 2), (45, 15), (90, 30), (397, 30)])
def test_a_short_lived_certificate_warns_only_in_its_last_third(
    app, tmp_path, monkeypatch, lifetime, notice
):
    monkeypatch.setattr(certificates, "_LIFETIME", timedelta(days=lifetime))
    monkeypatch.setattr(certificates, "_BACKDATING", timedelta())
    monitor = served_at(app, "https://camp.test")
    monitor.certificate = certificates.load_or_generate("camp.test", tmp_path / "tls")
    later(monkeypatch, lifetime - notice - 0.1)
    assert monitor.warnings() == {}
    later(monkeypatch, lifetime - notice + 0.1)
    assert "The certificate expires on" in monitor.warnings()["certificate"]
