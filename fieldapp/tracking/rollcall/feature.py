"""Registers the roll call page and its spreadsheet. See web/features.py."""

from fieldapp.core.access.actor import staff
from fieldapp.tracking.rollcall import tables, todos, views
from fieldapp.web.features import Feature, Page

FEATURE = Feature(
    routes=(views.routes,),
    pages=(
        Page(
            "rollcall.overview",
            staff,
            group="resources",
            label="Roll call",
            icon="call",
            order=330,
            small=True,
        ),
    ),
    todos=todos.find_todos,
    tables=tables.TABLES,
    tables_order=60,
)
