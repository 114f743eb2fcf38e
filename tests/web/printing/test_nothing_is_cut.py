import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fieldapp.web.printing import text_metrics
from tests.support.pdf import Pdf, squeezed
from tests.support.people import MET, PASSED, SATISFACTORY, entry

pytestmark = pytest.mark.repeats_sql

DAY = "2026-08-23T18:00:00Z"
MARKUP = r"""#panic("x") $x^2$ *b* _i_ <l> @ref \u{41} \ // /* `c` [a] = - + ~ -- ... "q" 'q' fi"""
PLACES = {
    "incident.edit": ("name", "number", "agency", "definition"),
    "checkin.edit": ("name", "leader", "agency", "state", "home_unit", "position", "remarks"),
    "demob.travel": ("destination", "notified"),
}


def fill_everything(camp, text):
    """`text(place)` goes in each place. Gives each form, and the places that it prints."""
    crew = camp.member("Olsen", kind="crew", identifier="Crew 1", at=DAY)
    it, chief = {"resource": crew.resource}, camp.chief
    for kind, names in PLACES.items():
        chief.do(kind, **it, **{name: text(f"{kind[:3]}{name}") for name in names})
    crew.do("log", text=text("line"), place=text("place"), at=DAY)
    crew.do("log.roster", period=DAY, roster_name=text("roster"))
    crew.do("log.sign", period=DAY)
    extra = {"extra_title": text("unit"), "extra_section": "other"}
    chief.do("demob.start", units="time", remarks=text("remarks"), **it, **extra)
    chief.do("demob.hold", unit="time", reason=text("hold"), **it)
    rating = chief.do("rating", remarks=text("rating"), **it, **MET)
    check_in = [f"che{name}" for name in PLACES["checkin.edit"]]
    return {
        "check-ins/211.pdf": ["incname", "incnumber", *check_in],
        f"logs/{crew.resource}/214.pdf": ["incname", "chename", "line", "place", "roster"],
        f"demob/{crew.resource}/221.pdf": ["chename", "unit", "remarks", "hold", "demdestination"],
        f"ratings/{rating}/225.pdf": ["incname", "incagency", "cheleader", "rating"],
    }


def fill_the_desks(camp, text):
    chief = camp.chief
    chief.do("incident.edit", name=text("incident"))
    named = {"identifier": text("name"), "agency": text("agency"), "position": text("job")}
    it = {"resource": camp.member(text("leader"), kind="crew", **named).resource}
    chief.do("status", place=camp.places("camp", text("place"))[0], note=text("note"), **it)
    chief.do("vehicle.edit", make=text("make"), licence=text("plate"), **it)
    failed = PASSED | {"item_8": "fail", "comment_8": text("fault")}
    inspection = chief.do("inspection", remarks=text("said"), **it, **failed)
    listed = chief.do("release.propose", remarks=text("why"), **it)
    rating = chief.do("rating.crew", areas=text("areas"), **it, **SATISFACTORY)
    return {
        "status-changes/210.pdf": ["incident", "name", "place", "note"],
        f"inspections/{inspection}/212.pdf": ["incident", "plate", "agency", "fault", "said"],
        "vehicles/218.pdf": ["incident", "make", "plate", "leader", "place"],
        f"cards/{it['resource']}/219.pdf": ["name", "agency", "leader", "place", "note"],
        f"releases/{listed}/223.pdf": ["incident", "name", "job", "why"],
        f"ratings/{rating}/224.pdf": ["incident", "name", "leader", "areas"],
    }


each_set_of_forms = pytest.mark.parametrize("fill", [fill_everything, fill_the_desks])


@each_set_of_forms
def test_markup_prints_as_typed(camp, fill):
    for path, places in fill(camp, lambda place: f"{place} {MARKUP}").items():
        assert Pdf.at(camp.chief, path).missing(*(f"{each} {MARKUP}" for each in places)) == [], (
            path
        )


@each_set_of_forms
def test_ten_thousand_characters_print_whole_in_any_place(camp, fill):
    def text(place):
        return " ".join(f"{place}{n:04}" for n in range(10_001 // (len(place) + 5)))

    for path, places in fill(camp, text).items():
        pdf = Pdf.at(camp.chief, path)
        printed = squeezed(pdf.text)
        words = [word for place in places for word in text(place).split()]
        assert [word for word in words if word not in printed] == [], path
        assert pdf.is_numbered()
        assert all("incname0000" in page or "incident0000" in page for page in pdf.pages), path
        height = pdf.reader.pages[0].mediabox.height
        assert [piece for piece in pdf.pieces if not 25 < piece[2] < height - 25] == [], path


def test_a_word_wider_than_the_page_wraps(camp):
    person = camp.member("Sam Sample", remarks="Ж" * 10_000)
    person.do("log", text="Ж" * 10_000)
    for path in ("check-ins/211.pdf", f"logs/{person.resource}/214.pdf"):
        pdf = Pdf.at(camp.chief, path)
        assert pdf.text.count("Ж") == 10_000
        assert max(piece.count("Ж") for *_, piece in pdf.pieces) < 130


def test_a_200_line_log_runs_on_with_its_header(camp):
    person = camp.member("Sam Sample")
    person.send(*(entry("log", {"text": f"Line {n:03}", "at": DAY}) for n in range(200)))
    pdf = Pdf.at(person, f"logs/{person.resource}/214.pdf")
    assert re.findall(r"Line (\d{3})", pdf.text) == [f"{n:03}" for n in range(200)]
    assert pdf.is_numbered()
    for page in pdf.pages[1:]:
        assert all(text in page for text in ("Sample Fire", "(continuation)", "8. Prepared by"))


@pytest.mark.parametrize("paper", ["letter", "tabloid"])
def test_a_long_211_is_made_in_parts_by_another_process_and_numbered_as_one(camp, paper):
    for team in range(3):
        names = [f"P{team}x{n:03}" for n in range(200)]
        jobs = ["A long job title " * (n % 4) for n in range(200)]
        camp.member(f"Crew {team}", kind="crew", person_name=names, person_position=jobs)
    pdf = Pdf.at(camp.chief, f"check-ins/211.pdf?paper={paper}")
    assert re.findall(r"P\dx\d{3}", pdf.text) == [
        f"P{t}x{n:03}" for t in range(3) for n in range(200)
    ]
    assert len(pdf.pages) > 16
    assert pdf.is_numbered()


def test_characters_that_the_font_lacks_are_named(camp):
    person = camp.member("山田 Zoe\u0308 Łukasz Дмитрий")
    person.do("log", text="Spot \U0001f525 seen\u202e\x07")
    pdf = Pdf.at(person, f"logs/{person.resource}/214.pdf")
    expected = ("[U+5C71][U+7530] Zoë Łukasz Дмитрий", "Spot [U+1F525 fire] seen[U+202E][U+0007]")
    assert pdf.missing(*expected, "this font cannot print") == []


@given(st.text(max_size=200), st.integers(8, 200))
def test_wrapping_loses_nothing(text, width):
    printable = text_metrics.printable(text)
    assert squeezed("".join(text_metrics.wrap(printable, width, 6.5))) == squeezed(printable)
    assert text_metrics.printable(printable) == printable


def test_any_mixture_of_the_fonts_scripts_prints(camp):
    chance = random.Random(4)
    blocks = [(0x20, 0x7E), (0xA0, 0x24F), (0x300, 0x36F), (0x370, 0x4FF), (0x591, 0x5F4)]

    def text(place):
        words = ([chance.randint(*chance.choice(blocks)) for _ in range(n)] for n in (3, 8, 40))
        return "\n".join([f"{place} דוד כהן", *("".join(map(chr, word)) for word in words)])

    for path in fill_everything(camp, text):
        # pypdf muddles lines that mix left-to-right and right-to-left text, so this checks little.
        assert "כהן" in Pdf.at(camp.chief, path).text, path


def test_the_211_never_splits_an_ordinary_word(camp):
    camp.member("Sam Sample", state="Washington", agency="Confederated Tribes")
    pdf = Pdf.at(camp.chief, "check-ins/211.pdf")
    assert "State: Washington · Agency: Confederated Tribes" in pdf.text
