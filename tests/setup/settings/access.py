from tests.support.access import Access, Example
from tests.support.roles import CHIEFS, RECORDERS


def kinds(cast):
    station, place = {"station": cast.station}, {"name": "Base", "kind": "base"}
    return {
        "incident.edit": Example({"number": "1"}, CHIEFS, names_a_record=False),
        "incident.close": Example({}, CHIEFS, names_a_record=False),
        "incident.reopen": Example({}, CHIEFS, names_a_record=False),
        "periods.set": Example({"starts": "0700", "hours": "24"}, CHIEFS, names_a_record=False),
        "station.add": Example(place, RECORDERS, names_a_record=False),
        "station.edit": Example(station | place, RECORDERS),
        "station.new_code": Example(station, RECORDERS),
    }


def arguments(cast):
    endpoints = ("settings.poster", "settings.poster_pdf", "settings.links")
    return {each: {"station_id": cast.station} for each in endpoints}


def other_pages(sample):
    chief = sample.camp.chief
    station = chief.get(f"/api/v1/incidents/{sample.camp.id}/entries").json["items"][1]["id"]
    return {
        "desk /poster": (chief, f"stations/{station}/poster"),
        "desk /first poster": (chief, "poster"),
        "desk /links": (chief, f"stations/{station}/links"),
    }


ACCESS = Access(
    kinds=kinds,
    routes={
        "settings.incident": CHIEFS,
        "settings.stations": RECORDERS,
        "settings.first_poster": RECORDERS,
        "settings.poster": RECORDERS,
        "settings.poster_pdf": RECORDERS,
        "settings.links": RECORDERS,
    },
    arguments=arguments,
    lists={
        "stations": RECORDERS,
        "members": CHIEFS,
    },
    desk_pages=("stations", "settings"),
    other_pages=other_pages,
    most_queries={"desk /settings": 26},
)
