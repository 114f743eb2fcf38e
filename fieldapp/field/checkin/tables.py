"""Check-in lists, as spreadsheets."""

from collections.abc import Iterable

from fieldapp.core.access.actor import Actor, staff
from fieldapp.core.access.models import Member
from fieldapp.field.checkin import check_in_list
from fieldapp.field.checkin.actions_recorder import records_arrivals
from fieldapp.resources import hierarchy, lookup
from fieldapp.resources.models import Resource
from fieldapp.web.printing.tables import Rows, Table

_COLUMNS = {
    **{"order_number": "Request number", "name": "Name", "agency": "Agency", "state": "State"},
    **{"kind_label": "What it is", "category": "Category", "kind_detail": "Kind"},
    **{"resource_type": "Type", "leader": "Leader", "position": "ICS position"},
    **{"headcount": "People", "contact": "Contact", "home_unit": "Home unit"},
    **{"home_address": "Home address", "departure_point": "Departure point"},
    **{"departed_at": "Departed", "travel_method": "Method of travel", "assignment": "Assignment"},
    **{"qualifications": "Other qualifications", "remarks": "Remarks", "status": "Status"},
    **{"checked_in_at": "Checked in", "confirmed_at": "Confirmed", "confirmed_by": "Confirmed by"},
    **{"released_at": "Released", "late": "Late", "turned_away_at": "Turned away"},
    **{"turned_away_for": "Turned away for", "id": "Id", "parent_id": "Team’s id"},
    **{"id_number": "ID number", "pay": "Paid or volunteer"},
}


def resources(actor: Actor, station: str = "", q: str = "") -> Rows:
    found = hierarchy.outline(check_in_list.search(actor.incident, station, q))
    return _rows(actor, (each for _, each in found))


def arrivals(actor: Actor) -> Rows:
    every = Resource.select().where(Resource.incident == actor.incident, Resource.arrived())
    return _rows(actor, every.where(Resource.merged_into.is_null()).order_by(Resource.first_seq))


def people(actor: Actor) -> Rows:
    return _rows(actor, lookup.people_of(actor).values())


def _rows(actor: Actor, found: Iterable[Resource]) -> Rows:
    incident = actor.incident
    named = Member.select(Member.id, Member.name).where(Member.incident == incident)
    teams = Resource.select(Resource.id, Resource.name).where(Resource.incident == incident)
    names: dict[str | None, str] = {each.id: each.name for each in teams.iterator()}
    members: dict[str | None, str] = {each.id: each.name for each in named.iterator()}
    places = {each.id: each.name for each in incident.stations()}
    yield (*_COLUMNS.values(), "Part of", "Station", "Reports to", "People checked in")
    for r in found:
        team, place = names.get(r.parent_id), places.get(r.station_id or "")
        yield (
            *(getattr(r, name) for name in _COLUMNS),
            team,
            place,
            members.get(r.supervisor_id),
            r.total,
        )


TABLES = (
    Table("resources", "Check-in list", staff, resources, ("station", "q")),
    Table("arrivals", "Arrivals, with those turned away", records_arrivals, arrivals),
    Table("my-people", "My people", lookup.is_supervisor, people),
)
