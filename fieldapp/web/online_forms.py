"""Administrators' forms, which post straight to the server through htmx or as plain forms."""

from flask import redirect, render_template, request
from flask.typing import ResponseReturnValue

from fieldapp.forms import OnlineForm


def is_valid_submission(form: OnlineForm) -> bool:
    """Return whether the form was posted and is valid."""
    valid = request.method == "POST" and form.validate()
    if "csrf_token" in form and form["csrf_token"].errors:
        form["csrf_token"].errors = ["This page was too old. Check the answers and send it again"]
    return valid


def render_form(template: str, form: OnlineForm, **values: object) -> ResponseReturnValue:
    """Render a page with the form, with status 422 if the form has errors."""
    return render_template(template, form=form, **values), 422 if form.problems() else 200


def redirect_to(url: str) -> ResponseReturnValue:
    """Redirect the whole page, whether htmx or the browser sent the form."""
    if "HX-Request" in request.headers:
        return "", 204, {"HX-Redirect": url}
    return redirect(url, 303)
