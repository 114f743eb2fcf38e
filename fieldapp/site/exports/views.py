"""The pages for a member's own forms, blank forms, lists, and the incident package."""

from collections import defaultdict
from collections.abc import Iterator

from flask import Response, abort, current_app, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fieldapp.core.access.actor import (
    Actor,
    anyone,
    confirmed_or_released,
    ever_confirmed,
    staff,
)
from fieldapp.core.access.guards import NOT_YOURS, allow, current, incident_blueprint
from fieldapp.desk.definitions import DEFINITIONS
from fieldapp.field.checkin import paper as check_in_list
from fieldapp.field.demob import progress
from fieldapp.field.ratings import privacy
from fieldapp.field.ratings.models import Rating
from fieldapp.forms import clean
from fieldapp.resources import actor_cards
from fieldapp.resources.incident_size import is_large
from fieldapp.site.exports import catalog, loose_ends
from fieldapp.site.exports.export_jobs import ExportJobs
from fieldapp.site.exports.package import may_document
from fieldapp.web.downloads import download, send
from fieldapp.web.entries.templating import check_form_token
from fieldapp.web.periods import chosen_period
from fieldapp.web.printing.sheets import Sheet

routes = incident_blueprint("exports")
routes.add_app_template_global(loose_ends.find_loose_ends, "loose_ends")
routes.record_once(
    lambda s: s.app.extensions.update(export_jobs=ExportJobs(s.app.config["FIELDAPP"]))
)


@routes.get("/papers")
@allow(anyone)
def mine() -> str:
    """List the reader's own forms for each of their stays, and the blanks that they can print."""
    actor = current()
    by_stay = defaultdict(list)
    for card in sorted(actor_cards.cards_of(actor), key=lambda each: -each.first_seq):
        by_stay[card.left_at].append(card)
    stays = filter(None, map(actor_cards.choose_main_card, by_stay.values()))
    return render_template(
        "site/exports/mine.html",
        stays=[
            (s, progress.find_departure_checkout(s) if confirmed_or_released(actor) else None)
            for s in stays
        ],
        ratings=list(privacy.shared_with(actor).order_by(Rating.seq.desc()))
        if ever_confirmed(actor)
        else [],
        blanks=[
            f
            for f in catalog.printed_forms().values()
            if f.blank and (staff(actor) or f.number not in DEFINITIONS)
        ],
    )


@routes.get("/papers/blank/<number>.pdf")
@allow(anyone)
def blank(number: str) -> Response:
    if number not in catalog.printed_forms() or not catalog.printed_forms()[number].blank:
        abort(404)
    tabloid = number == "211" and request.args.get("paper") == "tabloid"
    return download("pdf", f"ICS {number} blank", _blank_sheets, number=number, tabloid=tabloid)


@routes.get("/lists/<name>.<any(csv, xlsx):suffix>")
@allow(anyone)
def table(name: str, suffix: str) -> Response:
    found = catalog.tables().get(name) or abort(404)
    if not found.allow(current()):
        abort(403, NOT_YOURS)
    filters = {key: clean(request.args[key]) for key in found.filters if request.args.get(key)}
    if "period" in filters:
        filters["period"] = chosen_period().key
    return download(
        suffix,
        f"{current().incident.name[:60]} {name}",
        found.rows,
        big=is_large(current().incident),
        **filters,
    )


@routes.get("/documentation")
@allow(may_document)
def overview() -> str:
    actor = current()
    return render_template(
        "site/exports/overview.html",
        order=_jobs().find_latest(actor),
        tables=[each for each in catalog.tables().values() if each.allow(actor)],
    )


@routes.post("/documentation")
@allow(may_document)
def request_package() -> ResponseReturnValue:
    check_form_token()
    _jobs().start(current())
    return redirect(url_for("exports.overview"), 303)


@routes.get("/documentation/package.zip")
@allow(may_document)
def package() -> Response:
    made = _jobs().find_latest(current())
    if made is None or made.state != "ready":
        abort(404, "No package of yours is ready. Make one on the Documentation page.")
    return send(_jobs().blocks(made), made.size, "zip", f"{current().incident.name[:60]} package")


def _blank_sheets(actor: Actor, number: str, tabloid: bool) -> Iterator[Sheet]:
    if tabloid:
        yield check_in_list.blank(actor.incident, "tabloid")
    elif make := catalog.printed_forms()[number].blank:
        yield make(actor.incident)


def _jobs() -> ExportJobs:
    jobs: ExportJobs = current_app.extensions["export_jobs"]
    return jobs
