"""The check-in spreadsheets. Each function yields a row of headings, then the data."""

from collections.abc import Iterable

from fieldapp.core.access.actor import Actor, staff
from fieldapp.core.access.models import Member
from fieldapp.field.checkin import check_in_list
from fieldapp.field.checkin.actions_recorder import may_record_arrivals
from fieldapp.resources import actor_cards, hierarchy
from fieldapp.resources.models import Resource
from fieldapp.web.printing.tables import Rows, Table

_COLUMNS = {
    "order_number": "Request number",
    "name": "Name",
    "agency": "Agency",
    "state": "State",
    "kind_label": "What it is",
    "category": "Category",
    "kind_detail": "Kind",
    "resource_type": "Type",
    "leader": "Leader",
    "position": "ICS position",
    "headcount": "People",
    "contact": "Contact",
    "home_unit": "Home unit",
    "home_address": "Home address",
    "departure_point": "Departure point",
    "departed_at": "Departed",
    "travel_method": "Method of travel",
    "assignment": "Assignment",
    "qualifications": "Other qualifications",
    "remarks": "Remarks",
    "status": "Status",
    "checked_in_at": "Checked in",
    "confirmed_at": "Confirmed",
    "confirmed_by": "Confirmed by",
    "released_at": "Released",
    "late": "Late",
    "turned_away_at": "Turned away",
    "turned_away_for": "Turned away for",
    "id": "Id",
    "parent_id": "Team’s id",
    "id_number": "ID number",
    "pay": "Paid or volunteer",
}


def check_in_rows(actor: Actor, station: str = "", q: str = "") -> Rows:
    """Return the check-in list of one station or of all, narrowed by the search words `q`."""
    found = hierarchy.outline(check_in_list.search(actor.incident, station, q))
    return _resource_rows(actor, (each for _, each in found))


def arrival_rows(actor: Actor) -> Rows:
    """Return every resource that has arrived, in order of arrival, even if it was turned away."""
    arrived = Resource.select().where(Resource.incident == actor.incident, Resource.arrived())
    return _resource_rows(
        actor, arrived.where(Resource.merged_into.is_null()).order_by(Resource.first_seq)
    )


def my_people_rows(actor: Actor) -> Rows:
    """Return the resources that the actor supervises."""
    return _resource_rows(actor, actor_cards.supervised_cards(actor).values())


def _resource_rows(actor: Actor, found: Iterable[Resource]) -> Rows:
    incident = actor.incident
    named = Member.select(Member.id, Member.name).where(Member.incident == incident)
    teams = Resource.select(Resource.id, Resource.name).where(Resource.incident == incident)
    names: dict[str | None, str] = {each.id: each.name for each in teams.iterator()}
    members: dict[str | None, str] = {each.id: each.name for each in named.iterator()}
    station_names = {each.id: each.name for each in incident.stations()}
    yield (*_COLUMNS.values(), "Part of", "Station", "Reports to", "People checked in")
    for resource in found:
        team = names.get(resource.parent_id)
        station_name = station_names.get(resource.station_id or "")
        yield (
            *(getattr(resource, name) for name in _COLUMNS),
            team,
            station_name,
            members.get(resource.supervisor_id),
            resource.total,
        )


TABLES = (
    Table("resources", "Check-in list", staff, check_in_rows, ("station", "q")),
    Table("arrivals", "Arrivals, with those turned away", may_record_arrivals, arrival_rows),
    Table("my-people", "My people", actor_cards.is_supervisor, my_people_rows),
)
