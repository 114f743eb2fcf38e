"""What this feature adds to the app. See web/features.py."""

from fieldapp.core.access.actor import Actor, anyone, staff
from fieldapp.field.activity import paper, tables, views
from fieldapp.field.activity.actions import collects_logs
from fieldapp.web.features import Feature, Page


def _collects_logs_as_staff(actor: Actor) -> bool:
    """A crew's leader reaches the same page from "My people", which keeps their menu short."""
    return staff(actor) and collects_logs(actor)


FEATURE = Feature(
    routes=(views.routes,),
    pages=(
        Page(
            "activity.own_log",
            anyone,
            group="mine",
            label="Activity log",
            form="ICS 214",
            icon="pen",
            order=130,
            tab="Log",
            tab_rank=4,
            offline=True,
        ),
        Page(
            "activity.overview",
            _collects_logs_as_staff,
            group="desk",
            label="Logs handed in",
            form="ICS 214",
            icon="tray",
            order=440,
            tab="All logs",
            tab_rank=6,
        ),
    ),
    printed_forms=(paper.FORM,),
    tables=tables.TABLES,
    tables_order=80,
)
