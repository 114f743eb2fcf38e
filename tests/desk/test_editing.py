"""The mechanism, tried on the plan's forms."""

from datetime import UTC, datetime, timedelta

import pytest

from fieldapp.desk.actions_parts import define
from fieldapp.desk.definitions import DEFINITIONS, Definition, Signer
from fieldapp.desk.parts import Block, Blocks, Table
from fieldapp.forms import Count, Text
from fieldapp.journal.kinds import KINDS
from tests.support.pdf import Pdf
from tests.support.people import entry
from tests.support.planning import column, content, seen, version_on

pytestmark = pytest.mark.repeats_sql


def later(hours):
    return (datetime.now(UTC) + timedelta(hours=hours)).isoformat()


@pytest.fixture
def planners(camp):
    return camp.staff("planning_chief", "Ames"), camp.staff("planning_chief", "Bell")


def test_a_new_form_takes_a_definition_and_nothing_else(camp):
    parts = (
        Blocks("meal", "Meal", (Block("1. Menu", {"menu": Text("Menu")}),)),
        Table(
            "drops",
            "2. Drops",
            {"place": (Text("Place"), 2), "meals": (Count("Meals"), 1)},
            add="Add a drop",
        ),
    )
    lunch = Definition(
        "999",
        "Lunches",
        "LUNCHES",
        "logistics",
        parts,
        preparers=("food",),
        signers=(Signer("prepared", "3. Prepared by"),),
    )
    try:
        define(lunch)
        cook = camp.staff("food", "Cook Sample")
        cook.do("999.meal", menu="Sandwiches")
        cook.do("999.drops", place="DP-4", meals="40")
        assert cook.refused("999.drops", meals="forty") == {
            "meals": ["Enter a whole number from 0 to 9,999"]
        }
        assert camp.staff("supply").refused("999.meal", menu="Soup")
        cook.do("form.sign", number="999")
        assert "Yours Lunches ICS 999" in cook.reads("forms")
        assert "Add a drop" in cook.reads("forms/999")
        assert (
            Pdf.at(cook, "forms/999.pdf").missing(
                "LUNCHES (ICS 999)", "Sandwiches", "DP-4", "/s/ Cook Sample"
            )
            == []
        )
    finally:
        del DEFINITIONS["999"], KINDS["999.meal"], KINDS["999.drops"]


def test_two_planners_edits_merge_by_field(camp, planners):
    opened = {"text": "", "emphasis": ""}
    planners[0].do("202.objectives", seen=seen(**opened), **opened | {"text": "Hold the ridge"})
    planners[1].do("202.objectives", seen=seen(**opened), **opened | {"emphasis": "Wind"})
    assert column(camp, "202", "objectives", "text", "emphasis") == [("Hold the ridge", "Wind")]
    assert "Two people changed" not in planners[0].reads("forms/202")


def test_a_clash_keeps_both_until_someone_who_has_seen_it_saves(camp, planners):
    for planner, text in zip(planners, ("Hold the ridge", "Hold the road"), strict=True):
        last = planner.do("202.objectives", seen=seen(text=""), text=text)
    assert "One put “Hold the ridge”, and the other “Hold the road”" in planners[0].reads(
        "forms/202"
    )
    planners[0].do(
        "202.objectives", seen=seen(text="Hold the road"), text="Hold both", settles=last
    )
    assert "Two people changed" not in planners[0].reads("forms/202")


def test_tables_merge_by_row_and_by_field_in_a_row(camp, planners):
    first = planners[0].do("206.hospitals", name="North")
    planners[1].do("206.hospitals", name="South")
    opened = {"name": "North", "air": "", "ground": ""}
    planners[0].do("206.hospitals", row=first, seen=seen(**opened), **opened | {"air": "9 min"})
    planners[1].do("206.hospitals", row=first, seen=seen(**opened), **opened | {"ground": "1 h"})
    assert column(camp, "206", "hospitals", "name", "air", "ground") == [
        ("North", "9 min", "1 h"),
        ("South", "", ""),
    ]


def test_a_row_taken_off_keeps_an_edit_made_meanwhile_and_can_be_put_back(camp, planners):
    row = {
        "number": "206",
        "table": "hospitals",
        "row": planners[0].do("206.hospitals", name="North"),
    }
    planners[0].do("form.remove", **row)
    planners[1].do("206.hospitals", row=row["row"], ground="1 h")
    assert content(camp, "206")["hospitals"] == []
    assert "Removed (1) North Ames" in planners[1].reads("forms/206")
    planners[1].do("form.put_back", **row)
    assert column(camp, "206", "hospitals", "name", "ground") == [("North", "1 h")]


def test_an_edit_that_comes_before_its_row_shows_once_the_row_does(camp, planners):
    added = entry("206.hospitals", {"name": "North", "ground": "2 h"})
    planners[1].do("206.hospitals", row=added["id"], ground="1 h")
    assert content(camp, "206")["hospitals"] == []
    planners[0].send(added)
    assert column(camp, "206", "hospitals", "name", "ground") == [("North", "1 h")]


@pytest.mark.parametrize(
    ("kind", "fields", "errors"),
    [
        ("206.hospitals", {"ground": "1 h"}, {"name": ["Name the hospital"]}),
        ("206.hospitals", {"name": "N", "burn": "maybe"}, {"burn": ["Answer yes or no"]}),
        ("203.agencies", {}, {"agency": ["Fill in something for this row"]}),
        (
            "205.channels",
            {"function": "Command"},
            {"name": ["Choose a channel from the 217A, or type its name"]},
        ),
        (
            "205.channels",
            {"name": "A", "rx": "1.2.3"},
            {"rx": ["Enter a frequency in MHz, like 146.9600 or 154.2800 N"]},
        ),
        (
            "205.channels",
            {"pick": "no such!"},
            {"pick": ["That is not one of the choices on this incident"]},
        ),
        (
            "206.hospitals",
            {"row": "a b", "name": "N"},
            {"row": ["That is not a row of this table"]},
        ),
        (
            "form.copy",
            {"number": "206"},
            {"number": ["No earlier period has anything on this form to copy"]},
        ),
        ("form.start", {"number": "206"}, {"number": ["That form is not started this way"]}),
        (
            "form.sign",
            {"number": "206", "role": "x"},
            {"role": ["Sign as one of: prepared, approved"]},
        ),
        (
            "form.remove",
            {"number": "206", "table": "procedures", "row": "x"},
            {"row": ["That is not a row that can be removed"]},
        ),
    ],
)
def test_bad_input_is_refused_with_its_cause(camp, kind, fields, errors):
    assert camp.chief.refused(kind, **fields) == errors


def test_typing_lies_over_what_is_derived_until_it_is_undone(camp):
    camp.staff("safety", "Saf Sample")
    opened = {"safety": "Saf Sample", "liaison": ""}
    camp.chief.do(
        "203.command", seen=seen(**opened), **opened | {"safety": "Saf Sample / Night Sample"}
    )
    camp.staff("liaison", "Lia Sample")
    assert column(camp, "203", "command", "safety", "liaison") == [
        ("Saf Sample / Night Sample", "Lia Sample")
    ]
    assert "Safety Officer would be: Saf Sample" in camp.chief.reads("forms/203")
    camp.chief.do("form.follow", number="203", part="command", names="safety")
    assert column(camp, "203", "command", "safety") == ["Saf Sample"]


def test_a_derived_value_that_moved_meanwhile_is_no_clash(camp):
    camp.staff("safety", "Saf Sample")
    camp.chief.do("203.command", seen=seen(safety=""), safety="Typed Sample")
    assert "Two people changed" not in camp.chief.reads("forms/203")


def test_copying_takes_the_last_period_that_has_the_form_and_overwrites_nothing(camp):
    chief, ahead = camp.chief, {"period": later(36)}
    chief.do("206.hospitals", name="North")
    chief.do(
        "form.remove", number="206", table="hospitals", row=chief.do("206.hospitals", name="Shut")
    )
    chief.do("206.procedures", text="Old", aviation="yes")
    chief.do("form.sign", number="206")
    chief.do("206.procedures", text="New", **ahead)
    for _ in range(2):
        chief.do("form.copy", number="206", **ahead)
    assert column(camp, "206", "hospitals", "name", **ahead) == ["North"]
    assert column(camp, "206", "procedures", "text", "aviation", **ahead) == [("New", "yes")]
    assert "UNSIGNED" in Pdf.at(chief, f"forms/206.pdf?period={later(36)[:19]}Z").text
    assert column(camp, "206", "procedures", "text") == ["Old"]


def test_signing_fixes_what_was_derived_until_the_form_is_brought_up_to_date(camp):
    camp.staff("safety", "First Sample")
    signed = camp.chief.do("form.sign", number="203")
    camp.staff("liaison", "Later Sample")
    assert "Later Sample" not in Pdf.at(camp.chief, "forms/203.pdf").text
    assert "data has changed since this was signed" in camp.chief.reads("forms/203")
    camp.chief.do("form.refresh", number="203")
    assert Pdf.at(camp.chief, "forms/203.pdf").missing("Later Sample", "AMENDED") == []
    then = Pdf.at(camp.chief, f"forms/203.pdf?signed={signed}")
    assert then.missing("AS SIGNED", "First Sample", "Later Sample") == ["Later Sample"]


def test_an_edit_after_signing_is_kept_and_late(camp):
    camp.chief.do("208.message", text="Snags")
    camp.chief.do("form.sign", number="208")
    camp.chief.do("208.message", text="Snags and bees")
    assert [each["late"] for each in camp.chief.entries("208.message")] == [False, True]
    assert "Amended since" in camp.chief.reads("forms/208")


def test_a_signature_covers_what_its_signer_saw_and_their_own_edits(camp, planners):
    ames, bell = planners
    version = version_on(ames, "forms/208")
    ames.do("208.message", text="Typed with no signal")
    ames.do("form.sign", number="208", version=version)
    version = version_on(ames, "forms/206")
    bell.do("206.hospitals", name="Unseen")
    assert "has changed" in ames.refused("form.sign", number="206", version=version)["version"][0]
    version = version_on(ames, "forms/203")
    camp.staff("safety")
    assert ames.refused("form.sign", number="203", version=version)


def test_forms_that_come_to_share_a_period_can_both_be_opened(camp):
    start = datetime.now(UTC) - timedelta(hours=1)
    camp.chief.do("periods.set", starts=start.isoformat(), hours="8")
    camp.chief.do("208.message", text="Morning")
    camp.chief.do("208.message", text="Evening", period=later(9))
    camp.chief.do("periods.set", starts=start.isoformat(), hours="24")
    page = camp.chief.html("forms/208")
    other = page.split('falls in this one. <a href="')[1].split('"')[0]
    both = camp.chief.reads("forms/208") + camp.chief.reads(other)
    assert "Morning" in both
    assert "Evening" in both


def test_with_no_scripts_a_row_opens_on_its_answers(camp):
    row = camp.chief.do("206.hospitals", name="North", address="1 Long Road")
    assert 'value="1 Long Road"' in camp.chief.html(f"entry/206.hospitals?row={row}")


def test_a_form_started_by_mistake_is_discarded_and_can_be_put_back(camp):
    chief = camp.chief
    first, mistake = (
        {"number": "209", "sheet": chief.do("form.start", number="209")} for _ in "ab"
    )
    chief.do("209.commitment", sheet=mistake["sheet"], agency="Typed by mistake", people="9")
    chief.do("form.discard", **mistake)
    assert "Discarded by Command line" in chief.reads(f"forms/209?sheet={mistake['sheet']}")
    following = chief.reads(f"forms/209?sheet={chief.do('form.start', number='209')}")
    assert "Typed by mistake" not in following
    assert chief.reads("forms/209").count("Discarded") == 1
    chief.do("form.undiscard", **mistake)
    assert "Discarded" not in chief.reads("forms/209")
    assert "always there" in chief.refused("form.discard", number="202")["number"][0]
    camp.member("Ames").refused("form.discard", **first)
