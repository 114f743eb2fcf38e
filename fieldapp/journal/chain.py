"""Links each incident's entries in a hash chain, to detect changes made outside the app.

A redaction changes earlier entries without changing any link. Each such entry keeps its first
digest in place of its salt, and the redacting entry, which is in the chain itself, records the
entry's hash from before and after the change. So what is left of the entry is still checked.
"""

import hashlib
import json
import secrets
from collections.abc import Iterable
from typing import Any

from peewee import DoesNotExist

from fieldapp.core import clock
from fieldapp.core.incidents.models import Incident
from fieldapp.forms import Values
from fieldapp.journal.models import Entry

_canonical_json = json.JSONEncoder(sort_keys=True, separators=(",", ":")).encode
# The salt of a redacted entry is this, followed by its first digest. The real salt is destroyed, or
# guesses at the words could be tested against that digest.
_ERASED_SALT = "redacted:"
# The key in a redacting entry's `basis`. It has the two hashes of each entry that was changed.
_ERASED = "erased"
# The only kind of entry that can vouch for a change to an earlier one.
REDACTING_KIND = "log.redact"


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
    For a redacted entry, it is the hash that the entry had when it was appended.
    """
    return str(entry.salt).removeprefix(_ERASED_SALT) if is_erased(entry) else _hash(entry)


def hash_record(covered: dict[str, Any]) -> str:
    """Return the hash of an entry's `record`."""
    return _sha256(_canonical_json(covered))


def is_erased(entry: Entry) -> bool:
    """Return whether a redaction has changed the entry since it was appended."""
    return str(entry.salt).startswith(_ERASED_SALT)


def erase(redacting: Entry, changes: Iterable[tuple[Entry, Values]]) -> None:
    """Give earlier entries new fields, and vouch for that in an entry about to be appended.

    The hashes are of the rows as they are found, so an earlier change by hand still shows.
    """
    hashes = {}
    for entry, fields in changes:
        before = _hash(entry)
        entry.salt, entry.fields = _ERASED_SALT + digest(entry), fields
        entry.save()
        hashes[entry.id] = [before, _hash(entry)]
    # This replaces any hashes from a stamp, which are those of rows from before a restore.
    redacting.basis[_ERASED] = hashes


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
    erasures = Erasures()
    for entry_id, stored_seq, follows in entries.order_by(Entry.seq).tuples().iterator():
        seq += 1
        if stored_seq != seq and follows != last:
            return _describe_removed(seq, last, follows if stored_seq == seq + 1 else "")
        if seq > incident.journal_length:
            return f"entry {seq} ({entry_id}) was added"
        entry = _checked_entry(head, entry_id)
        if entry is None:
            return f"entry {seq} ({entry_id}) was changed"
        head, last = entry.link, entry_id
        if is_erased(entry) or entry.kind == REDACTING_KIND:
            erasures.note(record(entry), digest(entry) if is_erased(entry) else "")
    if seq < incident.journal_length:
        only_one = incident.journal_length == seq + 1
        return _describe_removed(seq + 1, last, incident.journal_last if only_one else "")
    if head != incident.journal_head:
        return f"entry {seq} ({last}) was changed"
    return erasures.first_break()


class Erasures:
    """Checks that redactions account for every change to an entry that is marked as redacted."""

    def __init__(self) -> None:
        self.marked: list[tuple[int, str, str]] = []
        # By id, the hash that each marked entry should have after the redactions so far.
        self.expected: dict[str, str] = {}

    def note(self, entry: dict[str, Any], first_digest: str = "") -> None:
        """Take in the `record` of the journal's next entry, whose link is right.

        `first_digest` is given for an entry that is marked as redacted.
        """
        if first_digest:
            self.marked.append((entry["seq"], entry["id"], hash_record(entry)))
            self.expected[entry["id"]] = first_digest
        elif entry["kind"] == REDACTING_KIND:
            for entry_id, (before, after) in entry["basis"].get(_ERASED, {}).items():
                self.expected[entry_id] = after if self.expected.get(entry_id) == before else ""

    def first_break(self) -> str:
        changed = (each for each in self.marked if self.expected[each[1]] != each[2])
        return next((f"entry {seq} ({entry_id}) was changed" for seq, entry_id, _ in changed), "")


def _describe_removed(seq: int, last: str, entry_id: str) -> str:
    name = entry_id or (f"the one after {last}" if last else "the first")
    return f"entry {seq} ({name}) was removed"


def _checked_entry(previous: str, entry_id: str) -> Entry | None:
    """Return the entry if its stored link is still right."""
    try:
        entry = Entry.get(Entry.id == entry_id)
        return entry if entry.link == link(previous, entry) else None
    except (ValueError, TypeError, OverflowError, DoesNotExist):
        # An edit by hand can leave a column that no longer even parses.
        return None


def _hash(entry: Entry) -> str:
    return hash_record(record(entry))


def _sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
