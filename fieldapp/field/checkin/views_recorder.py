"""The recorder's pages: live arrivals, checking others in, and the 211 itself."""

from itertools import islice

from flask import Response, abort, render_template, request

from fieldapp.core import db
from fieldapp.core.access.actor import staff
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import STATION_KINDS, Incident, Station
from fieldapp.field.checkin import check_in_list, forms, paper
from fieldapp.field.checkin.actions_recorder import may_record_arrivals
from fieldapp.journal.signatures import signatures_on
from fieldapp.resources import census, differences, duplicates, hierarchy
from fieldapp.resources.incident_size import is_large
from fieldapp.resources.models import Resource
from fieldapp.web.downloads import download
from fieldapp.web.paging import Page, page_of, page_of_query

_ROWS_PER_LIST = 10
_MAX_DUPLICATES_LOADED = 200

routes = incident_blueprint("arrivals")


@routes.get("/arrivals")
@allow(may_record_arrivals)
def arrivals() -> str:
    """Show the recorder who is waiting to be confirmed, and what else needs a decision."""
    incident = current().incident
    unconfirmed = Resource.units(incident).where(Resource.confirmed_at.is_null())
    return render_template(
        "field/checkin/arrivals.html",
        page=page_of_query(unconfirmed.order_by(Resource.first_seq)),
        **_recent_lists(incident),
        stations={station.id: station.name for station in incident.stations()},
        differences=differences.between,
        values_for=lambda each: forms.Edit.values_of(each, incident.zone),
    )


@cached_until_board_changes
def _recent_lists(incident: Incident) -> dict[str, list[Resource]]:
    """Return the short lists of the arrivals page, by the names that its template uses.

    "matched" are confirmed cards with the request number of one that is still expected, "confirmed"
    and "away" are the latest confirmed and turned away, and "twins" are possible duplicates.
    """
    present = Resource.present(incident)
    alike = present.where(Resource.twin << present.select(Resource.id).order_by())
    confirmed = Resource.units(incident).where(Resource.confirmed_at.is_null(False))
    confirmed = confirmed.order_by(Resource.seq.desc())
    expected_numbers = Resource.cards(incident).where(
        Resource.status == "expected", Resource.order_number != ""
    )
    expected_numbers = expected_numbers.select(Resource.order_number).order_by()
    away = Resource.select().where(
        Resource.incident == incident, Resource.turned_away_at.is_null(False), Resource.arrived()
    )
    lists = {
        "matched": confirmed.where(Resource.order_number << expected_numbers, ~Resource.unordered),
        "confirmed": confirmed,
        "away": away.order_by(Resource.seq.desc()),
    }
    found = {name: list(each.limit(_ROWS_PER_LIST)) for name, each in lists.items()}
    return found | {
        "twins": _duplicates_to_offer(
            list(alike.order_by(Resource.first_seq).limit(_MAX_DUPLICATES_LOADED))
        )
    }


def _duplicates_to_offer(alike: list[Resource]) -> list[Resource]:
    """Return the first possible duplicates, leaving out parts whose teams are duplicates too.

    Merging two teams pairs their parts, so those are not offered one by one.
    """
    db.load_related(alike, Resource.twin)
    hierarchy.load_teams([*alike, *(each.twin for each in alike)])
    pairs = {frozenset((each.id, each.twin_id)) for each in alike}

    def merges_with_its_team(card: Resource) -> bool:
        teams = [list(hierarchy.ancestors(each)) for each in (card, card.twin)]
        return any(
            frozenset((team.id, other_team.id)) in pairs
            for team in teams[0]
            for other_team in teams[1]
        )

    return list(islice((each for each in alike if not merges_with_its_team(each)), _ROWS_PER_LIST))


@routes.get("/arrivals/new")
@allow(may_record_arrivals)
def walk_up() -> str:
    """Show the form on which a recorder checks in someone who has no phone."""
    return render_template("field/checkin/walk_up.html")


@routes.get("/check-ins")
@allow(staff)
def listing() -> str:
    """Show the 211 of one station or of all: as it is now or, with `?signed=`, as signed."""
    incident = current().incident
    station, chosen = _chosen_station(), request.args.get("station", "")
    signed = signatures_on(check_in_list.record_key(station)) if station else []
    wanted = request.args.get("signed", type=int)
    shown = next((each for each in signed if each.id == wanted), None)
    if shown:
        page = page_of(check_in_list.signed_lines(shown))
    else:
        ids = page_of(check_in_list.line_ids_in_order(incident, chosen, request.args.get("q", "")))
        page = Page(check_in_list.load_lines(ids.items), ids.number, ids.total)
    return render_template(
        "field/checkin/list.html",
        page=page,
        stations=incident.stations(),
        station=station,
        kinds=STATION_KINDS,
        signed=signed,
        shown=shown,
        is_amended=check_in_list.is_amended,
        last=check_in_list.last_change(station) if station else None,
        people=census.people_present(incident),
        doubled=sum(duplicates.double_counted_people(incident).values()),
    )


@routes.get("/check-ins/211.pdf")
@allow(staff)
def pdf() -> Response:
    station = _chosen_station()
    size = request.args.get("paper", "letter")
    if size not in paper.PAPERS:
        abort(400, f"Choose the paper from: {', '.join(paper.PAPERS)}.")
    return download(
        "pdf",
        f"ICS 211 {station.name if station else 'master list'}",
        paper.sheets,
        big=is_large(current().incident),
        station=station.id if station else "",
        paper=size,
        signed=request.args.get("signed", type=int),
    )


def _chosen_station() -> Station | None:
    chosen = request.args.get("station", "")
    found = (each for each in current().incident.stations() if each.id == chosen)
    return (next(found, None) or abort(404)) if chosen else None
