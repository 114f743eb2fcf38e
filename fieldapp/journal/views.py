"""Any kind of entry as a page of its own, for browsers that run no JavaScript."""

import json
from dataclasses import replace
from datetime import timedelta

from flask import abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from fieldapp import clock, codes, db
from fieldapp.access.actor import anyone
from fieldapp.access.devices import Claim, Use
from fieldapp.access.guards import NOT_YOURS, allow, current, incident_blueprint
from fieldapp.forms import EntryForm, Values
from fieldapp.journal.apply import apply
from fieldapp.journal.edits import EditForm
from fieldapp.journal.envelope import Envelope, read_fields
from fieldapp.journal.kinds import KINDS
from fieldapp.journal.models import Entry

_DOUBLE_TAP = timedelta(seconds=30)

routes = incident_blueprint("journal")


@routes.app_template_global()
def form_for(kind: str, values: Values | None = None) -> EntryForm:
    """A kind's form, ready to show to the current reader."""
    actor, values = current(), values or {}
    if issubclass(KINDS[kind].form, EditForm) and "seen" not in values:
        values = {**values, "seen": json.dumps(values)}
    form = KINDS[kind].form(values, actor.incident.zone)
    form.prepare(actor)
    return form


@routes.app_template_global()
def send_token() -> str:
    return Claim(Use.SEND, current().incident.id, current().device_id).token


@routes.get("/entry/<kind>")
@allow(anyone)
def blank(kind: str) -> str:
    if kind not in KINDS:
        abort(404)
    if not KINDS[kind].write(current()):
        abort(403, NOT_YOURS)
    form = form_for(kind, read_fields(_values(request.args))[0])
    return render_template("journal/entry.html", kind=kind, form=form, errors={})


@routes.post("/entry/<kind>")
@allow(anyone)
def post(kind: str) -> ResponseReturnValue:
    if kind not in KINDS:
        abort(404)
    # Only our own pages know this device's token, so it also stands guard against forged posts.
    if not codes.same(request.form.get("_token", ""), send_token()):
        abort(400, "That form came from another page or person. Go back and reload it.")
    fields, faults = read_fields(_values(request.form))
    envelope = Envelope(kind, fields, faults=faults)
    with db.writing():
        [receipt] = apply(current(), [_as_repeat(envelope)])
    if receipt.status == "applied":
        return redirect(_next_page(), 303)
    errors = receipt.errors or {"entry": [receipt.reason]}
    form = form_for(kind, fields) if KINDS[kind].write(current()) else abort(403, NOT_YOURS)
    return render_template("journal/entry.html", kind=kind, form=form, errors=errors), 422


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


def _next_page() -> str:
    home, wanted = url_for("home.page"), request.form.get("_next", "")
    return wanted if wanted.startswith(home) and wanted.isprintable() else home
