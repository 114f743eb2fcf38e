"""What this feature adds to the app. See web/features.py."""

from fieldapp.tracking.vehicles import paper, tables, views
from fieldapp.tracking.vehicles.actions import keeps_vehicles
from fieldapp.web.features import Feature, Page

FEATURE = Feature(
    routes=(views.routes,),
    pages=(
        Page(
            "vehicles.listing",
            keeps_vehicles,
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
