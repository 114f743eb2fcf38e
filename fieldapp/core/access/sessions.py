"""The cookies by which a browser is a device on an incident, or an administrator."""

from collections.abc import Callable

from flask import Response, after_this_request, current_app, g, request, session

from fieldapp.core import codes
from fieldapp.core.access import devices
from fieldapp.core.access.actor import Actor
from fieldapp.core.access.devices import Claim, Use
from fieldapp.core.access.models import Administrator, Device
from fieldapp.core.incidents.models import Incident

_PREFIX = "fieldapp-"
_BACKGROUND = ("Authorization", "HX-Request", "Fieldapp-Worker")
_LONGEST_ALLOWED = 400 * 24 * 3600

_Finder = Callable[[str], Device | None]
_finders: list[_Finder] = []


def cookie_device(incident_id: str) -> Device | None:
    claim = Claim.verify(request.cookies.get(_PREFIX + incident_id, ""))
    if claim and claim.use is Use.READ and claim.incident_id == incident_id:
        return devices.find(claim)
    return None


def when_unknown(find: _Finder) -> _Finder:
    """Register a way to tell who a browser with no cookie for an incident is."""
    _finders.append(find)
    return find


def recognised(incident_id: str) -> Device | None:
    found = (find(incident_id) for find in _finders if not in_background())
    if device := next(filter(None, found), None):
        _set_cookie(device)
    return device


def joined_devices() -> list[Device]:
    """This browser's device on each incident that it can still read, latest first."""
    ids = [name.removeprefix(_PREFIX) for name in request.cookies if name.startswith(_PREFIX)]
    found = [device for device in map(cookie_device, ids) if device and device.may_read]
    return sorted(found, key=lambda device: device.joined_at, reverse=True)


def act_as(device: Device) -> Actor:
    actor = g.actor = Actor.on(device)
    return actor


def become(device: Device) -> Actor:
    """Make this browser that device, for this request and from now on."""
    _set_cookie(device)
    return act_as(device)


def renew(device: Device) -> None:
    """Browsers cap a cookie's life, so it is set afresh when its owner looks in."""
    if not in_background():
        _set_cookie(device)


def in_background() -> bool:
    """Such a request sets no cookie: a late answer could overwrite the next person's."""
    return any(name in request.headers for name in _BACKGROUND)


def is_secure() -> bool:
    """Whether phones come by HTTPS, be it to this server or to a proxy in front of it."""
    return bool(request.is_secure or current_app.config["FIELDAPP"].url.startswith("https:"))


def _set_cookie(device: Device) -> None:
    @after_this_request
    def set_cookie(response: Response) -> Response:
        response.set_cookie(
            _PREFIX + device.member.incident_id,
            devices.token(device, Use.READ),
            max_age=_LONGEST_ALLOWED,
            httponly=True,
            secure=is_secure(),
            samesite="Lax",
        )
        return response


def enter(incident: Incident) -> Device:
    """The device that this browser already is on the incident, or a new one."""
    device = cookie_device(incident.id)
    return device if device and device.may_read else devices.join(incident)


def current_administrator() -> Administrator | None:
    found = Administrator.get_or_none(Administrator.id == session.get("administrator"))
    return found if found and session.get("stamp") == _stamp(found) else None


def sign_in_administrator(administrator: Administrator) -> None:
    session.clear()
    session.permanent = True
    session.update(administrator=administrator.id, stamp=_stamp(administrator))


def _stamp(administrator: Administrator) -> str:
    # A new password ends every session that the old one opened.
    return codes.derive("session", administrator.password_hash)
