"""Lets a browser onto an incident by the code on a poster or on a leader's phone."""

from flask import abort

from fieldapp.core.access import devices, sessions, throttle
from fieldapp.core.access.actor import Actor
from fieldapp.core.access.guards import SIGNED_OUT
from fieldapp.core.incidents.models import Incident, PosterCode
from fieldapp.forms import clean

NO_STATION = "No station has that code. Check the poster."


def enter_by_poster(code: str) -> tuple[Actor, PosterCode]:
    """Return this browser's actor and the poster, joining the poster's incident if need be."""
    found = PosterCode.find(clean(code)) or throttle.refuse_wrong_code(NO_STATION)
    incident = found.station.incident
    device = sessions.cookie_device(incident.id)
    if device and device.may_read:
        return sessions.act_as(device), found
    if found.replaced and not sessions.is_background_request():
        what = "link" if found.for_the_road else "poster"
        abort(410, f"This {what} has been replaced. Ask the recorder for the new one.")
    return admit(incident, found.code, counted_as=found.code), found


def admit(incident: Incident, poster_code: str, *, counted_as: str) -> Actor:
    """Join this browser to an incident as a new device, and return its actor.

    New devices are rate-limited by `counted_as`: the poster's code, or the team's id. A page that
    is fetched in the background never joins, or a phone that had signed out would be let in again.
    """
    if sessions.is_background_request():
        abort(401, SIGNED_OUT)
    if incident.closed_at:
        abort(410, "This incident is closed, so nobody more can check in.")
    throttle.count_new_device(counted_as)
    return sessions.sign_in_device(devices.join(incident, poster_code=poster_code))
