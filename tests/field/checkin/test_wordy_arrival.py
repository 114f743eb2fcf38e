"""One check-in with very long answers costs in proportion to what was sent, and prints whole."""

import pytest

from fieldapp.web.printing import engine
from tests.support import heavy
from tests.support.pdf import Pdf, squeezed

pytestmark = pytest.mark.repeats_sql


@pytest.fixture
def compiled(monkeypatch):
    """How many characters Typst is given each time."""
    sizes, compile_ = [], engine._compile

    def noting(sheets):
        sizes.append(sum(map(len, sheets)))
        return compile_(sheets)

    monkeypatch.setattr(engine, "_compile", noting)
    return sizes


@pytest.fixture
def team(camp):
    """Its 30 engines each take on its agency."""
    units = [f"Engine {n}" for n in range(30)]
    return camp.member("Sam", kind="strike_team", agency=heavy.prose("a"), unit_name=units)


@pytest.mark.parametrize("path", ["check-ins/211.pdf", "vehicles/218.pdf", "cards/{}/219.pdf"])
def test_an_answer_that_every_part_takes_on_is_printed_once(camp, team, compiled, path):
    pdf = Pdf.at(camp.chief, path.format(team.resource))
    assert sum(compiled) < 40_000
    assert pdf.text.count("aw1000") == 1
    assert pdf.missing("aw1499", "Engine 29") == []


def test_the_211_says_where_a_repeated_answer_is(camp, team):
    assert "the same as “Agency” for Sam, above" in Pdf.at(camp.chief, "check-ins/211.pdf").text


def test_a_very_wordy_card_is_compiled_in_parts_and_loses_nothing(camp, compiled):
    fields = heavy.long_names(heavy.one_word, people=14)
    pdf = Pdf.at(camp.chief, f"cards/{camp.arrival(**fields).resource}/219.pdf")
    assert max(compiled) < 90_000
    assert "(see note 1)" in pdf.pages[0]
    notes = pdf.pages[1:]
    assert all(f"Notes, Page {n} of {len(notes)}" in page for n, page in enumerate(notes, 1))
    body = "".join(squeezed(text) for page, _, y, text in pdf.pieces if page and 58 < y < 740)
    assert [name[:6] for name in fields["person_name"] if name not in body] == []


@pytest.mark.parametrize("path", ["check-ins", "hours", "vehicles", "demob/start"])
def test_lists_show_only_the_start_of_a_long_answer(camp, path):
    units = [heavy.prose(f"u{n}") for n in range(10)]
    team = camp.member("Sam", kind="strike_team", agency=heavy.prose("a"), unit_name=units)
    page = camp.chief.reads(path)
    assert "u9w1 " in page
    assert "w1000" not in page
    assert heavy.prose("a") in camp.chief.reads(f"resources/{team.resource}")


def test_shortening_never_splits_a_character_reference(camp):
    camp.arrival("Sam", qualifications="x" * 498 + "&" * 50)
    assert f"{'x' * 498}…<" in camp.chief.html("check-ins")
