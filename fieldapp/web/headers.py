"""Headers for every response."""

from flask import Flask, Response, g, request

from fieldapp.web import assets, compression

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


def install(app: Flask) -> None:
    @app.after_request
    def finish(response: Response) -> Response:
        # Pages are private. The service worker keeps the few that may be kept, and can wipe them.
        response.headers.setdefault("Cache-Control", "no-store")
        response.headers.extend(_added(response.mimetype))
        if response.direct_passthrough:
            return response
        lasting = request.endpoint == "assets.file"
        if request.method == "GET" and response.status_code == 200 and not lasting:
            response.add_etag(weak=True)
            response.make_conditional(request)
        return compression.compressed(response, lasting=lasting)


def _added(mimetype: str | None) -> list[tuple[str, str]]:
    known = vars(g)
    # The version tells the phone that this came from us, and not a Wi-Fi login page or a proxy.
    added = [("X-Content-Type-Options", "nosniff"), ("Fieldapp-Version", assets.version())]
    if "actor" in known:
        added.append(("Fieldapp-Reader", g.actor.reader))
    if "cut_off" in known:
        added.append(("Fieldapp-Cut-Off", g.incident_id))
    if mimetype == "application/json":
        return [*added, ("Content-Security-Policy", "default-src 'none'")]
    # A policy means nothing on a page's script or stylesheet, and would be half its weight.
    # On a PDF it can stop the browser's own viewer.
    exempt = request.endpoint == "assets.file" or mimetype == "application/pdf"
    if exempt and mimetype not in _DOCUMENTS:
        return added
    return [*added, *(_DECODING if "decodes" in known else _SECURITY).items()]
