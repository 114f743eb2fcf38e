"""The check-out pages: a signer's queue, a resource's own progress, the whole 221 and its PDF."""

from datetime import timedelta
from typing import Any

from flask import Response, abort, render_template, request, url_for

from fieldapp.core import clock
from fieldapp.core.access.actor import confirmed_or_released, staff
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.core.incidents.models import Incident
from fieldapp.field.demob import (
    departures,
    direct,
    forms,
    paper,
    paperwork_warnings,
    progress,
    stops,
    units,
)
from fieldapp.field.demob.actions import demobilizes, find_checkout_by_start, may_plan_travel
from fieldapp.field.demob.actions_sign_off import may_be_a_signer
from fieldapp.field.demob.form_values import change_values, unit_values
from fieldapp.field.demob.inspections.models import Inspection
from fieldapp.field.demob.models import Checkout, Travel
from fieldapp.field.demob.queue import is_waiting_on, own_rows, queue_of
from fieldapp.field.demob.releases import lists
from fieldapp.forms import clean
from fieldapp.journal import edits, history
from fieldapp.journal.models import Entry
from fieldapp.resources import actor_cards, census, hierarchy, limits, lookup
from fieldapp.resources.models import Resource
from fieldapp.web.downloads import download
from fieldapp.web.paging import page_of_query
from fieldapp.web.periods import chosen_day
from fieldapp.web.qr import offline_url

_JUST_FINISHED_LIMIT = 5

routes = incident_blueprint("demob")


@routes.get("/demob")
@allow(may_be_a_signer)
def queue() -> str:
    """Show a signer's whole queue on one page, so that it works with no signal."""
    actor = current()
    found = queue_of(actor)
    resources = [each.checkout.card for each in found]
    return render_template(
        "field/demob/queue.html",
        on_me=[each for each in found if is_waiting_on(actor, each)],
        on_others=[each for each in found if not is_waiting_on(actor, each)],
        warnings=paperwork_warnings.warnings_by_card(actor.incident, resources),
        travels=Travel.latest_by_card(resources),
        change_values=change_values,
        own_rows=own_rows,
        crews_page=offline_url(url_for("demob.own")),
        just_finished=_just_finished(actor.incident) if demobilizes(actor) else [],
    )


@routes.get("/demob/start")
@allow(demobilizes)
def start() -> str:
    usual = progress.load_defaults(current().incident)
    places = {f"where_{key}": place for key, place in usual.places.items()}
    values = unit_values(usual.ticked, usual.extras)
    return render_template("field/demob/start.html", values=values, places=places)


@routes.get("/demob/finished")
@allow(staff)
def finished() -> str:
    done = Checkout.released_at.is_null(False) | Checkout.cancelled_at.is_null(False)
    ordered = progress.checkouts(current().incident).where(done).order_by(Checkout.seq.desc())
    page = page_of_query(ordered)
    Checkout.load_cards(page.items)
    return render_template("field/demob/finished.html", page=page)


@routes.get("/departures")
@allow(staff)
def leaving() -> str:
    """Show one day's departures, by destination."""
    incident = current().incident
    day = chosen_day()
    return render_template(
        "field/demob/departures.html",
        day=day,
        today=clock.day_of(clock.now(), incident.zone),
        step=timedelta(days=1),
        groups=lambda: departures.departures_on(incident, day),
    )


@routes.get("/check-out")
@allow(confirmed_or_released)
def own() -> str:
    """Show the actor's own check-out, or that of the team which they are leaving with."""
    mine = actor_cards.main_card(current())
    checkout = progress.find_departure_checkout(mine) if mine else None
    if checkout:
        return _render_checkout("field/demob/own.html", checkout.card, checkout)
    latest = progress.latest_checkout(mine) if mine else None
    # Undoing a release that had no sign-offs leaves a cancelled check-out, which nobody started.
    shown = None if latest and latest.direct else latest
    return _render_checkout("field/demob/own.html", mine, shown, asked=lists.own_request(current()))


@routes.get("/here")
@allow(demobilizes)
def here() -> str:
    """List who is on the incident, with a one-tap release where nobody else would have to sign."""
    incident = current().incident
    search = clean(request.args.get("q", "")).strip()
    units_here = Resource.units(incident)
    page = page_of_query(units_here.where(Resource.matching(search)) if search else units_here)
    releases_directly = direct.needs_no_sign_offs(incident)
    one_tap_away = list(page.items) if releases_directly else []
    return render_template(
        "field/demob/here.html",
        warnings=paperwork_warnings.pressing_by_card(incident, one_tap_away),
        page=page,
        people=census.people_present(incident),
        leaving=progress.leaving_ids(incident),
        releases_directly=releases_directly,
        just_released=direct.latest_releases(incident),
    )


@routes.get("/demob/<resource_id>")
@allow(confirmed_or_released)
def sheet(resource_id: str) -> str:
    return _render_checkout("field/demob/sheet.html", *_readable_or_404(resource_id))


@routes.get("/demob/<resource_id>/221.pdf")
@allow(confirmed_or_released)
def pdf(resource_id: str) -> Response:
    resource, checkout = _readable_or_404(resource_id)
    if checkout is None:
        abort(404, "No check-out has been started. Demob starts it.")
    name = f"ICS 221 {resource.label}"
    signed = "signed" in request.args
    return download("pdf", name, paper.sheets, checkout=checkout.id, signed=signed)


def _just_finished(incident: Incident) -> list[Checkout]:
    """Return the last few check-outs to finish, so that a slip can be undone with no signal."""
    # A direct release that has been taken back counts as cancelled, and has nothing left to undo.
    cancelled = Checkout.cancelled_at.is_null(False) & ~Checkout.direct
    ended = progress.checkouts(incident).where(Checkout.released_at.is_null(False) | cancelled)
    latest = ended.join(Entry, on=Entry.id == Checkout.last_word, src=Checkout).order_by(
        Entry.seq.desc()
    )
    return Checkout.load_cards(latest.limit(_JUST_FINISHED_LIMIT))


def _readable_or_404(resource_id: str) -> tuple[Resource, Checkout | None]:
    """Return a card and its check-out: the one that the address names, or else the latest.

    Staff may read any. Others may read that of a card which they answer for or are a part of.
    """
    actor = current()
    resource = lookup.card_or_404(actor, resource_id)
    if not (
        staff(actor)
        or actor_cards.answers_for(actor, resource)
        or any(actor_cards.is_own(actor, part) for part in hierarchy.descendants([resource]))
    ):
        abort(404)
    named = find_checkout_by_start(resource, clean(request.args.get("checkout", "")))
    return resource, named or progress.latest_checkout(resource)


def _render_checkout(
    template: str, resource: Resource | None, checkout: Checkout | None, **others: object
) -> str:
    actor = current()
    variables: dict[str, Any] = {"resource": resource, "checkout": checkout, **others}
    if resource:
        travel, key = progress.load_travel(resource), f"travel:{resource.id}"
        values = forms.TravelPlan.values_for(travel, key, actor.incident.zone)
        variables |= {
            "travel": travel,
            "travel_values": {"resource": resource.id, **values},
            "edit_conflicts": edits.conflicts_on(key),
            "may_plan": may_plan_travel(actor, resource),
            "amended": False,
            "home_late": limits.load_limits(actor.incident).home_late(
                travel.arrives_at, actor.incident.zone
            ),
            "inspections": _inspections(resource),
        }
    if resource and checkout:
        variables |= {
            "progress": progress.load_progress(checkout),
            "stops": stops,
            "amended": paper.is_amended(checkout),
            "warnings": paperwork_warnings.warnings_by_card(actor.incident, [resource])[
                resource.id
            ].all_warnings,
            "history": history.entries_about(
                actor, resource.ids, ("demob.",), also=[checkout.start]
            ),
        }
    places = progress.load_defaults(actor.incident).places
    return render_template(template, **variables, places=places, sections=units.SECTIONS)


def _inspections(resource: Resource) -> list[Inspection]:
    of_card_or_parts = Inspection.resource << list(
        hierarchy.card_ids_by_check_in((resource, *hierarchy.descendants([resource])))
    )
    return list(Inspection.select().where(of_card_or_parts).order_by(Inspection.saved_at))
