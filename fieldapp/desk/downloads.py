"""Sending a file that is attached to a desk form."""

from flask import Response, abort

from fieldapp.core.access.guards import current
from fieldapp.desk import files
from fieldapp.desk.models import File
from fieldapp.forms import clean
from fieldapp.web import downloads


def send_attachment(file_id: str, title: str) -> Response:
    found = File.with_key(clean(file_id))
    if not (found and found.incident_id == current().incident.id):
        abort(404, "The server does not have that file. Ask the command post to attach it again.")
    return downloads.send(files.stream(found), found.size, files.SUFFIXES[found.media_type], title)
