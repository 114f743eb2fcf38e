"""Money and hours, with no floating point in them."""

import re
from decimal import Decimal
from fractions import Fraction
from math import floor
from typing import Any

from fieldapp.desk.parts import Computed
from fieldapp.forms import Text

_NUMBER = r"(?:\d{1,3}(?:,\d{3}){1,3}|\d{1,12})?(?:\.\d{1,4})?"
_DECIMAL_KEYS = {"inputmode": "decimal", "autocomplete": "off"}


def cents(amount: Fraction) -> Decimal:
    """Half a cent rounds up."""
    return Decimal(floor(amount * 100 + Fraction(1, 2))).scaleb(-2)


def dollars(kept: str) -> str:
    return f"${Decimal(kept):,f}" if kept else ""


def hours(kept: str) -> Fraction:
    whole, _, minutes = kept.partition(":")
    return Fraction(whole or 0) + Fraction(int(minutes or 0), 60)


def minutes(kept: str) -> int:
    """To the nearest."""
    whole, _, rest = kept.partition(":")
    return 60 * int(whole) + int(rest or 0) if whole.isdecimal() else round(hours(kept) * 60)


def as_hours(minutes: int) -> str:
    """Like "48" or "12:20", since a third of an hour has no exact decimal."""
    whole, rest = divmod(minutes, 60)
    return f"{whole}:{rest:02}" if rest else str(whole)


class Money(Text):
    """A rate may have four decimals, as fuel and mileage do."""

    def __init__(self, label: str, **options: Any) -> None:
        super().__init__(label, attrs=_DECIMAL_KEYS, **options)

    def parse(self, typed: str) -> str:
        bare = typed.removeprefix("$").strip()
        if not (bare and re.fullmatch(_NUMBER, bare, re.ASCII)):
            raise ValueError("Enter an amount like 100 or 1,250.50")
        whole, _, fraction = bare.replace(",", "").partition(".")
        return f"{int(whole or 0)}.{fraction.rstrip('0').ljust(2, '0')}"

    def shown(self, kept: str) -> str:
        return dollars(kept)


class Sum(Computed):
    def shown(self, kept: str) -> str:
        return dollars(kept)


class Hours(Text):
    def __init__(self, label: str, **options: Any) -> None:
        super().__init__(label, attrs=_DECIMAL_KEYS, **options)

    def parse(self, typed: str) -> str:
        if not re.fullmatch(r"\d{1,7}(?::[0-5]\d|\.\d{1,4})?|\.\d{1,4}", typed, re.ASCII):
            raise ValueError("Enter hours like 12, 12.5 or 12:30")
        return typed
