"""The recorder's pages: live arrivals, checking others in, and the 211 itself."""

from flask import abort, render_template, request
from peewee import ModelSelect

from fieldapp.access.actor import staff
from fieldapp.access.guards import allow, current, incident_blueprint
from fieldapp.checkin import forms, sheet
from fieldapp.checkin.recorder import records_arrivals
from fieldapp.forms import clean
from fieldapp.incidents.models import STATION_KINDS
from fieldapp.journal.signatures import signatures_on
from fieldapp.resources import family, naming
from fieldapp.resources.models import Resource
from fieldapp.web.paging import Page, page_of, page_of_query

_RECENT = 10

routes = incident_blueprint("arrivals")


@routes.get("/arrivals")
@allow(records_arrivals)
def arrivals() -> str:
    incident = current().incident
    present = Resource.listed(incident).where(Resource.released_at.is_null())
    whole = present.where(Resource.parent.is_null())
    twins = present.where(Resource.twin << present.select(Resource.id).order_by())
    unconfirmed = whole.where(Resource.confirmed_at.is_null()).order_by(Resource.first_seq)
    confirmed = whole.where(Resource.confirmed_at.is_null(False)).order_by(Resource.seq.desc())
    away = Resource.select().where(
        Resource.incident == incident, Resource.turned_away_at.is_null(False)
    )
    return render_template(
        "checkin/arrivals.html",
        page=page_of_query(unconfirmed),
        twins=list(twins.order_by(Resource.first_seq).limit(_RECENT)),
        confirmed=list(confirmed.limit(_RECENT)),
        away=list(away.order_by(Resource.seq.desc()).limit(_RECENT)),
        stations={station.id: station.name for station in incident.stations()},
        values_for=lambda each: forms.Edit.values_of(each, incident.zone),
    )


@routes.get("/arrivals/new")
@allow(records_arrivals)
def walk_up() -> str:
    return render_template("checkin/walk_up.html")


@routes.get("/check-ins")
@allow(staff)
def listing() -> str:
    incident = current().incident
    stations = {station.id: station for station in incident.stations()}
    chosen = request.args.get("station", "")
    station = stations.get(chosen) or (abort(404) if chosen else None)
    signed = signatures_on(sheet.key(station)) if station else []
    wanted = request.args.get("signed", type=int)
    shown = next((each for each in signed if each.id == wanted), None)
    if shown:
        page = page_of([sheet.Line(**line) for line in shown.content["lines"]])
    else:
        roots = page_of_query(_search(chosen))
        page = Page(sheet.lines(list(roots.items), incident.zone), roots.number, roots.total)
    return render_template(
        "checkin/list.html",
        page=page,
        stations=stations.values(),
        station=station,
        kinds=STATION_KINDS,
        signed=signed,
        shown=shown,
        last=sheet.last_change(station) if station else None,
        people=family.people_present(incident),
    )


def _search(station_id: str) -> "ModelSelect[Resource]":
    query = Resource.listed(current().incident)
    if station_id:
        query = query.where(Resource.station == station_id)
    typed = clean(request.args.get("q", "")).strip()
    if not typed:
        return query.where(Resource.parent.is_null())
    key = naming.name_key(typed) or typed
    found = (
        Resource.name_key.contains(key)
        | Resource.leader_key.contains(key)
        | Resource.agency.contains(typed)
        | (Resource.order_number == naming.order_number(typed))
    )
    # A part whose team is found too is listed under that team.
    teams = query.where(found).select(Resource.id).order_by()
    return query.where(found, Resource.parent.is_null() | Resource.parent.not_in(teams))
