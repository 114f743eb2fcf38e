from datetime import timedelta
from typing import Any

from flask import Response, abort, render_template, request

from fieldapp.core import clock
from fieldapp.core.access.actor import confirmed_or_released, staff
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.core.incidents.models import Incident
from fieldapp.field.demob import departures, forms, paper, paperwork_warnings, progress, units
from fieldapp.field.demob.actions import demobilizes, may_plan_travel, started_by
from fieldapp.field.demob.actions_sign_off import holds_unit
from fieldapp.field.demob.form_values import change_values, unit_values
from fieldapp.field.demob.inspections.models import Inspection
from fieldapp.field.demob.models import Checkout, Travel
from fieldapp.field.demob.queue import signs_checkouts, waits_on
from fieldapp.forms import clean
from fieldapp.journal import edits, history
from fieldapp.journal.models import Entry
from fieldapp.resources import hierarchy, limits, lookup
from fieldapp.resources.models import Resource
from fieldapp.web.downloads import download
from fieldapp.web.paging import page_of_query
from fieldapp.web.periods import chosen_day

__all__ = ["routes", "signs_checkouts", "unit_values", "waits_on"]

_JUST_FINISHED = 5

routes = incident_blueprint("demob")


@routes.get("/demob")
@allow(staff)
def queue() -> str:
    """A signer's whole queue on one page, so that it works with no signal."""
    actor = current()
    found = progress.going(actor.incident)
    if not demobilizes(actor):
        found = [each for each in found if any(holds_unit(actor, row.unit) for row in each.rows)]
    resources = [each.checkout.card for each in found]
    return render_template(
        "field/demob/queue.html",
        on_me=[each for each in found if waits_on(actor, each)],
        on_others=[each for each in found if not waits_on(actor, each)],
        warnings=paperwork_warnings.warnings(actor.incident, resources),
        travels=Travel.latest(resources),
        change_values=change_values,
        just_finished=_just_finished(actor.incident) if demobilizes(actor) else [],
    )


@routes.get("/demob/start")
@allow(demobilizes)
def start() -> str:
    usual = progress.defaults(current().incident)
    places = {f"where_{key}": place for key, place in usual.places.items()}
    values = unit_values(usual.ticked, usual.extras)
    return render_template("field/demob/start.html", values=values, places=places)


@routes.get("/demob/finished")
@allow(staff)
def finished() -> str:
    done = Checkout.released_at.is_null(False) | Checkout.cancelled_at.is_null(False)
    ordered = progress.checkouts(current().incident).where(done).order_by(Checkout.seq.desc())
    page = page_of_query(ordered)
    Checkout.with_cards(page.items)
    return render_template("field/demob/finished.html", page=page)


@routes.get("/departures")
@allow(staff)
def leaving() -> str:
    incident, day = current().incident, chosen_day()
    return render_template(
        "field/demob/departures.html",
        day=day,
        today=clock.day_of(clock.now(), incident.zone),
        step=timedelta(days=1),
        groups=lambda: departures.on(incident, day),
    )


@routes.get("/check-out")
@allow(confirmed_or_released)
def own() -> str:
    mine = lookup.own(current())
    checkout = progress.leaving_on(mine) if mine else None
    if checkout:
        return _sheet("field/demob/own.html", checkout.card, checkout)
    return _sheet("field/demob/own.html", mine, progress.latest(mine) if mine else None)


@routes.get("/demob/<resource_id>")
@allow(confirmed_or_released)
def sheet(resource_id: str) -> str:
    return _sheet("field/demob/sheet.html", *_readable(resource_id))


@routes.get("/demob/<resource_id>/221.pdf")
@allow(confirmed_or_released)
def pdf(resource_id: str) -> Response:
    resource, checkout = _readable(resource_id)
    if checkout is None:
        abort(404, "No check-out has been started. Demob starts it.")
    name, signed = f"ICS 221 {resource.label}", "signed" in request.args
    return download("pdf", name, paper.sheets, checkout=checkout.id, signed=signed)


def _just_finished(incident: Incident) -> list[Checkout]:
    """The latest few, so that a slip can be undone on the spot, with or without signal."""
    ended = progress.checkouts(incident).where(
        Checkout.released_at.is_null(False) | Checkout.cancelled_at.is_null(False)
    )
    latest = ended.join(Entry, on=Entry.id == Checkout.last_word, src=Checkout).order_by(
        Entry.seq.desc()
    )
    return Checkout.with_cards(latest.limit(_JUST_FINISHED))


def _readable(resource_id: str) -> tuple[Resource, Checkout | None]:
    actor = current()
    resource = lookup.or_404(actor, resource_id)
    if not (
        staff(actor)
        or lookup.answers_for(actor, resource)
        or any(lookup.is_own(actor, part) for part in hierarchy.descendants([resource]))
    ):
        abort(404)
    named = started_by(resource, clean(request.args.get("checkout", "")))
    return resource, named or progress.latest(resource)


def _sheet(template: str, resource: Resource | None, checkout: Checkout | None) -> str:
    actor = current()
    shown: dict[str, Any] = {"resource": resource, "checkout": checkout}
    if resource:
        travel, key = progress.travel(resource), f"travel:{resource.id}"
        values = forms.TravelPlan.values_for(travel, key, actor.incident.zone)
        shown |= {
            "travel": travel,
            "travel_values": {"resource": resource.id, **values},
            "clashes": edits.conflicts_on(key),
            "may_plan": may_plan_travel(actor, resource),
            "amended": False,
            "home_late": limits.load_limits(actor.incident).home_late(
                travel.arrives_at, actor.incident.zone
            ),
            "inspections": _inspections(resource),
        }
    if resource and checkout:
        shown |= {
            "progress": progress.load_progress(checkout),
            "amended": paper.is_amended(checkout),
            "warnings": paperwork_warnings.warnings(actor.incident, [resource])[resource.id].every,
            "history": history.entries_about(
                actor, resource.ids, ("demob.",), also=[checkout.start]
            ),
        }
    places = progress.defaults(actor.incident).places
    return render_template(template, **shown, places=places, sections=units.SECTIONS)


def _inspections(resource: Resource) -> list[Inspection]:
    theirs = Inspection.resource << list(
        hierarchy.with_linked((resource, *hierarchy.descendants([resource])))
    )
    return list(Inspection.select().where(theirs).order_by(Inspection.saved_at))
