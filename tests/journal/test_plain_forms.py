"""With no JavaScript, every form is an ordinary POST through the same rules."""

import pytest


@pytest.fixture
def visitor(camp, browse):
    scanned = browse().scan(f"/c/{camp.station}")
    scanned.post("checkin", station=camp.station, name="Sam Sample", agency="Sample Fire")
    return scanned.scan(f"/i/{camp.id}/log")


def test_a_double_post_is_one_entry(camp, visitor):
    for _ in range(2):
        visitor.post("log", text="Briefing", _next=f"/i/{camp.id}/log")
    assert "Briefing" in visitor.says
    assert camp.chief.lines() == ["Briefing"]


def test_an_error_keeps_what_was_typed(visitor):
    visitor.post("log", text="A long account", at="soon")
    assert visitor.reply.status_code == 422
    assert all(text in visitor.page for text in ("A long account", '"soon"', "Enter a time like"))


def test_a_post_from_another_site_is_refused(camp, visitor):
    visitor.post("log", text="Forged", _token="")
    assert visitor.reply.status_code == 400
    assert camp.chief.lines() == []


def test_it_never_redirects_to_another_site(camp, visitor):
    visitor.post("log", text="Briefing", _next="//camp.test/")
    assert visitor.reply.request.path == f"/i/{camp.id}/"
