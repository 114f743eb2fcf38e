"""Parses the dates and times in a roster, using the whole file to settle ambiguous ones."""

import re
from collections.abc import Mapping
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from fieldapp.core import clock
from fieldapp.tracking.orders.columns import DATE_COLUMNS
from fieldapp.web.importing import times
from fieldapp.web.importing.grids import column_letter
from fieldapp.web.importing.problems import Problem, Unreadable, quoted
from fieldapp.web.importing.tables import Choices, Table

_DAY = timedelta(days=1)
_HALF_A_DAY = timedelta(hours=12)
_HOUR = timedelta(hours=1)
# A time in before this hour, with no am or pm, may well mean the afternoon.
_DAWN = timedelta(hours=5)
_TIME_IN_24_HOURS = re.compile(r"(1[3-9]|2[0-4]|0[0-9])[:.]?[0-5][0-9](:00)?")
# A date in a title above the table, like "Incident date: 8/23/2026".
_TITLE_DATE = re.compile(
    r"(?:\b(?:incident|event|sign.?in|shift|work) )?\bdate\b:? ?([^,;|]*(?:, \d{4})?)",
    re.IGNORECASE,
)

Cells = Mapping[str, str]


class BadCell(ValueError):
    """A cell that cannot be read. `key` is its column, and the message says how to fix it."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(cause)
        self.key = key


class Calendar:
    """Reads one file's dates and times.

    `order` is whether the file's dates have the day or the month first. `day` is the date for times
    that have none, which the user chose or the sheet's title gives.
    """

    def __init__(self, table: Table, choices: Choices, zone: ZoneInfo) -> None:
        self.zone = zone
        self.today = clock.day_of(clock.now(), zone)
        self.notes = list[str]()
        # The text of each date or time in the file, with the first row and column that has it.
        self.locations: dict[str, tuple[int, str]] = {}
        for number, cells in table.records():
            for key in DATE_COLUMNS:
                if key in cells and cells[key] not in self.locations:
                    self.locations[cells[key]] = number, table.name(key)
        # A sheet that has times like 14:30 uses the 24-hour clock, so its 1:00 is at night.
        self.uses_24_hours = any(map(_TIME_IN_24_HOURS.fullmatch, self.locations))
        titled = "" if choices.day or "time_in" not in table.found else self._title_date(table)
        self.order = choices.dates or self._detect_date_order()
        try:
            self.day = clock.parse_date(choices.day) if choices.day else None
            self.day = self.day or (
                times.read(titled, self.order, self.today).day if titled else None
            )
        except ValueError as error:
            raise Unreadable(Problem(str(error), *self.locations.get(titled, (None, "")))) from None

    def stamp(self, cells: Cells, key: str) -> times.ParsedTime:
        """Parse a cell into a date, a time or both. An empty cell gives neither."""
        if key not in cells:
            return times.ParsedTime()
        try:
            return times.read(cells[key], self.order, self.today, timed=key.startswith("time_"))
        except ValueError as error:
            raise BadCell(key, str(error)) from None

    def date_in(self, cells: Cells, key: str) -> date | None:
        """Return a cell's date, or None if the cell is empty. Refuse a cell with only a time."""
        day = self.stamp(cells, key).day
        if key in cells and day is None:
            raise BadCell(key, f"{quoted(cells[key])} has no date. Write it like 2026-08-23")
        return day

    def moment_in(self, cells: Cells, key: str) -> datetime | None:
        """Return a cell's moment, taking the first reading if it is ambiguous.

        Use this only for times that no hours worked depend on.
        """
        stamp = self.stamp(cells, key)
        day = stamp.day or (stamp.time is not None and self.day) or self.date_in(cells, key)
        return stamp.moments(day, self.zone)[0] if day else None

    def shift(self, cells: Cells) -> tuple[datetime, datetime | None] | None:
        """Return the row's time in and time out, or None if it has no time in.

        If the times can be read in several ways, the Hours column decides. If it cannot, the row is
        refused.
        """
        dated, begun = self.stamp(cells, "day"), self.stamp(cells, "time_in")
        # With no time in, use the time in the date column, unless it is midnight: some programs
        # write every date with that time.
        key, begun = (
            ("time_in", begun) if begun.time is not None or not dated.time else ("day", dated)
        )
        if begun.time is None:
            if "time_out" in cells:
                raise BadCell("time_out", "it has a time out but no time in. Add the time in")
            return None
        day = begun.day or dated.day or self.day
        if day is None:
            raise BadCell(
                key,
                f"no date is given for {quoted(cells[key])}. Add a Date "
                f"column, or give the sheet’s date",
            )
        starts = begun.moments(day, self.zone)
        later = [at + _HALF_A_DAY for at in starts if begun.bare and begun.time < _HALF_A_DAY]
        pairs = [(start, end) for start in starts for end in self._possible_ends(cells, start, day)]
        later = [] if "day_out" in cells or self.stamp(cells, "time_out").day else later
        in_the_afternoon = [
            (start, end) for start in later for end in self._possible_ends(cells, start, day)
        ]
        claimed = hours_in(cells)
        fitting = [
            (a, b)
            for a, b in (*pairs, *in_the_afternoon)
            if b and claimed is not None and abs((b - a) / _HOUR - claimed) < 0.3
        ]
        long = any(b and b - a > _HALF_A_DAY for a, b in pairs) and len(pairs) == 1
        if len(fitting) == 1:
            return fitting[0]
        if later and not self.uses_24_hours and (begun.time < _DAWN or (long and not fitting)):
            raise BadCell(key, f"{quoted(cells[key])} could be morning or afternoon. Add am or pm")
        if len(pairs) > 1 and len([each for each in fitting if each in pairs]) != 1:
            raise self._ambiguity_error(cells, key if len(starts) > 1 else "time_out")
        return (fitting or pairs)[0]

    def _possible_ends(self, cells: Cells, start: datetime, day: date) -> list[datetime | None]:
        """Return every moment that the row's time out could mean, or [None] if it has none."""
        ended = self.stamp(cells, "time_out")
        if "time_out" not in cells:
            return [None]
        if ended.time is None:
            raise BadCell("time_out", f"{quoted(cells['time_out'])} has no time of day. Add it")
        given = ended.day or self.date_in(cells, "day_out")
        same_day = [at for at in ended.moments(given or day, self.zone) if at >= start]
        if same_day:
            return list(same_day)
        if given:
            raise BadCell("time_out", f"{quoted(cells['time_out'])} is before the time in")
        afternoon = [at + _HALF_A_DAY for at in ended.moments(day, self.zone) if ended.bare]
        return [*(at for at in afternoon if at > start), *ended.moments(day + _DAY, self.zone)]

    def _ambiguity_error(self, cells: Cells, key: str) -> BadCell:
        """Return the error for a time that can be read in two ways."""
        if key == "time_out" and self.stamp(cells, key).bare:
            fix = "could be that afternoon or the next morning. Add am or pm, or fill in Hours"
        else:
            fix = (
                "came twice, as the clocks went back. Fill in Hours, or write it like "
                "2026-11-01 01:30-06:00"
            )
        return BadCell(key, f"{quoted(cells[key])} {fix}")

    def _title_date(self, table: Table) -> str:
        """Return the text of a date in the titles above the table, or "". Dates that say when the
        sheet was printed, or when someone was born, are ignored.
        """
        for number, cells in table.titles:
            for index, cell in enumerate(cells):
                label = _TITLE_DATE.search(cell)
                beside = next(filter(None, cells[index + 1 :]), "")
                printed = re.search(r"(?i)print|export|prepared|created|report|birth", cell)
                if label and not printed and re.search(r"\d", text := label[1].strip() or beside):
                    self.locations[text] = (
                        number,
                        column_letter(index if label[1].strip() else cells.index(beside, index)),
                    )
                    return text
        return ""

    def _detect_date_order(self) -> str:
        """Return "dmy" or "mdy", from the file's own dates or else from the time zone.

        Refuse a file that mixes the two, or whose order cannot be told.
        """
        proof = times.find_order_evidence(self.locations)
        if len(proof) > 1:
            cause = (
                f"{quoted(proof['dmy'])} has the day first, but {quoted(proof['mdy'])} in row "
                f"{self.locations[proof['mdy']][0]} has the month first. "
                "Write all the dates one way"
            )
            raise Unreadable(Problem(cause, *self.locations[proof["dmy"]]))
        unclear = next(filter(times.is_ambiguous_date, self.locations), "")
        if proof or not unclear:
            return next(iter(proof), "mdy")
        if order := times.usual_order(self.zone, unclear):
            self.notes.append(f"Dates like {quoted(unclear)} were read as {times.ORDERS[order]}.")
            return order
        cause = (
            f"{quoted(unclear)} could have the day or the month first. Choose the order of dates"
        )
        raise Unreadable(Problem(cause, *self.locations[unclear]))


def hours_in(cells: Cells) -> float | None:
    """Return the hours in the row's Hours column, which may be like 6.5, 6,5 or 6:30."""
    match = re.fullmatch(
        r"([0-9]{1,3})(?:[.,]([0-9]+)|:([0-9]{2})(?::00)?)?", cells.get("hours", "")
    )
    return float(f"{match[1]}.{match[2] or 0}") + int(match[3] or 0) / 60 if match else None
