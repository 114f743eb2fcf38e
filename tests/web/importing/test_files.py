"""A file as people really save it reads like a clean one, or gets a message with the cause."""

import csv
import io
import zipfile
from datetime import UTC, date, datetime, time
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from fieldapp.tracking.orders import importer, roster
from fieldapp.web.importing.problems import Unreadable
from fieldapp.web.importing.tables import Choices
from tests.support.server import ROOT

HEADS = ["Name", "ID number", "Agency", "Date", "Time in", "Time out"]
ROWS = [
    ["Zoë Peña", "0042", "Sample, North", "2025-08-23", "08:00", "14:30"],
    ["Éric O’Sample", "007", "Sample South", "2025-08-07", "21:15", "02:15"],
]
WANTED = [
    ("Zoë Peña", "0042", "Sample, North", "08-23 08:00", "08-23 14:30"),
    ("Éric O’Sample", "007", "Sample South", "08-07 21:15", "08-08 02:15"),
]


def text(rows=(HEADS, *ROWS), **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(rows)
    return out.getvalue()


def workbook(*sheets):
    book, out = Workbook(), io.BytesIO()
    for title, rows in sheets:
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet for cell in row if isinstance(cell.value, int)):
            cell.number_format = "0000" if cell.value == 42 else "000"
    book.save(out)
    return out.getvalue()


def read(data, zone="America/Denver", **chosen):
    data, choices = data if isinstance(data, bytes) else data.encode(), Choices(**chosen)
    return roster.parse_roster(importer.parse_table(data, choices), choices, ZoneInfo(zone))


def people(data, zone="America/Denver", **chosen):
    return [
        (
            *(order[name] for name in ("name", "id_number", "agency")),
            *(f"{at.astimezone(ZoneInfo(zone)):%m-%d %H:%M}" for at in order.shifts[0]),
        )
        for order in read(data, zone, **chosen).orders
    ]


def problem(data, **chosen):
    with pytest.raises(Unreadable) as raised:
        read(data, **chosen)
    return str(raised.value)


def changed(column, *values):
    return text(
        [HEADS, *([*r[:column], v, *r[column + 1 :]] for r, v in zip(ROWS, values, strict=True))]
    )


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman"]
)
def test_encodings(encoding):
    assert people(text().encode(encoding)) == WANTED


def test_xml_is_read_in_the_code_page_that_it_names():
    xml = '<?xml version="1.0" encoding="windows-1251"?><a><r><Name>Ян</Name></r></a>'
    assert read(xml.encode("cp1251")).orders[0]["name"] == "Ян"


SAVED_AS = {
    "semicolons": text(delimiter=";"),
    "tabs": text(delimiter="\t"),
    "bars": text(delimiter="|"),
    "a separator line": "sep=;\r\n" + text(delimiter=";"),
    "old Mac lines": text(lineterminator="\r"),
    "all quoted": text(quoting=csv.QUOTE_ALL),
    "title rows": text([["Sample roster"], [], ["Printed", "by the desk"], HEADS, *ROWS]),
    "empty rows": text([[], HEADS, [""] * 6, ROWS[0], [], ROWS[1], [" "]]),
    "an empty first column": text([["", *row, ""] for row in (HEADS, *ROWS)]),
    "stray spaces": text([[f" {cell}\xa0" for cell in row] for row in (HEADS, *ROWS)]),
    "padded with zeros": changed(0, "Zoë Peña\0", "Éric O’Sample\0"),
    "repeated headings": text([HEADS, ROWS[0], HEADS, ROWS[1]]),
    "a total": text([HEADS, *ROWS, ["Total", "", "", "", "", "11.5"]]),
    "other headings": text([["FULL_NAME", "Badge #", "org.", "date", "Sign-In", "OUT"], *ROWS]),
    "another order": text([row[::-1] for row in (HEADS, *ROWS)]),
    "guarded zeros": changed(1, '="0042"', "'007"),
    "month first": changed(3, "8/23/25", "8/7/25"),
    "day first": changed(3, "23.08.2025", "07.08.2025"),
    "month names": changed(3, "Sat, Aug 23, 2025", "7-Aug-25"),
    "Excel's numbers": changed(3, "45892", "45876"),
    "military times": changed(4, "800", "2115 hrs"),
    "am and pm": changed(5, "2:30 p.m.", "2:15:00 AM"),
    "dated times": changed(5, "8/23/2025 14:30", "2025-08-08T08:15:00Z"),
    "a workbook": workbook(("Notes", [["Sample data"]]), ("Roster", [["Title"], HEADS, *ROWS])),
    "typed cells": workbook(
        (
            "Roster",
            [
                HEADS,
                ["Zoë Peña", 42, "Sample, North", date(2025, 8, 23), time(8), time(14, 30)],
                ["Éric O’Sample", 7, "Sample South", date(2025, 8, 7), time(21, 15), time(2, 15)],
            ],
        )
    ),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_ways_of_saving(way):
    assert people(SAVED_AS[way]) == WANTED


def test_a_date_that_reads_two_ways_is_never_guessed_in_silence():
    either = changed(3, "08/07/2025", "08/07/2025")
    assert read(either).notes == ["Dates like “08/07/2025” were read as month/day/year."]
    assert "Row 2, column D (Date): “08/07/2025” could" in problem(either, zone="Europe/London")
    assert people(either, "Europe/London", dates="dmy")[0][3] == "07-08 08:00"


def test_the_hour_that_repeats_is_settled_by_the_hours_claimed():
    night = "Name,Date,In,Out,Hours\nSam,2025-11-01,2200,0130,"
    assert "Row 2, column D (Out): “0130” came twice" in problem(night)
    assert read(night + "4.5").orders[0].shifts[0][1] == datetime(2025, 11, 2, 8, 30, tzinfo=UTC)


@pytest.mark.parametrize(
    ("times", "hours"), [("1:00,5:00 pm,4", 4), ("1:00,17:00,", 16), ("8:00,5:00,9", 9)]
)
def test_a_missing_am_or_pm_is_settled_by_the_hours_or_the_other_times(times, hours):
    [(start, end)] = read(f"Name,Date,In,Out,Hours\nSam,2025-08-07,{times}").orders[0].shifts
    assert (end - start).total_seconds() == hours * 3600


def test_columns_can_be_chosen():
    odd = text([["Who", *HEADS[1:]], *ROWS])
    assert "no column is for names" in problem(odd)
    assert people(odd, columns={"Who": "name"}) == people(odd, columns={"A": "name"}) == WANTED


def padded():
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sheet.xml", bytes(201 * 1024 * 1024))
    return out.getvalue()


UNREADABLE = {
    "Row 3, column D (Date): “2025-02-30” is not a date": lambda: changed(
        3, "2025-08-23", "2025-02-30"
    ),
    "“23/08/2025” has the day first, but “08/24/2025” in row 3": lambda: changed(
        3, "23/08/2025", "08/24/2025"
    ),
    "Row 2, column F (Time out): “2:30” could be that afternoon": lambda: changed(
        5, "2:30", "0215"
    ),
    "Row 2, column E (Time in): “25:00” is not a time": lambda: changed(4, "25:00", "21:15"),
    "Row 2, column E (Time in): no date is given": lambda: changed(3, "", "2025-08-07"),
    "Row 3, column A (Name): it has no name": lambda: changed(0, "Sam", ""),
    "Row 2, column C: it has more cells": lambda: "Name,Agency\nSample, Sam,County",
    "Row 2: a quotation mark here is not closed": lambda: 'Name,Agency\n"Sam,County\nKim,City',
    "Row 1, column B: it is for the same thing": lambda: "Name,Name\nSam,Kim",
    "Row 3, column A (Request): E-1 is also in row 2": lambda: "Request,Name\nE-1,Sam\ne1,Kim",
    "Row 2, column B (People): “a few” is not a whole": lambda: "Name,People\nCrew 1,a few",
    "Row 3: this is not UTF-8": lambda: "Name\nZoë\n".encode() + "Peña".encode("cp1252"),
    "Row 3, column A (Name): “Tender” is also in row 2": lambda: (
        "Name,Leader,Kind\nTender,Al,Tender\nTender,Bo,Tender"
    ),
    "“1:00” could be morning or": lambda: "Name,Date,In,Out\nSam,2025-08-07,1:00,5:00",
    "“6:00” could be morning or": lambda: "Name,Date,In,Out\nSam,2025-08-07,6:00,9:00 pm",
    "“4.30” could be that afternoon": lambda: "Name,Date,In,Out\nSam,2025-08-07,8.30,4.30",
    "“12:00” could be": lambda: "Name,Date,In,Out\nSam,2025-08-07,6:00 pm,12:00",
    "nothing in it": lambda: " \r\n,,\r\n",
    "not a CSV, xlsx or XML file": lambda: (ROOT / "static/icons/192.png").read_bytes(),
    "This is a PDF": lambda: "%PDF-1.7",
    "an old or password-protected Excel file": lambda: b"\xd0\xcf\x11\xe0\xa1",
    "it is damaged": lambda: SAVED_AS["a workbook"][:900],
    "damaged or cut short": lambda: "<rows><row><ResName>Sam</ResName></row>",
    "defines entities": lambda: '<!DOCTYPE a [<!ENTITY b "c">]><a><r><Name>&b;</Name></r></a>',
    "over 50,000 rows": lambda: "Name\n" + "Sam\n" * 50_001,
    "over 20 MB": lambda: bytes(20 * 1024 * 1024 + 1),
    "over 200 MB unpacked": padded,
}


@pytest.mark.parametrize("message", UNREADABLE)
def test_what_cannot_be_read_says_where_and_why(message):
    assert message in problem(UNREADABLE[message]())


CELLS = st.one_of(st.text(max_size=12), st.text("0123456789/-:. apmTZ+", max_size=22))


@given(st.lists(st.lists(CELLS, min_size=6, max_size=6), max_size=3), st.binary(max_size=8))
def test_any_cells_are_read_or_refused(rows, rubbish):
    try:
        orders = read(text([HEADS, *rows]).encode() + rubbish).orders
    except Unreadable as unreadable:
        told = unreadable.messages
    else:
        told = [order["name"] for order in orders]
    assert all(told)
