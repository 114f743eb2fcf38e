"""The pages that list the practice incident's roles, and sign a browser in as one."""

from flask import Blueprint, abort, redirect, render_template, session, url_for
from flask.typing import ResponseReturnValue

from fieldapp.core import codes
from fieldapp.core.access import devices, sessions, throttle
from fieldapp.core.access.guards import public
from fieldapp.core.access.models import Member
from fieldapp.site.practice import loader
from fieldapp.site.practice import roles as cast
from fieldapp.site.practice.roles import owns_practice

routes = Blueprint("practice", __name__, url_prefix="/practice")


@routes.get("")
@public
def roles() -> str:
    if not owns_practice():
        abort(403, "Only whoever runs this server switches roles. Ask them for a role’s QR code.")
    incident = loader.load()
    device = sessions.cookie_device(incident.id)
    return render_template(
        "site/practice/roles.html",
        incident=incident,
        roles=cast.ROLES,
        link=cast.link,
        current=device.member_id if device and device.may_read else "",
    )


@routes.get("/<key>/<code>")
@public
def become(key: str, code: str) -> ResponseReturnValue:
    if not codes.is_same_code(code, cast.code(key)):
        throttle.refuse_wrong_code("No role has that code.")
    if key == cast.OWNER:
        session["owns_practice"] = session.permanent = True
        return redirect(url_for("practice.roles"))
    member = Member.get_or_none(Member.id == cast.member_id(key)) or abort(404)
    device = sessions.cookie_device(cast.INCIDENT)
    if not (device and device.may_read and device.member_id == member.id):
        throttle.count_new_device(code)
        device = devices.join(member.incident, member=member)
    sessions.sign_in_device(device)
    return redirect(url_for("home.page"))
