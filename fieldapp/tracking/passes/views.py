"""The pages that show a pass, print badges, and scan codes."""

from flask import Response, abort, g, render_template, url_for

from fieldapp.core.access.actor import anyone
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.field.checkin.actions_recorder import may_record_arrivals
from fieldapp.resources import actor_cards, lookup
from fieldapp.resources.incident_size import is_large
from fieldapp.resources.models import Resource
from fieldapp.tracking.passes import paper
from fieldapp.web.downloads import download
from fieldapp.web.qr import offline_url, public_url

routes = incident_blueprint("passes")


@routes.get("/pass")
@allow(anyone)
def own() -> str:
    return _render_pass(actor_cards.main_card(current()), own=True)


@routes.get("/passes/<resource_id>")
@allow(anyone)
def of_a_card(resource_id: str) -> str:
    """Show the pass of a resource that the reader may see."""
    return _render_pass(_card_or_404(resource_id), own=False)


@routes.get("/passes/<resource_id>/badges.pdf")
@allow(anyone)
def badges(resource_id: str) -> Response:
    team = _card_or_404(resource_id)
    return download(
        "pdf", f"Badges {team.label}", paper.badges, scan_url=_scan_url(), resource=team.id
    )


@routes.get("/badges.pdf")
@allow(may_record_arrivals)
def all_badges() -> Response:
    return download(
        "pdf", "Badges", paper.badges, big=is_large(current().incident), scan_url=_scan_url()
    )


@routes.get("/scan")
@allow(anyone)
def scan() -> str:
    actor = current()
    # Makes `web.headers` send the security headers that the QR decoder needs.
    g.decodes = True
    mine = actor_cards.main_card(actor)
    checked_in = mine is not None and not mine.gone
    return render_template(
        "tracking/passes/scan.html",
        supervises=actor_cards.is_supervisor(actor),
        checked_in=checked_in,
    )


def _render_pass(resource: Resource | None, *, own: bool) -> str:
    shown = resource if resource and not resource.gone else None
    code = paper.code_text(offline_url(url_for("passes.scan")), shown) if shown else ""
    return render_template("tracking/passes/pass.html", resource=shown, code=code, own=own)


def _scan_url() -> str:
    return public_url(url_for("passes.scan"))


def _card_or_404(resource_id: str) -> Resource:
    """Return a card that the reader may see. A team formed on the incident has no pass."""
    found = lookup.readable_card_or_404(current(), resource_id)
    return abort(404) if found.formed else found
