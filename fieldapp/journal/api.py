"""The JSON routes by which devices join, send entries and read them back."""

import json
from typing import Any

from flask import Blueprint, abort, g, request

from fieldapp import clock, db
from fieldapp.access import devices, throttle
from fieldapp.access.actor import Actor, staff
from fieldapp.access.guards import allow, current, public, senders
from fieldapp.access.models import Device
from fieldapp.forms import clean
from fieldapp.incidents.models import Incident, PosterCode
from fieldapp.journal import envelope, reading, stamps
from fieldapp.journal.apply import apply
from fieldapp.journal.models import Entry
from fieldapp.journal.outcomes import Receipt, Refused

RESTORED = "The server was restored from a backup. Send earlier entries again, then this one."
# Keeps a clock's error inside a 32-bit column: about 68 years.
_FURTHEST_SECONDS = 2**31 - 1

routes = Blueprint("api", __name__, url_prefix="/api/v1")


@routes.post("/devices")
@public
def new_device() -> dict[str, str]:
    code = _body().get("station")
    if not isinstance(code, str):
        abort(400, 'Send {"station": CODE}, with the code from a poster.')
    poster = PosterCode.find(clean(code))
    if poster is None or poster.replaced:
        throttle.wrong_code("No station has that code.")
    if poster.station.incident.closed_at:
        abort(403, "That incident is closed.")
    throttle.new_device(poster.code)
    device = devices.join(poster.station.incident, poster_code=poster.code)
    return {"token": devices.token(device, devices.Use.PROGRAM)}


@routes.post("/sync")
@senders
def sync() -> dict[str, Any]:
    body = _body()
    sent = body.get("entries")
    if not isinstance(sent, list):
        abort(400, 'Send {"entries": [...]}.')
    if len(sent) > envelope.BATCH_ENTRIES:
        abort(413, f"Send {envelope.BATCH_ENTRIES} entries or fewer in a batch.")
    device: Device = g.device
    actor = Actor.on(device)
    items = [_read(raw, actor.incident.id) for raw in sent]
    envelopes = [item for item in items if isinstance(item, envelope.Envelope)]
    epoch, ahead = db.epoch(), _clock_ahead(body.get("sent_at"))
    if body.get("epoch", epoch) != epoch:
        # The sender has older entries to send again first, which these may build on.
        applied = [Receipt(each.id, "waiting", reason=RESTORED) for each in envelopes]
    elif envelopes or devices.worth_noting(device, ahead):
        with db.writing():
            applied = apply(actor, envelopes, clock_ahead=ahead)
            devices.note_heard(device, ahead, [r.reason for r in applied if r.status == "waiting"])
    else:
        applied = []
    answers, incident = iter(applied), Incident.get_by_id(actor.incident.id)
    receipts = [item if isinstance(item, Receipt) else next(answers) for item in items]
    reply = {
        "epoch": epoch,
        "receipts": [receipt.as_json() for receipt in receipts],
        "seq": incident.journal_length,
        "closed": incident.closed_at is not None,
        "backed_up": incident.backed_up,
        "clock_ahead": ahead,
        "late": [each.id for each in applied if each.entry and each.entry.late],
    }
    if body.get("stamps") is True:
        reply["stamps"] = {each.id: stamps.issue(each.entry) for each in applied if each.entry}
    return reply


@routes.get("/incidents/<incident_id>/entries")
@allow(staff)
def entries() -> dict[str, Any]:
    after = request.args.get("after") or "0"
    if not (after.isascii() and after.isdigit() and len(after) < 10):
        abort(400, "Pass back the cursor from “next” as it was given.")
    page, last = reading.page_after(current(), int(after))
    return {"items": [_as_json(entry) for entry in page], "next": str(last) if last else None}


def _body() -> dict[str, Any]:
    # An upload can stall for a long time, and needs no database meanwhile.
    db.release_connection()
    try:
        body = json.loads(request.get_data())
    except (ValueError, RecursionError):
        abort(400, "The body is not JSON, or was cut short.")
    if not isinstance(body, dict):
        abort(400, "Send a JSON object.")
    return body


def _clock_ahead(sent_at: object) -> int:
    now = clock.now()
    ahead = round(((envelope.read_instant(sent_at) or now) - now).total_seconds())
    return max(-_FURTHEST_SECONDS, min(ahead, _FURTHEST_SECONDS))


def _read(raw: object, incident_id: str) -> envelope.Envelope | Receipt:
    try:
        return envelope.read(raw, incident_id)
    except Refused as refusal:
        named = raw.get("id") if isinstance(raw, dict) else None
        return Receipt(named if isinstance(named, str) else None, "refused", refusal.errors)


def _as_json(entry: Entry) -> dict[str, Any]:
    return {
        "id": entry.id,
        "kind": entry.kind,
        "fields": entry.fields,
        "author": entry.author_id,
        "author_name": entry.author.name,
        "happened_at": clock.iso(entry.happened_at),
        "made_at": clock.iso(entry.made_at),
        "received_at": clock.iso(entry.received_at),
        "carried_by": entry.carried_by or None,
        "late": entry.late,
        "clock_flagged": entry.clock_flagged,
    }
