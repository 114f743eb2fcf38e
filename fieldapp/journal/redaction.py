"""Takes an entry's words out of the journal, and keeps them out.

The id of each redacted entry is stored as a `Redacted` row. `sift` gives any entry's fields without
the words of those entries. A redaction passes what is stored through it, and `apply` passes all
that arrives later through it, so the result is the same in any order of arrival.
"""

from collections.abc import Callable, Collection, Iterable
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple

from blinker import Signal

from fieldapp.core import clock, db
from fieldapp.core.db import scrubbing
from fieldapp.core.incidents.models import Incident
from fieldapp.forms import EntryForm, Values
from fieldapp.journal import chain
from fieldapp.journal.context import Context
from fieldapp.journal.envelope import Envelope
from fieldapp.journal.kinds import KINDS
from fieldapp.journal.models import Entry, EntryBase, Redacted, UnappliedEntry

PLACEHOLDER = "[Redacted]"
# How far to look into bundles that are inside bundles. The server applies none that is deeper.
_MAX_DEPTH = 5

# Sent inside a redaction's transaction, for whoever stores copies of pages or files. The sender is
# the incident.
redacted = Signal()


class Notice(NamedTuple):
    """What stands in place of redacted words: who removed them, when, why, and by which entry."""

    by: str
    at: datetime
    reason: str
    entry_id: str
    device_id: str
    seq: int

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Notice":
        return cls(**stored)._replace(at=datetime.fromisoformat(stored["at"]))

    def as_json(self) -> dict[str, Any]:
        return self._asdict() | {"at": clock.iso(self.at)}


class Words(NamedTuple):
    """How to redact one kind of entry. Every field that is not named here is dropped."""

    # The field that is replaced by `PLACEHOLDER`.
    field: str
    # The fields that stay, because the rule needs them to put the entry in its place.
    keeps: tuple[str, ...] = ()
    # A field that names another entry, and stays. If that entry is redacted, so is this one.
    follows: str = ""

    def followed_id(self, fields: Values) -> str:
        return text_of(fields, self.follows) if self.follows else ""

    def removed_from(self, fields: Values) -> Values:
        names = filter(None, (*self.keeps, self.follows))
        kept = {name: fields[name] for name in names if name in fields}
        return kept | {self.field: PLACEHOLDER} if text_of(fields, self.field) else kept


# Given an entry's fields, and a function that sifts one of the entries inside, returns the fields
# with every entry inside sifted.
Container = Callable[[Incident, Values, Callable[[Envelope], Values]], Values]

_words: dict[str, Words] = {}
_containers: dict[type[EntryForm], Container] = {}


def register_words(kind: str, words: Words) -> None:
    """Let entries of this kind be redacted."""
    _words[kind] = words


def register_container(form: type[EntryForm], container: Container) -> None:
    """Say how to sift the entries that are held by any kind whose form is or extends `form`."""
    _containers[form] = container


def text_of(fields: Values, name: str) -> str:
    """Return a field's text as a form reads it, whether it was sent as a string or in a list."""
    return "".join(fields.get(name, "")).strip()


def find_notice(incident: Incident, *entry_ids: str) -> dict[str, Any]:
    """Return the notice, as JSON, of the first of these entries that is redacted, or else {}."""
    if not incident.has_redactions:
        return {}
    rows = (Redacted.with_key(each) for each in entry_ids if each)
    return next((row.notice for row in rows if row and row.incident_id == incident.id), {})


def sift(incident: Incident, entry: Envelope | EntryBase) -> Values:
    """Return the entry's fields without any redacted words. Sifting twice changes nothing more."""
    return _sift(incident, set(), 0, entry) if incident.has_redactions else entry.fields


def is_redacted_copy(kind: str, one: Values, other: Values) -> bool:
    """Return whether either of two entries' fields are what a redaction leaves of the other's.

    After a restore, a phone's redacted copy can come back before the redaction does.
    """
    words = _words.get(kind)
    return bool(words and (words.removed_from(one) == other or words.removed_from(other) == one))


def redact(context: Context, entry_ids: Collection[str], reason: str) -> None:
    """Redact these entries, whether they are applied, refused, held or yet to arrive.

    The entries that follow them are redacted too, and bundles lose their copies. An entry that is
    redacted already keeps its first notice.
    """
    incident, entry = context.incident, context.entry
    name, device_id = context.actor.member.shown_name, context.actor.device_id
    notice = Notice(name, entry.made_at, reason, entry.id, device_id, entry.seq).as_json()
    incident.has_redactions = True
    for entry_id in entry_ids:
        _record(incident, entry_id, notice)
    _sift_unapplied(incident)
    chain.erase(entry, _changes_to_applied(incident, entry_ids))
    redacted.send(incident)
    _request_scrubbing()


def note_arrival(incident: Incident, envelope: Envelope) -> None:
    """If an entry was sifted as it arrived, redact the stored entries that hang on it."""
    if not _find_cause(incident, envelope):
        return
    # The stored row decides, because the envelope may have been refused for using another's id.
    stored = Entry.with_key(envelope.id)
    if stored and stored.incident_id == incident.id and (notice := _find_cause(incident, stored)):
        _record(incident, stored.id, notice)
    if _sift_unapplied(incident):
        _request_scrubbing()


def _request_scrubbing() -> None:
    # Rewriting PostgreSQL's tables would stop every incident that it hosts, for one line.
    if not db.is_shared():
        scrubbing.request()


def _sift(
    incident: Incident, seen_inside: set[str], depth: int, entry: Envelope | EntryBase
) -> Values:
    """Do the work of `sift`. `seen_inside` gathers the redacted ids within one outer entry."""
    fields: Values = entry.fields
    if words := _words.get(entry.kind):
        if words.followed_id(fields) in seen_inside or _find_cause(incident, entry):
            seen_inside.add(entry.id)
            return words.removed_from(fields)
    elif depth < _MAX_DEPTH and (container := _container_for(entry.kind)):
        return container(incident, fields, partial(_sift, incident, seen_inside, depth + 1))
    return fields


def _find_cause(incident: Incident, entry: Envelope | EntryBase) -> dict[str, Any]:
    """Return the notice under which an entry is redacted, itself or by what it hangs on."""
    words = _words.get(entry.kind)
    if words is None:
        return {}
    fixed_by = entry.fixed_by if isinstance(entry, UnappliedEntry) else ""
    return find_notice(incident, entry.id, words.followed_id(entry.fields), fixed_by)


def _container_for(kind: str) -> Container | None:
    form = KINDS[kind].form if kind in KINDS else EntryForm
    return next((each for base, each in _containers.items() if issubclass(form, base)), None)


def _record(incident: Incident, entry_id: str, notice: dict[str, Any]) -> bool:
    """Store that an entry is redacted, and return whether that is new."""
    if Redacted.with_key(entry_id):
        return False
    Redacted.create(id=entry_id, incident=incident, notice=notice)
    return True


def _sift_unapplied(incident: Incident) -> bool:
    """Sift the incident's refused and held entries, and return whether any changed."""
    kinds = [*_words, *filter(_container_for, KINDS)]
    found = UnappliedEntry.select().where(
        UnappliedEntry.incident == incident, UnappliedEntry.kind << kinds
    )
    entries = list(found.order_by(UnappliedEntry.received_at, UnappliedEntry.id))
    # One of these entries can hang on another, so go on until a round finds no more.
    while sum(
        _record(incident, each.id, notice)
        for each in entries
        if (notice := _find_cause(incident, each))
    ):
        pass
    changed = False
    for each in entries:
        if (fields := sift(incident, each)) != each.fields:
            each.fields, changed = fields, True
            each.save()
    return changed


def _changes_to_applied(
    incident: Incident, entry_ids: Collection[str]
) -> Iterable[tuple[Entry, Values]]:
    """Return each entry of the journal that has words to lose, with the fields that are left."""
    following = [kind for kind, words in _words.items() if words.follows]
    kinds = [*following, *filter(_container_for, KINDS)]
    entries = Entry.select().where(
        Entry.incident == incident, (Entry.id << list(entry_ids)) | (Entry.kind << kinds)
    )
    sifted = ((each, sift(incident, each)) for each in entries.order_by(Entry.seq).iterator())
    return [(each, fields) for each, fields in sifted if fields != each.fields]
