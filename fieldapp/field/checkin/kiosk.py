"""A kiosk is a shared tablet that takes one check-in after another, and belongs to no person."""

from fieldapp.core.access.actor import Actor, staff
from fieldapp.core.access.permissions import KIOSK
from fieldapp.resources import actor_cards


def is_kiosk(actor: Actor) -> bool:
    return actor.member.title == KIOSK and is_anonymous(actor)


def is_anonymous(actor: Actor) -> bool:
    """Return whether the actor has neither a position nor a card."""
    return not staff(actor) and actor_cards.main_card(actor) is None
