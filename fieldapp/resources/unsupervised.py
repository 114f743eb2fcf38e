"""The resources that have no supervisor, which anyone with a supervisor's position may take on."""

from fieldapp.core.access import positions
from fieldapp.core.access.actor import Actor, staff
from fieldapp.core.access.models import Member
from fieldapp.core.access.permissions import POSITIONS
from fieldapp.core.cache import memoized
from fieldapp.resources import summaries
from fieldapp.resources.models import Resource
from fieldapp.resources.summaries import ResourceSummary


@memoized
def free_cards(actor: Actor) -> list[ResourceSummary]:
    """Return the confirmed resources that are here, and that `is_free` accepts."""
    holders = positions.holders(actor.incident, *POSITIONS)
    free = Resource.units(actor.incident).where(
        Resource.supervisor.is_null() | Resource.supervisor.not_in(holders),
        Resource.confirmed_at.is_null(False),
        Resource.holder.is_null() | Resource.holder.not_in(holders),
    )
    return summaries.summarize(free)


def is_free(actor: Actor, resource: Resource) -> bool:
    """Return whether a resource is in no team, holds no position, and reports to nobody else."""
    other = resource.supervisor if resource.supervisor_id else None
    taken = resource.parent_id or (other and not actor.is_(other.id) and has_position(other))
    return not (taken or (resource.holder and has_position(resource.holder)))


def has_position(member: Member) -> bool:
    return staff(Actor.for_member(member))
