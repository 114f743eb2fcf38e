"""The answer to a request that is about a deleted incident.

Such a request always fails, because its incident is missing. So only a request that has failed is
checked against the deleted incidents, and the others pay nothing.
"""

import re

from flask import g, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException

from fieldapp.core.incidents import deletions
from fieldapp.core.incidents.deletions import IncidentDeleted
from fieldapp.core.incidents.models import Incident

_INCIDENT_PATH = re.compile(r"/(?:i|api/v1/incidents)/([^/]+)")
_POSTER_PATH = re.compile(r"/c/([^/]+)")


def answer(error: HTTPException) -> ResponseReturnValue | None:
    """Return the reply for a failed request if its incident was deleted, and otherwise None."""
    if not 400 <= (error.code or 500) < 500 or "actor" in g:
        return None
    if named := _named_by_path():
        # This sends the header at which a phone wipes its kept pages of that incident.
        g.cut_off, g.incident_id = True, named
    elif isinstance(error, IncidentDeleted):
        named = error.incident_id
    else:
        return None
    if request.path.startswith("/api/"):
        return {"error": IncidentDeleted.description, "deleted": True}, 410
    return render_template("web/deleted.html", incident_id=named), 410


def _named_by_path() -> str:
    """Return the id of the deleted incident that the request's address belongs to, or ""."""
    if poster := _POSTER_PATH.match(request.path):
        named = deletions.incident_of_code(poster[1])
    else:
        found = _INCIDENT_PATH.match(request.path)
        named = found[1] if found and deletions.was_deleted(found[1]) else ""
    # The practice incident may have been made again.
    return named if named and not Incident.with_key(named) else ""
