"""What the plan's forms take from the incident's data."""

from datetime import UTC, datetime, timedelta

import pytest

from tests.support.pdf import Pdf
from tests.support.planning import attach, column, content, picture, small_plan, version_on

pytestmark = pytest.mark.repeats_sql


def test_the_203_and_207_name_holders_deputies_and_trainees(camp):
    chief = camp.chief
    for name, agency in (("Ira One", "FNF"), ("Ivy Two", "DNRC")):
        chief.do(
            "position.grant",
            member=camp.member(name, agency=agency).id,
            position="incident_commander",
        )
    camp.staff("operations_chief", "Oz Sample")
    for name, rank in (("Al Learner", "trainee"), ("Dep Sample", "deputy")):
        chief.do(
            "position.grant", member=camp.member(name).id, position="operations_chief", rank=rank
        )
    learner = camp.member("Bo Learner", position="RESL(T)")
    chief.do("position.grant", member=learner.id, position="resources")
    gone = camp.staff("safety", "Gone Sample")
    chief.do("demob.start", resource=gone.resource, units=[])
    chief.do("demob.release", resource=gone.resource)

    assert column(camp, "203", "command", "incident_commander", "safety") == [
        ("Ira One, FNF / Ivy Two, DNRC", "")
    ]
    assert column(camp, "203", "operations", "operations_chief", "deputy") == [
        ("Oz Sample / Al Learner (T)", "Dep Sample")
    ]
    assert column(camp, "203", "planning", "planning_chief", "resources") == [
        ("", "Bo Learner (T)")
    ]
    chief.do("203.planning", situation="Typed Sample")
    chart = Pdf.at(chief, "forms/207.pdf")
    assert (
        chart.missing("Al Learner (T)", "Deputy: Dep Sample", "Situation Unit Ldr. Typed Sample")
        == []
    )
    [(_, _, top)], [(_, _, below)] = (
        chart.where("Incident Commander(s)"),
        chart.where("Situation Unit"),
    )
    assert top > below


def test_someone_who_takes_a_position_in_two_browsers_is_listed_once(camp, browse):
    for _ in range(2):
        browse().scan(camp.invitation(position="incident_commander")).accept("Ira Sample")
    for _ in range(2):
        camp.staff("safety", "Sam Sample")
    assert column(camp, "203", "command", "incident_commander", "safety") == [
        ("Ira Sample", "Sam Sample / Sam Sample")
    ]


def test_a_chart_with_a_box_under_itself_still_shows_every_box(camp):
    one = camp.chief.do("207.chart", position="First box")
    two = camp.chief.do("207.chart", position="Second box", under=one)
    camp.chief.do("207.chart", row=one, under=two)
    assert Pdf.at(camp.chief, "forms/207.pdf").missing("First box", "Second box") == []


def test_a_204_has_the_boards_resources_and_counts_nobody_twice(camp):
    chief, (a, b) = camp.chief, camp.places("division", "Division A", "Division B")
    [branch] = camp.places("branch", "Branch I")
    boss, director = (
        camp.staff("supervisor", "Sue Boss"),
        camp.staff("branch_director", "Bran Sample"),
    )
    crew = camp.member(
        "Olsen",
        kind="crew",
        identifier="Crew 1",
        personnel="20",
        order_number="C-1",
        contact="Tac 1",
    )
    engines = [
        camp.walk_up(f"Boss {n}", kind="engine", identifier=f"Engine {n}", personnel="3")
        for n in range(3)
    ]
    lead = camp.member("Foster", contact="406-555-0199")
    team = chief.do(
        "team.form", kind="strike_team", leader=lead.resource, resource=engines, place=a
    )
    chief.do("status", resource=[boss.resource, crew.resource], place=a)
    chief.do("status", resource=director.resource, place=branch)
    chief.do("status", resource=engines[2], place=b)
    chief.do("203.places", row=a, branch=branch)
    name = chief.resources()
    label = next(each["name"] for each in name.values() if each["id"] == team)

    rows = column(camp, "204", "resources", "identifier", "leader", "persons", "contact", sheet=a)
    assert sorted(rows) == sorted(
        [("C-1 Crew 1", "Olsen", "20", "Tac 1"), (label, "Foster", "7", "406-555-0199")]
    )
    assert column(camp, "204", "resources", "identifier", "persons", sheet=b) == [("Engine 2", "3")]
    assert column(camp, "204", "personnel", "supervisor", "director", "branch", sheet=a) == [
        ("Sue Boss", "Bran Sample", "Branch I")
    ]
    assert column(camp, "203", "places", "place") == ["Division B", "Branch I", "Division A"]


def test_channels_flow_from_the_217a_to_the_205_to_each_204(camp):
    chief, (a, b) = camp.chief, camp.places("division", "Division A", "Division B")
    listed = chief.do(
        "217a.channels", channel="7", name="Tac 7", rx="154.28n", tx="154,28 N", mode="A"
    )
    tomorrow = {"period": (datetime.now(UTC) + timedelta(days=1)).isoformat()}
    chief.do("205.channels", pick=listed, function="Tactical", places=[a], **tomorrow)
    chief.do("205.channels", name="Air", rx="122.925", others="Helibase, div. B", **tomorrow)
    chief.do("217a.channels", row=listed, tx_tone="110.9")
    assert column(camp, "205", "channels", "name", "assignment", "rx", "tx_tone", **tomorrow) == [
        ("Tac 7", "Division A", "154.2800 N", "110.9"),
        ("Air", "Helibase, div. B", "122.9250", ""),
    ]
    assert column(camp, "204", "channels", "name", "contact", sheet=a, **tomorrow) == [
        ("Tac 7 / Tactical", "Radio, Ch 7, RX 154.2800 N, TX 154.2800 N tone 110.9")
    ]
    assert column(camp, "204", "channels", "name", sheet=b, **tomorrow) == ["Air"]


def test_the_205a_is_from_check_in_by_last_name_and_marked(camp):
    camp.member("Al Young", contact="555-0101", position="DIVS")
    camp.member("Zed Able", contact="555-0102", kind="crew", identifier="Crew 1")
    camp.member("No Contact")
    camp.arrival("Not Confirmed", contact="555-0103")
    camp.staff("safety", "Marsh, Saf")
    assert column(camp, "205a", "contacts", "position", "name", "contact") == [
        ("Crew 1", "Zed Able", "555-0102"),
        ("Safety Officer", "Marsh, Saf", ""),
        ("DIVS", "Al Young", "555-0101"),
    ]
    assert "NOT FOR PUBLIC RELEASE" in Pdf.at(camp.chief, "forms/205a.pdf").pages[0]


def test_the_whole_plan_is_copied_and_still_follows_the_board(camp):
    division = small_plan(camp, camp.member("Olsen").resource)
    tomorrow = {"period": (datetime.now(UTC) + timedelta(days=1)).isoformat()}
    camp.chief.do("plan.copy", **tomorrow)
    for number, sheet in (("202", ""), ("204", division), ("205", ""), ("206", ""), ("208", "")):
        today, copy = (content(camp, number, sheet, **when) for when in ({}, tomorrow))
        assert today | {"about": []} == copy | {"about": []}
    camp.chief.do("status", resource=camp.member("New").resource, place=division)
    assert column(camp, "204", "resources", "leader", sheet=division, **tomorrow) == [
        "New",
        "Olsen",
    ]


def test_a_copy_leaves_behind_what_was_only_for_that_period(camp):
    crew, chief = camp.member("Olsen").resource, camp.chief
    sheet, tomorrow = (
        {"sheet": small_plan(camp, crew)},
        (datetime.now(UTC) + timedelta(days=1)).isoformat(),
    )
    chief.do("form.remove", number="204", table="resources", row=crew, **sheet)
    chief.do("204.personnel", left_out="yes", **sheet)
    for kind in ("map", "weather"):
        attach(chief, picture(), kind=kind)
    chief.do("plan.copy", period=tomorrow)
    chief.do("204.resources", pick=crew, notes="Picked too", period=tomorrow, **sheet)
    assert column(camp, "204", "resources", "leader", "notes", period=tomorrow, **sheet) == [
        ("Olsen", "Picked too")
    ]
    assert column(camp, "204", "personnel", "left_out", period=tomorrow, **sheet) == [""]
    assert column(camp, "202", "attachments", "kind", period=tomorrow) == ["map"]


def test_a_channel_list_goes_on_into_later_periods_and_is_added_to_there(camp):
    chief, tomorrow = camp.chief, {"period": (datetime.now(UTC) + timedelta(days=1)).isoformat()}
    chief.do("205.channels", pick=chief.do("217a.channels", name="Old", rx="151.1"), **tomorrow)
    chief.do("217a.channels", name="New", **tomorrow)
    assert column(camp, "217a", "channels", "name", **tomorrow) == ["Old", "New"]
    assert column(camp, "217a", "channels", "name") == ["Old"]
    assert column(camp, "205", "channels", "rx", **tomorrow) == ["151.1000"]


def test_a_205_is_signed_on_the_frequencies_and_names_that_its_signer_saw(camp):
    chief, radio, [place] = (
        camp.chief,
        camp.staff("communications"),
        camp.places("division", "Division A"),
    )
    listed = chief.do("217a.channels", name="Tac", rx="151.1")
    chief.do("205.channels", pick=listed, places=[place])
    version = version_on(radio, "forms/205")
    chief.do("217a.channels", row=listed, rx="166.6")
    assert radio.refused("form.sign", number="205", version=version)
    radio.do("form.sign", number="205", version=version_on(radio, "forms/205"))
    chief.do("place.edit", place=place, name="Division Z")
    assert Pdf.at(chief, "forms/205.pdf").missing("Division A", "AMENDED") == ["AMENDED"]
