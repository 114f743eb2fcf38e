"""The only way to write to an incident: entries, their kinds, and `apply`."""

from fieldapp.journal.context import Context
from fieldapp.journal.kinds import STAFF, kind, readers
from fieldapp.journal.news import News
from fieldapp.journal.outcomes import Premature, Refused, Waiting

__all__ = ["STAFF", "Context", "News", "Premature", "Refused", "Waiting", "kind", "readers"]
