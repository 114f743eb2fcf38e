"""The code box takes every link that the server makes."""

from urllib.parse import quote

import pytest


def leads_to(camp, typed):
    reply = camp.client.get(f"/c?code={quote(typed)}")
    return reply.location or reply.status_code


@pytest.mark.parametrize(
    "path",
    [
        "/c/abc123",
        "/c/abc123/kiosk",
        "/join/abc123",
        "/setup/abc123",
        "/practice/strike_team/abc123",
        "/i/fire1/",
        "/i/fire1/team/1f0e-9a.abc123#name=Crew+7",
        "/i/fire1/demob#scan-1f0e-9a",
    ],
)
def test_a_link_opens_on_this_server_whatever_address_it_names(camp, path):
    for typed in (path, f"https://other.test:8000{path}", f" 10.0.0.1{path} "):
        assert leads_to(camp, typed) == path


def test_a_link_in_the_pad_or_in_a_sentence(camp):
    assert leads_to(camp, "http://camp.test/pad#/i/fire1/scan#pass=a") == "/i/fire1/scan#pass=a"
    assert leads_to(camp, "Open http://camp.test/join/abc123.") == "/join/abc123"
    for typed in ("Check in: {} before 6", "{}?from=chat", "<{}>"):
        assert leads_to(camp, typed.format("http://camp.test/c/abc123")) == "/c/abc123"
    assert leads_to(camp, "http://192.168.1.5:8000") == "/"


def test_a_bare_code_is_a_posters_or_an_invitations(camp):
    invitation = camp.invitation(position="time")
    assert leads_to(camp, invitation.rpartition("/")[2].upper()) == invitation
    assert leads_to(camp, camp.station.upper()) == f"/c/{camp.station}"


@pytest.mark.parametrize("typed", ["", "//other.test/?x", "https://other.test/a b?", "é"])
def test_anything_else_is_not_found(camp, typed):
    assert leads_to(camp, typed) == 404
