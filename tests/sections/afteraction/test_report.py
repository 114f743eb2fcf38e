import re
from html import unescape
from importlib import import_module

from peewee import chunked

from fieldapp.core import db
from fieldapp.core.incidents.models import Incident
from fieldapp.desk.definitions import DEFINITIONS
from fieldapp.desk.drafts import Workspace
from fieldapp.ops.backups import upgrade
from fieldapp.sections.afteraction import timeline, views
from tests.sections.finance.test_costs import at, worked
from tests.support.pdf import Pdf
from tests.support.people import entry, words
from tests.support.planning import column


def test_it_has_seven_parts_with_resources_hours_and_the_timeline_filled_in(camp):
    chief, crew = camp.chief, {"kind": "crew", "personnel": "20", "agency": "FNF"}
    first = worked(
        camp, "Olsen", "23T06:00", "23T18:00", "24T06:00", "24T12:30", identifier="Crew 1", **crew
    )
    second = worked(camp, "Ames", "23T08:00", "23T09:20", agency="BLM")
    chief.do("demob.start", resource=second, units=[])
    chief.do("demob.release", resource=second)
    chief.do("log", resource=first, text="Line tied in", at=at("23T15:00"), place="DP-4")
    chief.do("log", resource=second, text="Briefing", at=at("23T08:05"))
    chief.do("log.strike", line=chief.do("log", resource=first, text="Mistaken"))
    assert column(camp, "after-action", "resources", "agency", "units", "people") == [
        ("BLM", "", "1"),
        ("FNF", "1", "20"),
    ]
    chief.do("form.sign", number="after-action")
    chief.do("log", resource=first, text="Afterthought")

    printed = Pdf.at(chief, "forms/after-action.pdf")
    assert [n for n in range(1, 8) if f" {n}. " not in printed.text] == []
    # 20 people for 18.5 hours, and one for 80 minutes.
    assert "BLM 1 1:20 FNF 20 370 Total 21 371:20" in printed.text
    assert (
        "08/23/2026 0805 Ames Briefing 08/23/2026 1500 Crew 1 Line tied in (DP-4)"
        in printed.pages[-1]
    )
    assert printed.missing("Mistaken", "Afterthought") == ["Mistaken", "Afterthought"]


def test_the_timeline_is_searched_by_words_places_and_names(camp):
    ames, bell = camp.member("Ames"), camp.member("Bell")
    ames.do("log", text="Hose lay 100% complete", place="DP-4")
    bell.do("log", text="Hose burst")
    found = {
        typed: camp.chief.reads(f"timeline?q={typed}")
        for typed in ("hose", "HOSE+dp-4", "bell", "%25")
    }
    assert {typed: ("complete" in page, "burst" in page) for typed, page in found.items()} == {
        "hose": (True, True),
        "HOSE+dp-4": (True, False),
        "bell": (False, True),
        "%25": (True, False),
    }


def test_a_long_timeline_goes_on_page_by_page_and_from_a_day(camp, monkeypatch):
    monkeypatch.setattr(views, "_COUNTED", 150)
    ames, moment = camp.member("Ames"), "2026-08-22T18:00:00Z"
    for some in chunked(range(160), 80):
        ames.send(*(entry("log", {"text": f"Hose {n:03}."}, made_at=moment) for n in some))
    ames.did("2026-08-24T05:00:00Z", "log", text="Hose at night")
    ames.did("2026-08-24T07:00:00Z", "log", text="Hose at dawn")
    ames.do("log.strike", line=ames.do("log", text="Hose mistaken"))
    assert "162 lines." in camp.chief.reads("timeline")
    first = camp.chief.html("timeline?q=hose")
    second = camp.chief.reads(unescape(re.search(r'href="([^"]*)">Later lines', first)[1]))
    assert "Over 150 lines found." in words(first)
    assert "62 lines found from here on." in second
    assert re.findall(r"Hose (\d+)", words(first) + second) == [f"{n:03}" for n in range(160)]
    assert "Later lines" not in second
    # Days are the incident's, in Denver.
    assert re.findall(r"Hose [\w ]+? Ames", camp.chief.reads("timeline?day=2026-08-24")) == [
        "Hose at dawn Ames"
    ]
    assert camp.chief.get("timeline?day=soon").status_code == 400


def test_the_upgrade_to_desk_forms_counts_log_lines_and_mends_statuses(app, new_camp):
    camps = [new_camp(), new_camp()]
    ames = camps[0].member("Ames")
    ames.do("log.correct", line=ames.do("log", text="First"), text="Corrected")
    ames.do("log", text="Second")
    ames.do("status", status="assigned")
    migration = import_module("fieldapp.core.migrations.0005_desk_forms")
    undo = [f"ALTER TABLE {table} DROP COLUMN {name}" for table, name, _ in migration._ADDED]
    undo += [f"DROP TABLE {m._meta.table_name}" for m in migration.Frozen.__subclasses__()[::-1]]
    undo += [
        "DROP INDEX log_line_at",
        "DELETE FROM schema_migration WHERE name = '0005_desk_forms'",
    ]
    undo.append("UPDATE status_change SET status = 'expected'")
    for statement in undo:
        db.database.execute_sql(statement)
    db.close_database()
    upgrade.open_data(app.config["FIELDAPP"])
    # A later migration had added this to one of the tables that were dropped.
    db.database.execute_sql("ALTER TABLE document ADD COLUMN discarded TEXT NOT NULL DEFAULT ''")
    assert [Incident.get_by_id(each.id).log_lines for each in camps] == [2, 0]
    assert all(Incident.get_by_id(each.id).version for each in camps)
    assert camps[0].chief.table("status-changes")[0]["To"] == "Staging, Available"
    assert "Corrected" in camps[0].chief.reads("timeline")
    assert "Ames" in camps[0].chief.reads("forms/after-action")


def test_a_timeline_too_long_to_print_says_so(camp, monkeypatch):
    person = camp.member("Ames")
    for n in range(3):
        person.do("log", text=f"Line {n}")
    incident = Incident.get_by_id(camp.id)
    monkeypatch.setattr(timeline, "PRINTED", 2)
    report = Workspace(incident).open(DEFINITIONS["after-action"], incident.created_at)
    [sheet] = timeline.sheets(incident, report.content)
    assert (len(sheet.data["rows"]), sheet.status) == (
        2,
        ["The first 2 of 3 lines: the package has the rest"],
    )


def test_a_line_struck_last_of_all_is_not_printed(camp):
    crew = camp.member("Olsen")
    wrong = crew.do("log", text="Wrongline")
    crew.do("log", text="Goodline")
    crew.do("log.strike", line=wrong)
    printed = Pdf.at(camp.chief, "forms/after-action.pdf")
    assert printed.missing("Wrongline", "Goodline") == ["Wrongline"]
