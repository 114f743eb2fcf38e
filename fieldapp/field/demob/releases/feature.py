"""Registers the release list's routes, menu items and printed form with the app."""

from fieldapp.core.access.actor import Actor, able, staff
from fieldapp.core.access.permissions import Can
from fieldapp.field.demob.releases import lists, paper, views
from fieldapp.web.features import Feature, Page, count_badge

_plans_releases = able(Can.SUPERVISE, Can.APPROVE_RELEASES, Can.DEMOBILIZE)


def _count_waiting_lists(actor: Actor) -> int:
    acts_on = {"proposed": actor.can(Can.APPROVE_RELEASES), "approved": actor.can(Can.DEMOBILIZE)}
    return (
        sum(acts_on[each.state] for each in lists.waiting_lists(actor))
        if any(acts_on.values())
        else 0
    )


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
            badge=count_badge(_count_waiting_lists, "waiting"),
        ),
        Page("releases.page", _plans_releases, order=380, offline=True),
    ),
    printed_forms=(paper.FORM,),
)
