"""The administrators' pages: first set-up, signing in, and creating and staffing incidents."""

from flask import Blueprint, abort, g, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue

from fieldapp.core import codes, db
from fieldapp.core.access import devices, sessions, throttle
from fieldapp.core.access.guards import administrators, public
from fieldapp.core.access.models import Device, Member
from fieldapp.core.db import scrubbing
from fieldapp.core.incidents import deletions
from fieldapp.core.incidents.models import Incident
from fieldapp.forms import OnlineForm, clean
from fieldapp.setup.admin import accounts, actions, forms
from fieldapp.setup.settings.forms import IncidentEdit
from fieldapp.web.online_forms import is_valid_submission, redirect_to, render_form

routes = Blueprint("admin", __name__)


@routes.route("/setup/<code>", methods=["GET", "POST"])
@public
def setup(code: str) -> ResponseReturnValue:
    _check_setup_code(code)
    form = forms.NewAdministrator()
    if not is_valid_submission(form):
        return render_form("setup/admin/setup.html", form)
    with db.writing_settings():
        # Check again under the lock, so that two people cannot both use the one-time link.
        _check_setup_code(code)
        sessions.sign_in_administrator(accounts.add(form.name.data, form.password.data))
    practice = request.form.get("then") == "practice"
    return redirect_to(url_for("practice.roles" if practice else "admin.new_incident"))


@routes.route("/admin/sign-in", methods=["GET", "POST"])
@public
def sign_in() -> ResponseReturnValue:
    form = forms.SignIn()
    if is_valid_submission(form):
        account = accounts.throttle_key(form.name.data)
        throttle.count_password_attempt(account)
        if administrator := accounts.authenticate(form.name.data, form.password.data):
            throttle.reset_password_attempts(account)
            sessions.sign_in_administrator(administrator)
            return redirect_to(url_for("admin.incidents"))
        form.password.errors = ["That name and password do not match. Type them again"]
    return render_form("setup/admin/sign_in.html", form, set_up=not accounts.setup_code())


@routes.post("/admin/sign-out")
@administrators
def sign_out() -> ResponseReturnValue:
    if not is_valid_submission(OnlineForm()):
        abort(400, "That page was too old. Reload it and try again.")
    session.clear()
    return redirect(url_for("admin.sign_in"), 303)


@routes.get("/admin")
@administrators
def incidents() -> str:
    own_members = Member.select(Member.incident).where(Member.administrator == g.administrator.id)
    on_other_browsers = {
        each.incident_id for each in own_members if not sessions.cookie_device(each.incident_id)
    }
    return render_template(
        "setup/admin/incidents.html",
        incidents=list(Incident.select().order_by(Incident.created_at.desc())),
        joined={device.member.incident_id for device in sessions.joined_devices()}
        | on_other_browsers,
        form=OnlineForm(),
        deleted=deletions.all_deletions(),
        names={each.id: each.name for each in accounts.all_administrators()},
        still_in_files=scrubbing.is_pending(),
    )


@routes.route("/admin/incidents/new", methods=["GET", "POST"])
@administrators
def new_incident() -> ResponseReturnValue:
    form = forms.NewIncident({"run_it": "yes"})
    form.fold_all_but_the_name()
    if not is_valid_submission(form):
        return render_form("setup/admin/new_incident.html", form)
    small = request.form.get("size") == "small"
    details = {name: form[name].data for name in IncidentEdit.editable if name in form}
    incident = actions.create_incident(
        details | (actions.SMALL if small else {}),
        station=form.station.data,
        station_kind=form.station_kind.data,
        period_starts=form.period_starts.data,
        period_hours=form["period_hours"].data,
    )
    if form.run_it.data:
        position = "incident_commander" if small else "planning_chief"
        return _take_position(incident, position, "settings.first_poster")
    return redirect_to(url_for("admin.appoint", key=incident.id))


@routes.route("/admin/incidents/<key>", methods=["GET", "POST"])
@administrators
def appoint(key: str) -> ResponseReturnValue:
    incident = Incident.get_or_none(Incident.id == clean(key)) or abort(404)
    form, invitation = forms.Appoint(), None
    if is_valid_submission(form):
        if request.form.get("then") == "take":
            return _take_position(incident, form.position.data)
        invitation = actions.invite(incident, form.position.data)
    return render_form("setup/admin/appoint.html", form, incident=incident, invitation=invitation)


@routes.route("/admin/administrators", methods=["GET", "POST"])
@administrators
def colleagues() -> ResponseReturnValue:
    form = forms.NewAdministrator()
    if is_valid_submission(form):
        accounts.add(form.name.data, form.password.data)
        return redirect_to(url_for("admin.colleagues"))
    return render_form(
        "setup/admin/administrators.html", form, administrators=accounts.all_administrators()
    )


def _check_setup_code(code: str) -> None:
    expected = accounts.setup_code()
    if not expected:
        abort(410, "This server is already set up. Sign in as an administrator instead.")
    if not codes.is_same_code(codes.normalize_code(code), expected):
        throttle.refuse_wrong_code("That is not the set-up link that the server printed.")


def _take_position(
    incident: Incident, position: str, then: str = "home.page"
) -> ResponseReturnValue:
    sessions.sign_in_device(
        actions.take_position(g.administrator, sessions.get_or_join_device(incident), position)
    )
    return redirect_to(url_for(then))


@sessions.register_identifier
def _rejoin_as_administrator(incident_id: str) -> Device | None:
    """Sign an administrator's new browser in as the member that they already are on an incident."""
    administrator = sessions.current_administrator()
    person = actions.find_own_member(administrator, incident_id) if administrator else None
    return actions.attach_device(devices.join(person.incident), person) if person else None
