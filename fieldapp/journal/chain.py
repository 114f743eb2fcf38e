"""Each incident's entries are chained, so a change made outside the app can be found."""

import hashlib
import json
import secrets
from typing import Any

from peewee import DoesNotExist

from fieldapp.core import clock
from fieldapp.core.incidents.models import Incident
from fieldapp.journal.models import Entry

_canonical = json.JSONEncoder(sort_keys=True, separators=(",", ":")).encode


def record(entry: Entry) -> dict[str, Any]:
    """All that the chain covers. Stored links depend on these exact keys and values."""
    same = ("seq", "id", "kind", "fields", "subject", "late", "flagged", "clock_ahead", "basis")
    return {
        **{name: getattr(entry, name) for name in (*same, "follows", "salt")},
        **{"incident": entry.incident_id, "author": entry.author_id, "device": entry.device_id},
        **{at: clock.iso(getattr(entry, at)) for at in ("happened_at", "made_at", "received_at")},
    }


def digest(entry: Entry) -> str:
    """Salted, so that it can stand in for a confidential entry without giving it away."""
    return _sha256(_canonical(record(entry)))


def link(previous: str, entry: Entry) -> str:
    return _sha256(previous + digest(entry))


def append(incident: Incident, entry: Entry) -> None:
    entry.flagged = entry.late or entry.clock_flagged
    entry.follows, entry.salt = incident.journal_last, secrets.token_hex(16)
    entry.link = link(incident.journal_head, entry)
    entry.save(force_insert=True)
    incident.journal_length, incident.journal_last = entry.seq, entry.id
    incident.journal_head = entry.link
    incident.save()


def first_break(incident: Incident) -> str:
    """Which entry is the first to have been changed, removed or added. Empty if none was."""
    head, last = "", ""
    mine = Entry.select(Entry.id, Entry.seq, Entry.follows).where(Entry.incident == incident)
    seq = 0
    for entry_id, stored_seq, follows in mine.order_by(Entry.seq).tuples().iterator():
        seq += 1
        if stored_seq != seq and follows != last:
            return _removed(seq, last, follows if stored_seq == seq + 1 else "")
        if seq > incident.journal_length:
            return f"entry {seq} ({entry_id}) was added"
        head, last = _checked_link(head, entry_id), entry_id
        if not head:
            return f"entry {seq} ({entry_id}) was changed"
    if seq < incident.journal_length:
        only_one = incident.journal_length == seq + 1
        return _removed(seq + 1, last, incident.journal_last if only_one else "")
    return "" if head == incident.journal_head else f"entry {seq} ({last}) was changed"


def _removed(seq: int, last: str, entry_id: str) -> str:
    name = entry_id or (f"the one after {last}" if last else "the first")
    return f"entry {seq} ({name}) was removed"


def _checked_link(previous: str, entry_id: str) -> str:
    try:
        entry = Entry.get(Entry.id == entry_id)
        return entry.link if entry.link == link(previous, entry) else ""
    except (ValueError, TypeError, OverflowError, DoesNotExist):
        # An edit by hand can leave a column that no longer even parses.
        return ""


def _sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
