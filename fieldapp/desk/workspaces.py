"""Finding an incident's desk forms, and sharing what they are worked out from."""

from collections.abc import Callable
from typing import TypeVar

from fieldapp.core.access.actor import Actor, per_actor
from fieldapp.core.cache import memoized
from fieldapp.core.incidents import board_cache
from fieldapp.desk.drafts import Desk

T = TypeVar("T")


@per_actor
def desk_of(actor: Actor) -> Desk:
    """The look that a page and every editor on it share."""
    return Desk(actor.incident)


def lasting(work_out: Callable[[Desk], T]) -> Callable[[Desk], T]:
    """Kept for this look, and from one look to the next as by `remembering.until_changed`."""
    return memoized(lambda desk: board_cache.kept(desk.incident, work_out, lambda: work_out(desk)))
