import re
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from fieldapp.core import clock
from tests.support.pdf import Pdf
from tests.support.people import STROKES
from tests.support.planning import column

pytestmark = pytest.mark.repeats_sql

TOMORROW = {"period": (datetime.now(UTC) + timedelta(days=1)).isoformat()}


@pytest.fixture
def board(camp):
    """Division A has 3 engines, one of them broken, and a crew. Division B has 1 engine."""
    a, b = camp.places("division", "Division A", "Division B")
    engines = [
        camp.walk_up(f"Boss {n}", kind="engine", identifier=f"Engine {n}", resource_type="3")
        for n in range(4)
    ]
    crew = camp.walk_up("Olsen", kind="crew", identifier="Crew 1")
    camp.chief.do("status", resource=[*engines[:3], crew], place=a)
    camp.chief.do("status", resource=engines[3], place=b)
    camp.chief.do("status", resource=engines[2], status="os_mech")
    return a, b, engines


def needs(camp):
    return column(camp, "215", "resources", "place", "kind", "wanted", "have", "need", **TOMORROW)


def test_the_215_takes_have_from_the_board_and_totals_each_kind(camp, board):
    (_, b, engines), chief = board, camp.chief
    keys = column(camp, "215", "resources", "key", **TOMORROW)
    chief.do("215.resources", row=keys[1], required="5", **TOMORROW)
    chief.do("215.resources", where=b, kind="engine type 3", required="0", **TOMORROW)
    chief.do("215.resources", where=b, kind="Dozer", required="2", **TOMORROW)
    assert needs(camp) == [
        ("Division A", "Crew", "1", "1", "0"),
        ("Division A", "Engine, Type 3", "5", "2", "3"),
        ("Division B", "engine type 3", "0", "1", "-1"),
        ("Division B", "Dozer", "2", "0", "2"),
    ]
    # Crews, dozers and engines, in that order.
    totals = ("Required Req. 1 2 5", "on Hand Have 1 0 3", "To Order Need 0 2 2")
    assert Pdf.at(chief, f"forms/215.pdf?period={TOMORROW['period'][:19]}Z").missing(*totals) == []
    chief.do("status", resource=engines[:2], place=camp.places("base", "Base")[0])
    assert ("Division A", "Engine, Type 3", "5", "0", "5") in needs(camp)


def test_the_215_starts_its_periods_204s_and_215a_even_over_a_copy(camp, board):
    (a, b, _), chief = board, camp.chief
    for place in (a, b):
        chief.do("204.work", sheet=place, work="Today’s work")
    chief.do("plan.copy", **TOMORROW)
    chief.do(
        "215.assignments",
        row=a,
        work="Burn out",
        equipment="Drip torches",
        reporting="DP-2",
        **TOMORROW,
    )
    chief.do("215.resources", where=a, kind="Dozer", required="2", **TOMORROW)
    chief.do("215.assignments", place="Helibase", **TOMORROW)
    assert column(camp, "204", "work", "work", "instructions", sheet=a, **TOMORROW) == [
        ("Burn out", "Special equipment and supplies: Drip torches")
    ]
    assert column(camp, "204", "work", "work", sheet=b, **TOMORROW) == ["Today’s work"]
    assert column(camp, "204", "work", "work", sheet=a) == ["Today’s work"]
    assert column(camp, "204", "resources", "identifier", "notes", sheet=a, **TOMORROW)[-1] == (
        "TBD: 2 × Dozer",
        "Report: DP-2",
    )
    assert column(camp, "215a", "areas", "area", **TOMORROW) == [
        "Division A",
        "Division B",
        "Helibase",
    ]


def test_radios_come_from_the_204s_and_add_up_both_ways(camp, board):
    (a, b, _), chief = board, camp.chief
    units = {"unit_name": ["Engine 8", "Engine 9"], "unit_kind": ["engine"] * 2}
    chief.do(
        "status",
        resource=camp.walk_up("Lead", kind="strike_team", identifier="Team", **units),
        place=b,
    )
    chief.do("203.places", row=a, name="Dana Sample")
    chief.do("205.channels", name="Cmd", function="Command", places=["all"])
    tactical = chief.do("205.channels", name="Tac", function="Tactical", rx="154.28", places=[a, b])
    [crew] = [key for key, unit in column(camp, "216", "units", "key", "unit") if unit == "Crew 1"]
    chief.do("216.units", row=crew, radios="6")
    chief.do("217.radios", element="Safety", pick=tactical, radios="2")
    chief.do("217.radios", element="Safety", name="Cmd", radios="1")
    # A: a supervisor, 3 engines and the crew's 6. B: an engine, and a team of 2 with its leader.
    assert "Division A 10 Division B 4 Total 14" in Pdf.at(chief, "forms/216.pdf").text
    assert "Tac 154.2800 10 4 2 16 Cmd 1 1" in (sheet := Pdf.at(chief, "forms/217.pdf").text)
    assert "Radios Required 10 4 3 17" in sheet


def test_the_220_has_the_boards_aircraft_and_the_205s_frequencies(camp):
    for name, detail in (("Helicopter 601", "Helicopter"), ("Tanker 73", "Airtanker")):
        flying = camp.walk_up(
            "Pilot", kind="aircraft", identifier=name, kind_detail=detail, resource_type="2"
        )
    camp.chief.do("vehicle.edit", resource=flying, licence="N73SA", make="Grumman S2")
    camp.chief.do("order.add", name="Helicopter 9", kind="aircraft")
    camp.member("Hal Sample", position="HEBM", contact="555-0100")
    camp.chief.do("205.channels", name="Victor", function="Air-to-Air", rx="122.925")
    assert column(camp, "220", "helicopters", "tail", "kind") == [
        ("Helicopter 601", "Helicopter, Type 2")
    ]
    assert column(camp, "220", "fixed_wing", "tail", "make") == [("N73SA", "Grumman S2")]
    assert column(camp, "220", "personnel", "name", "phone")[-1] == ("Hal Sample", "555-0100")
    assert column(camp, "220", "frequencies", "am", "fm")[0] == ("Victor, 122.9250", "")


def test_the_208hm_is_signed_three_times_once_its_mandatory_entries_are_in(camp):
    safety, boss, commander = map(camp.staff, ("safety", "supervisor", "incident_commander"))

    def lacking():
        return boss.refused("form.sign", number="208hm", role="prepared")["signature"][0]

    assert all(block in lacking() for block in ("(4)", "(17)", "(19)", "(30)", "(31)"))
    boss.do("208hm.site", location="The shed")
    boss.do("208hm.materials", material="UNK")
    boss.do("208hm.map", sketch=STROKES, shows=["weather", "post", "zones", "assembly", "escape"])
    boss.do("208hm.entry", objectives="Read the labels")
    for row in "123":
        boss.do("208hm.teams", row=row, entrant="Sample", entrant_ppe="B")
    boss.do("208hm.organization", safety="")
    boss.do("208hm.protection", standard="no")
    assert [
        block for block in ("(4)", "(5)", "(8)", "(17)", "(24)", "(30)") if block in lacking()
    ] == ["(8)", "(17)", "(24)"]
    boss.do("208hm.teams", row="4", entrant="Sample", entrant_ppe="B")
    boss.do("208hm.organization", safety="Saf Sample")
    boss.do("208hm.protection", decon_notes="Dry")
    boss.do("form.sign", number="208hm", role="prepared")
    assert safety.refused("form.sign", number="208hm", role="reviewed")
    safety.do("208hm.briefing", briefed="now")
    safety.do("form.sign", number="208hm", role="reviewed")
    assert camp.chief.refused("form.sign", number="208hm", role="approved")
    commander.do("form.sign", number="208hm", role="approved")
    printed = Pdf.at(boss, "forms/208hm.pdf").text
    assert (printed.count("/s/"), "AMENDED" in printed) == (3, False)


def test_an_open_action_is_yellow_from_the_day_before_and_red_when_overdue(camp):
    today = clock.now().astimezone(ZoneInfo("America/Denver")).date()
    rows = {
        days: camp.chief.do(
            "233.items", item=f"In {days}", target=str(today + timedelta(days=days))
        )
        for days in (2, 1, 0, -1, -2)
    }
    camp.chief.do("233.items", row=rows[-2], actual="today")
    camp.chief.do(
        "form.remove", number="233", table="items", row=camp.chief.do("233.items", item="Dropped")
    )
    page = camp.chief.html("forms/233")
    tones = {
        days: page.split(f'data-entry="{key}" class="')[1].split('"')[0]
        for days, key in rows.items()
    }
    assert tones == {2: "", 1: "warn", 0: "warn", -1: "bad", -2: ""}
    assert Pdf.at(camp.chief, "forms/233.pdf").missing("Due tomorrow", "Due today", "Overdue") == []
    assert column(camp, "233", "items", "serial", "start")[0] == ("1", str(today))


def test_the_230_lists_the_usual_meetings_in_order_of_time(camp):
    camp.chief.do("230.meetings", row="briefing", at="2026-08-23T12:00:00Z", location="Tent")
    camp.chief.do("230.meetings", name="Cooperators", at="2026-08-23T11:00:00Z")
    assert column(camp, "230", "meetings", "name")[:3] == [
        "Cooperators",
        "Operations Briefing",
        "Objectives Meeting",
    ]


def test_an_aircraft_in_a_task_force_is_still_on_the_220(camp):
    helo = camp.walk_up("Pilot", kind="aircraft", identifier="H1", kind_detail="Bell 212")
    camp.chief.do("team.form", kind="task_force", leader=camp.walk_up("Lead"), resource=helo)
    assert column(camp, "220", "helicopters", "tail") == ["H1"]


def test_picking_a_resource_for_a_204_meets_the_215s_need(camp):
    [division] = camp.places("division", "Division A")
    camp.chief.do("215.resources", where=division, kind="Engine", required="2")
    engine = camp.walk_up("Boss", kind="engine", identifier="E9")
    camp.chief.do("204.resources", sheet=division, pick=engine)
    listed = column(camp, "204", "resources", "identifier", sheet=division)
    assert listed == ["TBD: 1 × Engine", "E9"]


def test_a_kind_that_is_required_on_two_lines_is_one_need_on_the_204(camp):
    [division] = camp.places("division", "Division A")
    for n in range(3):
        camp.member(f"Boss {n}", kind="engine", identifier=f"E{n}").do("status", place=division)
    for kind, required in (("Engine", "1"), ("engine", "4")):
        camp.chief.do("215.resources", where=division, kind=kind, required=required)
    listed = column(camp, "204", "resources", "identifier", sheet=division)
    assert [each.lower() for each in listed] == ["e0", "e1", "e2", "tbd: 2 × engine"]


def test_a_kind_picked_for_the_215_outlasts_the_last_of_its_kind(camp):
    [division] = camp.places("division", "Division A")
    crew = camp.walk_up("Olsen", kind="crew", identifier="Crew 1")
    [pick] = re.findall(r'<option value="(\w+)">Crew<', camp.chief.html("forms/215"))
    camp.chief.do("215.resources", where=division, pick=pick, required="2")
    camp.chief.do("checkin.turn_away", resource=crew, reason="Sent home")
    assert column(camp, "215", "resources", "kind", "need") == [("Crew", "2")]
