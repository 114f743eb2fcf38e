"""The administrator's page that offers a closed incident's package, and then deletes it."""

from flask import Blueprint, Response, abort, current_app, g, make_response, redirect, url_for
from flask.typing import ResponseReturnValue

from fieldapp.core.access.guards import administrators
from fieldapp.core.db import scrubbing
from fieldapp.core.incidents.models import Incident
from fieldapp.forms import OnlineForm, clean
from fieldapp.setup.admin.actions import administrator_actor
from fieldapp.site.deletion import actions, forms
from fieldapp.site.exports.export_jobs import ExportJobs
from fieldapp.site.exports.package import write_everything
from fieldapp.web.downloads import send
from fieldapp.web.online_forms import is_valid_submission, redirect_to, render_form

_REFRESH_SECONDS = 3

routes = Blueprint("deletion", __name__, url_prefix="/admin/incidents/<key>")


@routes.route("/delete", methods=["GET", "POST"])
@administrators
def page(key: str) -> ResponseReturnValue:
    incident = _closed_incident(key)
    form = forms.Confirmation()
    form.expected = incident.name
    if is_valid_submission(form):
        try:
            actions.delete_incident(incident.id, g.administrator.id)
        except actions.StillOpen:
            abort(409, actions.STILL_OPEN)
        _jobs().delete_orphans()
        scrubbing.try_to_finish()
        return redirect_to(url_for("admin.incidents"))
    order = _jobs().find_latest(administrator_actor(incident))
    response = make_response(
        render_form("site/deletion/page.html", form, incident=incident, order=order)
    )
    if order and order.in_progress:
        response.headers["Refresh"] = str(_REFRESH_SECONDS)
    return response


@routes.post("/package")
@administrators
def request_package(key: str) -> ResponseReturnValue:
    incident = _closed_incident(key)
    if not is_valid_submission(OnlineForm()):
        abort(400, "That page was too old. Reload it and try again.")
    _jobs().start(administrator_actor(incident), write_everything)
    return redirect(url_for("deletion.page", key=incident.id), 303)


@routes.get("/package.zip")
@administrators
def package(key: str) -> Response:
    incident = _closed_incident(key)
    made = _jobs().find_latest(administrator_actor(incident))
    if made is None or made.state != "ready":
        abort(404, "No package is ready. Go back, and make one.")
    return send(_jobs().blocks(made), made.size, "zip", f"{incident.name[:60]} package")


def _closed_incident(key: str) -> Incident:
    incident = Incident.with_key(clean(key)) or abort(404, "This server has no such incident.")
    return incident if incident.closed_at else abort(409, actions.STILL_OPEN)


def _jobs() -> ExportJobs:
    jobs: ExportJobs = current_app.extensions["export_jobs"]
    return jobs
