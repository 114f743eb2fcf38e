"""Imports a file: parses it, compares it with the incident, and applies all of it or none."""

from collections.abc import Callable

from peewee import chunked

from fieldapp.core import db
from fieldapp.core.access.actor import Actor
from fieldapp.forms.rows import ROW_LIMIT
from fieldapp.journal import Refused
from fieldapp.journal.apply import submit
from fieldapp.tracking.orders import forms, import_plan, roster
from fieldapp.tracking.orders.columns import COLUMNS
from fieldapp.tracking.orders.import_plan import Plan
from fieldapp.tracking.orders.roster import Roster
from fieldapp.web.importing import tables
from fieldapp.web.importing.problems import Unreadable
from fieldapp.web.importing.tables import Choices, Table

# This many resources take a second or two to write, which a phone can wait for.
_BIG_OVER = 2000

Report = Callable[[int, int], None]


def parse_table(data: bytes, choices: Choices) -> Table:
    """Parse a file's bytes into a table whose columns are matched to `COLUMNS`."""
    return tables.read(data, COLUMNS, choices)


def preview(actor: Actor, table: Table, choices: Choices) -> Plan:
    """Return what importing the table would do, without changing anything."""
    return import_plan.build_plan(
        actor.incident, roster.parse_roster(table, choices, actor.incident.zone), table
    )


def is_big(parsed: Roster) -> bool:
    """Return whether a roster takes so long to write that phones should be told to come back."""
    return len(parsed.orders) > _BIG_OVER


def import_table(
    actor: Actor,
    table: Table,
    choices: Choices,
    name: str,
    station: str = "",
    report: Report = lambda _done, _total: None,
) -> Plan:
    """Import the table in one transaction, as `order.import` entries, and return what was done.

    For a big one, `report` is called with the rows written so far and the total.
    """
    parsed = roster.parse_roster(table, choices, actor.incident.zone)
    if not is_big(parsed):
        return write_roster(actor, table, parsed, name, station)
    with db.announcing_long_write(actor.incident.id) as progress:

        def report_to_all(done: int, total: int) -> None:
            progress.done, progress.total = done, total
            report(done, total)

        return write_roster(actor, table, parsed, name, station, report_to_all)


def write_roster(
    actor: Actor,
    table: Table,
    parsed: Roster,
    name: str,
    station: str,
    report: Report = lambda _done, _total: None,
) -> Plan:
    """Do the writing for `import_table`, given the table's roster."""
    with db.writing(actor.incident.id):
        plan = import_plan.build_plan(actor.incident, parsed, table)
        changed, done = [row for row, state in plan.rows if state != "unchanged"], 0
        for rows in chunked(changed, ROW_LIMIT):
            used = [key for key in forms.ROW_COLUMNS if any(key in row for row in rows)]
            columns = {f"row_{key}": [row.get(key, "") for row in rows] for key in used}
            try:
                submit(actor, "order.import", {"file": name[:200], "station": station, **columns})
            except Refused as refusal:
                raise Unreadable(
                    *(each.rstrip(".") for messages in refusal.errors.values() for each in messages)
                ) from None
            report(done := done + len(rows), len(changed))
    return plan
