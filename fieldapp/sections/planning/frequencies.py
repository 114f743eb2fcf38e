"""Radio frequencies, as the 205 and the 217A write them: "146.9600 W"."""

import re
import unicodedata
from decimal import Decimal

from fieldapp.forms import Text

HOW_TO_TYPE = "Enter a frequency in MHz, like 146.9600 or 154.2800 N"
_TYPED = re.compile(
    r"([0-9]{1,5})(?:[.,]([0-9]{0,9}))? ?(?:MHZ)? ?\(?(N|W|NARROW|WIDE)?\)?", re.ASCII
)
_SCIENTIFIC = re.compile(r"[0-9](\.[0-9]{1,16})?E\+?[0-9]{1,2}")
_HIGHEST = 10_500
# A cycle per second. Past that it is a spreadsheet's rounding error.
_FINEST = Decimal("0.000001")


def parse(typed: str) -> str:
    """Words are a trunked system's name, which the booklet allows in place of a frequency."""
    if typed[:1].isalpha():
        return typed
    plain = unicodedata.normalize("NFKC", typed).upper()
    if _SCIENTIFIC.fullmatch(plain):
        return written(Decimal(plain))
    found = _TYPED.fullmatch(plain)
    if not found:
        raise ValueError(HOW_TO_TYPE)
    return written(Decimal(f"{found[1]}.{found[2] or 0}"), (found[3] or "")[:1])


def written(megahertz: Decimal, width: str = "") -> str:
    """Four decimals. A 6.25 kHz channel keeps its fifth, since without it it is another one."""
    if not _FINEST <= megahertz <= _HIGHEST:
        raise ValueError(HOW_TO_TYPE)
    whole, _, fraction = f"{megahertz.quantize(_FINEST):f}".partition(".")
    return f"{whole}.{fraction.rstrip('0').ljust(4, '0')} {width}".strip()


class Frequency(Text):
    def parse(self, typed: str) -> str:
        return parse(super().parse(typed))
