"""What a person's cards say of their time on the incident, which their access follows from."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Protocol


class Card(Protocol):
    """What this package needs to know of a `resources.models.Resource`."""

    @property
    def holder_id(self) -> str | None: ...
    @property
    def gone(self) -> bool: ...
    @property
    def vouched_for(self) -> bool: ...
    @property
    def span(self) -> tuple[datetime, datetime | None]: ...
    @property
    def was_released(self) -> bool: ...


@dataclass
class _Source:
    """The resources package fills this in, since the packages that it builds on cannot ask it."""

    # The cards that an actor holds, and those that any of several members hold.
    of_actor: Callable[[Any], Sequence[Card]] = None  # type: ignore[assignment]
    of_members: Callable[[list[str]], Sequence[Card]] = None  # type: ignore[assignment]


source = _Source()


@dataclass(frozen=True)
class Stays:
    cards: Sequence[Card]

    @property
    def present(self) -> bool:
        """They are here, and a recorder has confirmed that."""
        return any(card.vouched_for and not card.gone for card in self.cards)

    @property
    def confirmed(self) -> bool:
        """They are present, or their last stay ended in a release."""
        if not self.cards or not all(card.gone for card in self.cards):
            return self.present
        return max(self.cards, key=lambda card: card.span[1] or card.span[0]).was_released

    @property
    def ended_at(self) -> datetime | None:
        """The last time that they were released or turned away, and had no other card."""
        spans = [card.span for card in self.cards]
        return max((end for _, end in spans if end and not _covered(end, spans)), default=None)


def _covered(moment: datetime, spans: Iterable[tuple[datetime, datetime | None]]) -> bool:
    return any(start <= moment and (end is None or moment < end) for start, end in spans)
