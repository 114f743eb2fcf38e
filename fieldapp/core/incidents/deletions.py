"""The trace that a deleted incident leaves in the server's settings.

It holds no personal data, and not even the incident's name, which can be a missing person's.
"""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from werkzeug.exceptions import Gone

from fieldapp.core import clock, codes, db
from fieldapp.core.incidents.models import Incident

# A setting with this name, followed by an incident's id, lists that incident's deletions. There can
# be several, because the practice incident is made again under the same id.
PREFIX = "deleted incident "
# A setting with this name, followed by a poster's code or a road code, holds its incident's id.
_CODE_PREFIX = "deleted code "


class IncidentDeleted(Gone):
    description = "An administrator has deleted this incident, so nothing more can be sent to it."

    def __init__(self, incident_id: str) -> None:
        super().__init__()
        self.incident_id = incident_id


@dataclass(frozen=True)
class Deletion:
    incident_id: str
    at: datetime
    # The id of the administrator who deleted it, or None if a command did.
    administrator: int | None
    # The length of its journal, and the last link, by which its package can be recognized.
    entries: int
    last_link: str


def record(incident: Incident, link_codes: Iterable[str], administrator: int | None) -> None:
    """Store the trace. Call this in the transaction that deletes the incident."""
    earlier = json.loads(db.Setting.read(PREFIX + incident.id) or "[]")
    trace = {
        "at": clock.iso(clock.now()),
        "administrator": administrator,
        "entries": incident.journal_length,
        "last_link": incident.journal_head,
    }
    db.Setting.write(PREFIX + incident.id, json.dumps([*earlier, trace]))
    for code in link_codes:
        db.Setting.write(_CODE_PREFIX + code, incident.id)


def was_deleted(incident_id: str) -> bool:
    """Return whether an incident with this id has ever been deleted."""
    return bool(db.Setting.read(PREFIX + incident_id))


def incident_of_code(typed: str) -> str:
    """Return the id of the deleted incident that had this poster's code or road code, or ""."""
    return db.Setting.read(_CODE_PREFIX + codes.normalize_code(typed))


def all_deletions() -> list[Deletion]:
    stored = db.Setting.select().where(db.Setting.name.startswith(PREFIX))
    return parse((each.name, each.value) for each in stored)


def parse(settings: Iterable[tuple[str, str]]) -> list[Deletion]:
    """Return the deletions among these names and values of settings, latest first."""
    found = [
        Deletion(
            name.removeprefix(PREFIX),
            datetime.fromisoformat(trace["at"]),
            trace["administrator"],
            trace["entries"],
            trace["last_link"],
        )
        for name, value in settings
        if name.startswith(PREFIX)
        for trace in json.loads(value)
    ]
    return sorted(found, key=lambda each: (each.at, each.incident_id), reverse=True)
