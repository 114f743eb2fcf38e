import pytest

from fieldapp.core import db
from fieldapp.journal.models import Entry
from fieldapp.ops.backups.restore import verify
from tests.support.cast import undone


@pytest.fixture
def lines(camp):
    return [camp.chief.do("log", text=f"Line {n}") for n in range(4)]


def test_a_change_to_any_column_names_its_entry(new_camp, camp, lines):
    untouched = new_camp("Other Fire")
    values = {"author_id": f"{camp.id}-office", "late": True, "flagged": True}
    for field in Entry._meta.sorted_fields:
        if field.name not in {"id", "incident", "seq"}:
            value = values.get(field.column_name, 7 if "INT" in field.field_type else "{broken")
            with undone():
                change = f"UPDATE entry SET {field.column_name} = ? WHERE id IN (?, ?)"  # noqa: S608
                change = change.replace("?", db.database.param)
                db.database.execute_sql(change, [value, lines[1], lines[2]])
                [whole], [fault] = verify()
            assert f"({lines[1]}) was changed" in fault, field.name
            assert untouched.id in whole


@pytest.mark.parametrize("gone", [[1], [3], [1, 2], [2, 3]])
def test_a_removal_is_named_also_at_the_end(lines, gone):
    Entry.delete().where(Entry.id << [lines[n] for n in gone]).execute()
    name = lines[gone[0]] if len(gone) == 1 else f"the one after {lines[gone[0] - 1]}"
    assert f"({name}) was removed" in verify()[1][0]


def test_reordering_is_found(lines):
    Entry.update(seq=100).where(Entry.id == lines[1]).execute()
    assert lines[1] in verify()[1][0]


def test_equal_entries_have_different_salts(camp):
    for _ in range(2):
        camp.chief.do("log", text="The same")
    assert len({entry.salt for entry in Entry.select()}) == Entry.select().count()
