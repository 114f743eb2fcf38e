"""Which encoding a text file is in."""

import codecs
import re

from fieldapp.web.importing.problems import Problem, Unreadable

ENCODINGS = {
    "utf-8": "UTF-8",
    "cp1252": "Windows, Western",
    "mac_roman": "Macintosh",
    "cp850": "MS-DOS, Western",
    "cp1250": "Windows, Central European",
    "cp1251": "Windows, Cyrillic",
    "cp1253": "Windows, Greek",
    "cp1254": "Windows, Turkish",
    "cp1255": "Windows, Hebrew",
    "cp1256": "Windows, Arabic",
    "cp932": "Windows, Japanese",
    "gb18030": "Windows, simplified Chinese",
    "cp949": "Windows, Korean",
}
# UTF-32's mark starts with UTF-16's.
_MARKS = (
    *((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32")),
    *((codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WESTERN = ("cp1252", "mac_roman", "cp850")
_SMALL, _CAPITAL = "áàâäãåæçéèêëíìîïñóòôöõøœúùûüšž", "ÁÀÂÄÃÅÆÇÉÈÊËÍÌÎÏÑÓÒÔÖÕØŒÚÙÛÜŠŽ"
# Where characters past ASCII turn up in Western names. Read in the wrong code page, they do not.
_LIKELY = re.compile(
    rf"(?<![A-Z]{{2}})[{_SMALL}](?![A-Z])|(?<![a-z])[{_CAPITAL}]|(?<=[^\W\d])[’ß]|\xa0"
    r"|(?<![^\W\d])[\u2018“°º€£½¼¾§©®•×]|[”…°º](?![^\W\d])|[–—](?![a-z])"
)
_RUN = re.compile(r"[^\0-\x7f\xa0]{4}")
_SAMPLE = 200_000


def decode(data: bytes, chosen: str = "") -> tuple[str, str]:
    """The text, and a note if its encoding had to be judged from how it reads."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), "")
    if encoding := marked or chosen or _wide(data) or _declared(data):
        return _strictly(data, encoding), ""
    # Fixed-width exports pad with a few of these. A picture or a program is full of them.
    if data.count(0) * 50 > len(data) or data.startswith((b"\x89PNG", b"\xff\xd8")):
        raise Unreadable("This is not a CSV, xlsx or XML file. Save the list as one of those")
    try:
        return data.decode(), ""
    except UnicodeDecodeError:
        if re.search(rb"[\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]", data):
            # UTF-8 in places, so no code page would read all of it rightly.
            _strictly(data, "utf-8")
    encoding = _judge(data)
    note = f"Letters were read as {ENCODINGS[encoding]} text. Check names with accents."
    return _strictly(data, encoding), note


def _wide(data: bytes) -> str:
    """UTF-16 with no mark has a zero in every other byte of plain letters."""
    start = data[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if not start or max(even, odd) * 4 < len(start):
        return ""
    return "utf-16-le" if odd > even else "utf-16-be"


def _declared(data: bytes) -> str:
    """The code page that XML names. Files that say ISO 8859-1 are nearly always Windows’."""
    named = re.match(rb"(?i)\s*<\?xml[^>]*encoding=.(?:(iso-8859-1)\b|windows-(125[0-8]))", data)
    return f"cp{(named[2] or b'1252').decode()}" if named else ""


def _judge(data: bytes) -> str:
    """Detectors need more text than a roster has, so the likeliest code pages are tried first."""
    lines = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE]
    odd = {name: _oddness(lines.decode(name, errors="replace")) for name in _WESTERN}
    best = min(odd, key=lambda name: odd[name])
    if odd[best] <= 0.1:
        return best
    from charset_normalizer import from_bytes

    found = from_bytes(data[:_SAMPLE], cp_isolation=list(ENCODINGS)).best()
    if found and found.encoding in ENCODINGS and found.coherence > 0:
        return found.encoding
    row = next(n for n, line in enumerate(data.splitlines(), 1) if not line.isascii())
    cause = (
        "it is not clear which letters these are. Save the file as "
        "CSV UTF-8, or choose its encoding"
    )
    raise Unreadable(Problem(cause, row))


def _oddness(text: str) -> float:
    def foreign(words: str) -> int:
        return len(words) - len(words.encode("ascii", "ignore"))

    return (foreign(_LIKELY.sub("", text)) + 4 * len(_RUN.findall(text))) / max(foreign(text), 1)


def _strictly(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        row = data[: error.start].decode(encoding, errors="replace").count("\n") + 1
        name = ENCODINGS.get(encoding, encoding.upper().removesuffix("-SIG"))
        cause = f"this is not {name} text like the rest. Retype it, and save the file as CSV UTF-8"
        raise Unreadable(Problem(cause, row)) from None
