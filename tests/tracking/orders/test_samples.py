"""Files as users bring them. They are not the project's, so these skip where they are absent."""

from collections import Counter

import pytest

from tests.support.people import imported
from tests.support.server import ROOT

SAMPLES = ROOT.parent / "shared" / "samples"
pytestmark = pytest.mark.skipif(not SAMPLES.is_dir(), reason="The samples are not here")


def load(camp, name):
    data = (SAMPLES / name).read_bytes()
    status, said = imported(camp.chief, data)
    assert status == 200, said
    first = camp.chief.listed("resources"), len(camp.chief.entries())
    assert "0 new, 0 updated" in imported(camp.chief, data)[1]
    assert (camp.chief.listed("resources"), len(camp.chief.entries())) == first
    return said, first[0]


def test_iroc(camp):
    said, cards = load(camp, "iroc-export.xml")
    assert "35 resources: 35 new" in said
    assert "Skipped 2: supplies and services" in said
    assert Counter(card["status"] for card in cards) == {"expected": 35}
    top = {card["order_number"]: card["personnel"] for card in cards if not card["parent"]}
    assert len(top) == 8
    assert (top["C-1"], top["E-2"], top["E-10"]) == (20, 3, 3)


def test_e_isuite(camp):
    _, cards = load(camp, "eisuite-resources.csv")
    assert {c["order_number"]: (c["kind"], c["status"], c["personnel"]) for c in cards} == {
        "C-2": ("crew", "released", 20),
        "E-7": ("engine", "available", 3),
        "E-7.1": ("person", "available", 1),
        "O-4": ("person", "available", 1),
        "O-11": ("person", "released", 1),
    }
    last = {row["Request number"]: row["Last work day"] for row in camp.chief.table("last-days")}
    assert last == {"O-4": "2026-08-14", "E-7": "2026-08-16", "E-7.1": "2026-08-16"}


def test_a_volunteers_sign_in_sheet(camp):
    load(camp, "volunteer-sign-in.csv")
    columns = ("Name", "ID number", "Day", "Hours", "Note")
    assert [tuple(row[name] for name in columns) for row in camp.chief.table("hours")] == [
        ("José Madroño", "00417", "2026-08-07", "6.5", ""),
        ("Kai Larch", "", "2026-08-07", "", "Never ended"),
        ("Wren O’Pine", "00020", "2026-08-07", "2.75", ""),
        ("Wren O’Pine", "00020", "2026-08-08", "2.25", ""),
    ]
