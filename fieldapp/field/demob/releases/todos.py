"""Brings release lists and requests for release to those who approve them, or start them."""

from collections.abc import Iterator

from fieldapp.core.access.actor import Actor
from fieldapp.field.demob.actions import demobilizes
from fieldapp.field.demob.releases import lists
from fieldapp.field.demob.releases.actions import approves
from fieldapp.resources import actor_cards
from fieldapp.web.switches import until
from fieldapp.web.templating import cached_url_for
from fieldapp.web.todos import MOST_FOLLOWED, Todo, Urgency


def find_todos(actor: Actor) -> Iterator[Todo]:
    acts_on = {"proposed": approves(actor), "approved": demobilizes(actor)}
    waiting = lists.awaiting_action(actor.incident) if any(acts_on.values()) else []
    for found, lines in [each for each in waiting if acts_on[each[0].state]][:MOST_FOLLOWED]:
        names = ", ".join(line.name for line in lines)[:200]
        if found.state == "approved":
            title, detail, done = "Start approved check-outs", names, "release.start"
        elif found.asked:
            title, detail, done = f"{names} asks for release", found.remarks, "release.approve"
        else:
            title, detail, done = "Approve a release list", names, "release.approve"
        yield Todo(
            found.id,
            Urgency.DESK,
            title,
            detail[:200],
            icon="exit",
            url=f"{cached_url_for('releases.page')}#scan-{found.id}",
            when=(until((done, "release.decline"), release_list=found.id),),
            page="releases.page",
        )


def find_reminders(actor: Actor) -> Iterator[Todo]:
    """Tell a supervisor who cannot approve releases that one of their people has asked for one."""
    supervised = {} if approves(actor) else actor_cards.supervised_cards(actor)
    for found, (line, *_) in lists.awaiting_action(actor.incident) if supervised else ():
        if found.asked and line.resource_id in supervised:
            yield Todo(
                f"asked {found.id}",
                Urgency.MY_PEOPLE,
                f"{line.name} asks for release",
                "Approved" if found.approval_id else "A section chief decides",
                icon="exit",
                url=f"{cached_url_for('supervision.people')}#scan-{line.resource_id}",
            )
