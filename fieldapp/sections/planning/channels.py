"""Parses a team's list of radio channels: a 217A or 205 in a spreadsheet, or a CSV from CHIRP.

CHIRP is a program for programming radios. It gives a transmit frequency as an offset from the
receive frequency, and spreads a channel's tones over several columns.
"""

from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation

from fieldapp.desk.answers import joined
from fieldapp.desk.derived_ids import digest
from fieldapp.desk.parts import Row
from fieldapp.desk.storage import ROW_LIMIT
from fieldapp.forms import TEXT_LIMIT
from fieldapp.sections.planning import frequencies
from fieldapp.web.importing import tables
from fieldapp.web.importing.problems import Problem, Unreadable, quoted
from fieldapp.web.importing.tables import Choices, Column, Table

_COLUMNS = {
    "channel": Column("Ch #", "Channel number, Ch, Location, Loc, Memory, Pg No, No"),
    "configuration": Column("Channel Configuration", "Configuration, Config, Type"),
    "name": Column(
        "Channel Name/Trunked Radio System Talkgroup",
        "Channel/Repeater Name, Channel Name, Name, Repeater, Talkgroup, Channel",
    ),
    "display": Column("Display Name", "Alias, Alpha Tag"),
    "users": Column("Eligible Users", "Users, Assignment"),
    "rx": Column(
        "RX Freq",
        "RX Freq N or W, RX Frequency, Receive Frequency, RX, Receive, Output Freq, Output, "
        "Frequency, Freq",
    ),
    "rx_tone": Column("RX Tone/NAC", "RX Tone, RX Tone CC/TS/TG, RX CTCSS, RX PL, Receive Tone"),
    "tx": Column(
        "TX Freq",
        "TX Freq N or W, TX Frequency, Transmit Frequency, TX, Transmit, Input Freq, Input",
    ),
    "tx_tone": Column(
        "TX Tone/NAC", "TX Tone, TX Tone CC/TS/TG, TX CTCSS, TX PL, Transmit Tone, PL, CTCSS"
    ),
    "mode": Column("Mode", "Mode A D or M"),
    "remarks": Column("Remarks", "Comment, Comments, Notes"),
    # The remaining columns are CHIRP's. Some other lists use a few of them too.
    **{
        name.lower(): Column(name)
        for name in ("Duplex", "Offset", "Tone", "rToneFreq", "cToneFreq")
    },
    **{
        name.lower(): Column(name)
        for name in ("DtcsCode", "DtcsPolarity", "RxDtcsCode", "CrossMode")
    },
}
_WIDTH_HEADS = {tables.heading_key(each) for each in ("N/W", "N or W", "W/N", "Bandwidth", "BW")}
_CHIRP_WIDTHS = {"FM": "W", "WFM": "W", "NFM": "N"}
_CHIRP_DIGITAL = {"DV", "DN", "DMR", "P25", "DIG", "PKT"}
_NO_FREQUENCIES = (
    "No column of frequencies was found. Head them “RX Freq” and “TX Freq”, or export from CHIRP"
)


@dataclass
class ChannelList:
    """The result of parsing a file: rows for the 217A, and what to tell the person importing."""

    channels: list[Row] = field(default_factory=list)
    # The numbers of rows that held no channel, like headings and notes.
    skipped: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def read(data: bytes) -> ChannelList:
    """Parse a file's channels, or raise `Unreadable` with every problem that was found."""
    table = tables.read(data, _COLUMNS, Choices())
    if not {"rx", "tx"} & table.found.keys():
        raise Unreadable(_NO_FREQUENCIES)
    _find_further_columns(table)
    found = ChannelList(notes=table.grid.notes)
    problems = list(table.problems)
    occurrences = Counter[str]()
    for number, cells in table.records():
        named = (cells.get("name") or cells.get("display")) and len(cells) > 2
        if not (named or any(cells.get(end, "")[:1].isdigit() for end in ("rx", "tx"))):
            found.skipped.append(number)
            continue
        try:
            row = _parse_channel(cells, chirp="rtonefreq" in table.found)
        except _BadCell as bad:
            column = table.name(bad.key) if bad.key in table.found else ""
            problems.append(Problem(str(bad), number, column))
            continue
        # The key comes from the content, so that importing the same file again adds nothing.
        key = digest([row["channel"], row["name"], row["rx"], row["tx"]])
        occurrences[key] += 1
        found.channels.append(row | {"key": f"{key}-{occurrences[key]}"})
    if problems:
        raise Unreadable(*problems)
    if not 0 < len(found.channels) <= ROW_LIMIT:
        raise Unreadable(f"It lists {len(found.channels):,} channels. List from 1 to {ROW_LIMIT:,}")
    return found


class _BadCell(Exception):
    """A cell that cannot be parsed. `key` names its column."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(cause)
        self.key = key


def _find_further_columns(table: Table) -> None:
    """Add to `table.found` the columns that a heading alone does not identify.

    Both bandwidth columns may be headed "N/W", so each is matched to the frequency before it.
    "aside" is a note beyond the last heading. Outside CHIRP, "Tone" means the transmit tone.
    """
    widths = [n for n, head in enumerate(table.heads) if tables.heading_key(head) in _WIDTH_HEADS]
    for end in ("rx", "tx"):
        after = [n for n in widths if n > table.found.get(end, -1)] or widths
        if after:
            table.found[f"{end}_width"] = after[0]
    if any(len(cells) > len(table.heads) for _, cells in table.body):
        table.found["aside"] = len(table.heads)
    if "tone" in table.found and "rtonefreq" not in table.found:
        table.found.setdefault("tx_tone", table.found["tone"])


def _parse_channel(cells: Row, *, chirp: bool) -> Row:
    for key in (key for key, text in cells.items() if len(text) > TEXT_LIMIT // 2):
        raise _BadCell(key, f"it is over {TEXT_LIMIT // 2:,} characters")
    copied = ("channel", "configuration", "users", "rx_tone", "tx_tone", "mode", "remarks")
    row = {name: cells.get(name, "") for name in copied}
    if chirp:
        cells = cells | dict.fromkeys(
            ("rx_width", "tx_width"), _CHIRP_WIDTHS.get(row["mode"].upper(), "")
        )
        row |= _chirp_tones(cells) | _chirp_mode(cells)
    row |= {end: _parse_frequency(cells, end) for end in ("rx", "tx")}
    if chirp and not row["rx"][:1].isdigit():
        # Words can name a trunked system in other lists, but CHIRP has no trunked systems.
        raise _BadCell("rx", f"{quoted(row['rx'])} is not a frequency in MHz")
    if not row["tx"] and row["rx"][:1].isdigit() and (chirp or "offset" in cells):
        row |= _transmit_from_offset(cells, row["rx"])
    for end in ("rx_tone", "tx_tone"):
        row[end] = _normalize_tone(row[end])
    if "deleted" in cells.get("aside", "").lower():
        # The spreadsheet strikes a deleted channel through. A CSV loses that, so keep the note.
        row["remarks"] = joined(row["remarks"], cells["aside"], by="; ")
    display = cells.get("display", "")
    name = cells.get("name", "")
    both = f"{name} ({display})" if name and display and name != display else name or display
    return row | {"name": both or row["rx"] or row["tx"]}


def _parse_frequency(cells: Row, end: str) -> str:
    """Return the frequency for `end`, which is "rx" or "tx", with its bandwidth if one is given."""
    typed = cells.get(end, "")
    width = cells.get(f"{end}_width", "")[:1].upper()
    try:
        frequency = frequencies.parse(typed) if typed.strip("-–—") else ""
    except ValueError:
        raise _BadCell(end, f"{quoted(typed)} is not a frequency in MHz") from None
    bare = frequency.replace(".", "").isdigit()
    return f"{frequency} {width}" if width in {"N", "W"} and bare else frequency


def _normalize_tone(text: str) -> str:
    """Write a CTCSS tone with its decimal, and leave anything else, such as a NAC, as it is.

    A spreadsheet drops the ".0" of 100.0, and some write a decimal comma.
    """
    whole, _, tenth = text.replace(",", ".").partition(".")
    numeric = whole.isascii() and whole.isdigit() and len(whole) <= 3 and whole[0] != "0"
    if numeric and (tenth.isdigit() or whole in {"67", "77", "100", "123", "150"}):
        return f"{whole}.{tenth.rstrip('0') or 0}"
    return text


def _transmit_from_offset(cells: Row, rx: str) -> Row:
    """Compute the transmit frequency and the configuration from the Duplex and Offset columns."""
    duplex = cells.get("duplex", "").lower()
    offset = cells.get("offset", "0").replace(",", ".")
    if duplex == "off":
        return {"tx": "", "configuration": "Receive only"}
    rx_megahertz, _, width = rx.partition(" ")
    if "rtonefreq" in cells and not duplex:
        return {"tx": rx, "configuration": cells.get("configuration") or "Simplex"}
    try:
        step = Decimal(offset.lower().removesuffix("mhz").strip())
        if duplex not in {"+", "-", "split"} and (duplex or (step and offset[0] not in "+-")):
            raise _BadCell("duplex", "say whether the offset is +, - or split")
        tx_megahertz = (
            step
            if duplex == "split"
            else Decimal(rx_megahertz) + (-abs(step) if duplex == "-" else step)
        )
        tx = frequencies.format_frequency(tx_megahertz, width)
    except (InvalidOperation, ValueError):
        raise _BadCell("offset", f"{quoted(offset)} is not an offset in MHz") from None
    return {
        "tx": tx,
        "configuration": cells.get("configuration") or ("Simplex" if tx == rx else "Repeater"),
    }


def _chirp_tones(cells: Row) -> Row:
    """Return a CHIRP row's transmit and receive tones.

    The row's tone mode says which of the tone columns apply. The others hold CHIRP's defaults.
    """
    polarity = cells.get("dtcspolarity", "NN").upper().replace("R", "I").ljust(2, "N")

    def code(column: str, side: int) -> str:
        return f"D{cells.get(column, '').zfill(3)}{polarity[side]}"

    mode = cells.get("tone", "").upper()
    crossed = cells.get("crossmode", "").upper().partition("->")
    tx_tone = cells.get("rtonefreq", "")
    rx_tone = cells.get("ctonefreq", "")
    tones_by_mode = {
        "": ("", ""),
        "TONE": (tx_tone, ""),
        "TSQL": (rx_tone, rx_tone),
        "DTCS": (code("dtcscode", 0), code("dtcscode", 1)),
        "TSQL-R": ("", f"{rx_tone} reversed"),
        "DTCS-R": ("", f"{code('dtcscode', 1)} reversed"),
        "CROSS": (
            {"TONE": tx_tone, "DTCS": code("dtcscode", 0)}.get(crossed[0], ""),
            {"TONE": rx_tone, "DTCS": code("rxdtcscode", 1)}.get(crossed[2], ""),
        ),
    }
    if mode not in tones_by_mode:
        raise _BadCell("tone", f"{quoted(cells['tone'])} is not one of CHIRP’s tone modes")
    return {"tx_tone": tones_by_mode[mode][0], "rx_tone": tones_by_mode[mode][1] or "CSQ"}


def _chirp_mode(cells: Row) -> Row:
    mode = cells.get("mode", "").upper()
    unusual = "" if mode in {"FM", "NFM"} else mode
    return {
        "mode": "D" if mode in _CHIRP_DIGITAL else "A",
        "remarks": joined(unusual, cells.get("remarks"), by="; "),
    }
