"""Finds the parts of one team that are the same person or unit, entered by two routes.

A route is one way of getting into a team: its check-in's list, a duplicate check-in's list, its
order's list, or a join. Each route names a person once. So Jose Garcia on the order and Jose Garcia
on the check-in are one person, but two Jose Garcias on one list are two.

This module only finds matches. `replay` merges them.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator

from fieldapp.resources import people, similarity, spelling
from fieldapp.resources.models import Resource
from fieldapp.resources.similarity import EXACT, UNLIKE, Identity
from fieldapp.resources.tree import Tree


class Pairing:
    """Searches for matches in the state of a running replay, without changing that state."""

    def __init__(
        self, cards: dict[str, Resource], tree: Tree, identities: dict[str, Identity]
    ) -> None:
        self.cards = cards
        self.tree = tree
        self.identities = identities
        # The pairs of check-ins that someone has unmerged, or has said are different.
        self.never_pair: set[frozenset[str | None]] = set()
        self._by_key: dict[str, dict[str, None]] = defaultdict(dict)

    def index(self, card: str) -> None:
        """Make a check-in findable as a match, under the names that it has now."""
        for key in sorted(self.identities[card].keys):
            self._by_key[key][card] = None

    def find_match(
        self, root: str, min_score: int, overlap: Callable[[str, str], bool]
    ) -> str | None:
        """Return the one part that best matches a card, with a score of at least `min_score`.

        A tie gives None: "Smith" is not paired if the other list has both John and Jane Smith.
        `overlap` tells whether two cards were on the incident at the same time.
        """
        scores = {
            other: score
            for other in self._candidates(root)
            if (score := self._score(root, other)) >= min_score
            and self._may_pair(root, other)
            and overlap(root, other)
        }
        best = [other for other, score in scores.items() if score == max(scores.values())]
        # A tie between two people of the same name on one list is harmless, so take the first.
        namesakes = len({(*self._routes(each), self.identities[each].name) for each in best}) == 1
        return (
            best[0] if len(best) == 1 or (namesakes and self.identities[root].is_person) else None
        )

    def find_near_match(self, root: str, overlap: Callable[[str, str], bool]) -> str | None:
        """Return the one name on another list of a merged team that could be this one, misspelled.

        "Jon Reyes" matches "John Reyes". If the team has more names than the number of people that
        it gave, some must be repeats, so a likely nickname matches too, or failing that any shared
        word. Only bare names are matched. Someone with a phone is left for a recorder, because they
        could be the other person's brother.
        """
        team = self.tree.team_of(root)
        name = self.identities[root].name
        if team is None or len(self.tree.members(team)) < 2 or not self._is_only_a_name(root):
            return None
        near = [
            each
            for each in self.tree.parts(team)
            if spelling.share_a_word(name, self.identities[each].name)
            and self._is_only_a_name(each)
            if self._may_pair(root, each) and overlap(root, each)
        ]
        best = [
            each for each in near if spelling.written_two_ways(name, self.identities[each].name)
        ]
        if not best and (self.unnamed_places(team) or 0) < 0:
            best = [
                e for e in near if spelling.could_be_a_nickname(name, self.identities[e].name)
            ] or near
        return best[0] if len(best) == 1 else None

    def unnamed_places(self, team: str) -> int | None:
        """Return how many of the people that a team counted are not its leader or on its parts.

        A crew of 20 with a leader and 15 other names has 4. The result is negative if it has too
        many names, and None if it gave no number.
        """
        given = (self.cards[each].personnel for each in self.tree.members(team))
        if (number := next((each for each in given if each is not None), None)) is None:
            return None
        parts = self.tree.parts(team)
        leader = spelling.name_key(self.identities[team].person)
        leader_is_listed = any(
            spelling.name_key(self.identities[each].person) == leader for each in parts
        )
        return (
            number - (not leader_is_listed) - sum(self.cards[each].personnel or 1 for each in parts)
        )

    def _is_only_a_name(self, root: str) -> bool:
        """Return whether a card is just a person's name on a list, with no phone and no merges."""
        card = self.cards[root]
        alone = len(self.tree.members(root)) == 1
        listed = alone and card.kind == "person" and card.listed_under_id is not None
        return listed and not people.phone_member_id(card)

    def is_unlisted(self, root: str) -> bool:
        """Return whether a card is in a team that did not list it: it moved in, or used to lead.

        Its match may then be further down. Someone who joins a strike team may be on the list of
        one of its engines.
        """
        placed = self.tree.placement.get(root)
        return bool(placed and (placed.moved or people.is_former_leader(self.cards[root])))

    def _candidates(self, root: str) -> Iterator[str]:
        """Yield the cards that share an index key with this one and are placed where it could be.

        That means in the same team or, if one of the two is unlisted, anywhere below that one's
        team. A card is never a candidate for a team that it is inside.
        """
        tree = self.tree
        team = tree.team_of(root)
        keys = sorted({key for each in tree.members(root) for key in self.identities[each].keys})
        for other in dict.fromkeys(tree.root(each) for key in keys for each in self._by_key[key]):
            other_team = tree.team_of(other)
            if team is None or other_team is None or other == root:
                continue
            below = self.is_unlisted(root) and team in tree.ancestors(other)
            above = self.is_unlisted(other) and other_team in tree.ancestors(root)
            nested = root in tree.ancestors(other) or other in tree.ancestors(root)
            if (other_team == team or below or above) and not nested:
                yield other

    def _score(self, root: str, other: str) -> int:
        """Return the best similarity between any check-in of one card and any of the other."""
        match_leaders = self.is_unlisted(root) or self.is_unlisted(other)
        members = self.tree.members
        return max(
            self._score_check_ins(a, b, match_leaders)
            for a in members(root)
            for b in members(other)
        )

    def _score_check_ins(self, first_id: str, second_id: str, match_leaders: bool) -> int:
        """Return the similarity of two check-ins.

        With `match_leaders`, a person may match a unit that they lead, as when a captain joins a
        strike team that has listed their engine.
        """
        first = self.identities[first_id]
        second = self.identities[second_id]
        ordered = self.cards[first_id].imported or self.cards[second_id].imported
        if first.is_person != second.is_person:
            return (
                similarity.compare_names(first.person, second.person) if match_leaders else UNLIKE
            )
        if not first.is_person:
            return similarity.compare_units(first, second)
        # Crew members often all give the crew's request number. So a number identifies a person
        # only if one of the two cards was imported from an order.
        if ordered and first.order_number and first.order_number == second.order_number:
            return EXACT
        score = similarity.compare_names(first.name, second.name)
        # While a former leader led, the head count took only their exact name on the list to be
        # them. Pairing them more loosely now would make a hand-over change the count.
        either_led = any(
            people.is_former_leader(self.cards[each]) for each in (first_id, second_id)
        )
        return UNLIKE if either_led and score < EXACT else score

    def _may_pair(self, root: str, other: str) -> bool:
        """Return whether two cards may be merged without anyone being asked.

        They may not if they came by the same route, or if someone has said that they differ. Two
        people with different phones are left for a recorder, because after a wrong merge each could
        read the other's log.
        """
        root_members, other_members = self.tree.members(root), self.tree.members(other)
        phones = [
            {people.phone_member_id(self.cards[each]) for each in side}
            for side in (root_members, other_members)
        ]
        phones = [each - {None} for each in phones]
        return (
            not (all(phones) and phones[0].isdisjoint(phones[1]))
            and self._routes(root).isdisjoint(self._routes(other))
            and not any(
                frozenset((a, b)) in self.never_pair for a in root_members for b in other_members
            )
        )

    def _routes(self, root: str) -> set[Hashable]:
        """Return a key for each list that one of the card's check-ins is on."""
        cards = (self.cards[each] for each in self.tree.members(root))
        return {
            (card.listed_under_id, bool(card.imported), people.is_former_leader(card))
            for card in cards
            if card.listed_under_id
        }
