"""Whether someone is on shift and for how long, in forms that follow their waiting entries."""

from datetime import datetime
from typing import NamedTuple

from fieldapp.core.access.actor import Actor
from fieldapp.field.hours import shifts
from fieldapp.resources import actor_cards
from fieldapp.resources.models import Resource
from fieldapp.web.switches import Switch, after, until

_KINDS = ("shift.start", "shift.end")


class Worked(NamedTuple):
    # The hours of the shifts that have ended, and the start of the one that is running.
    hours: float = 0.0
    since: datetime | None = None


def shift_switch(card: Resource | None, *, on: bool, own: bool = True) -> Switch:
    """Return a switch that shows while a card is on shift or, if not `on`, while it is off.

    With no card, it is about a check-in that the server has yet to see, which starts a shift. An
    entry that names no resource is about its author's `own` card.
    """
    is_on = not (card and card.off_shift)
    named = [*([card.id] if card else []), *([""] if own else [])]
    changes_it = "shift.end" if is_on else "shift.start"
    return (until if on == is_on else after)(_KINDS, changes_it, resource=named)


def hours_so_far(actor: Actor) -> Worked:
    card = actor_cards.main_card(actor)
    found = (
        shifts.load_shifts(actor.incident, [card])[card.id] if card and not card.expected else []
    )
    running = next((each.start for each in found if not (each.end or each.flag)), None)
    return Worked(sum(each.hours or 0 for each in found), running)
