"""The decorators that say who may use a route. A route without one is closed to everybody."""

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
from fieldapp.core.incidents import deletions

View = TypeVar("View", bound=Callable[..., Any])

SIGNED_OUT = (
    "This phone is not signed in to that incident. Scan the check-in poster, or ask at the "
    "command post to be moved to this phone."
)
REVOKED = (
    "The command post has blocked this phone. Ask there to be moved back onto it. What you "
    "saved is kept, and is held for them to review."
)
_UNCONFIRMED = "That opens once you have checked in and a recorder has confirmed you."
_LEFT = "That is for those who are on the incident. Your own forms stay open to you."
_MEMBER_CHECKS = {confirmed, confirmed_or_released, ever_confirmed, present}
NOT_YOURS = "Your positions on this incident do not open that. The Planning chief grants them."


def public(view: View) -> View:
    """Open a route to everybody."""
    return _guard(view, lambda: None)


def administrators(view: View) -> View:
    """Open a route to signed-in administrators, and send anyone else to the sign-in page."""

    def check() -> None:
        g.administrator = sessions.current_administrator()
        if not g.administrator:
            abort(redirect(url_for("admin.sign_in")))

    return _guard(view, check, for_staff=True)


def allow(check: Check) -> Callable[[View], View]:
    """Open a route to the members of its incident who pass `check`."""

    def guard() -> None:
        g.actor = Actor.for_device(_reading_device(g.incident_id))
        if not check(g.actor):
            abort(403, _refusal_message(g.actor, check))

    return lambda view: _guard(view, guard, for_staff=check not in {anyone, *_MEMBER_CHECKS})


def _refusal_message(actor: Actor, check: Check) -> str:
    if check not in _MEMBER_CHECKS:
        return NOT_YOURS
    return _LEFT if confirmed(actor) else _UNCONFIRMED


def senders(view: View) -> View:
    """Open a route to any bearer of a sending token, even a revoked or signed-out one."""

    def check() -> None:
        g.claim = _bearer_claim() or abort(401, "Send the header Authorization: Bearer TOKEN.")

    return _guard(view, check)


def sending_device(claim: Claim) -> Device:
    """Return the device that a token names, or answer 404 or 410 if its incident is not here."""
    device = devices.find(claim)
    if device is None and deletions.was_deleted(claim.incident_id):
        raise deletions.IncidentDeleted(claim.incident_id)
    return device or abort(404, "This server does not have that incident.")


def current() -> Actor:
    """Return the actor of this request, on a route that `allow` guards."""
    actor: Actor = g.actor
    return actor


def saving_actor() -> Actor | None:
    """Return the actor as whom this page's forms save entries, if there is one.

    A phone that was cut off can read nothing, but it can still save.
    """
    actor: Actor | None = g.get("actor") or g.get("revoked")
    return actor


def incident_blueprint(name: str) -> Blueprint:
    """Return a blueprint for routes under /i/<incident_id>.

    Its views take no `incident_id`, and `url_for` fills that in by itself. See `install`.
    """
    return Blueprint(name, __name__, url_prefix="/i/<incident_id>")


def install(app: Flask) -> None:
    @app.url_value_preprocessor
    def pop_incident_id(_endpoint: str | None, values: dict[str, Any] | None) -> None:
        g.incident_id = (values or {}).pop("incident_id", None)

    @app.url_defaults
    def add_incident_id(endpoint: str, values: dict[str, Any]) -> None:
        if (actor := saving_actor()) and app.url_map.is_endpoint_expecting(endpoint, "incident_id"):
            values.setdefault("incident_id", actor.incident.id)

    @app.before_request
    def run_guard() -> None:
        if request.endpoint:
            view = current_app.view_functions[request.endpoint]
            getattr(view, "guard", lambda: abort(403))()


def _guard(view: View, check: Callable[[], None], *, for_staff: bool = False) -> View:
    """Attach `check` to a view. `for_staff` gives its requests priority at the database."""
    view.__dict__.update(guard=check, for_staff=for_staff)
    return view


def _bearer_claim() -> Claim | None:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer":
        return None
    claim = Claim.verify(token.strip())
    if not claim or claim.use is Use.READ:
        abort(401, "This server did not sign that token.")
    return claim


def _reading_device(incident_id: str) -> Device:
    """Return the device that is asking to read the incident, or abort if it may not."""
    if claim := _bearer_claim():
        if claim.use is Use.SEND:
            abort(403, "That token can only send entries.")
        if claim.incident_id != incident_id:
            abort(403, "That token belongs to another incident.")
        device = sending_device(claim)
    else:
        known = sessions.cookie_device(incident_id) or sessions.identify_without_cookie(incident_id)
        device = known or abort(401, SIGNED_OUT)
    if not device.may_read:
        g.cut_off = True
        if not device.signed_out_at:
            g.revoked = Actor.for_device(device)
        abort(403, REVOKED if device.revoked_at else SIGNED_OUT)
    return device
