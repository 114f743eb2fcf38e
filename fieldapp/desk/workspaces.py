"""Sharing one `Workspace` within a request, and caching what desk forms are derived from."""

from collections.abc import Callable
from typing import TypeVar

from fieldapp.core.access.actor import Actor
from fieldapp.core.cache import memoized
from fieldapp.core.incidents import board_cache
from fieldapp.desk.drafts import Workspace

T = TypeVar("T")


@memoized
def workspace_for(actor: Actor) -> Workspace:
    """Return the workspace that a page and every dialog on it share."""
    return Workspace(actor.incident)


def cached(compute: Callable[[Workspace], T]) -> Callable[[Workspace], T]:
    """Cache a function of the workspace, both within it and until the board changes.

    Use it on anything that goes through every card. The function must keep the rules of
    `board_cache.cached_until_board_changes`: it reads no desk form, log or clock, and nobody alters
    its result.
    """
    return memoized(
        lambda workspace: board_cache.get_or_compute(
            workspace.incident, compute, lambda: compute(workspace)
        )
    )
