"""The pad: the one address that a browser will open over plain HTTP with the server gone."""

from zoneinfo import ZoneInfo

from flask import Blueprint, Response, g, render_template

from fieldapp.core.access.guards import public
from fieldapp.field.activity.forms import Line
from fieldapp.web import assets

_CACHE_SECONDS = 365 * 24 * 3600

routes = Blueprint("pad", __name__)


@routes.get("/pad")
@public
def page() -> Response:
    """Render the pad, which is the same for everyone. Its script opens the phone's kept pages."""
    # A kept page takes on the pad's security headers, and the scan page needs the looser ones.
    g.decodes = True
    form = Line({}, ZoneInfo("UTC"))
    needs = assets.needed_by_the_pad()
    response = Response(render_template("site/home/pad.html", form=form, needs=needs))
    response.headers["Cache-Control"] = f"max-age={_CACHE_SECONDS}"
    return response
