"""Registers the activity log's routes, menu items, printed form and spreadsheets with the app.

`fieldapp.web.features` finds this module by its name, and describes each option.
"""

from fieldapp.core.access.actor import Actor, anyone, holding, staff
from fieldapp.field.activity import paper, tables, todos, views
from fieldapp.field.activity.access import collects_logs
from fieldapp.web.features import Feature, Page


def _collects_logs_as_staff(actor: Actor) -> bool:
    """Return whether "Logs handed in" belongs in the actor's menu.

    A crew's leader also collects logs, but reaches the page from "My people", which keeps their
    menu short.
    """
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
            small=True,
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
            small=True,
        ),
        Page(
            "activity.overview", holding("documentation"), icon="tray", tab="All logs", tab_rank=6
        ),
    ),
    todos=todos.find_todos,
    printed_forms=(paper.FORM,),
    tables=tables.TABLES,
    tables_order=80,
)
