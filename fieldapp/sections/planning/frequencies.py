"""Parses radio frequencies, and formats them as the 205 and the 217A do: "146.9600 W"."""

import re
import unicodedata
from decimal import Decimal

from fieldapp.forms import Text, ValueType

HOW_TO_TYPE = "Enter a frequency in MHz, like 146.9600 or 154.2800 N"
_TYPED = re.compile(
    r"([0-9]{1,5})(?:[.,]([0-9]{0,9}))? ?(?:MHZ)? ?\(?(N|W|NARROW|WIDE)?\)?", re.ASCII
)
_SCIENTIFIC = re.compile(r"[0-9](\.[0-9]{1,16})?E\+?[0-9]{1,2}")
_MAX_MEGAHERTZ = 10_500
# One hertz, in MHz. Anything finer is a spreadsheet's rounding error.
_RESOLUTION = Decimal("0.000001")


def parse(typed: str) -> str:
    """Return a typed frequency in its standard format, or raise `ValueError`.

    Text that starts with a letter is returned as it is. It names a trunked system, which the ICS
    forms booklet allows in place of a frequency.
    """
    if typed[:1].isalpha():
        return typed
    plain = unicodedata.normalize("NFKC", typed).upper()
    if _SCIENTIFIC.fullmatch(plain):
        return format_frequency(Decimal(plain))
    found = _TYPED.fullmatch(plain)
    if not found:
        raise ValueError(HOW_TO_TYPE)
    return format_frequency(Decimal(f"{found[1]}.{found[2] or 0}"), (found[3] or "")[:1])


def format_frequency(megahertz: Decimal, width: str = "") -> str:
    """Format a frequency with at least four decimals, followed by its bandwidth, N or W.

    Further decimals are kept, because a 6.25 kHz channel without its fifth is another channel.
    """
    if not _RESOLUTION <= megahertz <= _MAX_MEGAHERTZ:
        raise ValueError(HOW_TO_TYPE)
    whole, _, fraction = f"{megahertz.quantize(_RESOLUTION):f}".partition(".")
    return f"{whole}.{fraction.rstrip('0').ljust(4, '0')} {width}".strip()


class Frequency(Text):
    """A text field for a frequency in MHz, or the name of a trunked system."""

    value_type = ValueType(
        "Frequency",
        "A radio frequency in MHz, up to 10,500, like `146.9600`. It can end in `N` for "
        "narrowband or `W` for wideband. Text that starts with a letter is taken as the name "
        "of a trunked system.",
    )

    def parse(self, typed: str) -> str:
        return parse(super().parse(typed))
