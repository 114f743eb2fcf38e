"""Reading a CSV, xlsx or XML file as a grid of text cells, whichever program saved it."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import partial
from itertools import chain, islice
from typing import Any

from fieldapp.forms import clean
from fieldapp.web.importing import decoding
from fieldapp.web.importing.problems import Problem, Unreadable

BYTE_LIMIT = 20 * 1024 * 1024
ROW_LIMIT = 50_000
TOO_BIG = "The file is over 20 MB. Split it, and import each part"
TOO_MANY = f"The file has over {ROW_LIMIT:,} rows. Split it, and import each part"
# The headings are looked for in this many rows at the top.
TITLE_ROWS = 50
_COLUMN_LIMIT = 200
_UNPACKED_LIMIT = 10 * BYTE_LIMIT
_EXCEL_ROWS = 1_048_576
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a\0"))
# Matches ="0123" and '0123, which stop a spreadsheet from reading text as a number or a formula.
_FORCED_TEXT = re.compile(r'="(.*)"|\'([0-9=+@-].*)', re.DOTALL)
_UNSUPPORTED_FILES = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file",
    b"%PDF": "a PDF",
}

# A row's number in the file, and its cells.
Row = tuple[int, list[str]]
# Scores how much a row of cells looks like the headings that the caller wants. 0 is not at all.
Score = Callable[[Sequence[str]], int]


@dataclass
class Grid:
    # The rows that have anything in them, each with its number.
    rows: list[Row]
    # For a workbook: the sheet that was read, and all of its visible sheets.
    sheet: str = ""
    sheets: list[str] = field(default_factory=list)
    # What the user should be told about how the file was read.
    notes: list[str] = field(default_factory=list)


def read(data: bytes, score: Score, *, encoding: str = "", sheet: str = "") -> Grid:
    """Return a file's cells, or raise `Unreadable`.

    `score` decides which separator, sheet or XML list to use, unless `sheet` names a sheet.
    """
    if len(data) > BYTE_LIMIT:
        raise Unreadable(TOO_BIG)
    for start, what in _UNSUPPORTED_FILES.items():
        if data.startswith(start):
            raise Unreadable(f"This is {what}. Save the list as xlsx or CSV, with no password")
    if data.startswith(b"PK\x03\x04"):
        grid = _read_workbook(data, score, sheet)
    else:
        text, note = decoding.decode(data, encoding)
        text = text.lstrip("\ufeff")
        grid = _read_xml(text, score) if text.lstrip().startswith("<") else _read_csv(text, score)
        grid.notes += [note] if note else []
    if not any(cell.strip(",;|") for _, cells in grid.rows for cell in cells):
        raise Unreadable("The file has nothing in it")
    return grid


def column_letter(index: int) -> str:
    """Return a spreadsheet's name for the column at an index: A for 0, and AA for 26."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _clean_cell(cell: str) -> str:
    plain = cell.isascii() and cell.isprintable()
    text = " ".join((cell if plain else clean(cell.translate(_INVISIBLE))).split())
    guarded = _FORCED_TEXT.fullmatch(text) if text.startswith(("=", "'")) else None
    return (guarded[1] or guarded[2] or "") if guarded else text


def _non_empty_rows(rows: Iterable[Sequence[str]]) -> Iterator[Row]:
    row_count = 0
    for number, row in enumerate(rows, 1):
        cells = [_clean_cell(cell) if cell else "" for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        row_count += bool(cells)
        if row_count > ROW_LIMIT + TITLE_ROWS:
            raise Unreadable(TOO_MANY)
        if len(cells) > _COLUMN_LIMIT:
            raise Unreadable(Problem(f"it has over {_COLUMN_LIMIT} columns", number))
        if cells:
            yield number, cells


def _rate_rows(rows: Iterable[Row], score: Score) -> tuple[int, int]:
    """Return the best heading score among the first rows, and their cell count to break ties."""
    first = [cells for _, cells in islice(rows, TITLE_ROWS)]
    return max(map(score, first), default=0), sum(map(len, first))


def _read_csv(text: str, score: Score) -> Grid:
    def rows(separator: str, text: str, *, strict: bool = False) -> Any:
        source = io.StringIO(text, newline="")
        return csv.reader(source, delimiter=separator, skipinitialspace=True, strict=strict)

    def fit(separator: str) -> tuple[int, int]:
        try:
            return _rate_rows(_non_empty_rows(rows(separator, text[:100_000])), score)
        except (csv.Error, Unreadable):
            return 0, 0

    hint = re.match(r'"?sep=([^\r\n"])"?[\r\n]+', text, re.IGNORECASE)
    text = text[hint.end() :] if hint else text
    separator = hint[1] if hint else max(",;\t|", key=fit)
    found: list[Row] = []
    for strict in (True, False):
        found.clear()
        try:
            found.extend(_non_empty_rows(rows(separator, text, strict=strict)))
            break
        except csv.Error as error:
            # A space after a closing quotation mark is harmless, so try again without `strict`. A
            # quotation mark that is left open would swallow later rows, so that is refused.
            if (
                not strict
                or "expected after" not in str(error)
                or not _only_spaces_follow(text, separator)
            ):
                cause = "a quotation mark here is not closed, or a cell is far too long"
                raise Unreadable(Problem(cause, found[-1][0] + 1 if found else 1)) from None
    return Grid(found)


def _only_spaces_follow(text: str, separator: str) -> bool:
    """Return whether every quotation mark is closed, once spaces after them are ignored."""
    squeezed = re.sub(rf'"[ \xa0]+(?=[{re.escape(separator)}\r\n]|$)', '"', text)
    try:
        source = io.StringIO(squeezed, newline="")
        return any(
            list(csv.reader(source, delimiter=separator, skipinitialspace=True, strict=True))
        )
    except csv.Error:
        return all(line.count('"') % 2 == 0 for line in text.splitlines())


def _read_workbook(data: bytes, score: Score, chosen: str) -> Grid:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(each.file_size for each in archive.infolist()) > _UNPACKED_LIMIT:
                raise Unreadable("The workbook is over 200 MB unpacked. Save just the list, as CSV")
        # openpyxl warns of styles and extensions that it drops. Only values are wanted here.
        with warnings.catch_warnings(action="ignore"):
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            shown = {each.title: each for each in book.worksheets if each.sheet_state == "visible"}
            if chosen and chosen not in shown:
                raise Unreadable(
                    f"The workbook’s sheets are: {', '.join(shown)}. Choose one of those"
                )
            fits = {
                name: _rate_rows(_non_empty_rows(_sheet_rows(each)), score)
                for name, each in shown.items()
            }
            name = chosen or max(fits, key=lambda each: (fits[each][0], fits[each][1] > 0))
            rows = list(_non_empty_rows(_sheet_rows(shown[name])))
    except Unreadable:
        raise
    except Exception as error:
        # A damaged workbook fails in whichever of openpyxl's parsers meets the damage.
        raise Unreadable(
            "This is not an xlsx workbook, or it is damaged. Save the list again, as xlsx or CSV"
        ) from error
    others = [each for each in fits if each != name and fits[each][0]]
    note = f"Only the sheet “{name}” was read. Import {', '.join(others)} by choosing each in turn."
    return Grid(rows, name, list(shown), [note] if others else [])


def _sheet_rows(sheet: Any) -> Iterator[list[str]]:
    # Some programs write a wrong size for the sheet, which would cut it short.
    sheet.reset_dimensions()
    # openpyxl pads a row out to its last cell, which may be an empty one in column 16,384 that has
    # only a format. Its `max_col` would hide real values too, so its row builder is wrapped.
    sheet._get_row = partial(_build_row_without_blanks, sheet)
    for row in islice(sheet.iter_rows(), _EXCEL_ROWS):
        yield [
            "" if cell.value is None else _format_cell(cell.value, cell.number_format)
            for cell in row
        ]


def _build_row_without_blanks(sheet: Any, cells: list[dict[str, Any]], *bounds: Any) -> Any:
    """Build a row as openpyxl does, but end it at the last cell that shows anything."""
    while cells and (cells[-1]["value"] is None or not _clean_cell(str(cells[-1]["value"]))):
        cells.pop()
    return type(sheet)._get_row(sheet, cells, *bounds)


def _format_cell(value: object, pattern: str | None) -> str:
    """Return a workbook cell's value as text, given its number format."""
    if isinstance(value, datetime):
        moment = (value + timedelta(seconds=0.5)).replace(microsecond=0)
        if moment.year <= 1900:
            return f"{moment:%H:%M}"
        timed = moment.time() != time() or "h" in (pattern or "").lower()
        return f"{moment:%Y-%m-%d %H:%M}" if timed else moment.date().isoformat()
    if isinstance(value, timedelta):
        return "{:02}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    if isinstance(value, time | date):
        return f"{value:%H:%M}" if isinstance(value, time) else value.isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool) and value == int(value):
        # The format 00000 is how a sheet shows 417 as 00417.
        return str(int(value)).zfill(len(pattern) if pattern and not pattern.strip("0") else 0)
    return str(value)


def _read_xml(text: str, score: Score) -> Grid:
    """Read the list in an XML file whose field names score best as headings.

    A record is an element whose children hold only values, and a list is one element's records.
    """
    from defusedxml import DefusedXmlException, ElementTree

    tables: dict[int, list[dict[str, str]]] = {}
    parents, count = [], 0
    try:
        source = io.StringIO(re.sub(r"^\s*<\?xml[^>]*\?>", "", text))
        for event, element in ElementTree.iterparse(source, ("start", "end")):
            if event == "start":
                parents.append(count := count + 1)
                continue
            parents.pop()
            if len(element) and not any(len(child) or child.get("record") for child in element):
                table = tables.setdefault(parents[-1] if parents else 0, [])
                table.append({child.tag.rpartition("}")[2]: child.text or "" for child in element})
                element.clear()
                element.set("record", "read")
                if len(table) > ROW_LIMIT:
                    raise Unreadable(TOO_MANY)
    except ElementTree.ParseError as error:
        raise Unreadable(f"The XML is damaged or cut short ({error}). Download it again") from None
    except DefusedXmlException:
        raise Unreadable("The XML defines entities, which are not read. Export it again") from None
    heads = {key: list({name: 0 for row in rows for name in row}) for key, rows in tables.items()}
    best = max(heads, key=lambda key: score(heads[key]), default=None)
    if best is None or not score(heads[best]):
        raise Unreadable(
            "This XML or web page holds no list that can be read. Save the list as xlsx or CSV"
        )
    records = ([record.get(name, "") for name in heads[best]] for record in tables[best])
    # The headings are numbered 0, so that row 1 in a message is the first record.
    rows = _non_empty_rows(chain([heads[best]], records))
    return Grid([(number - 1, cells) for number, cells in rows])
