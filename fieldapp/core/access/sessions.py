"""The cookies that identify a browser as a device on an incident, or as an administrator."""

from collections.abc import Callable

from flask import Response, after_this_request, current_app, g, request, session

from fieldapp.core import codes
from fieldapp.core.access import devices
from fieldapp.core.access.actor import Actor
from fieldapp.core.access.devices import Claim, Use
from fieldapp.core.access.models import Administrator, Device
from fieldapp.core.incidents.models import Incident

_COOKIE_PREFIX = "fieldapp-"
# Over plain HTTP a browser will not replace a cookie that was set over HTTPS, nor send it. So a
# server that falls back to plain HTTP needs cookies of another name.
PLAIN_SUFFIX = ".plain"
_BACKGROUND_HEADERS = ("Authorization", "HX-Request", "Fieldapp-Worker")
# Browsers keep a cookie for 400 days at most.
_COOKIE_SECONDS = 400 * 24 * 3600

_Finder = Callable[[str], Device | None]
_finders: list[_Finder] = []


def cookie_device(incident_id: str) -> Device | None:
    """Return the device that this browser's cookie for the incident names, if any."""
    name = _COOKIE_PREFIX + incident_id
    names = (name, name + PLAIN_SUFFIX) if is_secure() else (name + PLAIN_SUFFIX, name)
    blocked = None
    # After a switch between HTTPS and plain HTTP, one of the two may name a device that is blocked.
    for token in filter(None, map(request.cookies.get, names)):
        claim = Claim.verify(token)
        if claim and claim.use is Use.READ and claim.incident_id == incident_id:
            device = devices.find(claim)
            if device and device.may_read:
                return device
            blocked = blocked or device
    return blocked


def register_identifier(find: _Finder) -> _Finder:
    """Register a function that identifies a browser which has no cookie for an incident."""
    _finders.append(find)
    return find


def identify_without_cookie(incident_id: str) -> Device | None:
    """Identify the browser by a `register_identifier` function, and give it the device's cookie."""
    found = (find(incident_id) for find in _finders if not is_background_request())
    if device := next(filter(None, found), None):
        _set_cookie(device)
    return device


def joined_devices() -> list[Device]:
    """Return this browser's device on each incident that it can still read, latest first."""
    ids = {
        name.removeprefix(_COOKIE_PREFIX).removesuffix(PLAIN_SUFFIX)
        for name in request.cookies
        if name.startswith(_COOKIE_PREFIX)
    }
    found = [device for device in map(cookie_device, ids) if device and device.may_read]
    return sorted(found, key=lambda device: device.joined_at, reverse=True)


def act_as(device: Device) -> Actor:
    """Make `device` the actor for this request only."""
    actor = g.actor = Actor.for_device(device)
    return actor


def sign_in_device(device: Device) -> Actor:
    """Make `device` the actor for this request, and set the cookie for later ones."""
    _set_cookie(device)
    return act_as(device)


def renew_cookie(device: Device) -> None:
    """Set the device's cookie again, because browsers limit how long a cookie lasts."""
    if not is_background_request():
        _set_cookie(device)


def is_background_request() -> bool:
    """Return whether a script or program made this request, and not a person opening a page.

    Such a request must set no cookie: a late reply could overwrite the cookie of the next person to
    use the browser.
    """
    return any(name in request.headers for name in _BACKGROUND_HEADERS)


def is_secure() -> bool:
    """Return whether phones connect by HTTPS, to this server or to a proxy in front of it."""
    return bool(request.is_secure or current_app.config["FIELDAPP"].url.startswith("https:"))


def cookie_name(name: str) -> str:
    """Return the name under which to set a cookie in this request."""
    # The first release set the bare name over plain HTTP too, and such a cookie goes on working.
    has_only_bare = name in request.cookies and name + PLAIN_SUFFIX not in request.cookies
    return name if is_secure() or has_only_bare else name + PLAIN_SUFFIX


def _set_cookie(device: Device) -> None:
    @after_this_request
    def set_cookie(response: Response) -> Response:
        response.set_cookie(
            cookie_name(_COOKIE_PREFIX + device.member.incident_id),
            devices.token(device, Use.READ),
            max_age=_COOKIE_SECONDS,
            httponly=True,
            secure=is_secure(),
            samesite="Lax",
        )
        return response


def get_or_join_device(incident: Incident) -> Device:
    """Return this browser's device on the incident, or a new one if it has none that can read."""
    device = cookie_device(incident.id)
    return device if device and device.may_read else devices.join(incident)


def current_administrator() -> Administrator | None:
    found = Administrator.get_or_none(Administrator.id == session.get("administrator"))
    return found if found and session.get("stamp") == _password_fingerprint(found) else None


def sign_in_administrator(administrator: Administrator) -> None:
    session.clear()
    session.permanent = True
    session.update(administrator=administrator.id, stamp=_password_fingerprint(administrator))


def _password_fingerprint(administrator: Administrator) -> str:
    # A new password ends every session that the old one opened.
    return codes.derive("session", administrator.password_hash)
