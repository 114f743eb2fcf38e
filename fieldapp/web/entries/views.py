"""Any kind of entry as a page of its own, for browsers that run no JavaScript."""

import uuid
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

_DOUBLE_TAP_WINDOW = timedelta(seconds=30)
# A posted entry and its companions.
_MOST_FROM_ONE_POST = 3

routes = incident_blueprint("entries")


@routes.get("/entry/<kind>")
@allow(anyone)
def blank(kind: str) -> str:
    """Show a kind's form, filled with the values in the query string."""
    if kind not in KINDS:
        abort(404)
    named = read_fields(_field_values(request.args))[0]
    return _render_form(kind, KINDS[kind].form.opening(current(), named), {})


@routes.post("/entry/<kind>")
@allow(anyone)
def post(kind: str) -> ResponseReturnValue:
    """Apply a posted form as an entry, or show the form again with its errors."""
    if kind not in KINDS:
        abort(404)
    if len(request.get_data()) < (request.content_length or 0):
        abort(400, "The form was cut off on its way, so nothing was saved. Go back and resend it.")
    check_form_token()
    fields, faults = read_fields(_field_values(request.form))
    with db.writing(current().incident.id):
        envelope = _reuse_id_if_repeated(Envelope(kind, fields, faults=faults))
        companions = KINDS[kind].form.companions(current(), fields)
        [receipt] = apply(current(), [envelope])
        if receipt.status == "applied" and companions:
            apply(
                current(),
                [Envelope(*each, id=_companion_id(envelope.id, each[0])) for each in companions],
            )
    if receipt.status == "applied":
        return redirect(_next_page(kind).replace("ENTRY", envelope.id), 303)
    return _render_form(kind, fields, receipt.errors or {"entry": [receipt.reason]}), 422


def _render_form(kind: str, values: Values, errors: Errors) -> str:
    if not KINDS[kind].write(current()):
        abort(403, NOT_YOURS)
    return render_template(
        "web/entries/entry.html",
        kind=kind,
        values=values,
        errors=errors,
        about=request.args.get("_about", ""),
        next=_next_page(kind),
        back=_return_url(),
    )


def _field_values(sent: MultiDict[str, str]) -> Values:
    """Return the sent values, without those like `_token` that are not fields of the entry."""
    return {
        name: values[0] if len(values) == 1 else values
        for name, values in sent.lists()
        if not name.startswith("_")
    }


def _reuse_id_if_repeated(envelope: Envelope) -> Envelope:
    """Give an entry the id of the device's last one if it has just sent the same answers.

    A plain form has no id of its own, so a double tap would otherwise make two entries.
    """
    from_device = Entry.select().where(Entry.device_id == current().device_id)
    latest = list(from_device.order_by(Entry.seq.desc()).limit(_MOST_FROM_ONE_POST))
    posted = (
        each
        for each in latest
        if not any(each.id == _companion_id(other.id, each.kind) for other in latest)
    )
    last = next(posted, None)
    recent = last and clock.now() - last.received_at < _DOUBLE_TAP_WINDOW
    if last and recent and (last.kind, last.fields) == (envelope.kind, envelope.fields):
        return replace(envelope, id=last.id)
    return envelope


def _companion_id(entry_id: str, kind: str) -> str:
    """Return the id for an entry of this kind that is saved along with a posted one."""
    return str(uuid.uuid5(uuid.NAMESPACE_OID, f"{entry_id} {kind}"))


def _next_page(kind: str) -> str:
    """Return where to go after saving. "ENTRY" in the URL stands for the new entry's id."""
    endpoint = KINDS[kind].form.leads_to
    return url_for(endpoint, entry_id="ENTRY") if endpoint else _return_url()


def _return_url() -> str:
    """Return the URL in `_next` if it is a page of this incident, or else the home page's."""
    home, wanted = url_for("home.page"), request.values.get("_next", "")
    return wanted if wanted.startswith(home) and wanted.isprintable() else home
