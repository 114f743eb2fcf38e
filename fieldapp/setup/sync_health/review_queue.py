"""The refused and held entries that wait for someone at the command post to look at them."""

from fieldapp.core.access.actor import Actor
from fieldapp.journal.kinds import may_read
from fieldapp.journal.models import UnappliedEntry


def to_review(actor: Actor, *, done: bool = False) -> list[UnappliedEntry]:
    """Return the unapplied entries that the actor may read, held ones first and then the oldest.

    With `done`, return those that have been dealt with instead.
    """
    found = UnappliedEntry.select().where(
        UnappliedEntry.incident == actor.incident, UnappliedEntry.reviewed_by.is_null(not done)
    )
    ordered = found.order_by(
        UnappliedEntry.held.desc(),
        UnappliedEntry.received_at,
        UnappliedEntry.made_at,
        UnappliedEntry.id,
    )
    return [entry for entry in ordered if may_read(actor, entry)]
