"""The template globals that put an entry form on a page, and the check of such a form's token."""

import json

from flask import Blueprint, abort, request

from fieldapp.core import codes
from fieldapp.core.access.actor import Actor
from fieldapp.core.access.devices import Claim, Use
from fieldapp.core.access.guards import saving_actor
from fieldapp.core.cache import memoized
from fieldapp.forms import EntryForm, Values
from fieldapp.journal.edits import EditForm
from fieldapp.journal.kinds import KINDS

helpers = Blueprint("entry_helpers", __name__)


@helpers.app_template_global()
def form_class(kind: str) -> type[EntryForm]:
    return KINDS[kind].form


@helpers.app_template_global()
def form_for(kind: str, values: Values | None = None) -> EntryForm:
    """Return a kind's form filled with `values`, and prepared for the current reader."""
    actor, values = _author(), values or {}
    if issubclass(form_class(kind), EditForm) and "seen" not in values:
        values = {**values, "seen": json.dumps(values)}
    form = form_class(kind)(values, actor.incident.zone)
    form.prepare(actor)
    return form


@helpers.app_template_global()
def send_token() -> str:
    """Return the token with which this device sends entries."""
    return _send_token_for(_author())


@memoized
def _send_token_for(actor: Actor) -> str:
    return Claim(Use.SEND, actor.incident.id, actor.device_id).token


@helpers.app_template_global()
def reader() -> dict[str, str | int] | None:
    """Return what static/js/page.js needs to know about whoever is holding the phone."""
    if (actor := saving_actor()) is None:
        return None
    return {
        "incident": actor.incident.id,
        "device": actor.device_id,
        "name": actor.reader,
        "token": send_token(),
        "key": Claim(Use.SEND, actor.incident.id, actor.device_id).sealing_key.hex(),
        "zone": actor.incident.timezone,
        "exercise": actor.incident.exercise,
        "began": int(actor.incident.created_at.timestamp() * 1000),
        "title": actor.incident.name[:80],
        # A phone that was cut off may be in other hands.
        "person": "" if actor.revoked else actor.member.name[:80],
    }


def check_form_token() -> None:
    """Refuse a plain form POST that lacks this device's send token."""
    # Only our own pages know the token, so it also guards against cross-site request forgery.
    if not codes.is_same_code(request.form.get("_token", ""), send_token()):
        abort(400, "That form came from another page or person. Go back and reload it.")


def _author() -> Actor:
    return saving_actor() or abort(401)
