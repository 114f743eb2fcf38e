"""Decides who has a sign-off queue, and which check-outs are waiting on them."""

from fieldapp.core import db
from fieldapp.core.access.actor import Actor, staff
from fieldapp.core.cache import memoized
from fieldapp.field.demob import progress, units
from fieldapp.field.demob.actions import demobilizes
from fieldapp.field.demob.actions_sign_off import signs_for_unit
from fieldapp.journal import news
from fieldapp.resources import actor_cards
from fieldapp.resources.models import Resource


def signs_by_position(actor: Actor) -> bool:
    """Return whether the actor's position is one that signs check-outs as a matter of course."""
    return demobilizes(actor) or bool(actor.positions & units.STANDARD.keys())


def signs_checkouts(actor: Actor) -> bool:
    """Return whether the actor signs for a unit that is, or could be, on a 221.

    The sign-off queue is in the menu only of those who do.
    """
    return signs_by_position(actor) or bool(queue_of(actor))


@memoized
def queue_of(actor: Actor) -> list[progress.Progress]:
    """Return the open check-outs that have a row for the actor. For Demob, that is all of them."""
    among = progress.leaving_ids(actor.incident)
    if not (among if staff(actor) else among & actor_cards.supervised_cards(actor).keys()):
        return []
    found = progress.open_progress(actor.incident)
    return [each for each in found if demobilizes(actor) or own_rows(actor, each, each.rows)]


def own_rows(
    actor: Actor, found: progress.Progress, rows: list[progress.Row]
) -> list[progress.Row]:
    """Return those of a check-out's `rows` that are the actor's to sign."""
    return [row for row in rows if signs_for_unit(actor, row.unit, found.checkout.card)]


def rows_waiting_on(actor: Actor, found: progress.Progress) -> list[progress.Row]:
    """Return the rows that wait for the actor. Demob stands in for a missing supervisor."""
    card = found.checkout.card
    stands_in = demobilizes(actor) and not (card.supervisor_id or card.parent_id or card.team_id)
    return [
        row
        for row in found.outstanding
        if (stands_in and row.unit.key == units.SUPERVISOR.key)
        or signs_for_unit(actor, row.unit, card)
    ]


@news.register_subjects
def _leaving_ids(actor: Actor) -> list[str]:
    """Return the ids of the check-ins that are checking out, for an actor who has a queue.

    The queue warns of their unsigned logs, so an entry about any of them is news to a signer.
    """
    if not (staff(actor) and signs_checkouts(actor)):
        return []
    named = db.stored(
        progress.still_open(actor.incident), Resource.id, Resource.merged_into, Resource.linked
    )
    return [
        key
        for own, merged_into, linked in named
        for key in (merged_into or own, own, *linked.split())
    ]


def is_waiting_on(actor: Actor, found: progress.Progress) -> bool:
    """Return whether a check-out needs the actor's sign-off or, for Demob, only its release."""
    if not found.outstanding:
        return demobilizes(actor)
    return bool(rows_waiting_on(actor, found))
