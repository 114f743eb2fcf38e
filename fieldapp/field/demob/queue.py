"""Decides who has a sign-off queue, and which check-outs are waiting on them."""

from fieldapp.core import db
from fieldapp.core.access.actor import Actor, staff
from fieldapp.field.demob import progress, units
from fieldapp.field.demob.actions import demobilizes
from fieldapp.field.demob.actions_sign_off import signs_for_unit
from fieldapp.field.demob.models import Checkout, CheckoutUnit
from fieldapp.journal import news
from fieldapp.resources.models import Resource


def signs_checkouts(actor: Actor) -> bool:
    """Return whether the actor signs for a unit that is, or could be, on a 221.

    The sign-off queue is in the menu only of those who do.
    """
    if demobilizes(actor) or actor.positions & units.STANDARD.keys():
        return True
    open_ids = progress.still_open(actor.incident).select(Checkout.id)
    their_units = CheckoutUnit.select().where(CheckoutUnit.position << list(actor.positions))
    return staff(actor) and their_units.where(CheckoutUnit.checkout << open_ids).exists()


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
    return any(signs_for_unit(actor, row.unit) for row in found.outstanding)
