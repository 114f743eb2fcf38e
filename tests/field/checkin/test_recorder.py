import re

import pytest

from tests.support.people import STROKES


@pytest.fixture
def recorder(camp):
    return camp.staff("recorder", "Rae Sample")


def test_confirming_fills_block_16_and_makes_a_member(camp, recorder):
    person = camp.arrival("Sam Sample")
    assert "To confirm ( 1 )" in recorder.reads("arrivals")
    assert person.get("check-out").status_code == 403
    recorder.do("checkin.confirm", resource=person.resource)
    assert "To confirm ( 0 )" in recorder.reads("arrivals")
    assert re.search(r"\d{4} RS", recorder.reads("check-ins?q=sam+sample"))
    assert person.get("check-out").status_code == 200


def test_the_list_shows_every_block_that_was_given(camp, recorder):
    names = "state category kind_detail resource_type contact home_unit departure_point"
    names += " travel_method assignment qualifications identifier"
    given = {name: f"Given {name}" for name in names.split()}
    camp.arrival("Olsen", kind="task_force", order_number="e9", personnel="17", **given)
    page = recorder.reads("check-ins?q=e9")
    assert all(text in page for text in (*given.values(), "Olsen", "E-9", " 17 ", "TF"))


def test_someone_with_no_phone_is_confirmed_by_being_recorded(camp, recorder):
    recorder.do("checkin", station=camp.station, name="Kim Sample", agency="Sample", self="no")
    assert camp.chief.resources()["Kim Sample"]["confirmed"]
    assert "Rae Sample" in recorder.reads("")


def test_a_duplicate_is_offered_and_merges_with_everything_in_it(camp, recorder):
    first = camp.member("Sam Sample", order_number="O-4")
    second = camp.arrival("sam  sample", contact="Tac 4")
    first.do("log", text="From the first phone")
    second.do("log", text="From the second phone")
    assert "Possible duplicates" in recorder.reads("arrivals")
    recorder.do("checkin.merge", resource=second.resource, into=first.resource)
    assert "Possible duplicates" not in recorder.reads("arrivals")
    assert set(camp.chief.resources()) == {"Rae Sample", "Sam Sample"}
    for phone in (first, second):
        assert "From the first phone" in phone.reads("log")
        assert "From the second phone" in phone.reads("log")
        assert "Tac 4" in phone.reads("card")
    recorder.do("checkin.edit", resource=second.resource, order_number="o5")
    assert camp.chief.resources()["Sam Sample"]["order_number"] == "O-5"


def test_namesakes_can_be_told_apart(camp, recorder):
    camp.arrival("J. Smith")
    recorder.do("checkin.distinct", resource=camp.arrival("J Smith").resource)
    assert "Possible duplicates" not in recorder.reads("arrivals")
    assert len(camp.chief.listed("resources")) == 3


def test_a_crew_member_who_also_scans_is_counted_once_after_the_merge(camp, recorder):
    camp.member("Olsen", kind="crew", identifier="Crew 1", person_name=["Ames", "Bell"])
    listed = camp.chief.resources()["Ames"]["id"]
    ames = camp.arrival("Ames")
    recorder.do("checkin.merge", resource=ames.resource, into=listed)
    assert "People here 4 " in recorder.reads("")
    assert "Part of Crew 1" in ames.reads("card")


def test_a_lone_arrival_can_be_put_in_a_team_but_a_team_not_in_its_own_part(camp, recorder):
    team = camp.member("Olsen", kind="task_force", identifier="TF 1", unit_name=["Engine 1"])
    recorder.do("checkin.attach", resource=camp.arrival("Cole").resource, into=team.resource)
    found = camp.chief.resources()
    assert (found["Cole"]["parent"], found["TF 1"]["personnel"]) == (team.resource, 3)
    assert recorder.refused("checkin.attach", resource=team.resource, into=found["Engine 1"]["id"])


def test_turning_away_keeps_the_record_and_can_be_undone(camp, recorder):
    crew = camp.member("Olsen", kind="crew", identifier="Crew 1", person_name=["Ames"])
    recorder.do("checkin.turn_away", resource=crew.resource, reason="Not ordered")
    assert set(camp.chief.resources()) == {"Rae Sample"}
    assert "Not ordered" in crew.reads("")
    assert crew.get("check-out").status_code == 403
    recorder.do("checkin.confirm", resource=crew.resource)
    assert camp.chief.resources()["Crew 1"]["personnel"] == 2


def test_the_signed_list_stays_as_it_was_signed(camp, recorder):
    station = camp.chief.entries("station.add")[0]["id"]
    seen = camp.arrival("Early Sample").resource
    camp.arrival("Unseen Sample")
    recorder.do("checkin.sign", station=station, version=seen, signature=STROKES)
    page = recorder.html(f"check-ins?station={station}")
    assert "Amended since" in page
    assert STROKES in page
    signed = recorder.reads(f"check-ins?station={station}&{re.search('signed=[0-9]+', page)[0]}")
    assert "Early Sample" in signed
    assert "Unseen Sample" not in signed


def test_putting_back_someone_who_has_scanned_again_offers_a_merge(camp, recorder):
    person = camp.arrival("Sam Sample")
    recorder.do("checkin.turn_away", resource=person.resource, reason="By mistake")
    person.do("checkin", station=camp.station, name="Sam Sample", agency="Sample", self="yes")
    recorder.do("checkin.confirm", resource=person.resource)
    assert "Possible duplicates" in recorder.reads("arrivals")


def test_turning_away_one_of_two_records_leaves_its_holder_confirmed(camp, recorder):
    person = camp.arrival("Sam Sample")
    recorder.do("checkin.turn_away", resource=person.resource, reason="By mistake")
    fields = {"station": camp.station, "name": "Sam Sample", "agency": "Sample", "self": "yes"}
    second = person.do("checkin", **fields)
    for each in (second, person.resource):
        recorder.do("checkin.confirm", resource=each)
    recorder.do("checkin.turn_away", resource=person.resource, reason="A duplicate")
    assert person.get("check-out").status_code == 200
    recorder.do("checkin.turn_away", resource=second, reason="Not ordered")
    assert person.get("check-out").status_code == 403


def test_a_search_lists_nobody_twice(camp):
    parts = {"unit_name": ["Engine 1"], "person_name": ["Jo Smith"], "person_unit": ["1"]}
    camp.member("Al Smith", kind="strike_team", identifier="ST 1", **parts)
    assert camp.chief.reads("check-ins?q=smith").count("Jo Smith") == 1
    assert camp.chief.reads("check-ins?q=jo+smith").count("Jo Smith") == 1
