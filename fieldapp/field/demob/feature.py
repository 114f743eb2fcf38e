"""Registers the check-out's routes, menu items, printed form and spreadsheets with the app."""

from fieldapp.core.access.actor import Actor, able, confirmed_or_released
from fieldapp.core.access.permissions import Can
from fieldapp.field.demob import paper, tables, todos, views
from fieldapp.field.demob.actions import demobilizes
from fieldapp.field.demob.queue import signs_by_position, signs_checkouts
from fieldapp.web.features import Feature, Page


def _runs_a_small_incident(actor: Actor) -> bool:
    return actor.incident.small and demobilizes(actor)


FEATURE = Feature(
    routes=(views.routes,),
    pages=(
        Page(
            "demob.own",
            confirmed_or_released,
            group="mine",
            label="My check-out",
            form="ICS 221",
            icon="exit",
            order=180,
            offline=True,
        ),
        Page(
            "demob.here",
            demobilizes,
            group="leaving",
            label="Who is here",
            icon="people",
            order=365,
            offline=True,
            small=True,
        ),
        Page("demob.here", _runs_a_small_incident, icon="people", tab="People", tab_rank=-2),
        Page(
            "demob.start",
            demobilizes,
            group="leaving",
            label="Start check-outs",
            form="ICS 221",
            icon="exit",
            order=390,
            offline=True,
        ),
        Page(
            "demob.queue",
            signs_checkouts,
            group="leaving",
            label="Sign-offs",
            form="ICS 221",
            icon="tick",
            order=400,
            offline=True,
        ),
        Page("demob.queue", signs_by_position, icon="tick", tab="Sign", tab_rank=3),
        Page(
            "demob.leaving",
            able(Can.DEMOBILIZE, Can.INSPECT),
            group="leaving",
            label="Departures",
            icon="exit",
            order=430,
        ),
    ),
    todos=todos.find_todos,
    printed_forms=(paper.FORM,),
    tables=tables.TABLES,
    tables_order=90,
)
