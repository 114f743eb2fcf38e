"""Turns the check-in list into sheets for the printed 211.

Lines are wrapped and divided into pages here, and not by Typst, so that a long list can be printed
in parts that each know their page numbers.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from fieldapp.core.access.actor import Actor, staff
from fieldapp.core.incidents.models import Incident, Station
from fieldapp.field.checkin import check_in_list
from fieldapp.field.checkin.check_in_list import Line
from fieldapp.journal.models import Signature
from fieldapp.journal.signatures import signatures_on
from fieldapp.web.printing.printed_forms import PrintedForm
from fieldapp.web.printing.sheets import Sheet
from fieldapp.web.printing.text_metrics import printable, shorten, splits_a_word, wrap

# Each column's label, and its share of the width.
_COLUMNS = {
    "State": 19,
    "Agency": 42,
    "Category": 38,
    "Kind": 38,
    "Type": 17,
    "Name": 62,
    "ST or TF": 14,
    "Request number": 36,
    "Check-in": 39,
    "Leader": 48,
    "Personnel": 25,
    "Contact": 48,
    "Home unit": 54,
    "Departure": 54,
    "Travel": 46,
    "Assignment": 50,
    "Qualifications": 50,
    "Provided": 42,
}
# The padding of a cell, in points.
_INSET = 2
# The height of a line of type, as a multiple of its size. 211.typ sets the same.
_LEADING = 1.15
_MOST_LINES_IN_A_CELL = 8
_PAGES_IN_A_PART = 8
# No cell has room for this many characters, so no more than these are measured.
_MORE_THAN_A_CELL = 400
_LONGEST_REPEATED = 200

# A row of the table: its height in points, then the text of each cell, or one text that spans them.
Row = list[Any]


@dataclass(frozen=True)
class Paper:
    """A paper size, and the size of type used on it. All measures are in points."""

    size: tuple[int, int]
    type_size: float
    # The height left for lines, between the template's header and footer.
    room: int

    @property
    def widths(self) -> list[float]:
        scale = (self.size[0] - 72) / sum(_COLUMNS.values())
        return [share * scale for share in _COLUMNS.values()]

    def height(self, lines: int) -> float:
        return round(lines * self.type_size * _LEADING + 2 * _INSET + 0.1, 1)


PAPERS = {"letter": Paper((792, 612), 6.5, 354), "tabloid": Paper((1224, 792), 8.5, 560)}


def sheets(
    actor: Actor, station: str = "", paper: str = "letter", signed: int | None = None
) -> Iterator[Sheet]:
    """Return a station's list, or by default the master list, in parts.

    `signed` is the id of a signature, and prints the list as it was signed.
    """
    incident = actor.incident
    place = Station.get_by_id(station) if station else None
    signatures = signatures_on(check_in_list.record_key(place)) if place else []
    shown = next((each for each in signatures if each.id == signed), None)
    name = f"ICS 211 {place.name if place else 'master list'}"
    sheet = Sheet(incident, "211", f"{name} as signed" if shown else name)
    if shown:
        sheet.status.append("AS SIGNED")
        return _sheets_in_parts(
            sheet, place, shown, check_in_list.signed_lines(shown), PAPERS[paper]
        )
    lines = check_in_list.lines(list(check_in_list.search(incident, station, "")))
    if not signatures:
        sheet.status.append("UNSIGNED" if place else "UNSIGNED: each station signs its own list")
    elif place and check_in_list.is_amended(place, signatures[-1]):
        sheet.status.append("AMENDED since it was signed")
    return _sheets_in_parts(
        sheet, place, signatures[-1] if signatures else None, lines, PAPERS[paper]
    )


def blank(incident: Incident, paper: str = "letter") -> Sheet:
    [sheet] = _sheets_in_parts(
        Sheet(incident, "211", "ICS 211 blank"), None, None, [], PAPERS[paper]
    )
    sheet.data |= {"kinds": [], "location": "", "start": {"day": "", "time": ""}}
    return sheet


def _sheets_in_parts(
    sheet: Sheet, place: Station | None, signed: Signature | None, lines: list[Line], paper: Paper
) -> Iterator[Sheet]:
    """Lay the lines out on pages, and yield a sheet for every few pages."""
    incident = sheet.incident
    start = place.opened_at if place else incident.created_at
    location = ", ".join(filter(None, (place.name, place.place))) if place else "All stations"
    data = {
        **sheet.header(limit=60),
        "kinds": [each.kind for each in ([place] if place else incident.stations())],
        "location": sheet.short("Check-in location", location, 44),
        "start": {"day": sheet.day(start), "time": sheet.time(start)},
        "signed": sheet.signed(signed, limit=40),
        "size": paper.size,
        "type_size": paper.type_size,
        "columns": paper.widths,
        "narrow": paper is PAPERS["letter"],
    }
    notes = (f"Note {n}. {label}: {text}" for n, (label, text) in enumerate(sheet.notes, 1))
    rows = [row for note in notes for row in _full_width_rows(note, paper)]
    repeats = _Repeats()
    rows += [row for line in lines for row in _rows_for_line(sheet, line, paper, repeats)]
    pages = _paginate(rows, paper.room)
    data |= {"pages_in_all": len(pages), "remarked": any(len(row) == 2 for row in rows)}
    for first in range(0, len(pages), _PAGES_IN_A_PART):
        part = {"pages": pages[first : first + _PAGES_IN_A_PART], "first_page": first + 1}
        yield replace(sheet, data=data | part, notes=[])


class _Repeats:
    """Prints a long answer only once, since a team's agency and home go to all of its parts."""

    def __init__(self) -> None:
        self._first_places: dict[str, str] = {}

    def once(self, text: str, label: str, line: Line) -> str:
        """Return the text or, if it is long and has been printed, where to find it."""
        if len(text) <= _LONGEST_REPEATED:
            return text
        if place := self._first_places.get(text):
            return f"the same as {place}, above"
        self._first_places[text] = f"“{label}” for {shorten(line.name, 40)}"
        return text


def _rows_for_line(sheet: Sheet, line: Line, paper: Paper, repeats: _Repeats) -> Iterator[Row]:
    """Yield a line's row, then full-width rows for its remarks and any text that did not fit."""

    def when(moment: datetime | None, *beside: str) -> str:
        return "\n".join(filter(None, (*beside, sheet.when(moment))))

    marks = (
        word for word, applies in (("late", line.late), ("released", line.released)) if applies
    )
    name = "".join(("• " * line.depth, line.name, *(f" ({word})" for word in marks)))
    provided = f"{sheet.when(line.confirmed_at)} {line.initials}".strip()
    # A part's people are already in its team's number.
    personnel = f"({line.people})" if line.depth else line.people
    values = (
        line.state,
        line.agency,
        line.category,
        line.kind,
        line.resource_type,
        name,
        line.team_mark,
        line.order_number,
        when(line.checked_in_at),
        line.leader,
        personnel,
        line.contact,
        line.home_unit,
        when(line.departed_at, line.departure_point),
        line.travel_method,
        line.assignment,
        line.qualifications,
        provided or "Not confirmed",
    )
    cells, below = [], []
    for label, width, value in zip(_COLUMNS, paper.widths, values, strict=True):
        room = width - 2 * _INSET - 0.2
        text = printable(value[:_MORE_THAN_A_CELL])
        wrapped = wrap(text, room, paper.type_size) if text else []
        too_long = len(value) > _MORE_THAN_A_CELL or len(wrapped) > _MOST_LINES_IN_A_CELL
        if too_long or splits_a_word(text, room, paper.type_size):
            wrapped = [f"{wrap(text, room - paper.type_size, paper.type_size)[0]}…"]
            below.append(f"{label}: {repeats.once(value, label, line)}")
        cells.append(wrapped)
    yield [paper.height(max(2, *map(len, cells))), *("\n".join(cell) for cell in cells)]
    if line.remarks:
        below.append(f"Remarks: {line.remarks}")
    if below:
        yield from _full_width_rows(" · ".join(below), paper)


def _full_width_rows(text: str, paper: Paper) -> Iterator[Row]:
    lines = wrap(printable(text), sum(paper.widths) - 17, paper.type_size)
    for first in range(0, len(lines), _MOST_LINES_IN_A_CELL):
        chunk = lines[first : first + _MOST_LINES_IN_A_CELL]
        yield [paper.height(len(chunk)), "\n".join(chunk)]


def _paginate(rows: list[Row], room: float) -> list[list[Row]]:
    pages: list[list[Row]] = [[]]
    used = 0.0
    for row in rows:
        if used + row[0] > room:
            pages.append([])
            used = 0
        pages[-1].append(row)
        used += row[0]
    return pages


def _record_ids(actor: Actor) -> list[str]:
    """Return the ids of the stations, after an empty id that means the master list."""
    return ["", *(each.id for each in actor.incident.stations())] if staff(actor) else []


def _package_files(actor: Actor, station_id: str) -> Iterator[Iterable[Sheet]]:
    """Yield the list as it is now, then each signed version that is out of date."""
    yield sheets(actor, station_id)
    if station_id:
        station = Station.get_by_id(station_id)
        signatures = signatures_on(check_in_list.record_key(station))
        for each in signatures:
            if each is not signatures[-1] or check_in_list.is_amended(station, each):
                yield sheets(actor, station_id, signed=each.id)


FORM = PrintedForm("211", "Check-in list", blank, _record_ids, _package_files)
