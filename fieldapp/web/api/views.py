"""The JSON routes by which devices join, send entries and read them back."""

import json
from functools import partial
from typing import Any

from flask import Blueprint, abort, g, request

from fieldapp.core import clock, db
from fieldapp.core.access import devices, throttle
from fieldapp.core.access.actor import Actor, staff
from fieldapp.core.access.devices import Claim
from fieldapp.core.access.guards import allow, current, public, senders, sending_device
from fieldapp.core.incidents.models import Incident, PosterCode
from fieldapp.forms import clean
from fieldapp.journal import envelope, history, news, redacted_copies, stamps
from fieldapp.journal.apply import apply_locked
from fieldapp.journal.envelope import Envelope
from fieldapp.journal.models import Entry
from fieldapp.journal.outcomes import Receipt, Refused

RESTORED = "The server was restored from a backup. Send earlier entries again, then this one."
# A clock's error is capped at about 68 years, so that it fits a 32-bit column.
_MAX_CLOCK_ERROR_SECONDS = 2**31 - 1

_entry_by_id = db.prepared(lambda entry_id: Entry.select().where(Entry.id == entry_id))

routes = Blueprint("api", __name__, url_prefix="/api/v1")


@routes.post("/devices")
@public
def new_device() -> dict[str, str]:
    """Join a new device to the incident whose poster has this code, and return its token."""
    code = _parse_body().get("station")
    if not isinstance(code, str):
        abort(400, 'Send {"station": CODE}, with the code from a poster.')
    poster = PosterCode.find(clean(code))
    if poster is None or poster.replaced:
        throttle.refuse_wrong_code("No station has that code.")
    if poster.station.incident.closed_at:
        abort(403, "That incident is closed.")
    throttle.count_new_device(poster.code)
    device = devices.join(poster.station.incident, poster_code=poster.code)
    return {"token": devices.token(device, devices.Use.PROGRAM)}


@routes.post("/sync")
@senders
def sync() -> dict[str, Any]:
    """Apply a batch of entries, and return a receipt for each, in the order sent."""
    body = _parse_body()
    sent = body.get("entries")
    if not isinstance(sent, list):
        abort(400, 'Send {"entries": [...]}.')
    if len(sent) > envelope.BATCH_ENTRIES:
        abort(413, f"Send {envelope.BATCH_ENTRIES} entries or fewer in a batch.")
    claim: Claim = g.claim
    items = [_parse_entry(raw, claim.incident_id) for raw in sent]
    envelopes = [item for item in items if isinstance(item, Envelope)]
    ahead = _clock_ahead(body.get("sent_at"))
    extras: dict[str, object] = {}
    apply_batch = partial(_apply_batch, claim, envelopes, ahead, body)
    # Most requests are polls with no entries. Those skip the write lock, unless it is time to
    # record that the device was heard from and no long write has the lock.
    device = None if envelopes else sending_device(claim)
    if device and (
        not devices.is_contact_worth_recording(device, ahead)
        or db.long_write_under_way(claim.incident_id)
    ):
        applied: list[Receipt] = []
        state = _journal_state(device.member.incident, db.epoch()) | _lost_marker(body)
    else:
        applied, state = db.write_together(claim.incident_id, apply_batch, len(envelopes))
    if body.get("news") is True and device and device.may_read:
        extras["news"] = news.pages_version(Actor.for_device(device))
    if "redacted" in state:
        extras["redacted"] = redacted_copies.replacements_for(claim.device_id)
    db.release_connection()
    if body.get("stamps") is True:
        extras["stamps"] = {each.id: stamps.issue(each.entry) for each in applied if each.entry}
    # Put the receipts of unreadable entries back in their places among the others.
    answers = iter(applied)
    receipts = [item if isinstance(item, Receipt) else next(answers) for item in items]
    return {
        **state,
        "receipts": [receipt.as_json() for receipt in receipts],
        "clock_ahead": ahead,
        "late": [each.id for each in applied if each.entry and each.entry.late],
        **extras,
    }


@routes.get("/incidents/<incident_id>/entries")
@allow(staff)
def entries() -> dict[str, Any]:
    """Return a page of the applied entries that the caller may read, oldest first."""
    after = request.args.get("after") or "0"
    if not (after.isascii() and after.isdigit() and len(after) < 10):
        abort(400, "Pass back the cursor from “next” as it was given.")
    page, last = history.page_after(current(), int(after))
    return {"items": [_entry_as_json(entry) for entry in page], "next": str(last) if last else None}


def _apply_batch(
    claim: Claim, envelopes: list[Envelope], ahead: int, body: dict[str, Any]
) -> tuple[list[Receipt], dict[str, object]]:
    """Apply the entries inside an open write, and return the receipts and the journal's state."""
    device = sending_device(claim)
    epoch = db.epoch()
    actor = Actor.for_device(device)
    lost = _lost_marker(body)
    if lost or body.get("epoch", epoch) != epoch:
        # The database has been restored since the sender last heard from it. These entries may
        # depend on older ones that the restore lost, so the sender has to resend those first.
        waiting = [Receipt(each.id, "waiting", reason=RESTORED) for each in envelopes]
        return waiting, _journal_state(actor.incident, epoch) | lost
    applied = apply_locked(actor, envelopes, ahead)
    reasons = [each.reason for each in applied if each.status == "waiting"]
    if reasons or devices.is_contact_worth_recording(device, ahead):
        devices.record_contact(device, ahead, reasons)
    return applied, _journal_state(Incident.get_by_id(claim.incident_id), epoch)


def _lost_marker(body: dict[str, Any]) -> dict[str, object]:
    """Return {"lost": True} if the journal lacks the last entry for which the sender has a receipt.

    The database was then put back with no new epoch, or lost its last writes. Other phones may have
    made the journal longer again since, so its length would not show that.
    """
    last = body.get("last")
    return {"lost": True} if isinstance(last, str) and not _entry_by_id.exists(clean(last)) else {}


def _journal_state(incident: Incident, epoch: str) -> dict[str, object]:
    return {
        "epoch": epoch,
        "seq": incident.journal_length,
        "closed": incident.closed_at is not None,
        "backed_up": incident.backed_up,
        # `sync` fills this in for its sender. An incident with no redactions is spared the queries.
        **({"redacted": {}} if incident.has_redactions else {}),
    }


def _parse_body() -> dict[str, Any]:
    try:
        body = json.loads(request.get_data())
    except (ValueError, RecursionError):
        abort(400, "The body is not JSON, or was cut short.")
    if not isinstance(body, dict):
        abort(400, "Send a JSON object.")
    return body


def _clock_ahead(sent_at: object) -> int:
    """Return how many seconds the sender's clock is ahead of ours, or 0 if it did not say."""
    now = clock.now()
    ahead = round(((envelope.read_instant(sent_at) or now) - now).total_seconds())
    return max(-_MAX_CLOCK_ERROR_SECONDS, min(ahead, _MAX_CLOCK_ERROR_SECONDS))


def _parse_entry(raw: object, incident_id: str) -> Envelope | Receipt:
    """Return the entry's envelope, or a refusal if it is too malformed even to be stored."""
    try:
        return envelope.read(raw, incident_id)
    except Refused as refusal:
        entry_id = raw.get("id") if isinstance(raw, dict) else None
        return Receipt(entry_id if isinstance(entry_id, str) else None, "refused", refusal.errors)


def _entry_as_json(entry: Entry) -> dict[str, Any]:
    return {
        "id": entry.id,
        "kind": entry.kind,
        "fields": entry.fields,
        "author": entry.author_id,
        "author_name": entry.basis["name"] or entry.author.name,
        "happened_at": clock.iso(entry.happened_at),
        "made_at": clock.iso(entry.made_at),
        "received_at": clock.iso(entry.received_at),
        "carried_by": entry.carried_by or None,
        "late": entry.late,
        "clock_flagged": entry.clock_flagged,
    }
