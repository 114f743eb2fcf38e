"""Parsing, formatting and fields for money and hours. Nothing here uses floating point."""

import re
from decimal import Decimal
from fractions import Fraction
from math import floor
from typing import Any

from fieldapp.desk.parts import Computed
from fieldapp.forms import Text, ValueType

_NUMBER = r"(?:\d{1,3}(?:,\d{3}){1,3}|\d{1,12})?(?:\.\d{1,4})?"
_DECIMAL_KEYS = {"inputmode": "decimal", "autocomplete": "off"}


def round_to_cents(amount: Fraction) -> Decimal:
    """Round an amount of dollars to the cent. Half a cent rounds up."""
    return Decimal(floor(amount * 100 + Fraction(1, 2))).scaleb(-2)


def format_dollars(stored: str) -> str:
    return f"${Decimal(stored):,f}" if stored else ""


def parse_hours(stored: str) -> Fraction:
    """Parse stored hours, such as "12", "12.5" or "12:30"."""
    whole, _, parse_minutes = stored.partition(":")
    return Fraction(whole or 0) + Fraction(int(parse_minutes or 0), 60)


def parse_minutes(stored: str) -> int:
    """Parse stored hours, and return them as the nearest whole number of minutes."""
    whole, _, rest = stored.partition(":")
    return (
        60 * int(whole) + int(rest or 0) if whole.isdecimal() else round(parse_hours(stored) * 60)
    )


def format_hours(total_minutes: int) -> str:
    """Format minutes like "48" or "12:20", since a third of an hour has no exact decimal."""
    whole, rest = divmod(total_minutes, 60)
    return f"{whole}:{rest:02}" if rest else str(whole)


class Money(Text):
    """A field for an amount of dollars. It allows four decimals, as fuel and mileage rates need."""

    value_type = ValueType(
        "Money",
        "An amount in dollars with up to four decimals, like `100`, `0.655` or `$1,250.50`.",
        pattern=r"(\$ *)?([0-9]{1,3}(,[0-9]{3}){1,3}|[0-9]{1,12})?(\.[0-9]{1,4})?",
    )

    def __init__(self, label: str, **options: Any) -> None:
        super().__init__(label, attrs=_DECIMAL_KEYS, **options)

    def parse(self, typed: str) -> str:
        bare = typed.removeprefix("$").strip()
        if not (bare and re.fullmatch(_NUMBER, bare, re.ASCII)):
            raise ValueError("Enter an amount like 100 or 1,250.50")
        whole, _, fraction = bare.replace(",", "").partition(".")
        return f"{int(whole or 0)}.{fraction.rstrip('0').ljust(2, '0')}"

    def shown(self, stored: str) -> str:
        return format_dollars(stored)


class Sum(Computed):
    """A calculated amount, which is shown in dollars."""

    def shown(self, stored: str) -> str:
        return format_dollars(stored)


class Hours(Text):
    """A field for a number of hours, typed like 12, 12.5 or 12:30."""

    value_type = ValueType(
        "Hours",
        "A number of hours, like `12`, `12.5` or `12:30`.",
        pattern=r"[0-9]{1,7}(:[0-5][0-9]|\.[0-9]{1,4})?|\.[0-9]{1,4}",
    )

    def __init__(self, label: str, **options: Any) -> None:
        super().__init__(label, attrs=_DECIMAL_KEYS, **options)

    def parse(self, typed: str) -> str:
        if not re.fullmatch(r"\d{1,7}(?::[0-5]\d|\.\d{1,4})?|\.\d{1,4}", typed, re.ASCII):
            raise ValueError("Enter hours like 12, 12.5 or 12:30")
        return typed
