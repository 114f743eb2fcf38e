from flask import Response, render_template, request

from fieldapp.core import clock
from fieldapp.core.access.actor import anyone, staff
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.field.hours import shifts
from fieldapp.forms import clean
from fieldapp.journal import edits, history
from fieldapp.resources import hierarchy, limits, lookup
from fieldapp.resources.incident_size import is_large
from fieldapp.tracking.board import actions, cards, forms, paper, places, rack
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
    every = rack.load_cards(incident)
    shown = rack.narrowed(incident, every, wanted)
    choices = {name: rack.totals(every, name) for name in _FACETS}
    return render_template(
        "tracking/board/rack.html",
        columns=rack.columns(incident, shown),
        wanted={name: value for name, value in wanted.items() if value},
        choices=choices,
        totals=choices if shown is every else {name: rack.totals(shown, name) for name in _FACETS},
        overstretched=rack.overstretched(incident, every),
        moves_all=actions.records_changes(current()),
        may_move=actions.may_move_on_board(current()),
        soon=limits.load_limits(incident).notice_until(incident),
        colours=cards.COLOURS,
    )


@routes.get("/board/places")
@allow(actions.tracks)
def listed_places() -> str:
    actor = current()
    added = [each for each in places.load_places(actor.incident).values() if each.incident_id]
    edit_conflicts = edits.conflicts_on_each([f"place:{place.id}" for place in added]).values()
    rows = [
        (place, forms.PlaceEdit.settling(place, theirs, actor.incident.zone), theirs)
        for place, theirs in zip(added, edit_conflicts, strict=True)
    ]
    changes = history.entries_about(actor, [""], ("place.",))
    return render_template(
        "tracking/board/places.html", rows=rows, kinds=places.KINDS, history=changes
    )


@routes.get("/status")
@allow(anyone)
def own() -> str:
    """All that a leader reports, on one page that works with no signal."""
    actor, mine = current(), lookup.own(current())
    here = [mine] if mine and not mine.gone else []
    teams = [*here, *lookup.led(actor)]
    units = [unit for team in teams for unit in hierarchy.members(team) or team.parts()]
    worked = (
        shifts.load_shifts(actor.incident, here)[here[0].id]
        if here and not here[0].expected
        else []
    )
    return render_template(
        "tracking/board/own.html",
        mine=mine,
        teams=teams,
        units=[unit for unit in units if unit not in teams and not unit.released_at],
        names=places.names(actor.incident),
        shifts=worked[-_RECENT_SHIFTS:],
    )


@routes.get("/status-changes")
@allow(staff)
def status_changes() -> str:
    actor, period = current(), chosen_period()
    listing = paper.listing(actor.incident, period)
    return render_template(
        "tracking/board/changes.html",
        period=period,
        listing=listing,
        page=page_of(listing.content["rows"][::-1]),
        signs=actions.records_changes(actor),
    )


@routes.get("/status-changes/210.pdf")
@allow(staff)
def changes_pdf() -> Response:
    period, signed = chosen_period(), request.args.get("signed", type=int)
    name = f"ICS 210 {clock.for_a_name(period.start, current().incident.zone)}"
    return download(
        "pdf",
        name,
        paper.sheets,
        big=is_large(current().incident),
        period=period.key,
        signed=signed,
    )
