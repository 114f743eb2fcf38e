"""Loads some check-ins for a replay, with every other check-in and decision that bears on them."""

import operator
from collections.abc import Iterable
from datetime import date
from functools import reduce
from typing import Any

from peewee import chunked

from fieldapp.resources.models import Decision, Resource

# The most ids in one query, since databases limit a statement's parameters.
_BATCH_SIZE = 2000


class Cluster:
    """A set of check-ins that can be replayed without looking at any others.

    Two check-ins are in one cluster if one lists or leads the other, if a decision names both, or
    if they have the same holder. Loading follows those ties until it finds nothing new.
    """

    def __init__(self, ids: Iterable[str]) -> None:
        # By id, the rows as they are in the database, showing the outcome of the last replay.
        self.stored: dict[str, Resource] = {}
        # By id, copies of those rows with each check-in's own values. The replay starts from these.
        self.cards: dict[str, Resource] = {}
        self.decisions: dict[str, Decision] = {}
        # The ids of the members who hold any of the cards.
        self.holders: set[str] = set()
        asked: set[str] = set()
        cards = set(ids)
        holders = set[str]()
        while cards or holders:
            asked = asked | cards
            self.holders = self.holders | holders
            # The "" makes one round run when there are only holders to look up.
            for some in chunked(sorted(cards) or [""], _BATCH_SIZE):
                self._load([each for each in some if each], holders)
                holders = set()
            cards = self._referenced_ids() - asked
            holders = self._holder_ids() - self.holders

    def add(self, card: Resource) -> None:
        self.stored[card.id] = card
        self.cards[card.id] = with_own_values(card)

    def _load(self, ids: list[str], holders: set[str]) -> None:
        """Load these check-ins, those they list or lead, their decisions, and `holders`' cards."""
        new = [each for each in ids if each not in self.stored]
        lookups = [
            (Resource.id, new),
            (Resource.listed_under, ids),
            (Resource.led_by, ids),
            (Resource.holder, sorted(holders)),
        ]
        # Empty lists are left out, because one would make SQLite scan the whole table.
        wanted = reduce(operator.or_, (column << keys for column, keys in lookups if keys))
        for card in Resource.select().where(wanted):
            if card.id not in self.stored:
                self.add(card)
        if ids:
            about = Decision.select().where((Decision.card << ids) | (Decision.other << ids))
            self.decisions |= {each.id: each for each in about}

    def _referenced_ids(self) -> set[str]:
        """Return the id of every check-in that is loaded, or that something loaded refers to."""
        cards = (key for c in self.cards.values() for key in (c.id, c.listed_under_id, c.led_by_id))
        decided = (key for d in self.decisions.values() for key in (d.card_id, d.other_id))
        return set(filter(None, (*cards, *decided)))

    def _holder_ids(self) -> set[str]:
        both = (*self.cards.values(), *self.stored.values())
        return {each.holder_id for each in both if each.holder_id}


def with_own_values(card: Resource) -> Resource:
    """Return a copy of a card with its check-in's own values, without what settling laid over."""
    fields = Resource._meta.fields
    own = {name: fields[name].python_value(value) for name, value in card.own.items()}
    return Resource(**card.__data__ | own | {"own": {}})


def to_json_value(name: str, value: Any) -> Any:
    """Convert a value of the column `name` to the form in which `Resource.own` holds it as JSON."""
    stored = Resource._meta.fields[name].db_value(value)
    return stored.isoformat() if isinstance(stored, date) else stored
