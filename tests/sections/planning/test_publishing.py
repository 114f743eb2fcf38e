import io
import zipfile
from datetime import UTC, datetime, timedelta

import pytest

from fieldapp.core import clock
from fieldapp.core.access.actor import Actor
from fieldapp.core.access.models import Member
from fieldapp.site.exports import package
from tests.support.pdf import Pdf
from tests.support.planning import attach, picture, small_plan, version_on

pytestmark = pytest.mark.repeats_sql


@pytest.fixture
def commander(camp):
    return camp.staff("incident_commander", "Ira Sample")


def check(person):
    return (
        person.reads("planning")
        .partition("The check before approval")[2]
        .partition("Signatures missing")[0]
    )


def confirm_receipt(person):
    address = person.get("offline.json").json["receipt"]
    assert person.client.post(address, headers=person.headers).status_code == 204
    return address


def test_the_check_lists_each_gap_until_it_is_closed(camp):
    chief, crew = (
        camp.chief,
        camp.member("Olsen", kind="crew", identifier="Crew 1", person_name="Ames"),
    )
    assert "no hospital" in check(chief)
    a = small_plan(camp, crew.resource)
    assert check(chief).strip() == "No gaps were found."
    [b] = camp.places("division", "Division B")
    for row in ("Sample Repeater", "Sample Tac"):
        key = next(e["id"] for e in chief.entries("205.channels") if e["fields"]["name"] == row)
        chief.do("205.channels", row=key, places=[a])
    twice = chief.do("204.resources", sheet=b, pick=crew.resource)
    long_ago = (datetime.now(UTC) - timedelta(days=20)).date().isoformat()
    chief.do("checkin.edit", resource=crew.resource, first_day=long_ago, days="14")
    for words in (
        "Division B has no supervisor.",
        "Division B has no radio channel.",
        "Crew 1 is assigned twice: in Division A and Division B.",
        "Crew 1, in Division A, is past its last work day",
    ):
        assert words in check(chief)
    chief.do("form.remove", number="204", sheet=b, table="resources", row=twice)
    assert "twice" not in check(chief)
    chief.do("204.personnel", sheet=b, left_out="yes")
    assert "Division B" not in check(chief)
    chief.do("form.remove", number="204", sheet=a, table="resources", row=crew.resource)
    assert "On the board in Division A, but on no assignment list: Crew 1." in check(chief)


def test_only_the_commander_publishes_and_only_what_they_saw(camp, commander):
    assert commander.refused("plan.publish") == {"period": ["Write the objectives first"]}
    small_plan(camp)
    assert camp.chief.refused("plan.publish")
    version = version_on(commander, "planning")
    camp.chief.do("208.message", text="Slipped in")
    assert "has changed" in commander.refused("plan.publish", version=version)["version"][0]
    commander.do("plan.publish", version=version_on(commander, "planning"))


def test_a_published_plan_never_changes_and_a_correction_says_what_did(camp, commander):
    crew = camp.member("Olsen", kind="crew", identifier="Crew 1")
    division = small_plan(camp, crew.resource)
    first = commander.do("plan.publish")
    assert commander.refused("plan.publish", note="None") == {
        "period": ["Nothing has changed since version 1"]
    }
    printed = Pdf.at(crew, f"plans/{first}.pdf").text
    camp.chief.do("204.work", sheet=division, work="Mop up to DP-5")
    camp.chief.do("206.hospitals", name="Sample Burn Center")
    camp.chief.do("place.edit", place=division, name="Division Z")
    camp.chief.do("incident.edit", name="Renamed Fire")
    assert "Mop up to DP-4" in crew.reads("plan")
    assert list(commander.refused("plan.publish")) == ["note"]
    second = commander.do("plan.publish", note="The drop point moved")

    def undated(text):
        return [part[16:] for part in text.split("Printed from fieldapp")]

    assert undated(Pdf.at(crew, f"plans/{first}.pdf").text) == undated(printed)
    told = (
        "The drop point moved",
        "“Work assignments” is now Mop up to DP-5 (it was Mop up to DP-4)",
    )
    told += ("ICS 206 Medical plan: Sample Burn Center was added",)
    assert [each for each in told if each not in crew.reads("plan")] == []
    assert Pdf.at(crew, f"plans/{second}.pdf").missing("Version 2", *told) == []
    assert "This version is old. Version 2 replaces it." in crew.reads(f"plans/{first}")


def test_it_prints_as_one_pdf_with_a_cover_bookmarks_and_page_numbers(camp, commander):
    small_plan(camp, camp.member("Olsen").resource)
    camp.chief.do("208.message", text="A long message. " * 600)
    attach(camp.chief, picture(), caption="Ridge map", kind="map")
    camp.chief.do("form.sign", number="205a")
    camp.chief.do("form.sign", number="205", signature_name="Cam Sample")
    plan = Pdf.at(commander, f"plans/{commander.do('plan.publish')}.pdf")
    marks = {
        each.title: plan.reader.get_destination_page_number(each) + 1
        for each in plan.reader.outline
    }
    assert marks == {
        "Cover": 1,
        "ICS 202 Objectives": 2,
        "ICS 203 Organization": 3,
        "ICS 204 Division A": 4,
        "ICS 205 Radio plan": 5,
        "ICS 205A Contact list": 6,
        "ICS 206 Medical plan": 7,
        "ICS 207 Organization chart": 8,
        "ICS 208 Safety message": 9,
        "Ridge map": 11,
    }
    assert all(f"IAP Page {n}" in page for n, page in enumerate(plan.pages, 1))
    assert all(f"{title} {page}" in plan.pages[0] for title, page in list(marks.items())[1:])
    assert "/s/ Ira Sample" in plan.pages[0]
    assert "/s/ Ira Sample" in plan.pages[1]
    assert "/s/ Command line" in plan.pages[4]
    assert "DRAFT, NOT APPROVED" in Pdf.at(commander, "planning/draft.pdf").pages[3]

    made = io.BytesIO()
    package.write(Actor.for_member(Member.get_by_id(commander.id)), made, lambda *_: None)
    assert [n for n in zipfile.ZipFile(made).namelist() if n.startswith("pdf/iap/")] != []


def test_a_phone_has_its_own_assignment_first_and_nobody_elses(camp, commander):
    crew = camp.member("Olsen", kind="crew", identifier="Crew 1")
    inside, other, spare = map(camp.member, ("Ames", "Bell", "Cole"))
    camp.chief.do("checkin.attach", resource=inside.resource, into=crew.resource)
    a, [b] = small_plan(camp, crew.resource), camp.places("division", "Division B")
    camp.chief.do("204.work", sheet=b, work="Patrol the road")
    camp.chief.do("204.resources", sheet=b, pick=other.resource, notes="Meet at the gate")
    boss = camp.member("Boss")
    camp.chief.do("203.places", row=b, pick=boss.resource)
    assert "No plan has been published" in crew.reads("plan")
    commander.do("plan.publish")
    for person in (crew, inside):
        page = person.reads("plan")
        order = [
            page.index(each)
            for each in ("Mop up to DP-4", "Sample Repeater", "Watch for snags", "Hold the ridge")
        ]
        assert order == sorted(order)
        assert "Patrol the road" not in page
    assert "Meet at the gate Patrol the road" in other.reads("plan")
    assert "Patrol the road" in boss.reads("plan")
    assert "not on an assignment list" in spare.reads("plan")
    camp.chief.do("status", resource=spare.resource, place=a)
    assert "where the board has you. Ask your supervisor. Division A Mop up" in spare.reads("plan")
    camp.chief.do("status", resource=crew.resource, place=b)
    assert "The board now has you in Division B, and this plan does not." in inside.reads("plan")
    assert "Patrol the road" in inside.reads("plan")
    assert 'href="tel:4065550100"' in spare.html("medical")
    assert camp.arrival("Stranger").get("plan").status_code == 403


def test_an_old_plan_says_so_and_the_next_is_kept_ahead(camp, commander, monkeypatch):
    crew, now = camp.member("Olsen"), clock.now()
    division, ahead = (
        small_plan(camp, crew.resource),
        {"period": (now + timedelta(hours=12)).isoformat()},
    )
    commander.do("plan.publish")
    camp.chief.do("plan.copy", **ahead)
    camp.chief.do("204.work", sheet=division, work="Night patrol", **ahead)
    commander.do("plan.publish", **ahead)
    page = crew.reads("plan")
    assert page.index("Mop up") < page.index("The next plan.") < page.index("Night patrol")
    assert "is old" not in page
    monkeypatch.setattr(clock, "now", lambda: now + timedelta(hours=30))
    page = crew.reads("plan")
    assert page.index("This plan is old.") < page.index("Night patrol")
    assert "This plan is old." in crew.reads("medical")


def test_a_supervisor_sees_who_has_the_current_version(camp, commander):
    ames, bell, stranger = map(camp.member, ("Ames", "Bell", "Cole"))
    supervisor = camp.supervisor_of(ames, bell)
    small_plan(camp)
    commander.do("plan.publish")
    ames.html("plan")
    assert "Received 0 Not yet 2" in supervisor.reads("plan/received")
    address = confirm_receipt(ames)
    assert bell.client.post(address, headers=bell.headers).status_code == 400
    page = supervisor.reads("plan/received")
    assert "Received 1 Not yet 1 Bell Not yet Ames Received" in page
    assert "Cole" not in page
    assert stranger.get("plan/received").status_code == 403
    camp.chief.do("208.message", text="Bees")
    commander.do("plan.publish", note="Bees")
    assert "Received 0 Not yet 2" in supervisor.reads("plan/received")


def test_a_correction_reaches_phones_after_the_periods_start_is_moved(camp, commander):
    crew, began = camp.member("Olsen"), clock.now() - timedelta(hours=2)
    camp.chief.do("periods.set", starts=began.isoformat(), hours="12")
    division = small_plan(camp, crew.resource)
    commander.do("plan.publish")
    camp.chief.do("periods.set", starts=(began - timedelta(hours=1)).isoformat(), hours="12")
    camp.chief.do("204.work", sheet=division, work="Pull back")
    commander.do("plan.publish", note="Pull back now")
    assert "Version 2" in crew.reads("plan")
    assert "Mop up to DP-4" not in crew.reads("plan").partition("Division A Pull back")[2]


def test_once_its_period_is_over_an_unsigned_form_stays_as_it_was_published(
    camp, commander, monkeypatch
):
    then, first = clock.now(), camp.member("First Crew")
    division = small_plan(camp, first.resource)
    commander.do("plan.publish")
    monkeypatch.setattr(clock, "now", lambda: then + timedelta(days=1))
    camp.chief.do("status", resource=first.resource, place=camp.places("camp", "Camp")[0])
    camp.chief.do("status", resource=camp.member("Second Crew").resource, place=division)
    printed = Pdf.at(camp.chief, f"forms/204.pdf?sheet={division}&period={clock.iso(then)}")
    assert printed.missing("First Crew", "Second Crew") == ["Second Crew"]


def test_a_name_typed_over_a_supervisors_takes_neither_their_number_nor_their_phone(
    camp, commander
):
    old, new = (
        camp.member("Old Sample", position="DIVS", contact="555-0111"),
        camp.member("New Sample"),
    )
    crew, [division] = camp.member("Olsen"), camp.places("division", "Division Q")
    camp.chief.do("status", resource=crew.resource, place=division)
    camp.chief.do("203.places", row=division, pick=old.resource)
    camp.chief.do("202.objectives", text="Hold")
    camp.chief.do("203.places", row=division, name="New Sample")
    commander.do("plan.publish")
    assert "New Sample" in crew.reads("plan")
    assert "555-0111" not in crew.reads("plan")
    assert ("Division Q" in new.reads("plan"), "Division Q" in old.reads("plan")) == (True, False)
    camp.chief.do("203.places", row=division, pick=crew.resource)
    assert "Division Q Olsen" in camp.chief.reads("forms/203")
