"""Any kind of entry as a page of its own, for browsers that run no JavaScript."""

from dataclasses import replace
from datetime import timedelta

from flask import abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from fieldapp.core import clock, db
from fieldapp.core.access.actor import anyone
from fieldapp.core.access.guards import NOT_YOURS, allow, current, incident_blueprint
from fieldapp.forms import Values
from fieldapp.journal.apply import apply
from fieldapp.journal.envelope import Envelope, read_fields
from fieldapp.journal.kinds import KINDS
from fieldapp.journal.models import Entry
from fieldapp.journal.outcomes import Errors
from fieldapp.web.entries.templating import check_form_token

_DOUBLE_TAP = timedelta(seconds=30)

routes = incident_blueprint("entries")


@routes.get("/entry/<kind>")
@allow(anyone)
def blank(kind: str) -> str:
    if kind not in KINDS:
        abort(404)
    named = read_fields(_values(request.args))[0]
    return _page(kind, KINDS[kind].form.opening(current(), named), {})


@routes.post("/entry/<kind>")
@allow(anyone)
def post(kind: str) -> ResponseReturnValue:
    if kind not in KINDS:
        abort(404)
    if len(request.get_data()) < (request.content_length or 0):
        abort(400, "The form was cut off on its way, so nothing was saved. Go back and resend it.")
    check_form_token()
    fields, faults = read_fields(_values(request.form))
    with db.writing(current().incident.id):
        envelope = _as_repeat(Envelope(kind, fields, faults=faults))
        [receipt] = apply(current(), [envelope])
    if receipt.status == "applied":
        return redirect(_next_page(kind).replace("ENTRY", envelope.id), 303)
    return _page(kind, fields, receipt.errors or {"entry": [receipt.reason]}), 422


def _page(kind: str, values: Values, errors: Errors) -> str:
    if not KINDS[kind].write(current()):
        abort(403, NOT_YOURS)
    return render_template(
        "web/entries/entry.html",
        kind=kind,
        values=values,
        errors=errors,
        about=request.args.get("_about", ""),
        next=_next_page(kind),
        back=_origin(),
    )


def _values(sent: MultiDict[str, str]) -> Values:
    return {
        name: values[0] if len(values) == 1 else values
        for name, values in sent.lists()
        if not name.startswith("_")
    }


def _as_repeat(envelope: Envelope) -> Envelope:
    """A plain form has no id of its own, so the same answers twice running are one entry."""
    mine = Entry.select().where(Entry.device_id == current().device_id)
    last = mine.order_by(Entry.seq.desc()).first()
    recent = last and clock.now() - last.received_at < _DOUBLE_TAP
    if recent and (last.kind, last.fields) == (envelope.kind, envelope.fields):
        return replace(envelope, id=last.id)
    return envelope


def _next_page(kind: str) -> str:
    endpoint = KINDS[kind].form.leads_to
    return url_for(endpoint, entry_id="ENTRY") if endpoint else _origin()


def _origin() -> str:
    home, wanted = url_for("home.page"), request.values.get("_next", "")
    return wanted if wanted.startswith(home) and wanted.isprintable() else home
