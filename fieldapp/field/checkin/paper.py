"""The 211 on paper.

Its lines are wrapped and shared out among pages here, not by Typst, so that a long list can be
printed in parts that each know their page numbers.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from fieldapp.core.access.actor import Actor, staff
from fieldapp.core.incidents.models import Incident, Station
from fieldapp.field.checkin import check_in_list as listing
from fieldapp.field.checkin.check_in_list import Line
from fieldapp.journal.models import Signature
from fieldapp.journal.signatures import signatures_on
from fieldapp.web.printing.printed_forms import PrintedForm
from fieldapp.web.printing.sheets import Sheet
from fieldapp.web.printing.text_metrics import printable, splits_a_word, wrap

# Each column's label, and its share of the width.
_COLUMNS = {
    **{"State": 19, "Agency": 42, "Category": 38, "Kind": 38, "Type": 17, "Name": 62},
    **{"ST or TF": 14, "Request number": 36, "Check-in": 39, "Leader": 48, "Personnel": 25},
    **{"Contact": 48, "Home unit": 54, "Departure": 54, "Travel": 46, "Assignment": 50},
    **{"Qualifications": 50, "Provided": 42},
}
_INSET = 2
# The height of a line of type, as templates/field/checkin/211.typ sets it.
_LEADING = 1.15
_MOST_LINES_IN_A_CELL = 8
_PAGES_IN_A_PART = 8

# A height in points, then either every cell or one that spans them all.
Row = list[Any]


@dataclass(frozen=True)
class Paper:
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
    """A station's list, or else the master list. With `signed`, as that signature saw it."""
    incident = actor.incident
    place = Station.get_by_id(station) if station else None
    signatures = signatures_on(listing.key(place)) if place else []
    shown = next((each for each in signatures if each.id == signed), None)
    name = f"ICS 211 {place.name if place else 'master list'}"
    sheet = Sheet(incident, "211", f"{name} as signed" if shown else name)
    if shown:
        sheet.status.append("AS SIGNED")
        return _in_parts(sheet, place, shown, listing.as_it_was(shown), PAPERS[paper])
    lines = listing.lines(list(listing.search(incident, station, "")))
    if not signatures:
        sheet.status.append("UNSIGNED" if place else "UNSIGNED: each station signs its own list")
    elif place and listing.is_amended(place, signatures[-1]):
        sheet.status.append("AMENDED since it was signed")
    return _in_parts(sheet, place, signatures[-1] if signatures else None, lines, PAPERS[paper])


def blank(incident: Incident, paper: str = "letter") -> Sheet:
    [sheet] = _in_parts(Sheet(incident, "211", "ICS 211 blank"), None, None, [], PAPERS[paper])
    sheet.data |= {"kinds": [], "location": "", "start": {"day": "", "time": ""}}
    return sheet


def _in_parts(
    sheet: Sheet, place: Station | None, signed: Signature | None, lines: list[Line], paper: Paper
) -> Iterator[Sheet]:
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
    rows = [row for note in notes for row in _across(note, paper)]
    rows += [row for line in lines for row in _rows(sheet, line, paper)]
    pages = _share_out(rows, paper.room)
    data |= {"pages_in_all": len(pages), "remarked": any(len(row) == 2 for row in rows)}
    for first in range(0, len(pages), _PAGES_IN_A_PART):
        part = {"pages": pages[first : first + _PAGES_IN_A_PART], "first_page": first + 1}
        yield replace(sheet, data=data | part, notes=[])


def _rows(sheet: Sheet, line: Line, paper: Paper) -> Iterator[Row]:
    def when(moment: datetime | None, *beside: str) -> str:
        return "\n".join(filter(None, (*beside, sheet.when(moment))))

    marks = (word for word, on in (("late", line.late), ("released", line.released)) if on)
    name = "".join(("• " * line.depth, line.name, *(f" ({word})" for word in marks)))
    provided = f"{sheet.when(line.confirmed_at)} {line.initials}".strip()
    # A part's people are already in its team's number.
    personnel = f"({line.people})" if line.depth else line.people
    values = (
        *(line.state, line.agency, line.category, line.kind, line.resource_type, name),
        *(line.team_mark, line.order_number, when(line.checked_in_at), line.leader),
        *(personnel, line.contact, line.home_unit),
        *(when(line.departed_at, line.departure_point), line.travel_method, line.assignment),
        *(line.qualifications, provided or "Not confirmed"),
    )
    cells, below = [], []
    for label, width, value in zip(_COLUMNS, paper.widths, values, strict=True):
        room = width - 2 * _INSET - 0.2
        text = printable(value)
        wrapped = wrap(text, room, paper.type_size) if text else []
        if len(wrapped) > _MOST_LINES_IN_A_CELL or splits_a_word(text, room, paper.type_size):
            wrapped = [f"{wrap(text, room - paper.type_size, paper.type_size)[0]}…"]
            below.append(f"{label}: {value}")
        cells.append(wrapped)
    yield [paper.height(max(2, *map(len, cells))), *("\n".join(cell) for cell in cells)]
    if line.remarks:
        below.append(f"Remarks: {line.remarks}")
    if below:
        yield from _across(" · ".join(below), paper)


def _across(text: str, paper: Paper) -> Iterator[Row]:
    lines = wrap(printable(text), sum(paper.widths) - 17, paper.type_size)
    for first in range(0, len(lines), _MOST_LINES_IN_A_CELL):
        some = lines[first : first + _MOST_LINES_IN_A_CELL]
        yield [paper.height(len(some)), "\n".join(some)]


def _share_out(rows: list[Row], room: float) -> list[list[Row]]:
    pages: list[list[Row]] = [[]]
    used = 0.0
    for row in rows:
        if used + row[0] > room:
            pages.append([])
            used = 0
        pages[-1].append(row)
        used += row[0]
    return pages


def _records(actor: Actor) -> list[str]:
    return ["", *(each.id for each in actor.incident.stations())] if staff(actor) else []


def _files(actor: Actor, station_id: str) -> Iterator[Iterable[Sheet]]:
    yield sheets(actor, station_id)
    if station_id:
        station = Station.get_by_id(station_id)
        signatures = signatures_on(listing.key(station))
        for each in signatures:
            if each is not signatures[-1] or listing.is_amended(station, each):
                yield sheets(actor, station_id, signed=each.id)


FORM = PrintedForm("211", "Check-in list", blank, _records, _files)
