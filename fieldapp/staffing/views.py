from collections import defaultdict

from flask import Blueprint, abort, render_template, request
from peewee import fn

from fieldapp import clock, codes
from fieldapp.access import sessions, throttle
from fieldapp.access.actor import confirmed, manages
from fieldapp.access.guards import allow, current, incident_blueprint, public
from fieldapp.access.models import Device, Grant, Member
from fieldapp.forms import clean
from fieldapp.staffing.models import Invitation
from fieldapp.web.paging import page_of_query

routes = incident_blueprint("staffing")
joining = Blueprint("joining", __name__)


@routes.get("/staff")
@allow(manages)
def members() -> str:
    incident, wanted = current().incident, clean(request.args.get("q", "")).strip()
    has_position = fn.EXISTS(Grant.select().where(Grant.member == Member.id))
    has_phone = fn.EXISTS(Device.select().where(Device.member == Member.id))
    named = Member.select().where(Member.incident == incident, Member.name != "", has_phone)
    page = page_of_query(
        named.where(Member.name.contains(wanted)).order_by(has_position.desc(), Member.name)
    )
    positions, phones = defaultdict(list), defaultdict(list)
    for grant in Grant.select().where(Grant.member << list(page.items)):
        positions[grant.member_id].append(grant)
    for device in Device.select().where(Device.member << list(page.items)):
        phones[device.member_id].append(device)
    invitations = Invitation.select().where(
        Invitation.incident == incident,
        Invitation.ended_at.is_null(),
        Invitation.expires_at > clock.now(),
    )
    return render_template(
        "staffing/members.html",
        page=page,
        positions=positions,
        phones=phones,
        invitations=list(invitations),
    )


@routes.get("/invitations/<entry_id>")
@allow(confirmed)
def invitation(entry_id: str) -> str:
    actor = current()
    found = Invitation.get_or_none(Invitation.id == entry_id, Invitation.incident == actor.incident)
    if found is None or not (manages(actor) or found.made_on == actor.device_id):
        abort(404)
    return render_template("staffing/invitation.html", invitation=found)


@joining.get("/join/<code>")
@public
def join(code: str) -> str:
    found = Invitation.get_or_none(Invitation.code == codes.tidy(clean(code)))
    if found is None:
        throttle.wrong_code("No invitation has that code.")
    if not found.usable:
        abort(410, "This link has been used or has expired. Ask for a new one.")
    if sessions.in_background():
        actor = sessions.act_as(sessions.cookie_device(found.incident.id) or abort(401))
    else:
        throttle.new_device(found.code)
        actor = sessions.become(sessions.enter(found.incident))
    values = {
        "invitation": found.id,
        "ticket": found.ticket(actor.device_id),
        "name": (found.member or actor.member).name,
    }
    return render_template("staffing/join.html", invitation=found, values=values)
