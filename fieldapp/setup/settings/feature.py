"""What this feature adds to the app. See web/features.py."""

from fieldapp.core.access.actor import Actor, manages
from fieldapp.setup.settings import tables, views
from fieldapp.setup.settings.actions import runs_stations
from fieldapp.web.features import Feature, Page


def _shows_the_code(actor: Actor) -> bool:
    return actor.incident.small and runs_stations(actor)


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
            small=True,
        ),
        Page("settings.first_poster", _shows_the_code, icon="code", tab="Code", tab_rank=-1),
        Page(
            "settings.incident",
            manages,
            group="desk",
            label="Incident settings",
            icon="dials",
            order=490,
            small=True,
        ),
    ),
    tables=tables.TABLES,
    tables_order=110,
)
