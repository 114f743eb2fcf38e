"""Headers and compression for every response."""

import gzip

from flask import Flask, Response, g, request

from fieldapp.web import assets

_SECURITY = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; manifest-src 'self'; worker-src 'self'; form-action 'self'; "
        "base-uri 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "same-origin",
}
# The QR decoder starts its worker from a blob.
_DECODING = {
    k: v.replace("worker-src 'self'", "worker-src 'self' blob:") for k, v in _SECURITY.items()
}
_DOCUMENTS = {"text/html", "image/svg+xml"}
_WORTH_COMPRESSING = 500


def install(app: Flask) -> None:
    @app.after_request
    def finish(response: Response) -> Response:
        response.headers["X-Content-Type-Options"] = "nosniff"
        # A policy means nothing on a page's script or stylesheet, and would be half its weight.
        # On a PDF it can stop the browser's own viewer.
        exempt = request.endpoint == "assets.file" or response.mimetype == "application/pdf"
        if not exempt or response.mimetype in _DOCUMENTS:
            response.headers.update(_DECODING if "decodes" in g else _SECURITY)
        # Pages are private. The service worker keeps the few that may be kept, and can wipe them.
        response.headers.setdefault("Cache-Control", "no-store")
        # Tells the phone that this came from us, and not from a Wi-Fi login page or a proxy.
        response.headers["Fieldapp-Version"] = assets.version()
        if "actor" in g:
            response.headers["Fieldapp-Reader"] = g.actor.reader
        if "cut_off" in g:
            response.headers["Fieldapp-Cut-Off"] = g.incident_id
        if response.direct_passthrough:
            return response
        if request.method == "GET" and response.status_code == 200:
            response.add_etag(weak=True)
            response.make_conditional(request)
        return _compressed(response)


def _compressed(response: Response) -> Response:
    response.vary.add("Accept-Encoding")
    body = response.get_data()
    worthwhile = len(body) > _WORTH_COMPRESSING and response.mimetype != "image/png"
    if worthwhile and response.status_code != 304 and request.accept_encodings["gzip"]:
        response.set_data(gzip.compress(body, compresslevel=6))
        response.content_encoding = "gzip"
    return response
