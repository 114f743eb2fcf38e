"""A resource's own request for release."""

import pytest

from tests.support.pdf import Pdf

ASKS = "Crew 1 asks for release"


@pytest.fixture
def crew(camp):
    return camp.member("Olsen", kind="crew", identifier="Crew 1")


@pytest.fixture
def asked(crew):
    return {"release_list": crew.do("release.ask", remarks="Needed at home")}


def test_it_is_approved_and_started_like_any_list(camp, crew, asked):
    supervisor, chief = camp.supervisor_of(crew), camp.staff("operations_chief")
    demob = camp.staff("demob")
    assert "A section chief decides next" in crew.sees("check-out")
    assert f"{ASKS} Needed at home" in chief.sees("")
    assert f"{ASKS} A section chief decides" in supervisor.sees("")
    assert "Crew 1" not in demob.reads("")
    crew.refused("release.approve", **asked)
    chief.do("release.approve", **asked)
    assert "It is approved" in crew.sees("check-out")
    assert ASKS not in chief.reads("")
    assert "Start approved check-outs Crew 1" in demob.sees("")
    demob.do("release.start", units="supply", **asked)
    assert "Go next to: Supply Unit" in crew.sees("")
    assert "Start approved" not in demob.reads("")
    assert "release_list" in crew.refused("release.decline", reason="Taken back", **asked)
    printed = Pdf.at(chief, f"releases/{asked['release_list']}/223.pdf")
    assert printed.missing("Crew 1", "Olsen") == []


def test_the_crew_reads_why_it_was_declined_and_can_ask_again(camp, crew, asked):
    camp.chief.do("release.decline", reason="Two more shifts", **asked)
    assert "has ended: Two more shifts" in crew.sees("check-out")
    assert ASKS not in camp.chief.sees("")
    crew.do("release.ask")
    assert "Two more shifts" not in crew.reads("check-out")
    assert ASKS in camp.chief.sees("")


def test_only_whoever_asked_takes_it_back(camp, crew, asked):
    assert "release_list" in camp.member("Ames").refused("release.decline", reason="No", **asked)
    crew.do("release.decline", reason="Taken back", **asked)
    assert ASKS not in camp.chief.sees("")
    assert "was declined" in camp.chief.refused("release.approve", **asked)["release_list"][0]


def test_a_crew_that_was_removed_from_its_list_is_not_told_to_wait(camp, crew, asked):
    camp.chief.do("release.strike", resource=crew.resource, **asked)
    assert "A section chief decides next" not in crew.reads("check-out")


@pytest.mark.usefixtures("asked")
def test_it_lapses_once_they_have_left_another_way(camp, crew):
    camp.release(crew.resource)
    assert ASKS not in camp.chief.sees("")
    assert crew.refused("release.ask") == {"remarks": ["You have already left the incident"]}
