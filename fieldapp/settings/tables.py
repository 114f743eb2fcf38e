"""Stations and staff, as spreadsheets."""

from collections import defaultdict

from fieldapp.access.actor import Actor, manages
from fieldapp.access.models import Grant, Member
from fieldapp.access.permissions import titles
from fieldapp.incidents.models import STATION_KINDS
from fieldapp.printing.tables import Rows, Table
from fieldapp.settings.actions import runs_stations


def stations(actor: Actor) -> Rows:
    yield ("Station", "Kind of place", "Where it is", "Opened", "Id")
    for each in actor.incident.stations():
        yield (each.name, STATION_KINDS[each.kind], each.place, each.opened_at, each.id)


def members(actor: Actor, q: str = "") -> Rows:
    here, held = Member.incident == actor.incident, defaultdict(set)
    for grant in Grant.select().join(Member).where(here):
        held[grant.member_id].add(grant.position)
    yield ("Name", "Granted positions", "Position given at check-in", "Confirmed", "Id")
    named = Member.select().where(here, Member.name != "", Member.name.contains(q.strip()))
    for each in named.order_by(Member.name):
        positions = ", ".join(titles(frozenset(held[each.id])))
        yield (each.name, positions, each.title, each.confirmed, each.id)


TABLES = (
    Table("stations", "Stations", runs_stations, stations),
    Table("members", "Members and positions", manages, members, ("q",)),
)
