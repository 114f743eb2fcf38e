from datetime import UTC, datetime, timedelta

import pytest

from tests.support.pdf import Pdf
from tests.support.people import STROKES
from tests.support.planning import attach, column, picture

pytestmark = pytest.mark.repeats_sql

EVERYTHING = ["conditions", "plan", "deployment", "needs", "requested", "safety"]


def a_mixed_incident(camp):
    """By hand: FNF has 19 + 1 = 20, CDJ has 3 + 4 + 1 + 3 = 11, and LAC has 5. That is 36."""
    chief = camp.chief
    camp.member(
        "Olsen",
        kind="crew",
        identifier="Crew 1",
        resource_type="1",
        personnel="20",
        agency="FNF",
        person_name=["Ames", "Bell"],
    )
    early = chief.resources()["Ames"]["id"]
    chief.do("demob.start", resource=early, units=[])
    chief.do("demob.release", resource=early)
    boss = camp.member("Metcalf", agency="fnf")
    camp.arrival("Metcalf", agency="FNF")
    units = {"unit_name": ["Engine 1", "Engine 2", "Engine 3"], "unit_kind": ["engine"] * 3}
    units |= {"unit_personnel": ["3", "4", "5"], "unit_agency": ["", "", "LAC"]}
    camp.member("Leader", kind="strike_team", identifier="Team 9", agency="CDJ", **units)
    alone = camp.walk_up(
        "Captain", kind="engine", identifier="Engine 4", personnel="3", agency="CDJ"
    )
    chief.do("team.form", kind="task_force", leader=boss.resource, resource=alone)
    gone = camp.walk_up("Gone", kind="crew", identifier="Crew 2", personnel="20", agency="BLM")
    chief.do("demob.start", resource=gone, units=[])
    chief.do("demob.release", resource=gone)
    chief.do(
        "checkin.turn_away", resource=camp.walk_up("Stray", agency="BLM"), reason="Not ordered"
    )
    chief.do("order.add", name="Ordered", kind="crew", personnel="20", agency="BLM")


def test_blocks_48_to_52_count_what_is_here_once(camp):
    a_mixed_incident(camp)
    report = camp.chief.do("form.start", number="209")
    assert column(camp, "209", "commitment", "agency", "kind", "units", "people", sheet=report) == [
        ("CDJ", "Engine", "3", "10"),
        ("CDJ", "Additional personnel", "", "1"),
        ("FNF", "Crew, Type 1", "1", "19"),
        ("FNF", "Additional personnel", "", "1"),
        ("LAC", "Engine", "1", "5"),
    ]
    page = Pdf.at(camp.chief, f"forms/209.pdf?sheet={report}").pages[3]
    assert "CDJ 3/10 1 11 FNF 1/19 1 20 LAC 1/5 0 5 52. Total Resources 1 4 2 36" in page


def test_the_209_has_all_53_blocks(camp):
    blank = Pdf.at(camp.chief, "papers/blank/209.pdf").text.replace("*", " ")
    assert [n for n in range(1, 54) if f" {n}. " not in blank] == []


def test_an_update_starts_from_the_last_report_and_a_signed_one_stays_fixed(camp):
    chief, situation = camp.chief, camp.staff("situation")
    first = {"sheet": situation.do("form.start", number="209")}
    assert (
        "Say where the incident is"
        in situation.refused("form.sign", number="209", **first)["signature"][0]
    )
    situation.do("209.location", area="Sample Creek", **first)
    situation.do("209.summary", events="It began", hazards="Timber", **first)
    for row, people in (("injured", "2"), ("evacuated", "30")):
        situation.do("209.public", row=row, period_count=people, to_date=people, **first)
    assert situation.refused("209.public", row="no-such-row", to_date="1", **first)
    assert column(camp, "209", "public", "period_count", "to_date", **first)[-1] == ("32", "32")
    situation.do("form.sign", number="209", **first)
    assert situation.refused("form.sign", number="209", role="approved", **first)
    chief.do("form.sign", number="209", role="approved", **first)
    camp.member("Later")
    second = {"sheet": situation.do("form.start", number="209")}

    [(was, until)], [(now, since)] = (
        column(camp, "209", "report", "version", end, **each)
        for each, end in ((first, "until"), (second, "since"))
    )
    assert (was, now, since) == ("initial", "update", until)
    assert column(camp, "209", "summary", "events", "hazards", **second) == [("", "Timber")]
    assert column(camp, "209", "public", "period_count", "to_date", **second)[-1] == ("0", "32")
    assert [column(camp, "209", "commitment", "people", **each) for each in (first, second)] == [
        ["1"],
        ["2"],
    ]
    situation.do("209.report", version=["final"], **second)
    assert "No. 2: Final" in chief.reads("forms/209")


def test_a_209_that_awaits_approval_shows_on_the_chiefs_home_pages(camp):
    situation, commander = camp.staff("situation"), camp.staff("incident_commander")
    report = {"number": "209", "sheet": situation.do("form.start", number="209")}
    situation.do("209.location", area="Sample Creek", sheet=report["sheet"])
    situation.do("209.summary", events="It began", sheet=report["sheet"])
    waits = "A status summary (209) waits for your approval"
    assert waits not in commander.reads("")
    situation.do("form.sign", **report)
    assert [waits in each.reads("") for each in (commander, situation)] == [True, False]
    commander.do("form.sign", role="approved", **report)
    assert waits not in camp.chief.reads("")


def test_a_201_has_a_sketch_the_organization_and_the_resources(camp):
    commander = camp.staff("incident_commander", "Ira Sample")
    camp.walk_up("Boss", kind="engine", identifier="Engine 4")
    camp.chief.do("order.add", name="Crew 7", kind="crew", order_number="C-7", eta="1800")
    sheet = commander.do("form.start", number="201")
    assert commander.refused("201.map", sheet=sheet, sketch='M1 1"/><script>')
    commander.do("201.map", sheet=sheet, sketch=STROKES)
    attach(commander, picture(), number="201", query=f"?sheet={sheet}", caption="From the air")
    assert f'<path d="{STROKES}"/>' in commander.html(f"forms/201?sheet={sheet}")
    rows = column(camp, "201", "resources", "identifier", "arrived", sheet=sheet)
    assert sorted(rows) == [("C-7 Crew 7", ""), ("Engine 4", "yes"), ("Ira Sample", "yes")]
    printed = Pdf.at(commander, f"forms/201.pdf?sheet={sheet}")
    assert (len(printed.pages), "Incident Commander(s) Ira Sample" in printed.pages[2]) == (5, True)


def test_a_201_records_a_transfer_of_command(camp):
    old, new = (camp.staff("incident_commander", name) for name in ("Old Sample", "New Sample"))
    sheet = {"sheet": old.do("form.start", number="201")}
    accept = {"number": "201", "role": "accepted", **sheet}
    old.do("201.situation", text="Ten acres", **sheet)
    old.do("form.sign", number="201", **sheet)
    old.do(
        "201.transfer",
        outgoing="Old Sample",
        incoming="New Sample",
        at="now",
        briefed=EVERYTHING[:-1],
        **sheet,
    )
    assert new.refused("form.sign", **accept) == {"signature": ["Still to brief: safety"]}
    old.do("201.transfer", briefed=EVERYTHING, **sheet)
    assert camp.chief.refused("form.sign", **accept)
    assert old.refused("form.sign", **accept) == {
        "signature": ["The incoming commander signs this, on their own phone"]
    }
    new.do("form.sign", **accept)
    assert "No. 1: Old Sample to New Sample" in new.reads("forms/201")
    assert "Command transferred" in new.reads("forms/201")
    again = new.do("form.start", number="201")
    assert column(camp, "201", "situation", "text", sheet=again) == ["Ten acres"]
    assert column(camp, "201", "transfer", "incoming", sheet=again) == [""]


def test_the_fields_observations_fill_the_222(camp):
    lookout, crew = camp.member("Lou", position="FOBS"), camp.member("Olsen")

    def keeps(person):
        return any("weather" in path for path in person.get("offline.json").json["pages"])

    assert (keeps(lookout), keeps(crew)) == (True, False)
    lookout.did((datetime.now(UTC) - timedelta(days=2)).isoformat(), "weather.log", place="Stale")
    lookout.do("weather.log", place="ICP", elevation="2980", wind="NW 16", dry="85", wet="62")
    crew.do("form.remove", number="weather", table="log", row=crew.do("weather.log", place="Wrong"))
    assert keeps(crew)
    sheet = {"sheet": camp.chief.do("form.start", number="222")}
    camp.chief.do("form.sign", number="222", **sheet)
    lookout.do("weather.log", place="After it was sent")
    camp.chief.do("222.forecast", text="Hot and dry", **sheet)
    assert column(camp, "222", "conditions", "place", "wind", "dry", **sheet) == [
        ("ICP", "NW 16", "85")
    ]
    assert "AMENDED" not in Pdf.at(camp.chief, f"forms/222.pdf?sheet={sheet['sheet']}").text
