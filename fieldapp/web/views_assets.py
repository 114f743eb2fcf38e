"""The routes that serve the static files and the service worker."""

from flask import Blueprint, Response, abort

from fieldapp.core.access.guards import public
from fieldapp.web import assets

routes = Blueprint("assets", __name__)
routes.add_app_template_global(assets.asset)
routes.add_app_template_global(assets.modules)


@routes.get("/static/<wanted>/<path:name>")
@public
def file(wanted: str, name: str) -> Response:
    is_current = wanted == assets.version()
    content, media_type = assets.find(name, is_current=is_current) or abort(404)
    response = Response(content, mimetype=media_type)
    # A tab from before an update still gets a working file, but must not keep it.
    response.headers["Cache-Control"] = "max-age=31536000, immutable" if is_current else "no-store"
    return response


@routes.get("/sw.js")
@public
def worker() -> Response:
    content, media_type = assets.find("sw.js") or abort(404)
    response = Response(content, mimetype=media_type)
    response.headers["Cache-Control"] = "no-cache"
    return response
