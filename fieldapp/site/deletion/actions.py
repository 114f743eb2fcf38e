"""Deletes a closed incident, and clears up what is left of it outside its tables."""

import time

from fieldapp.core import cache, db
from fieldapp.core.config import Unusable
from fieldapp.core.db import scrubbing
from fieldapp.core.incidents import deletions
from fieldapp.core.incidents.models import Incident
from fieldapp.site.deletion import rows

STILL_OPEN = (
    "That incident is open, and only a closed one can be deleted. Its Planning chief or commander "
    "closes it in Incident settings."
)
# How long a server leaves unfinished scrubbing alone, since whoever deleted may still be at it.
RETRY_SECONDS = 60.0


class StillOpen(Unusable):
    """The incident has not been closed, or has been reopened."""


def delete_incident(incident_id: str, administrator: int | None = None) -> None:
    """Delete all of an incident's rows in one transaction, and leave its trace.

    If the incident has gone already, this does nothing. Call `scrubbing.finish` afterwards.
    """
    with db.writing(incident_id):
        # Read it under the lock, because an entry may have reopened it just now.
        incident = Incident.with_key(incident_id)
        if incident is None:
            return
        if not incident.closed_at:
            raise StillOpen(STILL_OPEN)
        db.let_next_request_start()
        found = rows.find(incident)
        rows.remove(found)
        deletions.record(incident, rows.link_codes(found), administrator)
        scrubbing.request()
    cache.forget_all()


class Cleaner:
    """A running server's periodic task, since a command or another server may do the deleting."""

    def __init__(self) -> None:
        self._known: list[deletions.Deletion] = []
        self._retry_at: float | None = None

    def __call__(self) -> None:
        if (current := deletions.all_deletions()) != self._known:
            self._known = current
            cache.forget_all()
        if not scrubbing.is_pending():
            self._retry_at = None
        elif self._retry_at is None:
            self._retry_at = time.monotonic() + RETRY_SECONDS
        elif time.monotonic() >= self._retry_at:
            self._retry_at = None
            scrubbing.try_to_finish()
