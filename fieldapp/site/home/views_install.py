"""The site's root, its health check, its web app manifest, and the list of pages to prefetch."""

from typing import Any
from urllib.parse import urlsplit

from flask import Blueprint, Response, g, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fieldapp.core import db
from fieldapp.core.access import sessions
from fieldapp.core.access.actor import anyone
from fieldapp.core.access.guards import allow, current, public
from fieldapp.journal import news
from fieldapp.journal.deliveries import receipts
from fieldapp.site.home import menu
from fieldapp.web import assets, nested_requests, receipt_urls

_COLOUR = "#12304a"
_LOOPBACK = {"localhost", "127.0.0.1", "::1"}

routes = Blueprint("app", __name__)


@routes.get("/")
@public
def front_door() -> ResponseReturnValue:
    """Go to the browser's one running incident, or else offer a choice or a way to join."""
    joined = [device.member.incident for device in sessions.joined_devices()]
    if sessions.current_administrator():
        return redirect(url_for("admin.incidents"))
    running = [incident for incident in joined if not incident.closed_at] or joined
    if len(running) == 1:
        return redirect(url_for("home.page", incident_id=running[0].id))
    return incidents()


@routes.get("/incidents")
@public
def incidents() -> str:
    """List the browser's incidents to switch between, with the ways to join another."""
    # Makes `web.headers` send the security headers that the QR decoder needs.
    g.decodes = True
    joined = [device.member.incident for device in sessions.joined_devices()]
    running_first = sorted(joined, key=lambda incident: bool(incident.closed_at))
    return render_template("site/home/welcome.html", incidents=running_first)


@routes.get("/healthz")
@public
def health() -> dict[str, str]:
    db.epoch()
    # A big import holds the lock on purpose, and a host must not restart the server for that.
    if not db.long_write_under_way(""):
        db.check_writable()
    return {"status": "ok"}


@routes.get("/offline")
@public
def no_signal() -> str:
    """Render what the service worker shows for a page that it lacks. It holds nothing private."""
    return render_template("site/home/no_signal.html")


@routes.get("/manifest.webmanifest")
@public
def manifest() -> Response:
    icons = [
        {"src": assets.asset(f"icons/{size}.png"), "sizes": f"{size}x{size}", "purpose": purpose}
        for size in (192, 512)
        for purpose in ("any", "maskable")
    ]
    # Over plain HTTP only the pad opens out of range, and only in the browser that cached it.
    start_url, display = ("/", "standalone") if _is_secure_context() else ("/pad", "browser")
    response = jsonify(
        id="/",
        name="fieldapp",
        short_name="fieldapp",
        description="Check in, log and check out on an incident, with or without signal",
        start_url=start_url,
        scope="/",
        display=display,
        background_color=_COLOUR,
        theme_color=_COLOUR,
        icons=[{**icon, "type": "image/png"} for icon in icons],
    )
    response.mimetype = "application/manifest+json"
    return response


@routes.get("/i/<incident_id>/offline.json")
@allow(anyone)
def offline_list() -> dict[str, Any]:
    """Tell the service worker which pages and files to store for this reader."""
    actor = current()
    return {
        "reader": actor.reader,
        "version": assets.version(),
        # While the stamp is unchanged, none of the listed pages needs fetching again.
        "stamp": f"{assets.version()} {db.epoch()} {news.pages_version(actor)}",
        "shared": [url_for("app.no_signal"), *assets.needed_offline()],
        "pages": menu.offline_urls(actor),
        "receipt": receipt_urls.delivery_url(receipts.on_offline_pages(actor)),
    }


@routes.get("/i/<incident_id>/offline-pages.json")
@allow(anyone)
def offline_pages() -> dict[str, Any]:
    """Return those of the reader's offline pages that `?page=` names, each with its headers.

    Pages have much in common, so together they compress to under half of what they would apart.
    """
    wanted = request.args.getlist("page")
    found = {url: nested_requests.get(url) for url in menu.offline_urls(current()) if url in wanted}
    return {
        url: {"status": page.status_code, "headers": dict(page.headers), "html": page.text}
        for url, page in found.items()
    }


def _is_secure_context() -> bool:
    """Return whether browsers give this address a service worker, as they do HTTPS and loopback."""
    return sessions.is_secure() or urlsplit(request.host_url).hostname in _LOOPBACK
