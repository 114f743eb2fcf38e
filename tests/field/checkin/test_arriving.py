import pytest

from tests.support.people import entry

TEAM = {
    "kind": "strike_team",
    "identifier": "Strike Team 1",
    "unit_name": ["Engine 11", "Engine 12"],
    "unit_leader": ["Ames", "Bell"],
    "unit_personnel": ["3", "4"],
}


def test_a_name_and_an_agency_are_enough(camp):
    person = camp.arrival("Sam Sample")
    [found] = camp.chief.listed("resources")
    assert (found["id"], found["name"], found["kind"]) == (person.resource, "Sam Sample", "person")
    assert (found["status"], found["personnel"], found["parent"]) == ("available", 1, None)
    assert not found["confirmed"]


def test_each_missing_answer_is_named(camp):
    errors = camp.phone().refused("checkin", station=camp.station, name="  ", personnel="many")
    assert errors == {
        "name": ["Enter a name"],
        "agency": ["Enter the agency, company or group"],
        "personnel": ["Enter a whole number from 0 to 9,999"],
    }


def test_more_than_one_person_makes_a_crew(camp):
    camp.arrival("Sample Hotshots", personnel="20")
    found = camp.chief.resources()["Sample Hotshots"]
    assert (found["kind"], found["personnel"]) == ("crew", 20)


@pytest.mark.parametrize(
    ("more", "people"),
    [
        ({}, 8),
        ({"unit_leader": ["olsen", "Bell"]}, 7),
        ({"person_name": ["Olsen", "Ames"]}, 8),
        ({"person_name": ["Cole"]}, 9),
        ({"person_name": ["Cole"], "person_unit": ["12"]}, 8),
        ({"personnel": "10"}, 10),
    ],
    ids=["leader", "leader rides", "named twice", "one more", "named on a unit", "number given"],
)
def test_a_team_counts_its_leader_and_nobody_twice(camp, more, people):
    leader = camp.arrival("Olsen", **TEAM | more)
    found = camp.chief.resources()
    assert found["Strike Team 1"]["personnel"] == people
    assert found["Engine 12"]["parent"] == leader.resource
    assert f"People here {people} " in camp.chief.reads("")


def test_request_numbers_are_tidied_and_sort_by_number(camp):
    for n, typed in enumerate(["e 209.3.1", "", "E-10", "e2", "E\u2013209.10", "c04", "E-209"]):
        camp.arrival(f"Sample {n}", order_number=typed)
    numbers = [each["order_number"] for each in camp.chief.listed("resources")]
    assert numbers == ["C-4", "E-2", "E-10", "E-209", "E-209.3.1", "E-209.10", ""]


def test_a_second_tap_makes_no_second_record(camp):
    leader = camp.arrival("Olsen", **TEAM)
    again = {"station": camp.station, "name": "OLSEN", "agency": "Sample Fire", "self": "yes"}
    second = leader.do("checkin", **again, **TEAM, order_number="e7")
    assert len(camp.chief.listed("resources")) == 3
    assert camp.chief.resources()["Strike Team 1"]["order_number"] == "E-7"
    leader.do("log", text="Under the second id", resource=second)
    assert "Under the second id" in camp.chief.reads(f"logs/{leader.resource}")


def test_only_a_phones_first_check_in_is_its_holders(camp):
    person = camp.arrival("Sam Sample")
    person.do("checkin", station=camp.station, name="Kim Sample", agency="Sample Fire")
    assert set(camp.chief.resources()) == {"Sam Sample", "Kim Sample"}
    assert "Kim Sample" not in person.reads("card")


def test_a_position_typed_at_check_in_grants_nothing(camp):
    person = camp.member("Sam Sample", position="Incident Commander")
    assert person.get("staff").status_code == 403


def test_a_returning_browser_is_prefilled_on_the_next_incident(app, new_camp, browse):
    first, second = new_camp(), new_camp("Second Fire")
    visitor = browse().scan(f"/c/{first.station}")
    fields = {"station": first.station, "name": "Sam Sample", "agency": "CDJ", "contact": "Tac 4"}
    visitor.post("checkin", **fields)
    assert "already checked in" in visitor.scan(f"/c/{first.station}").page
    page = visitor.scan(f"/c/{second.station}").page
    assert all(f'value="{value}"' in page for value in ("Sam Sample", "CDJ", "Tac 4"))


def test_a_replaced_poster_admits_nobody_new_but_saved_check_ins_arrive(camp):
    camp.chief.do("incident.edit", auto_confirm="yes")
    camp.arrival("Early Sample")
    joined = camp.phone()
    camp.chief.do("station.new_code", station=camp.chief.entries("station.add")[0]["id"])
    assert camp.client.get(f"/c/{camp.station}").status_code == 410
    assert camp.client.post("/api/v1/devices", json={"station": camp.station}).status_code == 404
    joined.do("checkin", station=camp.station, name="Late Sample", agency="Sample Fire")
    confirmed = {name: each["confirmed"] for name, each in camp.chief.resources().items()}
    assert confirmed == {"Early Sample": True, "Late Sample": False}


def test_a_code_read_off_a_poster_is_forgiven(camp):
    typed = f"{camp.station[:5]} - {camp.station[5:]}".upper().replace("0", "O")
    assert camp.client.get("/c", query_string={"code": typed}).location == f"/c/{camp.station}"


def test_another_incidents_station_is_refused(new_camp):
    ours, theirs = new_camp(), new_camp()
    errors = ours.phone().refused("checkin", station=theirs.station, name="Sam", agency="Sample")
    assert list(errors) == ["station"]


def test_details_and_people_can_be_added_later(camp):
    leader = camp.arrival("Olsen", **TEAM)
    leader.do("checkin.edit", contact="Tac 4", home_unit="Beaumont")
    leader.do("checkin.add", person_name=["Cole"], unit_name=["Engine 11", "Engine 13"])
    card = leader.reads("card")
    assert all(text in card for text in ("Tac 4", "Beaumont", "Cole", "Engine 13", "People 10"))


def test_two_edits_merge_by_field_and_a_clash_shows_both(camp):
    person = camp.member("Sam Sample")
    seen = '{"contact": "", "home_unit": "", "state": ""}'
    edit = {"resource": person.resource, "seen": seen, "state": "", "home_unit": ""}
    clashing = entry("checkin.edit", edit | {"contact": "Tac 1", "state": "MT"})
    person.do("checkin.edit", **edit | {"contact": "Tac 2", "home_unit": "Ryan"})
    camp.chief.send(clashing)
    card = person.reads("card")
    assert "Phone or radio Tac 2 Home unit Ryan Home state MT" in card
    assert "One put “Tac 1”, and the other “Tac 2”" in card
    person.do("checkin.edit", contact="Tac 1", settles=clashing["id"])
    assert "One put" not in person.reads("card")
