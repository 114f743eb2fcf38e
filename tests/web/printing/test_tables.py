import io
from datetime import datetime

import openpyxl
import pytest

from fieldapp.site.exports import catalog
from tests.support import access
from tests.support.cast import Cast
from tests.support.people import entry


def as_xlsx(person, name):
    return list(openpyxl.load_workbook(io.BytesIO(person.get(f"lists/{name}.xlsx").data)).active)


def test_who_may_download_each_list_and_no_cell_is_a_formula(new_camp):
    cast = Cast(new_camp(), new_camp(), text="=1+1;=2+2")
    lists, how = access.merged("lists"), 'add "{name}" and its readers to `lists`'
    access.assert_complete(lists, dict.fromkeys(catalog.tables()), how)
    for name, readers in lists.items():
        path = f"/i/{cast.camp.id}/lists/{name}.csv"
        allowed = {role for role, each in cast.people.items() if each.get(path).status_code == 200}
        assert allowed == readers, name
        rows, cells = cast.camp.chief.table(name), as_xlsx(cast.camp.chief, name)
        assert len(rows) == len(cells) - 1
        assert not any(v.startswith("=") or ";=" in v for row in rows for v in row.values()), name
        assert not any(cell.data_type == "f" for row in cells for cell in row), name


@pytest.mark.parametrize("typed", ["=1+1", "+1 555 0100", "-2+3", "@SUM(A1)", "\uff1d1+1"])
def test_what_starts_like_a_formula_stays_text(camp, typed):
    camp.chief.do("log", text=typed)
    assert camp.chief.table("activity")[0]["What happened"] == f"'{typed}"
    cell = as_xlsx(camp.chief, "activity")[1][3]
    assert (cell.value, cell.data_type, cell.quotePrefix) == (typed, "s", True)


def test_text_times_and_numbers_keep_their_meaning(camp):
    remarks = 'Muñoz said "no", twice\n- then 山田\n- #N/A'
    fields = {"contact": "007", "personnel": "20", "at": "2026-08-23 0800", "state": "#N/A"}
    crew = camp.member("Crew 1", remarks=remarks, **fields)
    [row] = camp.chief.table("resources")
    assert (row["Remarks"], row["Contact"], row["People"]) == (remarks, "007", "20")
    assert (row["Checked in"], row["Time zone"]) == ("2026-08-23 08:00:00", "America/Denver")
    heads, cells = as_xlsx(camp.chief, "resources")
    typed = {head.value: cell.value for head, cell in zip(heads, cells, strict=True)}
    assert (typed["Remarks"], typed["Contact"], typed["People"]) == (remarks, "007", 20)
    assert typed["Checked in"] == datetime.fromisoformat("2026-08-23 08:00")
    assert "e" not in {cell.data_type for cell in cells}

    assert camp.chief.table("hours")[0]["Note"] == "Never ended"
    camp.chief.do("demob.start", resource=crew.resource, units=[])
    camp.chief.do("demob.release", resource=crew.resource, at="2026-08-23 1430")
    assert camp.chief.table("hours")[0]["Hours"] == "6.5"


def test_control_characters_and_huge_values_do_not_break_a_workbook(camp):
    camp.chief.do("log", text="Bell\x07 _x0041_", at="1900-01-01 0000")
    assert as_xlsx(camp.chief, "activity")[1][3].value == "Bell_x0007_ _x005F_x0041_"
    camp.chief.send(entry("log", {"text": "Ж" * 50_000}))
    assert sum(str(cell.value).count("Ж") for cell in as_xlsx(camp.chief, "refused")[1]) == 50_000


def test_a_list_follows_its_pages_filters_and_its_reader(camp):
    mine, other = camp.member("Ames"), camp.member("Bell")
    for person in (mine, other):
        person.do("log", text=person.id, at="2026-08-23T18:00:00Z")
    mine.do("log", text="Today")
    assert [row["Name"] for row in camp.chief.table("resources", "?q=ames")] == ["Ames"]
    lines = camp.supervisor_of(mine).table("activity", "?period=2026-08-23T18:00:00Z")
    assert [row["What happened"] for row in lines] == [mine.id]
