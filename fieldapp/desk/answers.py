"""Converting a desk form's answers between fields, stored strings and the text that people read."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from zoneinfo import ZoneInfo

from wtforms import Field

from fieldapp.core import clock
from fieldapp.desk.parts import Part, Row
from fieldapp.forms import Choice, Choices, Day, Input, Tick, When


def to_stored_text(field: Field) -> str:
    """Return a field's answer as the string that is stored for it."""
    data = field.data
    if isinstance(data, bool):
        return "yes" if data else ""
    if isinstance(data, datetime):
        return clock.iso(data)
    if isinstance(data, list):
        return " ".join(data)
    return "" if data is None else str(data)


def to_form_values(
    part: Part, row: Mapping[str, str], zone: ZoneInfo
) -> dict[str, str | list[str]]:
    """Return the values that fill a part's dialog with a row's stored answers."""
    values: dict[str, str | list[str]] = {}
    for name in part.typed:
        field, text = part.inputs[name], row.get(name, "")
        if isinstance(field, When) and (moment := clock.parse_instant(text)):
            local = moment.astimezone(zone)
            values |= {name: f"{local:%H%M}", f"{name}_date": local.date().isoformat()}
        elif text:
            values[name] = text.split() if isinstance(field, Choices) else text
    return values


def format_answer(field: Input, row: Row, zone: ZoneInfo, *, on_paper: bool = False) -> str:
    """Return a row's answer to a field as people read it, on screen or on paper."""
    text = row.get(field.name, "")
    if not text:
        return ""
    if isinstance(field, When):
        moment = datetime.fromisoformat(text)
        return f"{moment.astimezone(zone):%m/%d/%Y %H%M}" if on_paper else clock.show(moment, zone)
    if isinstance(field, Day):
        day = date.fromisoformat(text)
        return f"{day:%m/%d/%Y}" if on_paper else clock.show_date(clock.midnight(day, zone), zone)
    if isinstance(field, Tick):
        return "Yes"
    if isinstance(field, Choice | Choices):
        return ", ".join(field.options.get(key, key) for key in text.split())
    return field.shown(text)


def joined(*words: str | None, by: str = ", ") -> str:
    """Join those of the words that are not empty."""
    return by.join(filter(None, words))


def total(rows: Iterable[Row], name: str) -> int:
    """Return the sum of one field over rows, counting an empty answer as 0."""
    return sum(int(row.get(name) or 0) for row in rows)
