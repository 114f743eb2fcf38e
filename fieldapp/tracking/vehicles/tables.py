"""The inventory of vehicles, as a spreadsheet."""

from fieldapp.core.access.actor import Actor, staff
from fieldapp.tracking.vehicles.inventory import HEADINGS, listing
from fieldapp.web.printing.tables import Rows, Table


def vehicle_rows(actor: Actor) -> Rows:
    yield ("Category", *HEADINGS)
    yield from listing(actor.incident).content["rows"]


TABLES = (Table("vehicles", "Vehicles", staff, vehicle_rows),)
