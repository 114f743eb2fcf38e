"""Parses a table into a roster: one order for each resource, with its shifts."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from fieldapp.core import clock
from fieldapp.field.checkin.forms import LONGEST_ASSIGNMENT
from fieldapp.forms import TEXT_LIMIT
from fieldapp.resources import spelling
from fieldapp.tracking.orders import resource_kinds
from fieldapp.tracking.orders.columns import NAME_COLUMNS
from fieldapp.tracking.orders.forms import UNKNOWN
from fieldapp.tracking.orders.roster_dates import BadCell, Calendar, Cells, hours_in
from fieldapp.web.importing.problems import Problem, Unreadable, quoted
from fieldapp.web.importing.tables import Choices, Table

# The columns that are copied from the file unchanged.
_AS_GIVEN = (
    "position",
    "leader",
    "id_number",
    "home_unit",
    "state",
    "departure_point",
    "travel_method",
    "assignment",
    "qualifications",
    "remarks",
    "resource_type",
)
# The words in a Status column that mean each stage. The single letters are e-ISuite's: F is filled,
# C checked in, P pending demob, D demobilized and R reassigned.
_WORDS_BY_STAGE = {
    "expected": "f filled ordered expected enroute mobenroute mobilized reserved pending "
    "confirmed invited registered scheduled",
    "here": "c p checkedin pendingdemob atincident onscene arrived present available assigned "
    "offshift osrest osmech ospers",
    "released": "d r demob demobed demobbed demobilized reassigned released",
    "cancelled": "na notavailable cancelled canceled utf unabletofill killed noshow",
}
_STAGE_BY_WORD = {word: stage for stage, words in _WORDS_BY_STAGE.items() for word in words.split()}
# What people write in a cell to mean that it is empty.
_EMPTY_WORDS = {"-", "--", "—", "–", "n/a", "na", "none", "null", "tbd", "?", "unknown"}
_FOOTER = re.compile(
    r"((grand |sub ?)?totals?\b.*|page \d+( of \d+)?|(prepared|printed|generated|exported) "
    r"(by|on|at)\b.*|#.*|[`=_*~.-]{3,}\w{0,4})",
    re.IGNORECASE,
)


@dataclass(eq=False)
class Order:
    """What a file says about one resource. `row` is the number of the first row that names it."""

    row: int
    # The values by the names of `Resource`'s columns, as the strings that an entry sends.
    values: dict[str, str]
    shifts: list[tuple[datetime, datetime | None]] = field(default_factory=list)
    # The parent as the file names it, and the order that `import_plan` finds for that name.
    part_of: str = ""
    parent: "Order | None" = None

    @property
    def stage(self) -> str:
        return (
            "released"
            if self["released_at"]
            else "checked in"
            if self["checked_in_at"]
            else "expected"
        )

    def __getitem__(self, name: str) -> str:
        return self.values.get(name, "")


@dataclass
class Roster:
    """A file's orders, how many rows were skipped for each reason, and notes for the user."""

    orders: list[Order] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)


def parse_roster(table: Table, choices: Choices, zone: ZoneInfo) -> Roster:
    """Parse every row of a table. Raise `Unreadable` with all the problems, if there are any."""
    if not table.found.keys() & set(NAME_COLUMNS):
        heads = ", ".join(filter(None, table.heads))[:200]
        raise Unreadable(
            Problem(f"no column is for names, among: {heads}. Say which one is", table.heading_row)
        )
    calendar = Calendar(table, choices, zone)
    problems = list(table.problems)
    roster = Roster(notes=[*table.grid.notes, *calendar.notes])
    known = dict[str, list[Order]]()
    for number, record in table.records():
        cells = {
            key: text
            for key, text in record.items()
            if text.lower() not in _EMPTY_WORDS or key in {"status", *NAME_COLUMNS}
        }
        try:
            if reason := _reason_to_skip(cells):
                roster.skipped[reason] += 1
            elif cells:
                _add_order(roster, known, _parse_order(number, cells, calendar, roster.notes))
        except BadCell as bad:
            problems.append(
                Problem(
                    str(bad),
                    number,
                    table.name(bad.key if bad.key in table.found else _name_column(table)),
                )
            )
    if problems:
        raise Unreadable(*sorted(problems, key=lambda each: each.row or 0))
    return roster


def _name_column(table: Table) -> str:
    """Return the key of the first column in the table that holds names."""
    return next(key for key in NAME_COLUMNS if key in table.found)


def _full_name(cells: Cells) -> str:
    whole = " ".join(filter(None, (cells.get("first_name"), cells.get("last_name"))))
    if "name" in cells and "last_name" in cells and "first_name" not in cells:
        # In a file that has "Name" beside "Surname", "Name" is the first name.
        return cells["name"] if cells["last_name"] in cells["name"] else f"{cells['name']} {whole}"
    return cells.get("name") or whole


def _reason_to_skip(cells: Cells) -> str:
    number = spelling.order_number(cells.get("order_number", ""))
    if resource_kinds.is_supply(cells, number):
        return "supplies and services"
    if _STAGE_BY_WORD.get(spelling.text_key(cells.get("status", ""))) == "cancelled":
        return "cancelled"
    real = _full_name(cells) and ("time_in" in cells or re.search(r"[0-9]", number))
    if not real and _FOOTER.fullmatch(_full_name(cells) or next(iter(cells.values()), "")):
        return "totals and footers"
    return "requests not filled yet" if number and not _full_name(cells) else ""


def _parse_order(row: int, cells: Cells, calendar: Calendar, notes: list[str]) -> Order:
    """Parse one row into an order, or raise `BadCell`."""
    if key := next((key for key, text in cells.items() if len(text) > TEXT_LIMIT // 4), None):
        raise BadCell(key, f"shorten this to {TEXT_LIMIT // 4:,} characters or fewer")
    if not _full_name(cells):
        raise BadCell("name", "it has no name. Fill one in, or delete the row")
    number = spelling.order_number(cells.get("order_number", ""))
    people = _parse_count(cells, "personnel", 0, 9999)
    kind = resource_kinds.infer_kind(cells, number, int(people or 0))
    item = cells.get("item", "")
    values = {name: cells.get(name, "") for name in _AS_GIVEN}
    if kind == "person":
        values |= {"position": values["position"] or cells.get("code") or item, "leader": ""}
    else:
        detail, typed = resource_kinds.kind_and_type(item)
        values |= {
            "kind_detail": detail,
            "resource_type": values["resource_type"] or typed,
            "personnel": people,
        }
    first_day = calendar.date_in(cells, "first_day")
    values |= {
        "name": _full_name(cells),
        "order_number": number,
        "kind": kind,
        "agency": cells.get("agency") or cells.get("vendor", ""),
        "contact": ", ".join(filter(None, (cells.get("contact"), cells.get("call_sign")))),
        "pay": _parse_pay(cells.get("pay", "")),
        "days": _parse_count(cells, "days", 1, LONGEST_ASSIGNMENT),
        "first_day": first_day.isoformat() if first_day else "",
        **{key: _iso(calendar.moment_in(cells, key)) for key in ("departed_at", "eta")},
    }
    order = Order(row, values, part_of=cells.get("parent", ""))
    _add_times(order, cells, calendar, notes)
    order.values = {name: value for name, value in order.values.items() if value}
    return order


def _add_times(order: Order, cells: Cells, calendar: Calendar, notes: list[str]) -> None:
    """Add a row's check-in, shift and release to its order.

    A check-in date with no time checks the resource in, but starts no shift. An arrival that is
    still to come becomes its ETA.
    """
    status = cells.get("status", "")
    now = clock.now()
    stage = _STAGE_BY_WORD.get(spelling.text_key(status), "")
    if (
        status
        and not stage
        and (note := f"The status {quoted(status)} is not one that is known, and was passed over.")
        not in notes[-50:]
    ):
        notes.append(note)
    shift = calendar.shift(cells)
    day = calendar.stamp(cells, "time_in").day or calendar.date_in(cells, "day")
    arrived = shift[0] if shift else clock.midnight(day, calendar.zone) if day else None
    if arrived and (arrived > now + clock.GRACE or stage == "expected"):
        order.values["eta"] = order["eta"] or _iso(arrived)
        return
    if shift:
        ended_at = shift[1] if shift[1] and shift[1] <= now + clock.GRACE else None
        order.shifts.append((shift[0], ended_at))
        claimed = hours_in(cells)
        worked = ended_at and (ended_at - shift[0]) / timedelta(hours=1)
        if claimed is not None and worked and abs(claimed - worked) > 0.05:
            notes.append(
                f"Row {order.row} says {claimed:g} hours, but its times make {worked:.2f}. "
                f"The times were used."
            )
    released_at = calendar.moment_in(cells, "released_at")
    released = stage == "released" or (not stage and released_at is not None and released_at <= now)
    if arrived or stage == "here" or released:
        order.values["checked_in_at"] = _iso(arrived) or UNKNOWN
    if released:
        order.values["released_at"] = _iso(released_at) or UNKNOWN


def _add_order(roster: Roster, known: dict[str, list[Order]], order: Order) -> None:
    """Add an order to the roster, or merge it into an earlier order for the same resource.

    Someone on several rows of a sign-in sheet is one person with several shifts. `known` has the
    orders so far, by request number or else by name.
    """
    who = spelling.name_key(order["name"]) or order["name"]
    number = order["order_number"]
    earlier = known.setdefault(f"#{number}" if number else who, [])
    same = earlier if number else [each for each in earlier if _could_be_same(each, order)]
    if not same:
        earlier.append(order)
        roster.orders.append(order)
        return
    first = same[0]
    if (spelling.name_key(first["name"]) or first["name"]) != who:
        cause = f"{number} is also in row {first.row}, as {quoted(first['name'])}"
        raise BadCell("order_number", f"{cause}. Give each its own number")
    if same[1:] or _contradict(first, order):
        cause = f"{quoted(order['name'])} is also in row {first.row}, with other details or times"
        raise BadCell("name", f"{cause}. Correct one, or tell them apart by name or ID number")
    arrivals = sorted(each for each in (first["checked_in_at"], order["checked_in_at"]) if each)
    first.values = (
        order.values | first.values | ({"checked_in_at": arrivals[0]} if arrivals else {})
    )
    first.shifts += [shift for shift in order.shifts if shift not in first.shifts]
    roster.skipped["repeats of an earlier row"] += not order.shifts


def _differ(order: Order, other: Order, *names: str) -> bool:
    """Return whether both orders give a value for any of these columns, and the values differ."""
    pairs = ((spelling.text_key(order[name]), spelling.text_key(other[name])) for name in names)
    return any(a and b and a != b for a, b in pairs)


def _could_be_same(order: Order, other: Order) -> bool:
    """Return whether two orders with the same name could be the same resource.

    On a sign-in sheet people change teams from shift to shift, but a roster lists each person in
    only one team.
    """
    teams_agree = order.part_of == other.part_of or bool(order.shifts and other.shifts)
    return teams_agree and not _differ(order, other, "agency", "id_number")


def _contradict(order: Order, other: Order) -> bool:
    """Return whether two rows for one resource contradict each other.

    They do if their shifts overlap, or if their leaders or contacts differ and no request number or
    ID number shows them to be the same resource.
    """
    spans = ((a, b) for a in order.shifts for b in other.shifts if a != b)
    overlap = any(a[1] and b[1] and a[0] < b[1] and b[0] < a[1] for a, b in spans)
    numbered = other["order_number"] or (order["id_number"] and other["id_number"])
    return overlap or (not numbered and _differ(order, other, "leader", "contact"))


def _parse_count(cells: Cells, key: str, least: int, most: int) -> str:
    """Return a cell's whole number as digits, or "" if it is missing or is under `least`."""
    match = re.fullmatch(
        r"([0-9]{1,6})(?:[.,]0{1,2})?(?: ?(?:days?|people|persons?))?",
        unicodedata.normalize("NFKC", cells.get(key, "0")),
        re.IGNORECASE,
    )
    if not match or int(match[1]) > most:
        raise BadCell(key, f"{quoted(cells[key])} is not a whole number from {least} to {most:,}")
    return str(int(match[1])) if key in cells and int(match[1]) >= least else ""


def _parse_pay(text: str) -> str:
    """Return "volunteer", "paid" or "" for the words in a pay column."""
    if re.search(r"(?i)^(v|vol)$|volunt|unpaid|^no?$", text):
        return "volunteer"
    return (
        "paid"
        if re.search(
            r"(?i)^(p|y|yes|ad)$|paid|career|casual|season|temp|perm|contract|employ|staff|time",
            text,
        )
        else ""
    )


def _iso(moment: datetime | None) -> str:
    return clock.iso(moment) if moment else ""
