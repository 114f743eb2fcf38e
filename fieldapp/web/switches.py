"""Conditions under which a part of a page shows, which the phone judges with no signal.

The server draws every state that a waiting entry or the clock could bring about, and
static/js/pending.js switches among them. templates/web/parts/pending.html has the same for use in
a template.
"""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from fieldapp.core import clock
from fieldapp.web.templating import entry_query, milliseconds


class Switch(NamedTuple):
    # The attributes of the element that shows or hides.
    attributes: dict[str, str]
    # Whether it shows now, on a phone where nothing is waiting.
    is_on: bool


def until(kinds: str | Sequence[str], last: str = "", **fields: str | list[str]) -> Switch:
    """Show until an entry of these kinds, with these fields, is waiting on the phone.

    With `last`, the latest such entry must also be of one of the kinds that it names, with spaces
    between. `_since` and `_before` can be given like fields, to bound when the entry happened.
    """
    return Switch({"class": "until", **_pending(kinds, last, fields)}, is_on=True)


def after(kinds: str | Sequence[str], last: str = "", **fields: str | list[str]) -> Switch:
    """Show only when `until` would not."""
    return Switch({"class": "after", "hidden": "", **_pending(kinds, last, fields)}, is_on=False)


def during(start: datetime | None = None, end: datetime | None = None) -> Switch:
    """Show between two moments, by the phone's own clock."""
    now = clock.now()
    is_on = not ((start and now < start) or (end and now >= end))
    span = f"{moment(start) if start else 0} {moment(end) if end else 'Infinity'}"
    return Switch({"data-during": span} | ({} if is_on else {"hidden": ""}), is_on)


def moment(at: datetime) -> str:
    return str(milliseconds(at))


def _pending(
    kinds: str | Sequence[str], last: str, fields: dict[str, str | list[str]]
) -> dict[str, str]:
    found = {"data-pending": entry_query(kinds if isinstance(kinds, str) else list(kinds), fields)}
    return found | ({"data-last": entry_query(last.split(), {})} if last else {})
