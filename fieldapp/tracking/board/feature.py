"""Registers the board's pages, the 210 and their spreadsheets. See web/features.py."""

from fieldapp.core.access.actor import anyone, staff
from fieldapp.tracking.board import paper, tables, views
from fieldapp.tracking.board.actions import may_record_changes, may_track
from fieldapp.web.features import Feature, Page

FEATURE = Feature(
    routes=(views.routes,),
    pages=(
        Page(
            "board.own",
            anyone,
            group="mine",
            label="Status and shift",
            icon="clock",
            order=140,
            small=True,
            offline=True,
        ),
        Page(
            "board.page",
            staff,
            group="resources",
            label="Board",
            form="ICS 219",
            icon="rack",
            order=290,
        ),
        Page("board.page", may_track, icon="rack", order=300, tab="Board", tab_rank=2),
        Page(
            "board.status_changes",
            may_record_changes,
            group="resources",
            label="Status changes",
            form="ICS 210",
            icon="swap",
            order=310,
        ),
    ),
    printed_forms=(paper.FORM,),
    tables=tables.TABLES,
    tables_order=20,
)
