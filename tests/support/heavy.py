"""Input that is within the limits, but as costly as they allow."""

import io

from openpyxl import Workbook
from openpyxl.styles import Font

from fieldapp.forms import TEXT_LIMIT

TEXT_FIELDS = (
    *("name", "identifier", "agency", "order_number", "position", "contact", "home_unit"),
    *("home_address", "state", "kind_detail", "resource_type", "category", "departure_point"),
    *("travel_method", "assignment", "qualifications", "id_number", "remarks"),
)


def prose(tag, length=TEXT_LIMIT):
    """Words that are all different, so that no cache helps."""
    return " ".join(f"{tag}w{n}" for n in range(length // 3))[:length].strip()


def one_word(tag, length=TEXT_LIMIT):
    return prose(tag, 2 * length).replace(" ", "")[:length]


def long_names(text, people=190):
    """The fields of a check-in of about 1.9 MB."""
    return {"name": "Sam", "kind": "crew", "person_name": [text(f"p{n}") for n in range(people)]}


def every_field(text, parts=200):
    """The fields of a check-in whose parts each take on three of its long answers."""
    return {name: text(f"f{n}") for n, name in enumerate(TEXT_FIELDS)} | {
        "kind": "strike_team",
        "unit_name": [f"Engine {n}" for n in range(parts)],
        "person_name": [f"Sample {n}" for n in range(parts)],
    }


def workbook_with_blanks(count, value=None):
    """One name, and cells in Excel's last column that have a format and show nothing."""
    book, out, bold = Workbook(), io.BytesIO(), Font(bold=True)
    book.active["A1"], book.active["A2"] = "Name", "Sam Sample"
    for row in range(1, count + 1):
        book.active.cell(row, 16_384, value).font = bold
    book.save(out)
    return out.getvalue()


def roster(rows):
    """Crews of twenty, all checked in."""
    lines = (
        f"C-{n // 20 + 1}.{n % 20},Sam {n},Sample,Firefighter,C\n"
        if n % 20
        else f"C-{n // 20 + 1},Crew {n},Sample,Crew,C\n"
        for n in range(rows)
    )
    return f"Request,Name,Agency,Item,Status\n{''.join(lines)}".encode()
