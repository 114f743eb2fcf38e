"""The route that serves the OpenAPI document."""

import json
from functools import cache

from flask import Blueprint, Response

from fieldapp.core.access.guards import public
from fieldapp.site.reference import openapi

routes = Blueprint("reference", __name__, url_prefix="/api/v1")


@routes.get("/openapi.json")
@public
def openapi_document() -> Response:
    """Describe the API. This needs no token, because it holds nothing of any incident."""
    return Response(_document_as_json(), mimetype="application/json")


@cache
def _document_as_json() -> bytes:
    """Build the document on the first request for it, so that the server starts no slower."""
    return json.dumps(openapi.build_document(), ensure_ascii=False, separators=(",", ":")).encode()
