"""Every printed form and every list. What is here is in the incident package."""

from importlib import import_module

from fieldapp.printing.sheets import Form
from fieldapp.printing.tables import Table

_WITH_FORMS = (
    *("checkin.paper", "activity.paper", "demob.paper", "ratings.paper", "board.paper"),
    *("board.changes", "vehicles.inventory", "vehicles.paper", "releases.paper"),
)
_WITH_TABLES = (
    *("checkin.tables", "board.tables", "ordering.tables", "teams.tables", "hours.tables"),
    *("rollcall.tables", "vehicles.inventory", "activity.tables", "demob.tables", "ratings.tables"),
    *("settings.tables", "review.tables"),
)

_named = (each for name in _WITH_FORMS for each in vars(import_module(f"fieldapp.{name}")).values())
FORMS = dict(sorted((each.number, each) for each in _named if isinstance(each, Form)))
TABLES: dict[str, Table] = {
    table.name: table for name in _WITH_TABLES for table in import_module(f"fieldapp.{name}").TABLES
}
