"""The pages for an incident's settings, its stations and their posters."""

from flask import Response, abort, current_app, render_template, url_for

from fieldapp.core import clock
from fieldapp.core.access.actor import manages
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.core.incidents.models import STATION_KINDS, Station
from fieldapp.journal import history
from fieldapp.journal.edits import conflicts_on, conflicts_on_each
from fieldapp.setup.settings import forms, paper
from fieldapp.setup.settings.actions import runs_stations
from fieldapp.web.downloads import download
from fieldapp.web.qr import public_url

routes = incident_blueprint("settings")


@routes.get("/settings")
@allow(manages)
def incident() -> str:
    current_incident = current().incident
    key = f"incident:{current_incident.id}"
    hours = current_incident.schedule.rhythms[-1].hours
    return render_template(
        "setup/settings/incident.html",
        values=forms.IncidentEdit.values_for(current_incident, key, current_incident.zone),
        edit_conflicts=conflicts_on(key),
        history=history.entries_about(current(), [""], ("incident.", "periods.")),
        rhythm=dict(zip(("hours", "then_hours"), map(str, hours), strict=False)),
        periods=current_incident.schedule.starting_at(clock.now(), 5),
    )


@routes.get("/stations")
@allow(runs_stations)
def stations() -> str:
    current_incident = current().incident
    all_stations = current_incident.stations()
    edit_conflicts = conflicts_on_each(
        [f"station:{station.id}" for station in all_stations]
    ).values()
    rows = [
        (
            station,
            forms.StationEdit.settling(station, station_conflicts, current_incident.zone),
            station_conflicts,
        )
        for station, station_conflicts in zip(all_stations, edit_conflicts, strict=True)
    ]
    changes = history.entries_about(current(), [""], ("station.",))
    return render_template(
        "setup/settings/stations.html", rows=rows, kinds=STATION_KINDS, history=changes
    )


@routes.get("/poster")
@allow(runs_stations)
def first_poster() -> str:
    """Show the poster of the incident's first station."""
    return poster(current().incident.stations()[0].id)


@routes.get("/stations/<station_id>/poster")
@allow(runs_stations)
def poster(station_id: str) -> str:
    station = _find_station(station_id)
    return render_template(
        "setup/settings/poster.html", station=station, steps=_first_steps(station)
    )


@routes.get("/stations/<station_id>/links")
@allow(runs_stations)
def links(station_id: str) -> str:
    return render_template("setup/settings/links.html", station=_find_station(station_id))


@routes.get("/stations/<station_id>/poster.pdf")
@allow(runs_stations)
def poster_pdf(station_id: str) -> Response:
    station = _find_station(station_id)
    address = public_url(url_for("posters.poster", code=station.code))
    arguments = {"station": station.id, "address": address, "steps": _first_steps(station)}
    return download("pdf", f"Poster {station.name}", paper.poster, big=False, **arguments)


def _first_steps(station: Station) -> list[paper.Step]:
    config = current_app.config
    return paper.first_steps(station, config["FIELDAPP"].trust_url, config.get("FINGERPRINT", ""))


def _find_station(station_id: str) -> Station:
    here = Station.incident == current().incident
    return Station.get_or_none(Station.id == station_id, here) or abort(404)
