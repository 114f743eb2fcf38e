"""Registers the release list's routes, menu items and printed form with the app."""

from fieldapp.core.access.actor import able, staff
from fieldapp.core.access.permissions import Can
from fieldapp.field.demob.releases import paper, todos, views
from fieldapp.web.features import Feature, Page

_plans_releases = able(Can.SUPERVISE, Can.APPROVE_RELEASES, Can.DEMOBILIZE)

FEATURE = Feature(
    routes=(views.routes,),
    pages=(
        Page(
            "releases.page",
            staff,
            group="leaving",
            label="Release lists",
            form="ICS 223",
            icon="list",
            order=370,
        ),
        Page("releases.page", _plans_releases, order=380, offline=True),
    ),
    todos=todos.find_todos,
    reminders=todos.find_reminders,
    printed_forms=(paper.FORM,),
)
