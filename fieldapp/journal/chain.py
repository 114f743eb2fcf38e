"""Each incident's entries are chained, so a change made outside the app can be found."""

import hashlib
import json
import secrets

from fieldapp import clock
from fieldapp.incidents.models import Incident
from fieldapp.journal.models import Entry


def digest(entry: Entry) -> str:
    """Salted, so that it can stand in for a confidential entry without giving it away."""
    times = [clock.iso(at) for at in (entry.happened_at, entry.made_at, entry.received_at)]
    content = [
        *(entry.salt, entry.incident_id, entry.seq, entry.id, entry.author_id, entry.device_id),
        *(entry.kind, entry.fields, entry.subject, entry.late, entry.clock_ahead, *times),
    ]
    return _sha256(json.dumps(content, sort_keys=True, separators=(",", ":")))


def link(previous: str, entry: Entry) -> str:
    return _sha256(previous + digest(entry))


def append(incident: Incident, entry: Entry) -> None:
    entry.salt = secrets.token_hex(16)
    entry.link = link(incident.journal_head, entry)
    entry.save(force_insert=True)
    incident.journal_length, incident.journal_head = entry.seq, entry.link
    incident.save()


def _sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
