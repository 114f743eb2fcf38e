"""The pages for the board, its places, a person's own status, and the 210."""

from flask import Response, render_template, request

from fieldapp.core import clock
from fieldapp.core.access.actor import anyone, staff
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.field.hours import shifts
from fieldapp.forms import clean
from fieldapp.journal import edits, history
from fieldapp.resources import actor_cards, hierarchy, limits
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
    """Show the board, narrowed by any search and filters in the query string."""
    incident = current().incident
    filters = {name: clean(request.args.get(name, "")).strip() for name in ("q", *_FACETS)}
    all_cards = rack.load_cards(incident)
    shown = rack.filter_cards(incident, all_cards, filters)
    choices = {name: rack.totals(all_cards, name) for name in _FACETS}
    return render_template(
        "tracking/board/rack.html",
        columns=rack.columns(incident, shown),
        filters={name: value for name, value in filters.items() if value},
        choices=choices,
        totals=choices
        if shown is all_cards
        else {name: rack.totals(shown, name) for name in _FACETS},
        span_warnings=rack.span_warnings(incident, all_cards),
        may_move_all=actions.may_record_changes(current()),
        may_move=actions.may_move_on_board(current()),
        notice_until=limits.load_limits(incident).notice_until(incident),
        colours=cards.COLOURS,
    )


@routes.get("/board/places")
@allow(actions.may_track)
def listed_places() -> str:
    """Show the places that were added to the board, for editing."""
    actor = current()
    added = [each for each in places.load_places(actor.incident).values() if each.incident_id]
    edit_conflicts = edits.conflicts_on_each([f"place:{place.id}" for place in added]).values()
    rows = [
        (
            place,
            forms.PlaceEdit.settling(place, place_conflicts, actor.incident.zone),
            place_conflicts,
        )
        for place, place_conflicts in zip(added, edit_conflicts, strict=True)
    ]
    changes = history.entries_about(actor, [""], ("place.",))
    return render_template(
        "tracking/board/places.html", rows=rows, kinds=places.KINDS, history=changes
    )


@routes.get("/status")
@allow(anyone)
def own() -> str:
    """Show everything that a person or leader reports, on one page that works with no signal."""
    actor = current()
    mine = actor_cards.main_card(current())
    here = [mine] if mine and not mine.gone else []
    teams = [*here, *actor_cards.teams_led_by(actor)]
    units = [unit for team in teams for unit in hierarchy.formed_team_members(team) or team.parts()]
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
        may_sign=actions.may_record_changes(actor),
    )


@routes.get("/status-changes/210.pdf")
@allow(staff)
def changes_pdf() -> Response:
    period = chosen_period()
    signed = request.args.get("signed", type=int)
    name = f"ICS 210 {clock.format_for_filename(period.start, current().incident.zone)}"
    return download(
        "pdf",
        name,
        paper.sheets,
        big=is_large(current().incident),
        period=period.key,
        signed=signed,
    )
