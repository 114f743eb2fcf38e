"""Every desk form, with something in every field."""

import itertools

import pytest

from fieldapp.desk.definitions import DEFINITIONS
from fieldapp.site.exports import catalog
from tests.support import desk
from tests.support.pdf import Pdf, squeezed
from tests.web.printing.test_nothing_is_cut import MARKUP

pytestmark = pytest.mark.repeats_sql


@pytest.fixture
def forms(camp):
    return desk.Forms(
        camp.staff("incident_commander"), camp.places("division", "Division A")[0], camp
    )


def fill(forms, number, text):
    """Answer every field of a form. Returns the answers that it should print."""
    definition, expected = DEFINITIONS[number], []
    for n, part in enumerate(each for each in definition.parts if each.typed):
        fields = forms.fields(
            definition, part, lambda name, n=n: text(f"p{n}{name.replace('_', '')}")
        )
        forms.person.do(definition.kind(part), **fields)
        printed = getattr(part, "shown", None) or part.typed
        expected += [v for name, v in fields.items() if name in printed and v.startswith(f"p{n}")]
    return expected


def test_each_opens_saves_and_prints_what_was_typed_as_text(forms):
    for number in DEFINITIONS:
        expected = fill(forms, number, lambda place: f"{place} {MARKUP}")
        page, printed = (
            forms.person.reads(forms.path(number)),
            Pdf.at(forms.person, forms.path(number, ".pdf")),
        )
        # The 229 has nothing but sums of money.
        assert expected or number == "229", number
        assert [each for each in expected if each not in page] == [], number
        assert printed.missing(*expected) == [], number


def test_long_answers_print_whole_and_stay_on_the_page(forms):
    numbers = itertools.count(10_000)

    def text(place):
        return " ".join((place[:2], *(str(next(numbers)) for _ in range(45))))

    for number in DEFINITIONS:
        expected = fill(forms, number, text)
        pdf = Pdf.at(forms.person, forms.path(number, ".pdf"))
        printed = squeezed(pdf.text)
        assert [w for each in expected for w in each.split() if w not in printed] == [], number
        heights = [page.mediabox.height for page in pdf.reader.pages]
        assert [p for p in pdf.pieces if not 25 < p[2] < heights[p[0]] - 25] == [], number


def test_ten_thousand_characters_in_a_block_and_in_a_cell(camp):
    text = " ".join(f"w{n:04}" for n in range(1666))
    camp.chief.do("206.hospitals", name="North", address=text)
    camp.chief.do("206.procedures", text=text.replace("w", "v"))
    pdf = Pdf.at(camp.chief, "forms/206.pdf")
    assert pdf.missing(*text.split(), *text.replace("w", "v").split()) == []
    assert pdf.is_numbered()


def test_each_has_a_blank_with_the_official_number_of_pages(camp):
    pages = {number: form.pages for number, form in desk.expected_forms().items()}
    for number in (*DEFINITIONS, "213"):
        blank = Pdf.at(camp.chief, f"papers/blank/{number}.pdf")
        assert len(blank.pages) == pages.get(number, 1), number
        assert catalog.printed_forms()[number].name in blank.text
