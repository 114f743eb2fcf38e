"""Every printed form and every list. What is here is in the incident package."""

from importlib import import_module

from fieldapp.desk import paper
from fieldapp.desk.definitions import DEFINITIONS
from fieldapp.web.printing.sheets import Form
from fieldapp.web.printing.tables import Table

__all__ = ["DEFINITIONS", "FORMS", "TABLES"]

_WITH_FORMS = (
    *(
        "field.checkin.paper",
        "field.activity.paper",
        "field.demob.paper",
        "field.ratings.paper",
        "tracking.tcards.paper",
    ),
    *(
        "tracking.board.paper",
        "tracking.vehicles.inventory",
        "field.demob.inspections.paper",
        "field.demob.releases.paper",
    ),
    *("sections.planning.paper", "sections.messages.paper"),
)
_WITH_TABLES = (
    *(
        "field.checkin.tables",
        "tracking.board.tables",
        "tracking.orders.tables",
        "tracking.teams.tables",
        "field.hours.tables",
    ),
    *(
        "tracking.rollcall.tables",
        "tracking.vehicles.inventory",
        "field.activity.tables",
        "field.demob.tables",
        "field.ratings.tables",
    ),
    *("setup.settings.tables", "setup.sync_health.tables", "sections.messages.tables"),
)
# Importing one of these defines its desk forms.
_WITH_DEFINITIONS = (
    *(
        "sections.planning.objectives",
        "sections.planning.organization",
        "sections.planning.assignments",
    ),
    *(
        "sections.planning.radio",
        "sections.planning.safety",
        "sections.messages.requests",
        "sections.messages.radio_log",
    ),
    *(
        "sections.planning.tactics",
        "sections.planning.hazmat",
        "sections.planning.air",
        "sections.planning.meetings",
    ),
    *("sections.situation.briefing", "sections.situation.status", "sections.situation.weather"),
    *("sections.logistics.radios", "sections.logistics.accountable", "sections.logistics.orders"),
    *("sections.finance.logs", "sections.finance.costs", "sections.afteraction.report"),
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
