"""A phone posts to a signed address once it has stored, or shown, the pages that it came with."""

from collections.abc import Callable, Iterable

from blinker import Signal

from fieldapp.core import clock
from fieldapp.core.access.actor import Actor
from fieldapp.journal.deliveries.models import Delivery

Carried = Callable[[Actor], Iterable[str]]

# Sent with the actor, inside the commit. With: records, the ids that are newly on their phone.
delivered = Signal()
_carried: list[Carried] = []


def carried(ids_for: Carried) -> Carried:
    """Register a way to find the records on a reader's offline pages whose arrival is awaited."""
    _carried.append(ids_for)
    return ids_for


def on_offline_pages(actor: Actor) -> list[str]:
    return [each for find in _carried for each in find(actor)]


def awaited(actor: Actor, records: list[str]) -> list[str]:
    theirs = Delivery.select(Delivery.record).where(Delivery.member == actor.member.person_id)
    had = {each.record for each in theirs.where(Delivery.record << records)} if records else set()
    return [each for each in records if each not in had]


def record(actor: Actor, records: Iterable[str]) -> None:
    for key in records:
        Delivery.insert(
            record=key, member=actor.member.person_id, at=clock.now()
        ).on_conflict_ignore().execute()
