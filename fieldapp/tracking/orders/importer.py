"""Imports a file: parses it, compares it with the incident, and applies all of it or none."""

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


def parse_table(data: bytes, choices: Choices) -> Table:
    """Parse a file's bytes into a table whose columns are matched to `COLUMNS`."""
    return tables.read(data, COLUMNS, choices)


def preview(actor: Actor, table: Table, choices: Choices) -> Plan:
    """Return what importing the table would do, without changing anything."""
    return import_plan.build_plan(
        actor.incident, roster.parse_roster(table, choices, actor.incident.zone), table
    )


def import_table(
    actor: Actor, table: Table, choices: Choices, name: str, station: str = ""
) -> Plan:
    """Import the table in one transaction, as `order.import` entries, and return what was done."""
    parsed = roster.parse_roster(table, choices, actor.incident.zone)
    with db.writing(actor.incident.id):
        plan = import_plan.build_plan(actor.incident, parsed, table)
        for rows in chunked((row for row, state in plan.rows if state != "unchanged"), ROW_LIMIT):
            used = [key for key in forms.ROW_COLUMNS if any(key in row for row in rows)]
            columns = {f"row_{key}": [row.get(key, "") for row in rows] for key in used}
            try:
                submit(actor, "order.import", {"file": name[:200], "station": station, **columns})
            except Refused as refusal:
                raise Unreadable(
                    *(each.rstrip(".") for messages in refusal.errors.values() for each in messages)
                ) from None
    return plan
