"""What the font can print, and how much room it takes."""

import re
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

FONTS = Path(__file__).parent / "fonts"
# Matches what `printable` puts in place of a character.
STAND_IN = re.compile(r"\[U\+[0-9A-F]{4,6}\b")
# An allowance for the few pairs of letters that kerning widens. Kerning cannot be turned off,
# because Typst then fails on Hebrew.
_KERNING = 1.02
_PLAIN_ASCII = re.compile(r"[ -~\n]*")


def printable(text: str) -> str:
    """Replace each character that is invisible or not in the font with its Unicode number."""
    if _PLAIN_ASCII.fullmatch(text):
        return text
    spaced = unicodedata.normalize("NFC", text).replace("\t", " ")
    return "".join(map(_printable_character, spaced))


def shorten(text: str, limit: int = 200) -> str:
    """Return a text, or its start and an ellipsis if it has over `limit` characters."""
    return text if len(text) <= limit else f"{text[: limit - 1]}…"


def wrap(text: str, width: float, size: float) -> list[str]:
    """Break printable text into lines of `width` points, inside a word only where it must."""
    room, lines = width / size / _KERNING, []
    for paragraph in text.split("\n"):
        line, used = "", 0.0
        for word in paragraph.split(" "):
            needs = _width(word)
            if line and used + _width(" ") + needs > room:
                lines.append(line)
                line, used = "", 0.0
            elif line:
                line, used = f"{line} ", used + _width(" ")
            for piece in [word] if needs <= room else _split_long_word(word, room):
                if line and used + _width(piece) > room:
                    lines.append(line)
                    line, used = "", 0.0
                line, used = line + piece, used + _width(piece)
        lines.append(line)
    return lines


def splits_a_word(text: str, width: float, size: float) -> bool:
    """Return whether `wrap` would have to break a word other than after a hyphen or slash."""
    return any(_width(part) > width / size / _KERNING for part in re.split(r"\s|(?<=[-/])", text))


def _split_long_word(word: str, room: float) -> list[str]:
    """Split a word after its hyphens and slashes, and into letters where that is not enough."""
    parts = re.split(r"(?<=[-/])", word)
    return [piece for part in parts for piece in ([part] if _width(part) <= room else part)]


@lru_cache(maxsize=4096)
def _printable_character(character: str) -> str:
    category = unicodedata.category(character)
    if character == "\n" or (
        character in _character_widths() and category not in {"Cc", "Cf", "Zl", "Zp"}
    ):
        return character
    if category == "Zs":
        return " "
    name = unicodedata.name(character, "").lower() if category == "So" else ""
    return f"[U+{ord(character):04X}{name and ' '}{name}]"


@lru_cache(maxsize=4096)
def _width(word: str) -> float:
    widths = _character_widths()
    return sum(widths[character] for character in word)


@cache
def _character_widths() -> dict[str, float]:
    """Return the width in ems of every character in the font."""
    from fontTools.ttLib import TTFont

    with TTFont(FONTS / "LiberationSans-Regular.ttf", lazy=True) as font:
        em, advances = vars(font["head"])["unitsPerEm"], font["hmtx"]
        glyphs = font.getBestCmap() or {}
        return {chr(code): advances[name][0] / em for code, name in glyphs.items()}
