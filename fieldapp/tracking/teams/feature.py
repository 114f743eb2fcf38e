"""Registers the page and spreadsheet of strike teams and task forces. See web/features.py."""

from fieldapp.tracking.board.actions import may_track
from fieldapp.tracking.teams import tables, views
from fieldapp.web.features import Feature, Page

FEATURE = Feature(
    routes=(views.routes,),
    pages=(
        Page(
            "teams.listing",
            may_track,
            group="resources",
            label="Strike teams and task forces",
            icon="people",
            order=320,
        ),
    ),
    tables=tables.TABLES,
    tables_order=40,
)
