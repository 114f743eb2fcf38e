"""Administrators' forms, which post straight to the server through htmx or as plain forms."""

from flask import redirect, render_template, request
from flask.typing import ResponseReturnValue

from fieldapp.forms import OnlineForm


def submitted(form: OnlineForm) -> bool:
    valid = request.method == "POST" and form.validate()
    if "csrf_token" in form and form["csrf_token"].errors:
        form["csrf_token"].errors = ["This page was too old. Check the answers and send it again"]
    return valid


def show(template: str, form: OnlineForm, **values: object) -> ResponseReturnValue:
    return render_template(template, form=form, **values), 422 if form.problems() else 200


def go_to(url: str) -> ResponseReturnValue:
    if "HX-Request" in request.headers:
        return "", 204, {"HX-Redirect": url}
    return redirect(url, 303)
