"""Registers the vehicle inventory's page, the 218 and its spreadsheet. See web/features.py."""

from fieldapp.tracking.vehicles import paper, tables, views
from fieldapp.tracking.vehicles.actions import may_keep_inventory
from fieldapp.web.features import Feature, Page

FEATURE = Feature(
    routes=(views.routes,),
    pages=(
        Page(
            "vehicles.listing",
            may_keep_inventory,
            group="resources",
            label="Vehicles",
            form="ICS 218",
            icon="truck",
            order=360,
        ),
    ),
    printed_forms=(paper.FORM,),
    tables=tables.TABLES,
    tables_order=70,
)
