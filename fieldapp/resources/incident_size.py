"""Whether an incident is large enough that a file about all of it is slow to make."""

from fieldapp.core.incidents.models import Incident
from fieldapp.resources.models import Resource

# Up to this many entries and resources, even a whole list is quicker than starting a process.
_SMALL = 400


def is_large(incident: Incident) -> bool:
    return bool(incident.journal_length + Resource.listed(incident).count() > _SMALL)
