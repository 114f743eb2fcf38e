import re
from collections import Counter
from datetime import UTC, datetime, timedelta

import pytest

from fieldapp.core.incidents.models import Station
from fieldapp.resources.models import Resource
from tests.support.bundles import seal
from tests.support.pdf import Pdf
from tests.support.people import entry, imported

CREW = {"name": "Olsen", "agency": "Sample", "kind": "crew", "identifier": "Crew 7"}


@pytest.fixture
def road(camp):
    return camp.road_code()


@pytest.fixture
def crew(camp, road):
    return camp.phone(road)


@pytest.fixture
def check_in(road):
    fields = {**CREW, "station": road, "self": "yes", "person_name": "Ames", "order_number": "c7"}
    return entry("checkin", fields)


def scanned(crew, check_in):
    return {"sealed": seal(crew, [check_in], check_in=check_in["id"])}


@pytest.mark.parametrize("crew_first", [True, False])
def test_whichever_phone_syncs_first_there_is_one_record_and_it_is_the_crews(
    camp, crew, check_in, crew_first
):
    imported(camp.chief, "Request,Name,Home unit\nC-7,Crew 7,Hidden Valley")
    recorder, line = camp.staff("recorder", "Rae"), entry("log", {"text": "On the road"})
    if crew_first:
        assert crew.statuses(check_in, line) == ["applied"] * 2
    recorder.do("pass.accept", **scanned(crew, check_in))
    assert crew.statuses(check_in, line) == ["applied"] * 2
    [card] = [each for each in camp.chief.listed("resources") if each["order_number"] == "C-7"]
    assert (card["id"], card["status"], card["personnel"]) == (check_in["id"], "available", 2)
    assert all(text in crew.reads("card") for text in ("by Rae", "Hidden Valley", "Ames"))
    assert "On the road" in crew.reads("log")
    assert crew.get("check-out").status_code == 200
    assert {row["Name"] for row in camp.chief.table("hours")} == {"Olsen", "Ames", "Rae"}


def test_on_the_road_it_is_en_route_and_is_nobody_here(camp, crew, check_in):
    camp.chief.do("incident.edit", auto_confirm="yes")
    crew.send(check_in)
    crew.do("checkin.add", person_name=["Ames", "Bell"])
    crew.do("checkin.edit", contact="Tac 2")
    assert [(r["Place"], r["People"]) for r in camp.chief.table("board")] == [("En route", "3")]
    assert camp.chief.table("resources") == camp.chief.table("hours") == []
    assert crew.get("check-out").status_code == 403
    assert camp.chief.refused("demob.start", resource=check_in["id"])
    for page in ("", "card", "log", "status", "pass", "check-in", "scan"):
        assert crew.get(page).status_code == 200
    assert "Bell" in crew.reads("card")
    other = camp.arrival("Stranger", order_number="C-7")
    camp.chief.do("checkin.confirm", resource=other.resource)
    assert "Tac 2" not in other.reads("card")


@pytest.mark.parametrize("automatic", [False, True])
@pytest.mark.parametrize("kind", ["checkin.arrive", "checkin"])
def test_with_no_recorder_at_hand_the_poster_does(camp, crew, check_in, kind, automatic):
    camp.chief.do("incident.edit", auto_confirm="yes" if automatic else "")
    crew.send(check_in)
    crew.do(kind, station=camp.station, **({**CREW, "self": "yes"} if kind == "checkin" else {}))
    listed = camp.chief.listed("resources")
    assert [(r["status"], r["confirmed"]) for r in listed] == [("available", automatic)] * 2
    assert (crew.get("check-out").status_code == 200) == automatic
    camp.chief.do("pass.accept", **scanned(crew, check_in))
    assert [r["confirmed"] for r in camp.chief.listed("resources")] == [True] * 2


def hours_ago(hours):
    return (datetime.now(UTC) - timedelta(hours=hours)).isoformat()


def test_a_crew_and_its_order_are_one_card_to_the_desk(camp, crew, check_in):
    imported(camp.chief, "Request,Name,Personnel,Home unit\nC-7,Seventh Crew,20,Hidden Valley")
    crew.send(check_in)
    assert [(r["Place"], r["People"]) for r in camp.chief.table("board")] == [("En route", "2")]
    said = camp.chief.reads("expected")
    assert "1 resource." in said
    assert "for the order C-7 Seventh Crew" in said
    assert "Hidden Valley" not in crew.reads("card")


def test_a_crew_that_also_checked_in_at_the_poster_is_offered_as_a_twin(camp, crew, check_in):
    crew.send(check_in)
    again = camp.member("Olsen", kind="crew", identifier="Crew 7")
    camp.chief.do("pass.accept", **scanned(crew, check_in))
    assert Resource.get_by_id(check_in["id"]).twin_id == again.resource


@pytest.mark.parametrize("sent_first", [True, False])
def test_someone_with_no_phone_arrives_with_the_crew(camp, crew, check_in, road, sent_first):
    check_in["made_at"] = hours_ago(9)
    fields = {"station": road, "name": "Driver", "agency": "Sample", "self": "no"}
    driver = entry("checkin", fields, made_at=hours_ago(8))
    if sent_first:
        crew.send(check_in, driver)
    camp.chief.did(hours_ago(1), "pass.accept", **scanned(crew, check_in))
    crew.send(check_in, driver, entry("checkin.add", {"person_name": "Bell"}, made_at=hours_ago(7)))
    assert len({each.checked_in_at for each in Resource.select()}) == 1
    found = camp.chief.resources()["Driver"]
    assert (found["status"], found["confirmed"]) == ("available", False)
    assert "on your way" not in crew.reads("check-in")


@pytest.mark.parametrize(("tapped", "scanned_at"), [(1, 4), (4, 1)])
@pytest.mark.parametrize("crew_first", [True, False])
def test_the_earlier_of_a_scan_and_a_tap_is_the_arrival(
    camp, crew, check_in, tapped, scanned_at, crew_first
):
    check_in["made_at"] = hours_ago(9)
    crew.send(check_in)
    steps = [
        lambda: crew.did(hours_ago(tapped), "checkin.arrive", station=camp.station),
        lambda: camp.chief.did(hours_ago(scanned_at), "pass.accept", **scanned(crew, check_in)),
    ]
    for step in steps if crew_first else reversed(steps):
        step()
    crew.do("shift.end")
    worked = Counter()
    for row in camp.chief.table("hours"):
        worked[row["Name"]] += float(row["Hours"])
    assert worked == pytest.approx({"Olsen": 4, "Ames": 4}, abs=0.03)


def test_a_shift_ended_by_staff_stands_though_the_scan_is_sent_later(camp, crew, check_in):
    check_in["made_at"] = hours_ago(9)
    crew.send(check_in)
    camp.staff("time").do("shift.end", resource=check_in["id"])
    camp.chief.did(hours_ago(2), "pass.accept", **scanned(crew, check_in))
    assert {camp.chief.resources()[name]["status"] for name in ("Crew 7", "Ames")} == {"off_shift"}


def test_a_shift_ended_on_the_road_does_not_outlast_the_arrival(camp, crew, check_in):
    check_in["made_at"] = hours_ago(9)
    crew.send(check_in)
    assert "Latest shifts" not in crew.reads("status")
    crew.did(hours_ago(5), "shift.end")
    camp.chief.do("pass.accept", **scanned(crew, check_in))
    assert {each["status"] for each in camp.chief.listed("resources")} == {"available"}


def test_a_crew_marked_as_not_coming_is_let_in_by_a_recorder_only(camp, crew, check_in):
    crew.send(check_in)
    camp.chief.do("checkin.turn_away", resource=check_in["id"], reason="Cancelled")
    assert "not coming" in crew.refused("checkin.arrive", station=camp.station)["station"][0]
    camp.chief.do("pass.accept", **scanned(crew, check_in))
    assert [each["status"] for each in camp.chief.listed("resources")] == ["available"] * 2


def test_a_pass_confirms_only_its_own_sound_check_in(camp, crew, check_in):
    other = camp.arrival("Kim")
    for inside in (check_in, check_in | {"id": other.resource}):
        assert camp.chief.refused(
            "pass.accept", sealed=seal(crew, [inside], check_in=other.resource)
        )
    assert not camp.chief.resources()["Kim"]["confirmed"]
    nameless = entry("checkin", check_in["fields"] | {"name": ""})
    assert (
        "Enter a name" in camp.chief.refused("pass.accept", **scanned(crew, nameless))["sealed"][0]
    )


def test_the_link_is_replaced_with_the_poster_and_does_not_give_its_code_away(camp, browse, road):
    assert camp.station not in browse().scan(f"/c/{road}").page
    assert browse().scan(f"/c/{road}/kiosk").reply.status_code == 404
    camp.chief.do("station.new_code", station=Station.get().id)
    assert "link has been replaced" in browse().scan(f"/c/{road}").says


def test_a_members_pass_signs_nobody_in(camp, browse):
    sam = camp.member("Sam & Co")
    url = re.search(r'data-url="http://localhost([^"]*)"', sam.html("pass"))[1]
    assert sam.resource in url
    assert sam.id not in url
    stranger = browse().scan(url)
    assert (stranger.reply.status_code, stranger.reply.headers.get("Set-Cookie")) == (401, None)
    assert camp.member("Kim").refused("shift.end", resource=sam.resource)


def test_badges_print_six_to_a_page_for_a_crew_or_for_everyone(camp):
    assert len(Pdf.at(camp.chief, "badges.pdf").pages) == 1
    names = [f"Sample {n}" for n in range(6)]
    crew = camp.member("Olsen", kind="crew", identifier="Crew 7", person_name=names)
    camp.member("Kim " + "Ж" * 9000)
    camp.chief.do("order.add", name="Not Here Yet", kind="person")
    own = Pdf.at(crew, f"passes/{crew.resource}/badges.pdf")
    assert (len(own.pages), own.missing("Crew 7", *names, "Kim")) == (2, ["Kim"])
    assert Pdf.at(camp.chief, "badges.pdf").missing("Kim", "Not Here Yet", *names) == []


def test_a_kiosk_is_never_someones_own_browser(camp, browse):
    tablet = browse().scan(f"/c/{camp.station}/kiosk")
    tablet.post("checkin", station=camp.station, name="Ames", agency="Sample", self="no")
    assert "Ames" not in tablet.page
    assert camp.chief.entries("checkin")[0]["author_name"] == "Kiosk at Staging"
    assert not camp.chief.resources()["Ames"]["confirmed"]
    own = browse().scan(f"/c/{camp.station}")
    own.post("checkin", station=camp.station, name="Bell", agency="Sample", self="yes")
    assert own.scan(f"/c/{camp.station}/kiosk").reply.status_code == 409
