"""The places that head the board's columns: stations, added places, and "En route"."""

from fieldapp.core.incidents.models import STATION_KINDS, Incident
from fieldapp.resources import spelling
from fieldapp.resources.vocabulary import EN_ROUTE
from fieldapp.tracking.board.models import Place

# The kinds of place, in the order of the board's columns.
KINDS = {
    **{key: STATION_KINDS[key] for key in ("staging", "icp", "base")},
    "camp": "Camp",
    "helibase": "Helibase",
    "branch": "Branch",
    "division": "Division",
    "group": "Group",
    "other": "Other",
}
# The status that a card takes on moving to each kind of place, unless it is out of service.
USUAL_STATUS = {
    **dict.fromkeys(("staging", "base", "camp"), "available"),
    **dict.fromkeys(("branch", "division", "group"), "assigned"),
}


def load_places(incident: Incident) -> dict[str, Place]:
    """Return every place by its id, in the board's order, including closed ones."""
    added = list(Place.select().where(Place.incident == incident))
    stations = [Place(id=each.id, name=each.name, kind=each.kind) for each in incident.stations()]
    ordered = sorted(
        (*stations, *added),
        key=lambda each: (list(KINDS).index(each.kind), spelling.order_key(each.name.upper())),
    )
    en_route = Place(id=EN_ROUTE, name="En route", kind=EN_ROUTE)
    return {each.id: each for each in (en_route, *ordered)}


def names(incident: Incident) -> dict[str, str]:
    """Return every place's name by its id, including closed ones."""
    return {key: place.name for key, place in load_places(incident).items()}


def choices(incident: Incident) -> dict[str, str]:
    """Return the name of each place that is in use, by its id, as a form's options."""
    return {key: place.name for key, place in load_places(incident).items() if not place.closed}
