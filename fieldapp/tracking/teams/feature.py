"""What this feature adds to the app. See web/features.py."""

from fieldapp.tracking.board.actions import tracks
from fieldapp.tracking.teams import tables, views
from fieldapp.web.features import Feature, Page

FEATURE = Feature(
    routes=(views.routes,),
    pages=(
        Page(
            "teams.listing",
            tracks,
            group="resources",
            label="Strike teams and task forces",
            icon="people",
            order=320,
        ),
    ),
    tables=tables.TABLES,
    tables_order=40,
)
