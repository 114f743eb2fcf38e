"""The caching and security headers that every response gets."""

from flask import Flask, Response, g, request

from fieldapp.web import assets, compression

_SECURITY_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; manifest-src 'self'; worker-src 'self'; form-action 'self'; "
        "base-uri 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "same-origin",
}
# Pages that scan QR codes need a looser policy, because the decoder starts its worker from a blob.
_SCANNER_HEADERS = {
    k: v.replace("worker-src 'self'", "worker-src 'self' blob:")
    for k, v in _SECURITY_HEADERS.items()
}
_DOCUMENT_TYPES = {"text/html", "image/svg+xml"}


def install(app: Flask) -> None:
    @app.after_request
    def finish(response: Response) -> Response:
        # Pages are private, so the browser must not cache them. The service worker stores the few
        # that are needed offline, and can wipe them at sign-out.
        response.headers.setdefault("Cache-Control", "no-store")
        response.headers.extend(_extra_headers(response.mimetype))
        if response.direct_passthrough:
            return response
        static = request.endpoint == "assets.file"
        if request.method == "GET" and response.status_code == 200 and not static:
            response.add_etag(weak=True)
            response.make_conditional(request)
        return compression.compress_response(response, static=static)


def _extra_headers(mimetype: str | None) -> list[tuple[str, str]]:
    request_state = vars(g)
    # The version header tells the phone that the reply is ours, and not a Wi-Fi login page's or a
    # proxy's.
    added = [("X-Content-Type-Options", "nosniff"), ("Fieldapp-Version", assets.version())]
    if "actor" in request_state:
        added.append(("Fieldapp-Reader", g.actor.reader))
    if "cut_off" in request_state:
        added.append(("Fieldapp-Cut-Off", g.incident_id))
    if mimetype == "application/json":
        return [*added, ("Content-Security-Policy", "default-src 'none'")]
    # A content security policy has no effect on a script or stylesheet, and would be half the size
    # of its response. On a PDF it can stop the browser's own viewer.
    exempt = request.endpoint == "assets.file" or mimetype == "application/pdf"
    if exempt and mimetype not in _DOCUMENT_TYPES:
        return added
    return [
        *added,
        *(_SCANNER_HEADERS if "decodes" in request_state else _SECURITY_HEADERS).items(),
    ]
