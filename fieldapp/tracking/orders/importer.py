"""Importing a file: read it, lay it beside the incident, and apply all of it or none."""

from peewee import chunked

from fieldapp.core import db
from fieldapp.core.access.actor import Actor
from fieldapp.forms.rows import ROW_LIMIT
from fieldapp.journal import Refused
from fieldapp.journal.apply import submit
from fieldapp.tracking.orders import forms, import_plan, roster
from fieldapp.tracking.orders.columns import COLUMNS
from fieldapp.tracking.orders.import_plan import Plan
from fieldapp.web.importing import tables
from fieldapp.web.importing.problems import Unreadable
from fieldapp.web.importing.tables import Choices, Table


def table_in(data: bytes, choices: Choices) -> Table:
    return tables.read(data, COLUMNS, choices)


def preview(actor: Actor, table: Table, choices: Choices) -> Plan:
    return import_plan.make(actor.incident, roster.read(table, choices, actor.incident.zone), table)


def load(actor: Actor, table: Table, choices: Choices, name: str, station: str = "") -> Plan:
    found = roster.read(table, choices, actor.incident.zone)
    with db.writing(actor.incident.id):
        made = import_plan.make(actor.incident, found, table)
        for rows in chunked((row for row, state in made.rows if state != "unchanged"), ROW_LIMIT):
            used = [key for key in forms.ROW if any(key in row for row in rows)]
            columns = {f"row_{key}": [row.get(key, "") for row in rows] for key in used}
            try:
                submit(actor, "order.import", {"file": name[:200], "station": station, **columns})
            except Refused as refusal:
                raise Unreadable(
                    *(each.rstrip(".") for told in refusal.errors.values() for each in told)
                ) from None
    return made
