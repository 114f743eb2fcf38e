"""The inventory of vehicles, as a spreadsheet."""

from fieldapp.core.access.actor import Actor, staff
from fieldapp.tracking.vehicles.inventory import HEADS, listing
from fieldapp.web.printing.tables import Rows, Table


def as_table(actor: Actor) -> Rows:
    yield ("Category", *HEADS)
    yield from listing(actor.incident).content["rows"]


TABLES = (Table("vehicles", "Vehicles", staff, as_table),)
