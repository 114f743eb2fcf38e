"""Writing lists as CSV and xlsx, in such a way that nothing a person typed can run as a formula."""

import codecs
import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import chain, islice
from typing import IO, Any
from zoneinfo import ZoneInfo

from fieldapp.core.access.actor import Check

Cell = str | int | float | bool | datetime | None
# The first row holds the headings.
Rows = Iterator[Sequence[Cell]]

# A cell in Excel holds 32,767 characters, and an emoji counts as two.
_CELL_LIMIT = 16_000
_STARTS_A_FORMULA = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r]")
# Where Excel's list separator is a semicolon, it starts a new cell after any semicolon or line
# break, even in the middle of one of ours.
_STARTS_AN_INNER_FORMULA = re.compile(r'([;\r\n])(?="*(?:[=@]|[+-][^;\r\n]*[(|!]))')
# XML cannot hold these characters, so they are escaped like "_x0001_". Text that already looks like
# such an escape needs its underscore escaped too.
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


@dataclass(frozen=True)
class Table:
    """A list that can be downloaded as a spreadsheet, and that joins the incident package."""

    # Its name in URLs and in the package.
    name: str
    title: str
    # Who may download it.
    allow: Check
    # Yields the rows. It is given the reader, and any `filters` in the URL as keyword arguments.
    rows: Callable[..., Rows]
    # The names of the query parameters that narrow the list.
    filters: tuple[str, ...] = ()


def write_csv(rows: Rows, zone: ZoneInfo, out: IO[bytes]) -> None:
    # The byte-order mark is how Excel knows that it is UTF-8.
    writer = csv.writer(codecs.getwriter("utf-8-sig")(out))
    for row in _prepare_rows(rows, zone):
        writer.writerow(map(_escape_formulas, row))


def write_xlsx(rows: Rows, zone: ZoneInfo, out: IO[bytes]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet, local = book.create_sheet("List"), _prepare_rows(rows, zone)
    sample = list(islice(local, 200))
    sheet.freeze_panes = "A2"
    for n in range(len(sample[0])):
        widest = max(len(str(row[n] or "")) for row in sample)
        sheet.column_dimensions[get_column_letter(n + 1)].width = min(widest, 60) + 2

    def cell(value: Any, head: bool) -> Any:
        if isinstance(value, str):
            made = WriteOnlyCell(sheet, _NOT_IN_XML.sub(lambda c: f"_x{ord(c[0]):04X}_", value))
            made.data_type = "s"
            # The quote prefix keeps it as text even if someone edits the cell and presses Enter.
            made.quotePrefix = bool(_STARTS_A_FORMULA.match(value))
        else:
            made = WriteOnlyCell(sheet, value)
        if isinstance(value, datetime):
            made.number_format = "yyyy-mm-dd hh:mm"
        if head:
            made.font = Font(bold=True)
        return made

    for number, row in enumerate(chain(sample, local)):
        sheet.append([None if value in {"", None} else cell(value, number == 0) for value in row])
    book.save(out)


def _prepare_rows(rows: Rows, zone: ZoneInfo) -> Iterator[list[Cell]]:
    """Yield the rows with times in the incident's zone, and a last column that names the zone."""
    yield [*next(rows), "Time zone"]
    for row in rows:
        cells = [_convert_cell(value, zone) for value in row]
        yield [*map(_truncate, cells), zone.key, *_overflow_cells(cells)]


def _convert_cell(value: Cell, zone: ZoneInfo) -> Cell:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, datetime):
        return value.astimezone(zone).replace(tzinfo=None, microsecond=0)
    return value


def _truncate(value: Cell) -> Cell:
    return value[:_CELL_LIMIT] if isinstance(value, str) else value


def _overflow_cells(cells: Iterable[Cell]) -> Iterator[str]:
    """Yield the rest of any text that is too long for a cell, to go after the last column."""
    for text in (cell for cell in cells if isinstance(cell, str)):
        for start in range(_CELL_LIMIT, len(text), _CELL_LIMIT):
            yield text[start : start + _CELL_LIMIT]


def _escape_formulas(value: Cell) -> Cell:
    if not isinstance(value, str):
        return value
    text = _STARTS_AN_INNER_FORMULA.sub(r"\1'", value)
    return f"'{text}" if _STARTS_A_FORMULA.match(text) else text
