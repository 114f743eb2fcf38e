"""Detecting the encoding of a text file, and decoding it."""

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
# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WESTERN = ("cp1252", "mac_roman", "cp850")
_SMALL, _CAPITAL = "áàâäãåæçéèêëíìîïñóòôöõøœúùûüšž", "ÁÀÂÄÃÅÆÇÉÈÊËÍÌÎÏÑÓÒÔÖÕØŒÚÙÛÜŠŽ"
# Matches characters outside ASCII in the places where Western names and notes have them. Text that
# is decoded with the wrong code page has them in other places.
_LIKELY_NON_ASCII = re.compile(
    rf"(?<![A-Z]{{2}})[{_SMALL}](?![A-Z])|(?<![a-z])[{_CAPITAL}]|(?<=[^\W\d])[’ß]|\xa0"
    r"|(?<![^\W\d])[\u2018“°º€£½¼¾§©®•×]|[”…°º](?![^\W\d])|[–—](?![a-z])"
)
_NON_ASCII_RUN = re.compile(r"[^\0-\x7f\xa0]{4}")
_SAMPLE_BYTES = 200_000


def decode(data: bytes, chosen: str = "") -> tuple[str, str]:
    """Return the text, and a note for the user if its encoding had to be guessed.

    A byte-order mark overrides the encoding that the user has `chosen`.
    """
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "")
    if encoding := marked or chosen or _unmarked_utf16(data) or _xml_encoding(data):
        return _decode_strictly(data, encoding), ""
    # A fixed-width export may pad with a few zero bytes. A picture or a program is full of them.
    if data.count(0) * 50 > len(data) or data.startswith((b"\x89PNG", b"\xff\xd8")):
        raise Unreadable("This is not a CSV, xlsx or XML file. Save the list as one of those")
    try:
        return data.decode(), ""
    except UnicodeDecodeError:
        if re.search(rb"[\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]", data):
            # Part of the file is UTF-8, so no code page can read all of it. This call raises an
            # error that names the bad row.
            _decode_strictly(data, "utf-8")
    encoding = _guess_encoding(data)
    note = f"Letters were read as {ENCODINGS[encoding]} text. Check names with accents."
    return _decode_strictly(data, encoding), note


def _unmarked_utf16(data: bytes) -> str:
    """Return the variant of UTF-16 that the data is in, or "".

    With no byte-order mark, it shows in the zero that plain letters have in every other byte.
    """
    start = data[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if not start or max(even, odd) * 4 < len(start):
        return ""
    return "utf-16-le" if odd > even else "utf-16-be"


def _xml_encoding(data: bytes) -> str:
    """Return the code page that an XML declaration names, or "".

    A file that declares ISO 8859-1 is nearly always in Windows-1252.
    """
    named = re.match(rb"(?i)\s*<\?xml[^>]*encoding=.(?:(iso-8859-1)\b|windows-(125[0-8]))", data)
    return f"cp{(named[2] or b'1252').decode()}" if named else ""


def _guess_encoding(data: bytes) -> str:
    """Return the likeliest code page, or refuse the file if that is unclear.

    A general detector needs more text than a roster has, so the Western code pages are tried first.
    """
    lines = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    odd = {name: _oddness(lines.decode(name, errors="replace")) for name in _WESTERN}
    best = min(odd, key=lambda name: odd[name])
    if odd[best] <= 0.1:
        return best
    from charset_normalizer import from_bytes

    found = from_bytes(data[:_SAMPLE_BYTES], cp_isolation=list(ENCODINGS)).best()
    if found and found.encoding in ENCODINGS and found.coherence > 0:
        return found.encoding
    row = next(n for n, line in enumerate(data.splitlines(), 1) if not line.isascii())
    cause = (
        "it is not clear which letters these are. Save the file as "
        "CSV UTF-8, or choose its encoding"
    )
    raise Unreadable(Problem(cause, row))


def _oddness(text: str) -> float:
    """Score how unlikely the text's non-ASCII characters are in a Western language. 0 is best."""

    def count_non_ascii(words: str) -> int:
        return len(words) - len(words.encode("ascii", "ignore"))

    return (
        count_non_ascii(_LIKELY_NON_ASCII.sub("", text)) + 4 * len(_NON_ASCII_RUN.findall(text))
    ) / max(count_non_ascii(text), 1)


def _decode_strictly(data: bytes, encoding: str) -> str:
    """Decode the data, or refuse it and name the first row that is not in this encoding."""
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        row = data[: error.start].decode(encoding, errors="replace").count("\n") + 1
        name = ENCODINGS.get(encoding, encoding.upper().removesuffix("-SIG"))
        cause = f"this is not {name} text like the rest. Retype it, and save the file as CSV UTF-8"
        raise Unreadable(Problem(cause, row)) from None
