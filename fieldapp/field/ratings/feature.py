"""Registers the ratings' routes, menu items, printed forms and spreadsheets with the app."""

from fieldapp.core.access.actor import Actor, ever_confirmed
from fieldapp.field.ratings import paper, tables, todos, views
from fieldapp.field.ratings.privacy import rates_crews, reads_all
from fieldapp.resources.actor_cards import is_supervisor
from fieldapp.web.features import Feature, Page


def _rates_crews(actor: Actor) -> bool:
    return is_supervisor(actor) and rates_crews(actor)


FEATURE = Feature(
    routes=(views.routes,),
    pages=(
        Page(
            "ratings.mine",
            ever_confirmed,
            group="mine",
            label="Ratings",
            form="ICS 224, 225",
            icon="star",
            order=190,
            offline=True,
        ),
        Page("ratings.new", is_supervisor, order=200, offline=True),
        Page("ratings.new_for_a_crew", _rates_crews, order=210, offline=True),
        Page(
            "ratings.overview",
            reads_all,
            group="desk",
            label="All ratings",
            form="ICS 224, 225",
            icon="star",
            order=450,
        ),
    ),
    todos=todos.find_todos,
    printed_forms=(paper.FORM, paper.CREW_FORM),
    tables=tables.TABLES,
    tables_order=100,
)
