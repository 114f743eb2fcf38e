"""Every route is closed until one of these decorators says who may use it."""

from collections.abc import Callable
from typing import Any, TypeVar

from flask import Blueprint, Flask, abort, current_app, g, redirect, request, url_for

from fieldapp.core.access import devices, sessions
from fieldapp.core.access.actor import (
    Actor,
    Check,
    anyone,
    confirmed,
    confirmed_or_released,
    ever_confirmed,
    present,
)
from fieldapp.core.access.devices import Claim, Use
from fieldapp.core.access.models import Device

View = TypeVar("View", bound=Callable[..., Any])

SIGNED_OUT = (
    "This phone is not signed in to that incident. Scan the check-in poster, or ask at the "
    "command post to be moved to this phone."
)
REVOKED = (
    "The command post has cut this phone off. Ask there to be moved back onto it. What you "
    "saved is kept, and is held for them to review."
)
_UNCONFIRMED = "That opens once you have checked in and a recorder has confirmed you."
_LEFT = "That is for those who are on the incident. Your own forms stay open to you."
_FOR_MEMBERS = {confirmed, confirmed_or_released, ever_confirmed, present}
NOT_YOURS = "Your positions on this incident do not open that. The Planning chief grants them."


def public(view: View) -> View:
    return _guard(view, lambda: None)


def administrators(view: View) -> View:
    def check() -> None:
        g.administrator = sessions.current_administrator()
        if not g.administrator:
            abort(redirect(url_for("admin.sign_in")))

    return _guard(view, check, for_the_desk=True)


def allow(check: Check) -> Callable[[View], View]:
    """Open a route to the members of its incident who pass `check`."""

    def guard() -> None:
        g.actor = Actor.on(_reader(g.incident_id))
        if not check(g.actor):
            abort(403, _why_not(g.actor, check))

    return lambda view: _guard(view, guard, for_the_desk=check not in {anyone, *_FOR_MEMBERS})


def _why_not(actor: Actor, check: Check) -> str:
    if check not in _FOR_MEMBERS:
        return NOT_YOURS
    return _LEFT if confirmed(actor) else _UNCONFIRMED


def senders(view: View) -> View:
    """Open a route to any bearer of a sending token, even a revoked or signed-out one."""

    def check() -> None:
        g.claim = _bearer() or abort(401, "Send the header Authorization: Bearer TOKEN.")

    return _guard(view, check)


def sender(claim: Claim) -> Device:
    return devices.find(claim) or abort(404, "This server does not have that incident.")


def current() -> Actor:
    actor: Actor = g.actor
    return actor


def writer() -> Actor | None:
    """Whom this page's forms save as. A phone that was cut off reads nothing, but still saves."""
    actor: Actor | None = g.get("actor") or g.get("revoked")
    return actor


def incident_blueprint(name: str) -> Blueprint:
    return Blueprint(name, __name__, url_prefix="/i/<incident_id>")


def install(app: Flask) -> None:
    @app.url_value_preprocessor
    def take_incident(_endpoint: str | None, values: dict[str, Any] | None) -> None:
        g.incident_id = (values or {}).pop("incident_id", None)

    @app.url_defaults
    def give_incident(endpoint: str, values: dict[str, Any]) -> None:
        if (actor := writer()) and app.url_map.is_endpoint_expecting(endpoint, "incident_id"):
            values.setdefault("incident_id", actor.incident.id)

    @app.before_request
    def run_guard() -> None:
        if request.endpoint:
            view = current_app.view_functions[request.endpoint]
            getattr(view, "guard", lambda: abort(403))()


def _guard(view: View, check: Callable[[], None], *, for_the_desk: bool = False) -> View:
    view.__dict__.update(guard=check, for_the_desk=for_the_desk)
    return view


def _bearer() -> Claim | None:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer":
        return None
    claim = Claim.verify(token.strip())
    if not claim or claim.use is Use.READ:
        abort(401, "This server did not sign that token.")
    return claim


def _reader(incident_id: str) -> Device:
    if claim := _bearer():
        if claim.use is Use.SEND:
            abort(403, "That token can only send entries.")
        if claim.incident_id != incident_id:
            abort(403, "That token belongs to another incident.")
        device = sender(claim)
    else:
        known = sessions.cookie_device(incident_id) or sessions.recognised(incident_id)
        device = known or abort(401, SIGNED_OUT)
    if not device.may_read:
        g.cut_off = True
        if not device.signed_out_at:
            g.revoked = Actor.on(device)
        abort(403, REVOKED if device.revoked_at else SIGNED_OUT)
    return device
