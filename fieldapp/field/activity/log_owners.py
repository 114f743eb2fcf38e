"""Decides which card's log a line, roster or signature is in.

A log belongs to a person, but pages and PDFs ask for it by card. The log on a card is that of the
card's person, during that card's stay. One person may have several cards: one for each stay, and
within a stay their own and that of a unit which they lead.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import cached_property
from typing import TypeVar

from fieldapp.core.access.models import Member
from fieldapp.field.activity.models import LogRecord
from fieldapp.resources.models import Resource
from fieldapp.resources.replay import FOREVER

R = TypeVar("R", bound=LogRecord)

# The columns that must be loaded on the cards given to `LogOwners`.
CARD_COLUMNS = "id holder linked left_at"


class LogOwners:
    """The people on a set of cards, for sorting their log rows by card."""

    def __init__(self, cards: Iterable[Resource]) -> None:
        self._cards_by_person: dict[str, list[Resource]] = defaultdict(list)
        for card in cards:
            if card.holder_id:
                self._cards_by_person[card.holder_id].append(card)
        members = Member.select(Member.id, Member.linked).where(
            Member.id << list(self._cards_by_person)
        )
        self._person_by_member = {
            key: each.id for each in (members if self._cards_by_person else ()) for key in each.ids
        }

    @property
    def member_ids(self) -> list[str]:
        """The ids of all these people's members. Merges can link several members as one person."""
        return list(self._person_by_member)

    def match_to_cards(self, rows: Iterable[R]) -> Iterator[tuple[str, R]]:
        """Yield `(card id, row)` for each row and each of the cards whose log it is in."""
        for row in rows:
            person = self._person_by_member[row.keeper_id]
            for card in self._cards_by_person[person]:
                if row.resource_id in card.ids or self._stay_end_of_row(person, row) == _stay_end(
                    card
                ):
                    yield card.id, row

    def _stay_end_of_row(self, person: str, row: LogRecord) -> datetime:
        """Return the end of the stay that a row belongs to, which serves to identify that stay.

        A row written on a card that has since been handed over is on none of the person's cards. It
        belongs to their first stay that ended after the row's time, or else to their last.
        """
        cards = self._all_cards_by_person[person]
        if card := next((each for each in cards if row.resource_id in each.ids), None):
            return _stay_end(card)
        ends = sorted(map(_stay_end, cards))
        return next((each for each in ends if each > row.at), ends[-1] if ends else FOREVER)

    @cached_property
    def _all_cards_by_person(self) -> dict[str | None, list[Resource]]:
        """Every card that these people have, including those that were not passed in."""
        found = defaultdict(list)
        columns = Resource.columns(f"{CARD_COLUMNS} merged_into")
        for card in Resource.select(*columns).where(Resource.holder << list(self._cards_by_person)):
            if not card.merged_into_id:
                found[card.holder_id].append(card)
        return found


def _stay_end(card: Resource) -> datetime:
    return card.left_at or FOREVER
