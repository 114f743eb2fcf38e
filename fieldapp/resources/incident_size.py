"""Tells whether an incident is so large that a file about all of it is slow to make."""

from fieldapp.core.incidents.models import Incident
from fieldapp.resources.models import Resource

# Up to this many entries and resources together, making even a full list takes less time than
# starting a worker process for it.
_MAX_SMALL_SIZE = 400


def is_large(incident: Incident) -> bool:
    return bool(incident.journal_length + Resource.listed(incident).count() > _MAX_SMALL_SIZE)
