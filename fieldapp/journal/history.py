"""Reads the journal back, showing each reader only the entries that they may see."""

import json
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from zoneinfo import ZoneInfo

from fieldapp.core import db
from fieldapp.core.access.actor import Actor
from fieldapp.forms import Choice, Choices, Input, Rows, When
from fieldapp.journal.kinds import KINDS, may_read
from fieldapp.journal.models import Entry, EntryBase

PAGE = 500
MAX_HISTORY_ENTRIES = 200
_NO_ID = "?"


@dataclass
class EntryDescription:
    """An entry, described in the words of its form.

    With `everything`, the answers include the values that the form could not parse.
    """

    entry: EntryBase
    zone: ZoneInfo
    everything: bool = False

    @property
    def title(self) -> str:
        kind = KINDS.get(self.entry.kind)
        return kind.form.title if kind else f"Unknown kind “{self.entry.kind}”"

    @cached_property
    def answers(self) -> list[tuple[str, str]]:
        """The entry's labels and values, less those that an edit left unchanged."""
        entry = self.entry
        kind = KINDS.get(entry.kind)
        if kind is None:
            return _raw_answers(entry, set())
        form = kind.form(entry.fields, self.zone, entry.made_at)
        unchanged = _unchanged_fields(entry)
        fields = [field for field in form if isinstance(field, Input)]
        answers = [
            (str(field.label.text), answer)
            for field in fields
            if field.name not in unchanged and (answer := _format_answer(field))
        ]
        # Values for fields that the form no longer has are always shown.
        unread = {f.name for f in fields if self.everything and f.process_errors and not f.typed}
        return answers + _raw_answers(entry, {field.name for field in fields} - unread)


def page_after(actor: Actor, seq: int) -> tuple[list[Entry], int | None]:
    """Return a page of readable entries after `seq`, and the next page's `seq` if there is one."""
    later = Entry.select().where(Entry.incident == actor.incident.id, Entry.seq > seq)
    entries = db.load_related(list(later.order_by(Entry.seq).limit(PAGE + 1)), Entry.author)
    readable = [entry for entry in entries[:PAGE] if may_read(actor, entry)]
    return readable, entries[PAGE - 1].seq if len(entries) > PAGE else None


def entries_about(
    actor: Actor, subjects: Collection[str], family: tuple[str, ...], also: Collection[str] = ()
) -> list[EntryDescription]:
    """Return the latest readable entries about `subjects`, oldest first.

    Only kinds whose names start with a prefix in `family` count. `also` has the ids of more entries
    to include.
    """
    kinds = [name for name in KINDS if name.startswith(family)]
    # SQLite would scan the incident's whole journal if a list were empty, or if it could use the
    # index on the incident. The dummy id and the `concat` prevent each.
    about = (Entry.subject << [*subjects, _NO_ID]) | (Entry.id << [*also, _NO_ID])
    here = Entry.incident.concat("") == actor.incident.id
    found = Entry.select().where(about, here, Entry.kind << kinds).order_by(Entry.seq.desc())
    latest = db.load_related(list(found.limit(MAX_HISTORY_ENTRIES)), Entry.author)
    return [describe(actor, entry) for entry in reversed(latest) if may_read(actor, entry)]


def describe(actor: Actor, entry: EntryBase, *, everything: bool = False) -> EntryDescription:
    return EntryDescription(entry, actor.incident.zone, everything)


def _unchanged_fields(entry: EntryBase) -> set[str]:
    try:
        seen = dict(json.loads(entry.fields.get("seen", "{}")))
    except (ValueError, TypeError, RecursionError):
        return set()
    return {name for name, value in seen.items() if entry.fields.get(name) == value}


def _format_answer(field: Input) -> str:
    if isinstance(field, Rows):
        return "; ".join(", ".join(filter(None, row.values())) for row in field.data)
    if isinstance(field, Choices):
        return ", ".join(field.options[key] for key in field.data if key in field.options)
    if isinstance(field, Choice):
        return field.options.get(field.data, field.typed) if field.fixed else ""
    if isinstance(field, When):
        return f"{field.day} {field.typed}".strip()
    return field.typed if field.control in {"text", "textarea", "count", "tick", "date"} else ""


def _raw_answers(entry: EntryBase, skipped: set[str]) -> list[tuple[str, str]]:
    """Return the entry's values as they were sent, except for the fields in `skipped`."""
    return [
        (name, value if isinstance(value, str) else ", ".join(value))
        for name, value in entry.fields.items()
        if any(value) and not any(name == own or name.startswith(f"{own}_") for own in skipped)
    ]
