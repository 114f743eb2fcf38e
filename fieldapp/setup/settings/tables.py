"""Stations and staff, as spreadsheets."""

from peewee import chunked

from fieldapp.access.actor import Actor, manages
from fieldapp.access.models import Member
from fieldapp.access.permissions import titles
from fieldapp.incidents.models import STATION_KINDS
from fieldapp.printing.tables import Rows, Table
from fieldapp.settings.actions import runs_stations
from fieldapp.staffing import roll


def stations(actor: Actor) -> Rows:
    yield ("Station", "Kind of place", "Where it is", "Opened", "Id")
    for each in actor.incident.stations():
        yield (each.name, STATION_KINDS[each.kind], each.place, each.opened_at, each.id)


def members(actor: Actor, q: str = "") -> Rows:
    yield ("Name", "Granted positions", "Position given at check-in", "Confirmed", "Id")
    found = roll.members(actor.incident, q.strip()).order_by(Member.name, Member.id)
    for some in chunked(found, 500):
        for each in roll.described(actor.incident, some):
            held = titles(frozenset(it.grant.position for it in each.held if not it.ended_at))
            yield (
                each.member.name,
                ", ".join(held),
                each.member.title,
                each.confirmed,
                each.member.id,
            )


TABLES = (
    Table("stations", "Stations", runs_stations, stations),
    Table("members", "Members and positions", manages, members, ("q",)),
)
