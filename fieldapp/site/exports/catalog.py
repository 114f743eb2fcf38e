"""Every printed form and every list. What is here is in the incident package."""

from importlib import import_module

from fieldapp.desk import paper
from fieldapp.desk.definitions import DEFINITIONS
from fieldapp.printing.sheets import Form
from fieldapp.printing.tables import Table

__all__ = ["DEFINITIONS", "FORMS", "TABLES"]

_WITH_FORMS = (
    *("checkin.paper", "activity.paper", "demob.paper", "ratings.paper", "tcards.paper"),
    *("board.changes", "vehicles.inventory", "demob.inspections.paper", "releases.paper"),
    *("planning.paper", "messages.paper"),
)
_WITH_TABLES = (
    *("checkin.tables", "board.tables", "ordering.tables", "teams.tables", "hours.tables"),
    *("rollcall.tables", "vehicles.inventory", "activity.tables", "demob.tables", "ratings.tables"),
    *("settings.tables", "review.tables", "messages.tables"),
)
# Importing one of these defines its desk forms.
_WITH_DEFINITIONS = (
    *("planning.objectives", "planning.organization", "planning.assignments"),
    *("planning.radio", "planning.safety", "messages.requests", "messages.radio"),
    *("planning.tactics", "planning.hazmat", "planning.air", "planning.meetings"),
    *("situation.briefing", "situation.status", "situation.weather"),
    *("logistics.radios", "logistics.accountable", "logistics.orders"),
    *("finance.logs", "finance.costs", "afteraction.report"),
)
for _name in _WITH_DEFINITIONS:
    import_module(f"fieldapp.{_name}")

_named = (each for name in _WITH_FORMS for each in vars(import_module(f"fieldapp.{name}")).values())
_forms = [
    *(each for each in _named if isinstance(each, Form)),
    *map(paper.form, DEFINITIONS.values()),
]
FORMS = {each.number: each for each in sorted(_forms, key=lambda each: each.number)}
TABLES: dict[str, Table] = {
    table.name: table for name in _WITH_TABLES for table in import_module(f"fieldapp.{name}").TABLES
}
