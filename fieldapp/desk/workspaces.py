"""Finding an incident's desk forms, and sharing what they are worked out from."""

from collections.abc import Callable
from typing import TypeVar

from fieldapp.core.access.actor import Actor, per_actor
from fieldapp.core.cache import memoized
from fieldapp.core.incidents import board_cache
from fieldapp.desk.drafts import Workspace

T = TypeVar("T")


@per_actor
def workspace_for(actor: Actor) -> Workspace:
    """The look that a page and every editor on it share."""
    return Workspace(actor.incident)


def cached(work_out: Callable[[Workspace], T]) -> Callable[[Workspace], T]:
    """Kept for this look, and from one look to the next as by `remembering.until_changed`."""
    return memoized(
        lambda workspace: board_cache.get_or_compute(
            workspace.incident, work_out, lambda: work_out(workspace)
        )
    )
