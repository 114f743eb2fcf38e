"""Registers check-in's routes, menu items, printed form and spreadsheets with the app."""

from fieldapp.core.access.actor import Actor, anyone, staff
from fieldapp.field.checkin import (
    paper,
    tables,
    todos,
    views,
    views_api,
    views_kiosk,
    views_recorder,
)
from fieldapp.field.checkin.actions_recorder import may_record_arrivals
from fieldapp.resources import actor_cards
from fieldapp.web.features import Feature, Page


def _may_check_in(actor: Actor) -> bool:
    own = actor_cards.main_card(actor)
    return own is None or own.gone


def _has_no_position(actor: Actor) -> bool:
    return not staff(actor)


FEATURE = Feature(
    routes=(
        views.routes,
        views.posters,
        views_api.routes,
        views_kiosk.routes,
        views_recorder.routes,
    ),
    pages=(
        Page("checkin.own_check_in", _may_check_in, order=40, offline=True),
        Page(
            "checkin.own_card",
            anyone,
            group="mine",
            label="My card",
            form="ICS 211",
            icon="card",
            order=150,
            offline=True,
            small=True,
        ),
        Page("checkin.own_card", _has_no_position, icon="card", tab="Card"),
        Page(
            "arrivals.arrivals",
            may_record_arrivals,
            group="arriving",
            label="Arrivals",
            icon="in",
            order=240,
            tab="Arrivals",
            tab_rank=1,
            offline=True,
            small=True,
        ),
        Page("arrivals.walk_up", may_record_arrivals, order=250, offline=True),
        Page(
            "arrivals.listing",
            staff,
            group="arriving",
            label="Check-in list",
            form="ICS 211",
            icon="list",
            order=270,
            small=True,
        ),
    ),
    todos=todos.find_todos,
    reminders=todos.find_reminders,
    printed_forms=(paper.FORM,),
    tables=tables.TABLES,
    tables_order=10,
)
