"""What this feature adds to the app. See web/features.py."""

from fieldapp.core.access.actor import Actor, able, confirmed_or_released
from fieldapp.core.access.permissions import Can
from fieldapp.field.demob import paper, progress, tables, views
from fieldapp.field.demob.actions import demobilizes
from fieldapp.field.demob.queue import signs_checkouts, waits_on
from fieldapp.resources import lookup
from fieldapp.web.features import Feature, Page, count_badge


def _started(actor: Actor) -> str:
    mine = lookup.own(actor)
    checkout = progress.latest(mine) if mine and not mine.gone else None
    return "Started" if checkout and checkout.open else ""


def _to_sign(actor: Actor) -> int:
    if not actor.positions:
        return 0
    return sum(waits_on(actor, each) for each in progress.going(actor.incident))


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
            tab="Leaving",
            tab_rank=8,
            offline=True,
            badge=_started,
        ),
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
            tab="Sign",
            tab_rank=3,
            offline=True,
            badge=count_badge(_to_sign, "to sign"),
        ),
        Page(
            "demob.leaving",
            able(Can.DEMOBILIZE, Can.INSPECT),
            group="leaving",
            label="Departures",
            icon="exit",
            order=430,
        ),
    ),
    printed_forms=(paper.FORM,),
    tables=tables.TABLES,
    tables_order=90,
)
