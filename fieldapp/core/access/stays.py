"""Reads from a person's cards whether they are on the incident. Their access depends on it."""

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
    """The functions that load people's cards.

    `resources.actor_cards` sets them, because this package lies below `resources` and cannot import
    it.
    """

    # The cards that an actor holds, and those that any of several members hold.
    load_actor_cards: Callable[[Any], Sequence[Card]] = None  # type: ignore[assignment]
    load_member_cards: Callable[[list[str]], Sequence[Card]] = None  # type: ignore[assignment]


source = _Source()


@dataclass(frozen=True)
class Stays:
    """A person's stays on the incident, one for each card that they hold."""

    cards: Sequence[Card]

    @property
    def present(self) -> bool:
        """Whether the person is here, and a recorder has confirmed that."""
        return any(card.vouched_for and not card.gone for card in self.cards)

    @property
    def confirmed(self) -> bool:
        """Whether the person is present, or their last stay ended in a release."""
        if not self.cards or not all(card.gone for card in self.cards):
            return self.present
        return max(self.cards, key=lambda card: card.span[1] or card.span[0]).was_released

    @property
    def ended_at(self) -> datetime | None:
        """When the person was last released or turned away while they had no other card."""
        spans = [card.span for card in self.cards]
        return max(
            (end for _, end in spans if end and not _is_in_any_span(end, spans)), default=None
        )


def _is_in_any_span(moment: datetime, spans: Iterable[tuple[datetime, datetime | None]]) -> bool:
    return any(start <= moment and (end is None or moment < end) for start, end in spans)
