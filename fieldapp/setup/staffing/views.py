"""The pages for positions and phones, and for showing and accepting an invitation."""

from flask import Blueprint, abort, render_template, request

from fieldapp.core import clock, codes
from fieldapp.core.access import sessions, throttle
from fieldapp.core.access.actor import confirmed, manages
from fieldapp.core.access.guards import allow, current, incident_blueprint, public
from fieldapp.forms import clean
from fieldapp.setup.staffing import directory
from fieldapp.setup.staffing.models import Invitation
from fieldapp.web.paging import page_of_query

_MAX_CARDS_FOUND = 20

routes = incident_blueprint("staffing")
joining = Blueprint("joining", __name__)


@routes.get("/staff")
@allow(manages)
def members() -> str:
    incident = current().incident
    search = clean(request.args.get("q", "")).strip()
    page = page_of_query(directory.members(incident, search))
    invitations = Invitation.select().where(
        Invitation.incident == incident,
        Invitation.ended_at.is_null(),
        Invitation.expires_at > clock.now(),
    )
    return render_template(
        "setup/staffing/members.html",
        page=page,
        people=directory.load_people(incident, page.items),
        cards=list(directory.cards_without_phone(incident, search).limit(_MAX_CARDS_FOUND))
        if search
        else [],
        invitations=list(invitations),
    )


@routes.get("/invitations/<entry_id>")
@allow(confirmed)
def invitation(entry_id: str) -> str:
    actor = current()
    found = Invitation.get_or_none(Invitation.id == entry_id, Invitation.incident == actor.incident)
    if found is None or not (manages(actor) or found.made_on == actor.device_id):
        abort(404)
    return render_template("setup/staffing/invitation.html", invitation=found)


@joining.get("/join/<code>")
@public
def join(code: str) -> str:
    """Show the form that accepts an invitation. Opening this page does not use the link up."""
    found = Invitation.get_or_none(Invitation.code == codes.normalize_code(clean(code)))
    if found is None:
        throttle.refuse_wrong_code("No invitation has that code.")
    if not found.usable:
        abort(410, "This link has been used or has expired. Ask for a new one.")
    if sessions.is_background_request():
        actor = sessions.act_as(sessions.cookie_device(found.incident.id) or abort(401))
    else:
        throttle.count_new_device(found.code)
        actor = sessions.sign_in_device(sessions.get_or_join_device(found.incident))
    values = {
        "invitation": found.id,
        "ticket": found.ticket(actor.device_id),
        "name": (found.member or actor.member).name,
    }
    return render_template("setup/staffing/join.html", invitation=found, values=values)
