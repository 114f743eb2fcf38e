"""The refused and held entries that wait for someone at the command post to look at them."""

from fieldapp.core.access.actor import Actor
from fieldapp.journal.kinds import may_read
from fieldapp.journal.models import SetAside


def to_review(actor: Actor, *, done: bool = False) -> list[SetAside]:
    found = SetAside.select().where(
        SetAside.incident == actor.incident, SetAside.reviewed_by.is_null(not done)
    )
    ordered = found.order_by(
        SetAside.held.desc(), SetAside.received_at, SetAside.made_at, SetAside.id
    )
    return [entry for entry in ordered if may_read(actor, entry)]
