from datetime import UTC, datetime, timedelta

import pytest

from fieldapp.core import db
from tests.support.pdf import Pdf


def ago(hours):
    return (datetime.now(UTC) - timedelta(hours=hours)).isoformat()


def board(camp, query=""):
    rows = camp.chief.table("board", query)
    return {row["Name"]: (row["Place"], row["Status"], int(row["People"])) for row in rows}


@pytest.fixture
def leader(camp):
    camp.places("division", "Division A", "Division B")
    units = {"unit_name": ["Engine 1", "Engine 2"], "unit_personnel": ["3", "4"]}
    units["unit_kind"] = ["engine"] * 2
    return camp.member("Olsen", kind="strike_team", identifier="Team 9", **units)


def test_columns_stand_in_the_racks_order(camp):
    for kind, name in (
        ("group", "Medical"),
        ("division", "Division 10"),
        ("division", "Division 2"),
        ("branch", "Branch I"),
        ("camp", "West"),
        ("base", "Main"),
    ):
        camp.places(kind, name)
    page = camp.chief.html("board")
    names = (
        "En route",
        "Staging",
        "Main",
        "West",
        "Branch I",
        "Division 2",
        "Division 10",
        "Medical",
    )
    found = [page.index(f"<h2>{name}</h2>") for name in names]
    assert found == sorted(found)
    assert "name" in camp.chief.refused("place.add", name="division  2", kind="division")


@pytest.mark.parametrize(
    ("fields", "card"),
    [
        ({}, "Personnel"),
        ({"kind": "crew"}, "Crew/Team"),
        ({"kind": "engine"}, "Engine"),
        ({"kind": "aircraft", "kind_detail": "Helicopter"}, "Helicopter"),
        ({"kind": "aircraft", "kind_detail": "Airtanker"}, "Fixed-wing"),
        ({"kind": "equipment", "kind_detail": "Dozer"}, "Equipment"),
        (
            {"kind": "equipment", "kind_detail": "Water tender"},
            "Miscellaneous equipment/Task force",
        ),
        ({"kind": "task_force"}, "Miscellaneous equipment/Task force"),
        ({"kind": "strike_team"}, "Generic"),
    ],
)
def test_each_kind_has_its_card(camp, fields, card):
    camp.walk_up("Sample", **fields)
    assert [row["Card"] for row in camp.chief.table("board")] == [card]


def test_a_team_moves_whole_but_for_a_unit_that_is_out_of_service(camp, leader):
    engine = camp.chief.resources()["Engine 2"]["id"]
    leader.do("status", place="Division A")
    assert board(camp) == {"Team 9": ("Division A", "Assigned", 8)}
    leader.do("status", resource=engine, status="os_mech", returns_at=ago(-3), note="Pump")
    camp.chief.do("status", resource=leader.resource, place="Division B")
    assert board(camp) == {
        "Engine 2": ("Division A", "Out of service: mechanical", 4),
        "Team 9": ("Division B", "Assigned", 4),
    }
    assert camp.chief.table("board")[0]["Expected back"]
    leader.do("status", resource=engine, status="assigned", place="Division B")
    assert board(camp) == {"Team 9": ("Division B", "Assigned", 8)}


def test_the_later_change_is_current_and_a_future_time_counts_as_now(camp, leader):
    camp.chief.do("status", resource=leader.resource, status="assigned", at=ago(1))
    leader.did(ago(2), "status", status="os_rest")
    assert camp.chief.resources()["Team 9"]["status"] == "assigned"
    leader.did(ago(-24 * 365), "status", status="os_pers")
    camp.chief.do("status", resource=leader.resource, status="available")
    assert camp.chief.resources()["Team 9"]["status"] == "available"
    assert len(camp.chief.table("status-changes")) == 4


def test_many_move_at_once_or_none_does(camp, leader):
    other = camp.member("Ames")
    both = [leader.resource, other.resource]
    assert "resource" in leader.refused("status", resource=both, place="Division A")
    assert {place for place, _, _ in board(camp).values()} == {"Staging"}
    camp.chief.do("status", resource=both, place="Division A")
    assert {place for place, _, _ in board(camp).values()} == {"Division A"}
    assert camp.chief.refused("status", resource=both) == {"status": ["Choose a status or a place"]}


def test_search_filters_and_totals(camp, leader):
    camp.member("Ames", agency="County", position="DIVS").do("status", status="os_rest")
    camp.chief.do("order.add", name="Crew 7", kind="crew", personnel="20", order_number="c7")
    for query, names in {
        "?q=engine+2": ["Team 9"],
        "?q=c7": ["Crew 7"],
        "?q=divs": ["Ames"],
        "?status=expected": ["Crew 7"],
        "?kind=engine": ["Team 9"],
        "?agency=county&status=available": [],
    }.items():
        assert list(board(camp, query)) == names, query
    page = camp.chief.reads("board")
    for total in ("Available 1 8", "Expected 1 20", "Engine (rose) 1 8", "County 1 1"):
        assert total in page


def test_more_than_seven_warns_and_the_number_is_a_setting(camp):
    people = [camp.member(f"Sample {n}") for n in range(8)]
    supervisor = camp.supervisor_of(*people[:7])
    assert "Span of control" not in camp.chief.reads("board")
    supervisor.do("supervisor.take_on", resource=people[7].resource)
    assert "Sample supervisor has 8 resources, which is more than 7" in camp.chief.reads("board")
    camp.chief.do("limits.set", span="8")
    assert "Span of control" not in camp.chief.reads("board")


def test_a_renamed_place_keeps_its_cards_and_a_closed_one_goes_when_empty(camp):
    [place], sam = camp.places("division", "Division A"), camp.member("Sam")
    sam.do("status", place=place)
    camp.chief.do("place.edit", place=place, name="Division Z", closed="yes")
    assert board(camp)["Sam"][0] == "Division Z"
    sam.do("status", place="Staging")
    assert "<h2>Division Z" not in camp.chief.html("board")
    assert "Division Z" in sam.reads(f"cards/{sam.resource}")


def test_the_210_lists_the_changes_and_keeps_what_was_signed(camp, leader):
    leader.do("status", place="Division A", note="Hose lay")
    camp.staff("communications", "Pat Sample").do("status.sign")
    leader.do("status", status="os_rest", returns_at=ago(-5))
    now = Pdf.at(camp.chief, "status-changes/210.pdf")
    assert (
        now.missing("Team 9", "Staging, Available", "Division A, Assigned", "Hose lay", "ETR") == []
    )
    assert "AMENDED" in now.text
    assert "Engine 1" not in now.text
    link = camp.chief.html("status-changes").split("signed=")[1].split('"')[0]
    signed = Pdf.at(camp.chief, f"status-changes/210.pdf?signed={link}")
    assert signed.missing("Pat Sample", "O/S – Rest") == ["O/S – Rest"]


def test_merging_two_check_ins_keeps_both_histories(camp):
    camp.places("division", "Division A")
    first, second = camp.member("Sam"), camp.member("Sam")
    first.do("status", status="os_rest", note="First phone")
    second.do("status", status="assigned", place="Division A")
    camp.chief.do("checkin.merge", resource=second.resource, into=first.resource)
    assert board(camp) == {"Sam": ("Division A", "Assigned", 1)}
    assert "First phone" in second.reads(f"cards/{second.resource}")


def test_a_broken_unit_stays_out_of_service_and_off_the_next_shift(camp, leader):
    engine = camp.chief.resources()["Engine 2"]["id"]
    leader.do("status", resource=engine, status="os_mech")
    leader.do("shift.end")
    leader.do("shift.start")
    leader.do("status", place="Division A")
    assert board(camp)["Engine 2"] == ("Staging", "Out of service: mechanical", 4)
    assert "On shift" not in leader.reads(f"hours/{engine}")


def test_of_two_changes_in_one_minute_the_later_is_what_a_move_carries_on(camp):
    it = {"resource": camp.member("Sam Sample").resource}
    [place] = camp.places("other", "Drop point")
    for status in ("os_mech", "assigned"):
        camp.chief.do("status", status=status, at="2020-08-23T14:00:00Z", **it)
    camp.chief.do("shift.end", **it)
    # With statistics, PostgreSQL sorts the rows instead of reading an index backwards.
    db.database.execute_sql("ANALYZE")
    camp.chief.do("status", place=place, **it)
    assert camp.chief.resources()["Sam Sample"]["status"] == "assigned"


def test_a_note_from_the_road_neither_breaks_the_210_nor_undoes_the_arrival(camp):
    crew = camp.phone(code := camp.road_code())
    unit = {"kind": "crew", "identifier": "Crew 1"}
    crew.do("checkin", station=code, name="Olsen", agency="Sample", **unit)
    crew.do("status", note="Stopped for fuel")
    crew.do("checkin.arrive", station=camp.station)
    assert camp.chief.resources()["Crew 1"]["status"] == "available"
    assert camp.chief.table("status-changes")[0]["To"] == "Staging, Available"


def test_a_place_can_be_closed_after_a_station_has_taken_its_name(camp):
    [base] = camp.places("division", "North")
    camp.chief.do("station.add", name="North", kind="staging")
    camp.chief.do("place.edit", place=base, closed="yes")
    assert camp.chief.refused("place.edit", place=base, name="Staging")
