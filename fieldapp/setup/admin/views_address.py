"""The page on which an administrator picks the address that goes on the posters."""

from flask import Blueprint, current_app, url_for
from flask.typing import ResponseReturnValue

from fieldapp.core.access.guards import administrators
from fieldapp.setup.admin import forms
from fieldapp.web.online_forms import is_valid_submission, redirect_to, render_form

routes = Blueprint("address", __name__)


@routes.route("/admin/address", methods=["GET", "POST"])
@administrators
def pick() -> ResponseReturnValue:
    # This is an `ops.server.poster_address.PosterAddress`, which a feature may not import.
    address = current_app.extensions["poster_address"]
    form = forms.PickAddress({"host": address.host})
    form.host.options = address.options()
    if not is_valid_submission(form):
        return render_form("setup/admin/address.html", form)
    address.pick(form.host.data)
    return redirect_to(url_for("admin.incidents"))
