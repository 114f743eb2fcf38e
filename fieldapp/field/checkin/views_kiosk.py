"""The kiosk's page, for a shared tablet that holds no position and belongs to no person."""

from flask import Blueprint, abort, render_template

from fieldapp.core import db
from fieldapp.core.access.guards import public
from fieldapp.core.access.models import Device
from fieldapp.core.access.permissions import KIOSK
from fieldapp.field.checkin.admission import enter_by_poster
from fieldapp.field.checkin.kiosk import is_anonymous, is_kiosk
from fieldapp.journal.apply import ALLOWANCE

_IN_USE = (
    "Someone is signed in on this browser, and a kiosk is left with strangers. Sign out on the "
    "Outbox page, then open this link again."
)

routes = Blueprint("kiosk", __name__)


@routes.get("/c/<code>/kiosk")
@public
def page(code: str) -> str:
    """Show the kiosk's check-in form, and make this browser a kiosk at the poster's station."""
    actor, poster = enter_by_poster(code)
    if poster.for_the_road:
        abort(404)
    if not is_anonymous(actor):
        abort(409, _IN_USE)
    device = Device.get_by_id(actor.device_id)
    member = actor.member
    if not is_kiosk(actor) or device.poster_code != poster.code:
        with db.writing(actor.incident.id):
            member.name, member.title = f"Kiosk at {poster.station.name}", KIOSK
            member.save()
            device.poster_code = poster.code
            device.save()
    return render_template("field/checkin/kiosk.html", poster=poster, most=ALLOWANCE)
