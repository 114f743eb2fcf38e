"""The number that a crew gave, against those who are listed in it, join it and leave it."""

import pytest

from tests.support import counts
from tests.support.people import ago, entry, imported

ORDER = "Request,Name,Kind\nE-1,TF 1,task force\nE-1.1,Engine 11,engine\nE-1.2,Engine 12,engine"
TEAM = {"kind": "task_force", "identifier": "TF 1"}
CREW = {"kind": "crew", "identifier": "Crew 1"}


def joins(camp, leader, name, **fields):
    person = camp.phone()
    given = {"team": leader.team_code(), "name": name, "agency": "Sample Fire", **fields}
    person.resource = person.do("checkin", **given)
    return person


def test_ordered_engines_count_the_same_before_and_after_they_are_merged(camp):
    imported(camp.chief, ORDER)
    camp.member("Tess Gale", order_number="E-1", **TEAM)
    for n, name in ((1, "Ames"), (2, "Cole")):
        engine = {"identifier": f"Engine 1{n}", "order_number": f"E-1.{n}", "personnel": "4"}
        camp.member(name, kind="engine", **engine)
    assert counts.here(camp) == 9
    for one, other in counts.offers(camp.chief.html("arrivals")):
        camp.chief.do("checkin.merge", resource=one, into=other)
    assert (counts.here(camp), len(camp.chief.listed("resources"))) == (9, 3)


@pytest.mark.parametrize("given", ["", "5"])
def test_an_engine_that_was_listed_with_no_number_counts_as_it_checked_in(camp, given):
    camp.member("Tess Gale", unit_name="Engine 11", unit_leader="Ames", personnel=given, **TEAM)
    camp.member("Ames", kind="engine", identifier="Engine 11", personnel="4")
    assert counts.here(camp) == 5


@pytest.mark.parametrize("extra", ["", "yes"])
def test_joining_by_the_code_loses_nobodys_hours(camp, extra):
    leader = camp.member("Ann Ruiz", at=ago(hours=8), personnel="20", **CREW)
    for name in ("Bo Lee", "Cy Fox"):
        joins(camp, leader, name, extra=extra)
    leader.do("shift.end")
    assert counts.here(camp) == 20 + 2 * bool(extra)
    assert counts.person_hours(camp.chief) == pytest.approx(160, abs=0.5)


def test_a_shift_that_ended_before_someone_joined_keeps_its_hours(camp):
    leader = camp.member("Ann Ruiz", at=ago(hours=8), personnel="20", **CREW)
    leader.did(ago(hours=4), "shift.end")
    leader.did(ago(hours=1), "shift.start")
    joins(camp, leader, "Bo Lee")
    leader.do("shift.end")
    assert counts.person_hours(camp.chief) == pytest.approx(100, abs=0.5)


@pytest.mark.parametrize("by_code", [True, False])
def test_someone_who_is_released_and_comes_back_to_their_crew_is_counted_back(camp, by_code):
    leader = camp.member("Ann Ruiz", personnel="20", person_name="Bo Lee", **CREW)
    camp.release(camp.chief.resources()["Bo Lee"]["id"])
    assert counts.here(camp) == 19
    joins(camp, leader, "Bo Lee") if by_code else leader.do("checkin.add", person_name="Bo Lee")
    assert counts.here(camp) == 20


def test_names_that_are_listed_after_a_release_with_no_signal_leave_with_their_crew(camp):
    demob, crew = camp.staff("demob"), camp.walk_up("Ann Ruiz", personnel="3", **CREW)
    demob.do("demob.start", resource=crew, units=[])
    release = entry("demob.release", {"resource": crew})
    camp.chief.do("checkin.add", resource=crew, person_name=["Bo Lee", "Cy Fox"])
    demob.send(release)
    assert (counts.here(camp), counts.departing(camp.chief)) == (1, 3)


def test_an_ordered_engine_that_is_moved_out_of_its_team_stays_on_the_board(camp):
    imported(camp.chief, ORDER)
    team = camp.member("Tess Gale", order_number="E-1", at=ago(hours=3), **TEAM).resource
    before = counts.here(camp)
    camp.chief.do("checkin.attach", resource=camp.chief.resources()["Engine 11"]["id"])
    cards = camp.chief.resources()
    assert cards["Engine 11"]["checked_in_at"] == cards["TF 1"]["checked_in_at"]
    assert (cards["Engine 11"]["parent"], cards["Engine 12"]["parent"]) == (None, team)
    assert counts.here(camp) == before
