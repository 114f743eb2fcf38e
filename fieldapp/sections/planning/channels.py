"""Reading a team's channel list: a 217A or 205 kept as a spreadsheet, or CHIRP's CSV."""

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
    # CHIRP's own, and some other lists'.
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
class Listed:
    channels: list[Row] = field(default_factory=list)
    # The numbers of rows that held no channel, like headings and notes.
    skipped: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def read(data: bytes) -> Listed:
    table = tables.read(data, _COLUMNS, Choices())
    if not {"rx", "tx"} & table.found.keys():
        raise Unreadable(_NO_FREQUENCIES)
    _find_further_columns(table)
    found, problems, met = Listed(notes=table.grid.notes), list(table.problems), Counter[str]()
    for number, cells in table.records():
        named = (cells.get("name") or cells.get("display")) and len(cells) > 2
        if not (named or any(cells.get(end, "")[:1].isdigit() for end in ("rx", "tx"))):
            found.skipped.append(number)
            continue
        try:
            row = _channel(cells, chirp="rtonefreq" in table.found)
        except _BadCell as bad:
            column = table.name(bad.key) if bad.key in table.found else ""
            problems.append(Problem(str(bad), number, column))
            continue
        key = digest([row["channel"], row["name"], row["rx"], row["tx"]])
        met[key] += 1
        found.channels.append(row | {"key": f"{key}-{met[key]}"})
    if problems:
        raise Unreadable(*problems)
    if not 0 < len(found.channels) <= ROW_LIMIT:
        raise Unreadable(f"It lists {len(found.channels):,} channels. List from 1 to {ROW_LIMIT:,}")
    return found


class _BadCell(Exception):
    def __init__(self, key: str, cause: str) -> None:
        super().__init__(cause)
        self.key = key


def _find_further_columns(table: Table) -> None:
    """Both columns may be headed "N/W", so each goes with the frequency before it."""
    widths = [n for n, head in enumerate(table.heads) if tables.heading_key(head) in _WIDTH_HEADS]
    for end in ("rx", "tx"):
        after = [n for n in widths if n > table.found.get(end, -1)] or widths
        if after:
            table.found[f"{end}_width"] = after[0]
    if any(len(cells) > len(table.heads) for _, cells in table.body):
        table.found["aside"] = len(table.heads)
    if "tone" in table.found and "rtonefreq" not in table.found:
        table.found.setdefault("tx_tone", table.found["tone"])


def _channel(cells: Row, *, chirp: bool) -> Row:
    for key in (key for key, text in cells.items() if len(text) > TEXT_LIMIT // 2):
        raise _BadCell(key, f"it is over {TEXT_LIMIT // 2:,} characters")
    said = ("channel", "configuration", "users", "rx_tone", "tx_tone", "mode", "remarks")
    row = {name: cells.get(name, "") for name in said}
    if chirp:
        cells = cells | dict.fromkeys(
            ("rx_width", "tx_width"), _CHIRP_WIDTHS.get(row["mode"].upper(), "")
        )
        row |= _chirp_tones(cells) | _chirp_mode(cells)
    row |= {end: _frequency(cells, end) for end in ("rx", "tx")}
    if chirp and not row["rx"][:1].isdigit():
        # CHIRP has no trunked systems, for which words would do.
        raise _BadCell("rx", f"{quoted(row['rx'])} is not a frequency in MHz")
    if not row["tx"] and row["rx"][:1].isdigit() and (chirp or "offset" in cells):
        row |= _from_offset(cells, row["rx"])
    for end in ("rx_tone", "tx_tone"):
        row[end] = _tone(row[end])
    if "deleted" in cells.get("aside", "").lower():
        # The sheet strikes such a row through, which a CSV cannot show.
        row["remarks"] = joined(row["remarks"], cells["aside"], by="; ")
    display, name = cells.get("display", ""), cells.get("name", "")
    both = f"{name} ({display})" if name and display and name != display else name or display
    return row | {"name": both or row["rx"] or row["tx"]}


def _frequency(cells: Row, end: str) -> str:
    typed, width = cells.get(end, ""), cells.get(f"{end}_width", "")[:1].upper()
    try:
        written = frequencies.parse(typed) if typed.strip("-–—") else ""
    except ValueError:
        raise _BadCell(end, f"{quoted(typed)} is not a frequency in MHz") from None
    bare = written.replace(".", "").isdigit()
    return f"{written} {width}" if width in {"N", "W"} and bare else written


def _tone(text: str) -> str:
    """A spreadsheet drops the ".0" of 100.0, and some write a comma. A NAC is left as it is."""
    whole, _, tenth = text.replace(",", ".").partition(".")
    numeric = whole.isascii() and whole.isdigit() and len(whole) <= 3 and whole[0] != "0"
    if numeric and (tenth.isdigit() or whole in {"67", "77", "100", "123", "150"}):
        return f"{whole}.{tenth.rstrip('0') or 0}"
    return text


def _from_offset(cells: Row, rx: str) -> Row:
    duplex, offset = cells.get("duplex", "").lower(), cells.get("offset", "0").replace(",", ".")
    if duplex == "off":
        return {"tx": "", "configuration": "Receive only"}
    heard, _, width = rx.partition(" ")
    if "rtonefreq" in cells and not duplex:
        return {"tx": rx, "configuration": cells.get("configuration") or "Simplex"}
    try:
        step = Decimal(offset.lower().removesuffix("mhz").strip())
        if duplex not in {"+", "-", "split"} and (duplex or (step and offset[0] not in "+-")):
            raise _BadCell("duplex", "say whether the offset is +, - or split")
        sent = (
            step if duplex == "split" else Decimal(heard) + (-abs(step) if duplex == "-" else step)
        )
        tx = frequencies.written(sent, width)
    except (InvalidOperation, ValueError):
        raise _BadCell("offset", f"{quoted(offset)} is not an offset in MHz") from None
    return {
        "tx": tx,
        "configuration": cells.get("configuration") or ("Simplex" if tx == rx else "Repeater"),
    }


def _chirp_tones(cells: Row) -> Row:
    """Which of its columns count depends on the tone mode. The rest hold defaults."""
    polarity = cells.get("dtcspolarity", "NN").upper().replace("R", "I").ljust(2, "N")

    def code(column: str, side: int) -> str:
        return f"D{cells.get(column, '').zfill(3)}{polarity[side]}"

    mode, crossed = (
        cells.get("tone", "").upper(),
        cells.get("crossmode", "").upper().partition("->"),
    )
    sent, heard = cells.get("rtonefreq", ""), cells.get("ctonefreq", "")
    ends = {
        "": ("", ""),
        "TONE": (sent, ""),
        "TSQL": (heard, heard),
        "DTCS": (code("dtcscode", 0), code("dtcscode", 1)),
        "TSQL-R": ("", f"{heard} reversed"),
        "DTCS-R": ("", f"{code('dtcscode', 1)} reversed"),
        "CROSS": (
            {"TONE": sent, "DTCS": code("dtcscode", 0)}.get(crossed[0], ""),
            {"TONE": heard, "DTCS": code("rxdtcscode", 1)}.get(crossed[2], ""),
        ),
    }
    if mode not in ends:
        raise _BadCell("tone", f"{quoted(cells['tone'])} is not one of CHIRP’s tone modes")
    return {"tx_tone": ends[mode][0], "rx_tone": ends[mode][1] or "CSQ"}


def _chirp_mode(cells: Row) -> Row:
    mode = cells.get("mode", "").upper()
    unusual = "" if mode in {"FM", "NFM"} else mode
    return {
        "mode": "D" if mode in _CHIRP_DIGITAL else "A",
        "remarks": joined(unusual, cells.get("remarks"), by="; "),
    }
