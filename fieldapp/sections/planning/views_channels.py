"""The page that fills a 217A from an uploaded file. It works only online."""

from collections.abc import Sequence

from flask import render_template, request
from flask.typing import ResponseReturnValue
from peewee import chunked

from fieldapp.core import db
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.desk.drafts import Draft
from fieldapp.desk.urls import requested_draft
from fieldapp.forms.rows import ROW_LIMIT
from fieldapp.journal import Refused
from fieldapp.journal.apply import submit
from fieldapp.sections.planning import channels
from fieldapp.sections.planning.radio import AVAILABLE, CHANNELS
from fieldapp.web import uploads
from fieldapp.web.importing import grids
from fieldapp.web.importing.problems import Unreadable

routes = incident_blueprint("channels")


@routes.route("/channels/import", methods=["GET", "POST"])
@allow(AVAILABLE.may_edit)
def upload() -> ResponseReturnValue:
    """Show the upload form, or import the file's channels that the 217A does not have yet."""
    draft = requested_draft(AVAILABLE.number)
    if request.method != "POST":
        return _render_page(draft)
    try:
        name, data = uploads.read_upload(grids.BYTE_LIMIT, grids.TOO_BIG)
        listed = channels.read(data)
        known = {*draft.written(CHANNELS.name), *draft.under(CHANNELS)}
        new = [row for row in listed.channels if row["key"] not in known]
        with db.writing(draft.incident.id):
            for rows in chunked(new, ROW_LIMIT):
                columns = {f"row_{key}": [row[key] for row in rows] for key in rows[0]}
                submit(
                    current(),
                    "217a.import",
                    {"file": name, "period": draft.address["period"], **columns},
                )
    except uploads.Missing as missing:
        return _render_page(draft, problems=[f"{missing}."]), missing.status
    except Unreadable as unreadable:
        return _render_page(draft, problems=unreadable.messages), 422
    except Refused as refusal:
        return _render_page(
            draft, problems=[f"{each[0]}." for each in refusal.errors.values()]
        ), 422
    return _render_page(draft, listed=listed, added=len(new))


def _render_page(
    draft: Draft,
    *,
    problems: Sequence[str] = (),
    listed: channels.ChannelList | None = None,
    added: int = 0,
) -> str:
    return render_template(
        "sections/planning/import.html", draft=draft, problems=problems, listed=listed, added=added
    )
