"""Stations and staff, as spreadsheets."""

from peewee import chunked

from fieldapp.core.access.actor import Actor, manages
from fieldapp.core.access.models import Member
from fieldapp.core.access.permissions import titles
from fieldapp.core.incidents.models import STATION_KINDS
from fieldapp.setup.settings.actions import runs_stations
from fieldapp.setup.staffing import directory
from fieldapp.web.printing.tables import Rows, Table


def stations(actor: Actor) -> Rows:
    yield ("Station", "Kind of place", "Where it is", "Opened", "Id")
    for each in actor.incident.stations():
        yield (each.name, STATION_KINDS[each.kind], each.place, each.opened_at, each.id)


def members(actor: Actor, q: str = "") -> Rows:
    yield ("Name", "Granted positions", "Position given at check-in", "Confirmed", "Id")
    found = directory.members(actor.incident, q.strip()).order_by(Member.name, Member.id)
    for batch in chunked(found, 500):
        for each in directory.load_people(actor.incident, batch):
            position_titles = titles(
                frozenset(it.grant.position for it in each.held if not it.ended_at)
            )
            yield (
                each.member.name,
                ", ".join(position_titles),
                each.member.title,
                each.confirmed,
                each.member.id,
            )


TABLES = (
    Table("stations", "Stations", runs_stations, stations),
    Table("members", "Members and positions", manages, members, ("q",)),
)
