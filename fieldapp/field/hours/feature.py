"""Registers the pages and spreadsheets for hours and last work days. See web/features.py."""

from fieldapp.core.access.actor import Actor, able
from fieldapp.core.access.permissions import Can
from fieldapp.field.hours import tables, views, work_days
from fieldapp.web.features import Feature, Page, count_badge

_may_watch_hours = able(Can.KEEP_TIME, Can.DEMOBILIZE)


def _count_timing_out(actor: Actor) -> int:
    """Count the resources near or past their last work day, for the menu's badge."""
    return len(work_days.timing_out(actor.incident)) if actor.can(Can.REVIEW) else 0


FEATURE = Feature(
    routes=(views.routes,),
    pages=(
        Page(
            "hours.daily_overview",
            _may_watch_hours,
            group="resources",
            label="Hours",
            icon="clock",
            order=340,
            small=True,
        ),
        Page(
            "hours.last_days",
            _may_watch_hours,
            group="resources",
            label="Last work days",
            icon="days",
            order=350,
            badge=count_badge(_count_timing_out, "timing out"),
        ),
    ),
    tables=tables.TABLES,
    tables_order=50,
)
