"""Parses an entry from a request, trusting nothing about its shape."""

import json
import uuid
from dataclasses import dataclass, field
from datetime import datetime

from fieldapp.core import clock
from fieldapp.forms import TEXT_LIMIT, Values, clean
from fieldapp.forms.fields import ID_PATTERN, TOO_LONG
from fieldapp.journal.outcomes import Errors, Refused

BATCH_ENTRIES = 200
BATCH_BYTES = 2 * 1024 * 1024
FIELD_LIMIT = 500


@dataclass(frozen=True)
class Envelope:
    """An entry as its sender gave it, before it is applied."""

    kind: str
    fields: Values
    made_at: datetime = field(default_factory=clock.now)
    id: str = field(default_factory=lambda: str(uuid.uuid4()))
    # The sender says that the entry dates from before a restore.
    resent: bool = False
    # The stamp from when it was first applied, not yet verified. See `journal.stamps`.
    stamp: str = ""
    # The id of a refused entry that this one corrects.
    fixes: str = ""
    # What is wrong with its shape. An entry with faults is refused, but still stored.
    faults: Errors = field(default_factory=dict)
    # The length of the journal as the page that it was saved on knew it.
    known: int | None = None


def read(raw: object, incident_id: str) -> Envelope:
    """Parse an entry. Raise `Refused` only if it cannot even be stored as a refused entry."""
    if not isinstance(raw, dict):
        raise Refused("entry", "Send each entry as a JSON object")
    entry_id = raw.get("id")
    if not isinstance(entry_id, str) or not ID_PATTERN.fullmatch(entry_id):
        raise Refused("id", "Give the entry an id of up to 64 letters, digits and hyphens")
    if raw.get("incident", incident_id) != incident_id:
        raise Refused("incident", "This token belongs to another incident")
    fields, faults = read_fields(raw.get("fields", {}))
    made_at = read_instant(raw.get("made_at"))
    if made_at is None:
        faults["made_at"] = ["Give the time of saving like 2026-08-23T20:41:07Z"]
    return Envelope(
        kind=_as_text(raw.get("kind"))[:64],
        fields=fields,
        made_at=made_at or clock.now(),
        id=entry_id,
        resent=raw.get("resent") is True,
        stamp=_as_text(raw.get("stamp", "")),
        fixes=_as_text(raw.get("fixes", ""))[:64],
        faults=faults,
        known=known if type(known := raw.get("known")) is int and 0 <= known < 2**31 else None,
    )


def read_instant(raw: object) -> datetime | None:
    """Parse a sender's time. If its clock is centuries out, clamp it to the years we can show."""
    moment = clock.parse_instant(raw) if isinstance(raw, str) else None
    if moment and moment.year not in clock.YEARS:
        return moment.replace(min(max(moment.year, clock.YEARS[0]), clock.YEARS[-1]), 1, 1)
    return moment


def read_fields(raw: object) -> tuple[Values, Errors]:
    """Return an entry's fields as clean text, and the faults in their shape."""
    if not isinstance(raw, dict) or len(raw) > FIELD_LIMIT:
        problem = f"Send the fields as a JSON object of {FIELD_LIMIT} or fewer"
        return {"fields": _as_text(raw)}, {"fields": [problem]}
    fields: dict[str, str | list[str]] = {}
    faults: Errors = {}
    for key, value in raw.items():
        name = clean(key)
        items = value if isinstance(value, list) else [value]
        texts = [_as_text(item) for item in items]
        fields[name] = texts if isinstance(value, list) else texts[0]
        if not all(isinstance(item, str) for item in items):
            faults[name] = ["Send this as a string, or a list of strings"]
        elif name != "seen" and any(len(text) > TEXT_LIMIT for text in texts):
            # "seen" repeats a whole record, so only the size of the batch bounds it.
            faults[name] = [TOO_LONG]
    return fields, faults


def _as_text(value: object) -> str:
    try:
        return clean(value) if isinstance(value, str) else json.dumps(value)
    except RecursionError:
        return "(nested too deeply to keep)"
