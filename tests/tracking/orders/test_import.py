import re
from xml.sax.saxutils import escape

import pytest

from tests.support.people import imported, upload, words

SHEET = "Name,ID,Date,In,Out\nSam Sample,007,2025-08-07,0800,{}\n"


def test_members_come_under_their_parent_and_supplies_are_counted(ordered, cards):
    said = ordered()
    assert "Skipped 1: supplies and services" in said
    assert "Skipped 1: requests not filled yet" in said
    assert cards() == {
        "C-3": ("Sample Creek IHC", "expected", 3, None),
        "C-3.1": ("Ames, Sam", "expected", 1, "C-3"),
        "C-3.2": ("Bell, Kim", "expected", 1, "C-3"),
        "C-3.10": ("Cole, Pat", "expected", 1, "C-3"),
        "E-9": ("Team 9610", "expected", 1, None),
        "E-9.1": ("Engine 41", "expected", 1, "E-9"),
        "E-9.1.1": ("Dee, Lou", "expected", 1, "E-9.1"),
        "O-5": ("Olsen, Jo", "expected", 1, None),
    }


def test_what_is_only_expected_is_on_no_check_in_list(camp, ordered):
    ordered()
    assert camp.chief.table("resources") == camp.chief.table("hours") == []
    assert {row["Place"] for row in camp.chief.table("board")} == {"En route"}


def test_xml_in_irocs_columns(ordered, cards):
    heads = ("ReqNumber", "ResName", "ReqCatalogName", "FilledCatalogItemName")
    rows = (
        ("E-1.1", "Ames, Sam", "Overhead", "Engine Boss"),
        ("E-1", "Smith & Sons 4", "Equipment", "Engine, Type 6"),
        ("S-2", "Ice", "Supply", "Service - Ice"),
    )
    body = "".join(
        f"<row>{''.join(f'<{h}>{escape(v)}</{h}>' for h, v in zip(heads, row, strict=True))}</row>"
        for row in rows
    )
    header = "<dataTable><id>Header</id><row><IncName>Sample</IncName></row></dataTable>"
    ordered(
        f'<dataSet xmlns="urn:sample">{header}<dataTable><id>R</id>{body}</dataTable></dataSet>'
    )
    assert cards() == {
        "E-1": ("Smith & Sons 4", "expected", 1, None),
        "E-1.1": ("Ames, Sam", "expected", 1, "E-1"),
    }


def test_a_roster_can_name_its_crews_in_a_column(camp, ordered):
    ordered("Last name,First name,Team\nAmes,Sam,Blue\nBell,Kim,Red\nCole,Pat,Blue")
    assert {row["Name"]: row["People"] for row in camp.chief.table("board")} == {
        "Blue": "2",
        "Red": "1",
    }


def test_importing_again_updates_and_undoes_nothing(camp, order, ordered, cards):
    ordered()
    ids = {each["order_number"]: each["id"] for each in camp.chief.listed("resources")}
    camp.chief.do("checkin.confirm", resource=ids["C-3"])
    camp.chief.do("checkin.edit", resource=ids["C-3"], name="Sample Creek Hotshots")
    camp.chief.do("status", resource=ids["C-3"], status="assigned")
    camp.chief.do("checkin.turn_away", resource=ids["O-5"], reason="Cancelled")
    before = cards()
    assert "0 new, 0 updated, 8 unchanged" in ordered()
    assert cards() == before
    later = order.replace("Creek IHC", "Crk").replace("Engine 41", "Engine 14").replace("Jo", "J")
    assert "1 new, 3 updated" in ordered(later + "C-3.4,Late Addition,BLM,Firefighter,")
    assert cards() == before | {
        "E-9.1": ("Engine 14", "expected", 1, "E-9"),
        "C-3.4": ("Late Addition", "expected", 1, "C-3"),
    }


def test_a_file_does_not_bring_back_someone_released_here(camp, ordered, cards):
    here = "Request,Name,Status,Agency\nO-1,Sam Sample,C,"
    ordered(here)
    it = {"resource": camp.chief.resources()["Sam Sample"]["id"]}
    camp.chief.do("demob.start", units=[], **it)
    camp.chief.do("demob.release", **it)
    ordered(here + "County")
    assert cards() == {"O-1": ("Sam Sample", "released", 1, None)}


def test_someone_who_checked_in_before_the_import_is_not_added_again(camp, ordered, cards):
    camp.member("Jo Olsen", order_number="o5")
    ordered()
    assert cards()["O-5"] == ("Jo Olsen", "available", 1, None)


def test_a_sign_in_sheet_can_be_imported_as_it_fills_up(camp, ordered):
    def hours():
        return [(row["ID number"], row["Hours"]) for row in camp.chief.table("hours")]

    ordered(SHEET.format(""))
    assert hours() == [("007", "")]
    ordered(SHEET.format("1430"))
    assert hours() == [("007", "6.5")]
    ordered(SHEET.format("1500") + "Sam Sample,007,2025-08-08,0900,1000")
    ordered(SHEET.format(""))
    assert hours() == [("007", "7.0"), ("007", "1.0")]
    assert len(camp.chief.resources()) == 1


def test_nothing_is_half_imported(camp):
    rows = "".join(f"Sample {n},3\n" for n in range(450))
    status, said = imported(camp.chief, f"Name,People\n{rows}Last,many")
    assert (status, camp.chief.resources()) == (422, {})
    assert "Row 452, column B (People): “many” is not a whole number" in said


def test_the_preview_changes_nothing_and_its_columns_can_be_corrected(camp):
    roster = b"Who,Name\nSam Sample,Sample County"
    page = camp.chief.html(upload(camp.chief, roster).location)
    assert "1 resource: 1 new" in words(page)
    assert camp.chief.resources() == {}
    imported(camp.chief, roster, "?column_A=name&column_B=agency")
    assert camp.chief.resources()["Sam Sample"]["agency"] == "Sample County"


def test_an_upload_is_its_senders_alone_and_is_bounded(camp):
    path = upload(camp.chief, b"Name\nSam").location
    assert camp.staff("recorder").get(path).status_code == 404
    reply = upload(camp.chief, bytes(21 * 1024 * 1024))
    assert (reply.status_code, "over 20 MB" in reply.text) == (413, True)


def test_the_command_imports_while_serving(server, live, order, tmp_path):
    (file := tmp_path / "order.csv").write_text(order.replace("Resource Name", "Who"))
    failed = server.run("import", live.id, file, check=False)
    assert (failed.returncode, "no column is for names" in failed.stderr) == (1, True)
    chosen = ("import", live.id, file, "--column", "who=name")
    assert "8 resources: 8 new" in server.run(*chosen, "--dry-run").stdout
    assert live.chief.resources() == {}
    assert re.search(r"8 new.*Skipped 1.*Imported", server.run(*chosen).stdout, re.DOTALL)
    assert len(live.chief.resources()) == 8
    server.run("verify")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(("nowhere", "a.csv"), "nowhere"), (("practice", "missing.csv"), "missing.csv")],
)
def test_the_command_names_what_it_cannot_find(server, arguments, message):
    camp = server.camp()
    (server.folder / "a.csv").write_text("Name\nSam")
    done = server.run("import", *(a.replace("practice", camp.id) for a in arguments), check=False)
    assert (done.returncode != 0, message in done.stderr) == (True, True)
    assert "Traceback" not in done.stderr


def test_a_later_file_checks_in_only_those_that_it_says_have_come(ordered, cards):
    ordered()
    ordered('Request,Name,Status\nC-3.2,"Bell, Kim",C\nE-9.1.1,"Dee, Lou",C')
    ordered('Request,Name,Status\nC-3.1,"Ames, Sam",C\nC-3,Sample Creek IHC,C')
    now = cards()
    assert now["C-3"][1:] == ("available", 2, None)
    assert [now[n][1] for n in ("C-3.10", "E-9.1", "E-9.1.1")] == [
        "expected",
        "expected",
        "available",
    ]


def test_a_file_gives_nothing_to_someone_whom_no_recorder_has_confirmed(camp, ordered):
    camp.chief.do("incident.edit", auto_confirm="yes")
    stranger = camp.arrival("Stranger", order_number="O-5")
    for _ in range(2):
        ordered()
    assert "Hidden Valley" not in stranger.reads("card")
    assert "Expected as O-5 Olsen, Jo" in camp.chief.reads("arrivals")


def test_a_file_does_not_give_an_arrivals_card_to_someone_else(camp, ordered, cards):
    ordered("Request,Name\nO-5,Jo Olsen")
    camp.chief.do("checkin.confirm", resource=camp.chief.resources()["Jo Olsen"]["id"])
    assert "Row 2 was left out" in ordered("Request,Name\nO-5,Max Sample")
    assert cards()["O-5"][0] == "Jo Olsen"


def test_a_sign_in_sheets_teams_are_here_with_each_person_once(camp, ordered):
    sheet = "Name,Agency,Team,Date,In,Out\nAnn,CERT,{},2025-08-07,0800,1200\n"
    ordered(
        sheet.format("Alpha") + "Ann,,Bravo,2025-08-08,0800,1300\nBo,,Alpha,2025-08-08,0800,0900"
    )
    assert [(r["Name"], r["People"]) for r in camp.chief.table("board")] == [("Alpha", "2")]
    assert [row["Hours"] for row in camp.chief.table("hours")] == ["4.0", "5.0", "1.0"]
    assert "under another team" in ordered(sheet.format("Charlie"))
    assert [r["name"] for r in camp.chief.listed("resources")].count("Ann") == 1


def test_a_leader_who_is_not_among_the_members_is_counted(ordered, cards):
    ordered("Request,Name,Leader\nE-1,Total Fire Engine 4,Lou Dee\nE-1.1,Ames,\nE-1.2,Bell,")
    assert cards()["E-1"][2] == 3


def test_members_leave_with_a_unit_that_a_file_releases(ordered, cards):
    ordered("Request,Name,Status\nE-1,Engine 4,C\nE-1.1,Ames,C")
    ordered("Request,Name,Status\nE-1,Engine 4,D")
    assert {card[1] for card in cards().values()} == {"released"}


def test_someone_who_left_and_is_ordered_again_is_expected(camp, ordered):
    ordered("Name,Status\nAnn,released")
    ordered("Request,Name\nO-44,Ann")
    assert [row["Status"] for row in camp.chief.table("board")] == ["Expected"]
