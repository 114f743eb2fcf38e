"""Records deliveries, and finds those that are still awaited.

A page comes with a signed address that names the plans and messages on it. The phone posts to that
address once it has stored or shown the page.
"""

from collections.abc import Callable, Iterable

from blinker import Signal

from fieldapp.core import clock
from fieldapp.core.access.actor import Actor
from fieldapp.journal.deliveries.models import Delivery

RecordFinder = Callable[[Actor], Iterable[str]]

# Sent inside the transaction that records deliveries. The sender is the actor, and `records` has
# the ids that have newly reached their phone.
delivered = Signal()
_finders: list[RecordFinder] = []


def register_tracked_records(ids_for: RecordFinder) -> RecordFinder:
    """Register a function that finds the records on a reader's offline pages to be tracked."""
    _finders.append(ids_for)
    return ids_for


def on_offline_pages(actor: Actor) -> list[str]:
    """Return the ids of the records that storing the actor's offline pages would deliver."""
    return [each for find in _finders for each in find(actor)]


def undelivered(actor: Actor, records: list[str]) -> list[str]:
    """Return those of `records` that have not yet reached this person."""
    deliveries = Delivery.select(Delivery.record).where(Delivery.member == actor.member.person_id)
    received = (
        {each.record for each in deliveries.where(Delivery.record << records)} if records else set()
    )
    return [each for each in records if each not in received]


def record_delivery(actor: Actor, records: Iterable[str]) -> None:
    """Record that `records` have reached this person. A repeat changes nothing."""
    for key in records:
        Delivery.insert(
            record=key, member=actor.member.person_id, at=clock.now()
        ).on_conflict_ignore().execute()
