"""What this feature adds to the app. See web/features.py."""

from fieldapp.core.access.actor import manages
from fieldapp.setup.settings import tables, views
from fieldapp.setup.settings.actions import runs_stations
from fieldapp.web.features import Feature, Page

FEATURE = Feature(
    routes=(views.routes,),
    pages=(
        Page(
            "settings.stations",
            runs_stations,
            group="arriving",
            label="Stations and posters",
            icon="code",
            order=280,
        ),
        Page(
            "settings.incident",
            manages,
            group="desk",
            label="Incident settings",
            icon="dials",
            order=490,
        ),
    ),
    tables=tables.TABLES,
    tables_order=110,
)
