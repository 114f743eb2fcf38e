"""Whose turn it is on a check-out."""

from fieldapp.core import db
from fieldapp.core.access.actor import Actor, staff
from fieldapp.field.demob import progress, units
from fieldapp.field.demob.actions import demobilizes
from fieldapp.field.demob.actions_sign_off import holds_unit
from fieldapp.field.demob.models import Checkout, CheckoutUnit
from fieldapp.journal import news
from fieldapp.resources.models import Resource


def signs_checkouts(actor: Actor) -> bool:
    """Whether the queue belongs in their menu: they hold a unit that is, or could be, on a 221."""
    if demobilizes(actor) or actor.positions & units.STANDARD.keys():
        return True
    going = progress.still_open(actor.incident).select(Checkout.id)
    mine = CheckoutUnit.select().where(CheckoutUnit.position << list(actor.positions))
    return staff(actor) and mine.where(CheckoutUnit.checkout << going).exists()


@news.circle
def _leaving(actor: Actor) -> list[str]:
    """The queue warns of their logs."""
    if not (staff(actor) and signs_checkouts(actor)):
        return []
    named = db.stored(
        progress.still_open(actor.incident), Resource.id, Resource.merged_into, Resource.linked
    )
    return [key for own, kept, linked in named for key in (kept or own, own, *linked.split())]


def waits_on(actor: Actor, found: progress.Progress) -> bool:
    if not found.outstanding:
        return demobilizes(actor)
    return any(holds_unit(actor, row.unit) for row in found.outstanding)
