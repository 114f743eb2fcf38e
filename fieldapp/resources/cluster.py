"""Reading some cards as they came, with every card and decision that bears on them."""

import operator
from collections.abc import Iterable
from datetime import date
from functools import reduce
from typing import Any

from peewee import chunked

from fieldapp.resources.models import Decision, Resource

_AT_A_TIME = 2000


class Cluster:
    """Two cards are in one cluster if a team, a decision or a person joins them."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.stored: dict[str, Resource] = {}
        self.cards: dict[str, Resource] = {}
        self.decisions: dict[str, Decision] = {}
        self.holders: set[str] = set()
        asked: set[str] = set()
        cards, holders = set(ids), set[str]()
        while cards or holders:
            asked, self.holders = asked | cards, self.holders | holders
            for some in chunked(sorted(cards) or [""], _AT_A_TIME):
                self._read([each for each in some if each], holders)
                holders = set()
            cards, holders = self._named() - asked, self._people() - self.holders

    def add(self, card: Resource) -> None:
        self.stored[card.id], self.cards[card.id] = card, as_it_came(card)

    def _read(self, ids: list[str], holders: set[str]) -> None:
        new = [each for each in ids if each not in self.stored]
        # Given an empty list, SQLite walks the whole table.
        ways = [(Resource.id, new), (Resource.listed_under, ids), (Resource.led_by, ids)]
        ways.append((Resource.holder, sorted(holders)))
        wanted = reduce(operator.or_, (column << keys for column, keys in ways if keys))
        for card in Resource.select().where(wanted):
            if card.id not in self.stored:
                self.add(card)
        if ids:
            about = Decision.select().where((Decision.card << ids) | (Decision.other << ids))
            self.decisions |= {each.id: each for each in about}

    def _named(self) -> set[str]:
        cards = (key for c in self.cards.values() for key in (c.id, c.listed_under_id, c.led_by_id))
        decided = (key for d in self.decisions.values() for key in (d.card_id, d.other_id))
        return set(filter(None, (*cards, *decided)))

    def _people(self) -> set[str]:
        both = (*self.cards.values(), *self.stored.values())
        return {each.holder_id for each in both if each.holder_id}


def as_it_came(card: Resource) -> Resource:
    """A copy with the check-in's own values, where the card shows others."""
    fields = Resource._meta.fields
    own = {name: fields[name].python_value(value) for name, value in card.own.items()}
    return Resource(**card.__data__ | own | {"own": {}})


def as_stored(name: str, value: Any) -> Any:
    """For keeping in `Resource.own`, which is JSON."""
    stored = Resource._meta.fields[name].db_value(value)
    return stored.isoformat() if isinstance(stored, date) else stored
