"""Importing a file: read it, lay it beside the incident, and apply all of it or none."""

from peewee import chunked

from fieldapp import db
from fieldapp.access.actor import Actor
from fieldapp.forms.rows import ROW_LIMIT
from fieldapp.importing import tables
from fieldapp.importing.problems import Unreadable
from fieldapp.importing.tables import Choices, Table
from fieldapp.journal import Refused
from fieldapp.journal.apply import submit
from fieldapp.ordering import forms, plan, roster
from fieldapp.ordering.columns import COLUMNS
from fieldapp.ordering.plan import Plan


def table_in(data: bytes, choices: Choices) -> Table:
    return tables.read(data, COLUMNS, choices)


def preview(actor: Actor, table: Table, choices: Choices) -> Plan:
    return plan.make(actor.incident, roster.read(table, choices, actor.incident.zone), table)


def load(actor: Actor, table: Table, choices: Choices, name: str, station: str = "") -> Plan:
    found = roster.read(table, choices, actor.incident.zone)
    with db.writing(actor.incident.id):
        made = plan.make(actor.incident, found, table)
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
