"""A log belongs to a person. The log on a card is that of its person, for that card's stay."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import cached_property
from typing import TypeVar

from fieldapp.core.access.models import Member
from fieldapp.field.activity.models import InLog
from fieldapp.resources.models import Resource
from fieldapp.resources.replay import FOREVER

R = TypeVar("R", bound=InLog)

# The columns of a card that `Keepers` needs.
NEEDS = "id holder linked left_at"


class Keepers:
    """The people on some cards."""

    def __init__(self, cards: Iterable[Resource]) -> None:
        self._cards: dict[str, list[Resource]] = defaultdict(list)
        for card in cards:
            if card.holder_id:
                self._cards[card.holder_id].append(card)
        held = Member.select(Member.id, Member.linked).where(Member.id << list(self._cards))
        self._person = {key: each.id for each in (held if self._cards else ()) for key in each.ids}

    @property
    def ids(self) -> list[str]:
        """Of every member that is one of them."""
        return list(self._person)

    def sort(self, rows: Iterable[R]) -> Iterator[tuple[str, R]]:
        """Each of their rows, with the id of each card whose log it is in."""
        for row in rows:
            person = self._person[row.keeper_id]
            for card in self._cards[person]:
                if row.resource_id in card.ids or self._stay(person, row) == _end(card):
                    yield card.id, row

    def _stay(self, person: str, row: InLog) -> datetime:
        """When it ended. What was written on a card since handed over goes by its own time."""
        theirs = self._every_card[person]
        if on := next((each for each in theirs if row.resource_id in each.ids), None):
            return _end(on)
        ends = sorted(map(_end, theirs))
        return next((each for each in ends if each > row.at), ends[-1] if ends else FOREVER)

    @cached_property
    def _every_card(self) -> dict[str | None, list[Resource]]:
        found = defaultdict(list)
        columns = Resource.columns(f"{NEEDS} merged_into")
        for card in Resource.select(*columns).where(Resource.holder << list(self._cards)):
            if not card.merged_into_id:
                found[card.holder_id].append(card)
        return found


def _end(card: Resource) -> datetime:
    return card.left_at or FOREVER
