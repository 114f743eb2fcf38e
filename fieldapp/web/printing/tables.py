"""Lists as CSV and xlsx, in which nothing that a person typed can run as a formula."""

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
# The first row is the heads.
Rows = Iterator[Sequence[Cell]]

# Excel holds 32,767, counting an emoji twice.
_MOST_IN_A_CELL = 16_000
_STARTS_A_FORMULA = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r]")
# Where Excel's list separator is a semicolon, it also starts a cell after one, or after a line.
_STARTS_ONE_INSIDE = re.compile(r'([;\r\n])(?="*(?:[=@]|[+-][^;\r\n]*[(|!]))')
# XML cannot hold these, and Excel reads "_x0041_" as one of them spelled out.
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    allow: Check
    # Takes the reader, and any of `filters` as its page was given them.
    rows: Callable[..., Rows]
    filters: tuple[str, ...] = ()


def write_csv(rows: Rows, zone: ZoneInfo, out: IO[bytes]) -> None:
    # The byte-order mark is how Excel knows that it is UTF-8.
    writer = csv.writer(codecs.getwriter("utf-8-sig")(out))
    for row in _in_local_time(rows, zone):
        writer.writerow(map(_for_csv, row))


def write_xlsx(rows: Rows, zone: ZoneInfo, out: IO[bytes]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet, local = book.create_sheet("List"), _in_local_time(rows, zone)
    sample = list(islice(local, 200))
    sheet.freeze_panes = "A2"
    for n in range(len(sample[0])):
        widest = max(len(str(row[n] or "")) for row in sample)
        sheet.column_dimensions[get_column_letter(n + 1)].width = min(widest, 60) + 2

    def cell(value: Any, head: bool) -> Any:
        if isinstance(value, str):
            made = WriteOnlyCell(sheet, _NOT_IN_XML.sub(lambda c: f"_x{ord(c[0]):04X}_", value))
            made.data_type = "s"
            # It stays text even if someone edits the cell and presses Enter.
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


def _in_local_time(rows: Rows, zone: ZoneInfo) -> Iterator[list[Cell]]:
    yield [*next(rows), "Time zone"]
    for row in rows:
        cells = [_plain(value, zone) for value in row]
        yield [*map(_what_fits, cells), zone.key, *_what_does_not_fit(cells)]


def _plain(value: Cell, zone: ZoneInfo) -> Cell:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, datetime):
        return value.astimezone(zone).replace(tzinfo=None, microsecond=0)
    return value


def _what_fits(value: Cell) -> Cell:
    return value[:_MOST_IN_A_CELL] if isinstance(value, str) else value


def _what_does_not_fit(cells: Iterable[Cell]) -> Iterator[str]:
    """Text longer than Excel allows in a cell goes on past the last column."""
    for text in (cell for cell in cells if isinstance(cell, str)):
        for start in range(_MOST_IN_A_CELL, len(text), _MOST_IN_A_CELL):
            yield text[start : start + _MOST_IN_A_CELL]


def _for_csv(value: Cell) -> Cell:
    if not isinstance(value, str):
        return value
    text = _STARTS_ONE_INSIDE.sub(r"\1'", value)
    return f"'{text}" if _STARTS_A_FORMULA.match(text) else text
