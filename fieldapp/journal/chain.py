"""Links each incident's entries in a hash chain, to detect changes made outside the app."""

import hashlib
import json
import secrets
from typing import Any

from peewee import DoesNotExist

from fieldapp.core import clock
from fieldapp.core.incidents.models import Incident
from fieldapp.journal.models import Entry

_canonical_json = json.JSONEncoder(sort_keys=True, separators=(",", ":")).encode


def record(entry: Entry) -> dict[str, Any]:
    """Return all that the chain covers. Stored links depend on these exact keys and values."""
    return {
        "seq": entry.seq,
        "id": entry.id,
        "kind": entry.kind,
        "fields": entry.fields,
        "subject": entry.subject,
        "late": entry.late,
        "flagged": entry.flagged,
        "clock_ahead": entry.clock_ahead,
        "basis": entry.basis,
        "follows": entry.follows,
        "salt": entry.salt,
        "incident": entry.incident_id,
        "author": entry.author_id,
        "device": entry.device_id,
        "happened_at": clock.iso(entry.happened_at),
        "made_at": clock.iso(entry.made_at),
        "received_at": clock.iso(entry.received_at),
    }


def digest(entry: Entry) -> str:
    """Return the entry's hash.

    It is salted, so an export can give it in place of a confidential entry without revealing that.
    """
    return _sha256(_canonical_json(record(entry)))


def link(previous: str, entry: Entry) -> str:
    """Return the entry's link in the chain, given the link of the entry before it."""
    return _sha256(previous + digest(entry))


def append(incident: Incident, entry: Entry) -> None:
    """Save the entry at the end of the incident's journal, and save the incident."""
    entry.flagged = entry.late or entry.clock_flagged
    entry.follows = incident.journal_last
    entry.salt = secrets.token_hex(16)
    entry.link = link(incident.journal_head, entry)
    entry.save(force_insert=True)
    incident.journal_length, incident.journal_last = entry.seq, entry.id
    incident.journal_head = entry.link
    incident.save()


def first_break(incident: Incident) -> str:
    """Describe the first entry that was changed, removed or added, or return "" if none was."""
    head, last = "", ""
    entries = Entry.select(Entry.id, Entry.seq, Entry.follows).where(Entry.incident == incident)
    seq = 0
    for entry_id, stored_seq, follows in entries.order_by(Entry.seq).tuples().iterator():
        seq += 1
        if stored_seq != seq and follows != last:
            return _describe_removed(seq, last, follows if stored_seq == seq + 1 else "")
        if seq > incident.journal_length:
            return f"entry {seq} ({entry_id}) was added"
        head, last = _checked_link(head, entry_id), entry_id
        if not head:
            return f"entry {seq} ({entry_id}) was changed"
    if seq < incident.journal_length:
        only_one = incident.journal_length == seq + 1
        return _describe_removed(seq + 1, last, incident.journal_last if only_one else "")
    return "" if head == incident.journal_head else f"entry {seq} ({last}) was changed"


def _describe_removed(seq: int, last: str, entry_id: str) -> str:
    name = entry_id or (f"the one after {last}" if last else "the first")
    return f"entry {seq} ({name}) was removed"


def _checked_link(previous: str, entry_id: str) -> str:
    """Return the entry's stored link if it is still right, or else ""."""
    try:
        entry = Entry.get(Entry.id == entry_id)
        return entry.link if entry.link == link(previous, entry) else ""
    except (ValueError, TypeError, OverflowError, DoesNotExist):
        # An edit by hand can leave a column that no longer even parses.
        return ""


def _sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
