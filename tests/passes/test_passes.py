import re

import pytest

from fieldapp.incidents.models import Station
from tests.support.bundles import seal
from tests.support.pdf import Pdf
from tests.support.people import Person, entry, imported

CREW = {"name": "Olsen", "agency": "Sample", "kind": "crew", "identifier": "Crew 7"}


@pytest.fixture
def road(camp):
    return re.search(r"/c/(\w+)<", camp.chief.html(f"stations/{Station.get().id}/links"))[1]


@pytest.fixture
def crew(camp, road):
    reply = camp.client.post("/api/v1/devices", json={"station": road})
    return Person(camp.client, reply.json["token"])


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
