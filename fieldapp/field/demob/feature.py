"""Registers the check-out's routes, menu items, printed form and spreadsheets with the app."""

from fieldapp.core.access.actor import Actor, able, confirmed_or_released
from fieldapp.core.access.permissions import Can
from fieldapp.field.demob import paper, progress, tables, views
from fieldapp.field.demob.actions import demobilizes
from fieldapp.field.demob.queue import is_waiting_on, signs_checkouts
from fieldapp.resources import actor_cards
from fieldapp.web.features import Feature, Page, count_badge


def _started_badge(actor: Actor) -> str:
    mine = actor_cards.main_card(actor)
    checkout = progress.latest_checkout(mine) if mine and not mine.gone else None
    return "Started" if checkout and checkout.open else ""


def _count_to_sign(actor: Actor) -> int:
    if not actor.positions:
        return 0
    return sum(is_waiting_on(actor, each) for each in progress.open_progress(actor.incident))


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
            badge=_started_badge,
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
            badge=count_badge(_count_to_sign, "to sign"),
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
