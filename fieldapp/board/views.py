from flask import Response, abort, render_template, request

from fieldapp import clock
from fieldapp.access.actor import anyone, staff
from fieldapp.access.guards import allow, current, incident_blueprint
from fieldapp.board import actions, cards, changes, forms, front, paper, places, rack
from fieldapp.checkin.forms import Edit
from fieldapp.forms import clean
from fieldapp.hours import limits, shifts
from fieldapp.journal import edits, reading
from fieldapp.resources import family, lookup
from fieldapp.resources.models import Resource
from fieldapp.rollcall import calls
from fieldapp.web.downloads import download
from fieldapp.web.paging import page_of
from fieldapp.web.periods import chosen_period

_FACETS = ("status", "kind", "agency")
_RECENT_SHIFTS = 4

routes = incident_blueprint("board")


@routes.get("/board")
@allow(staff)
def page() -> str:
    incident = current().incident
    wanted = {name: clean(request.args.get(name, "")).strip() for name in ("q", *_FACETS)}
    every = rack.standing(incident)
    shown = rack.narrowed(incident, every, wanted)
    return render_template(
        "board/rack.html",
        columns=rack.columns(incident, shown),
        wanted={name: value for name, value in wanted.items() if value},
        choices={name: rack.totals(every, name) for name in _FACETS},
        totals={name: rack.totals(shown, name) for name in _FACETS},
        overstretched=rack.overstretched(incident, every),
        moves_all=actions.records_changes(current()),
        may_move=actions.may_move,
        soon=limits.of(incident).notice_until(incident),
        colours=cards.COLOURS,
    )


@routes.get("/board/places")
@allow(actions.tracks)
def listed_places() -> str:
    actor = current()
    added = [each for each in places.of(actor.incident).values() if each.incident_id]
    clashes = edits.clashes_on_each([f"place:{place.id}" for place in added]).values()
    rows = [
        (place, forms.PlaceEdit.settling(place, theirs, actor.incident.zone), theirs)
        for place, theirs in zip(added, clashes, strict=True)
    ]
    history = reading.history(actor, [""], ("place.",))
    return render_template("board/places.html", rows=rows, kinds=places.KINDS, history=history)


@routes.get("/board/219.pdf")
@allow(staff)
def rack_pdf() -> Response:
    return download("pdf", "ICS 219 the board", paper.in_the_rack, whole=True)


@routes.get("/cards/<resource_id>")
@allow(anyone)
def card(resource_id: str) -> str:
    actor, resource = current(), _readable(resource_id)
    zone, names = actor.incident.zone, places.names(actor.incident)
    keys = {"card": f"card:{resource.id}", "check-in": f"resource:{resource.id}"}
    kinds = ("checkin", "card.", "team.", "order.add", "vehicle.")
    return render_template(
        "board/card.html",
        resource=resource,
        front=front.of(resource, lambda at: clock.show(at, zone) if at else ""),
        lines=cards.histories([resource], names)[resource.id],
        names=names,
        values=forms.CardEdit.values_for(resource, keys["card"], zone),
        order_values=Edit.values_for(resource, keys["check-in"], zone),
        clashes=[clash for key in keys.values() for clash in edits.clashes_on(key)],
        may_move=actions.may_move(actor, resource) and not (resource.expected or resource.gone),
        may_fill_in=actions.may_fill_in(actor, resource),
        history=reading.history(actor, lookup.aliases(resource), kinds),
    )


@routes.get("/cards/<resource_id>/219.pdf")
@allow(anyone)
def pdf(resource_id: str) -> Response:
    resource = _readable(resource_id)
    return download("pdf", f"ICS 219 {resource.label}", paper.one, resource=resource.id)


@routes.get("/status")
@allow(anyone)
def own() -> str:
    """All that a leader reports, on one page that works with no signal."""
    actor, mine = current(), lookup.own(current())
    here = [mine] if mine and not mine.gone else []
    teams = [*here, *lookup.led(actor)]
    units = [unit for team in teams for unit in family.members(team) or team.parts()]
    worked = shifts.of(actor.incident, here)[here[0].id] if here and not here[0].expected else []
    return render_template(
        "board/own.html",
        mine=mine,
        teams=teams,
        units=[unit for unit in units if unit not in teams and not unit.released_at],
        names=places.names(actor.incident),
        shifts=worked[-_RECENT_SHIFTS:],
        roll=calls.asked_of(actor),
    )


@routes.get("/status-changes")
@allow(staff)
def status_changes() -> str:
    actor, period = current(), chosen_period()
    listing = changes.listing(actor.incident, period)
    return render_template(
        "board/changes.html",
        period=period,
        listing=listing,
        page=page_of(listing.content["rows"][::-1]),
        signs=actions.records_changes(actor),
    )


@routes.get("/status-changes/210.pdf")
@allow(staff)
def changes_pdf() -> Response:
    period, signed = chosen_period(), request.args.get("signed", type=int)
    name = f"ICS 210 {period.start.astimezone(current().incident.zone):%Y-%m-%d %H%M}"
    return download("pdf", name, changes.sheets, whole=True, period=period.key, signed=signed)


def _readable(resource_id: str) -> Resource:
    actor = current()
    resource = lookup.or_404(actor, resource_id)
    return resource if staff(actor) or lookup.reports_for(actor, resource) else abort(404)
