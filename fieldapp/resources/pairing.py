"""Finding the parts of one team that are the same person or unit, having come in by two routes.

Each route lists a person once: a check-in's own list, its duplicate's, the order's, or a join.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator

from fieldapp.resources import people, similarity, spelling
from fieldapp.resources.models import Resource
from fieldapp.resources.similarity import EXACT, UNLIKE, Said
from fieldapp.resources.tree import Tree


class Pairing:
    def __init__(self, cards: dict[str, Resource], tree: Tree, said: dict[str, Said]) -> None:
        self.cards, self.tree, self.said = cards, tree, said
        # Check-ins that someone has said are not the same.
        self.apart: set[frozenset[str | None]] = set()
        self._by_key: dict[str, dict[str, None]] = defaultdict(dict)

    def index(self, card: str) -> None:
        for key in sorted(self.said[card].keys):
            self._by_key[key][card] = None

    def match(self, root: str, least: int, overlap: Callable[[str, str], bool]) -> str | None:
        """The other part that it is, if just one is as alike as any and at `least` that alike."""
        scores = {
            other: score
            for other in self._neighbours(root)
            if (score := self._score(root, other)) >= least
            and self._may_pair(root, other)
            and overlap(root, other)
        }
        best = [other for other, score in scores.items() if score == max(scores.values())]
        # Of two namesakes on one list, either will do.
        namesakes = len({(*self._routes(each), self.said[each].name) for each in best}) == 1
        return best[0] if len(best) == 1 or (namesakes and self.said[root].is_person) else None

    def near_match(self, root: str, overlap: Callable[[str, str], bool]) -> str | None:
        """The one name on another list of its team that could be it, written differently.

        Someone with a phone is left for a recorder, since they could be the other's brother.
        """
        team, name = self.tree.team_of(root), self.said[root].name
        if team is None or len(self.tree.members(team)) < 2 or not self._is_only_a_name(root):
            return None
        near = [
            each
            for each in self.tree.parts(team)
            if spelling.share_a_word(name, self.said[each].name) and self._is_only_a_name(each)
            if self._may_pair(root, each) and overlap(root, each)
        ]
        best = [each for each in near if spelling.written_two_ways(name, self.said[each].name)]
        if not best and (self.room_in(team) or 0) < 0:
            best = [
                e for e in near if spelling.could_be_a_nickname(name, self.said[e].name)
            ] or near
        return best[0] if len(best) == 1 else None

    def room_in(self, team: str) -> int | None:
        """How many of the number that a team gave are on none of its parts, if it gave one."""
        given = (self.cards[each].personnel for each in self.tree.members(team))
        if (number := next((each for each in given if each is not None), None)) is None:
            return None
        parts, leader = self.tree.parts(team), spelling.name_key(self.said[team].person)
        listed = any(spelling.name_key(self.said[each].person) == leader for each in parts)
        return number - (not listed) - sum(self.cards[each].personnel or 1 for each in parts)

    def _is_only_a_name(self, root: str) -> bool:
        card, alone = self.cards[root], len(self.tree.members(root)) == 1
        listed = alone and card.kind == "person" and card.listed_under_id is not None
        return listed and not people.by_phone(card)

    def is_loose(self, root: str) -> bool:
        """It was not listed where it is, so the team may have it listed further down."""
        placed = self.tree.placement.get(root)
        return bool(placed and (placed.moved or people.is_former_leader(self.cards[root])))

    def _neighbours(self, root: str) -> Iterator[str]:
        tree, team = self.tree, self.tree.team_of(root)
        keys = sorted({key for each in tree.members(root) for key in self.said[each].keys})
        for other in dict.fromkeys(tree.root(each) for key in keys for each in self._by_key[key]):
            theirs = tree.team_of(other)
            if team is None or theirs is None or other == root:
                continue
            below = self.is_loose(root) and team in tree.ancestors(other)
            above = self.is_loose(other) and theirs in tree.ancestors(root)
            kin = root in tree.ancestors(other) or other in tree.ancestors(root)
            if (theirs == team or below or above) and not kin:
                yield other

    def _score(self, root: str, other: str) -> int:
        mixed = self.is_loose(root) or self.is_loose(other)
        members = self.tree.members
        return max(self._alike(a, b, mixed) for a in members(root) for b in members(other))

    def _alike(self, one: str, other: str, mixed: bool) -> int:
        a, b = self.said[one], self.said[other]
        ordered = self.cards[one].imported or self.cards[other].imported
        if a.is_person != b.is_person:
            return similarity.of_people(a.person, b.person) if mixed else UNLIKE
        if not a.is_person:
            return similarity.of_units(a, b)
        # Crew members often give the crew's request number, so only an order's own is telling.
        if ordered and a.order_number and a.order_number == b.order_number:
            return EXACT
        score = similarity.of_people(a.name, b.name)
        # While they led, only their exact name on the list was counted as them.
        led = any(people.is_former_leader(self.cards[each]) for each in (one, other))
        return UNLIKE if led and score < EXACT else score

    def _may_pair(self, root: str, other: str) -> bool:
        """Two people with phones are left for a recorder, since each would read the other's log."""
        mine, theirs = self.tree.members(root), self.tree.members(other)
        phones = [{people.by_phone(self.cards[each]) for each in side} for side in (mine, theirs)]
        phones = [each - {None} for each in phones]
        return (
            not (all(phones) and phones[0].isdisjoint(phones[1]))
            and self._routes(root).isdisjoint(self._routes(other))
            and not any(frozenset((a, b)) in self.apart for a in mine for b in theirs)
        )

    def _routes(self, root: str) -> set[Hashable]:
        cards = (self.cards[each] for each in self.tree.members(root))
        return {
            (card.listed_under_id, bool(card.imported), people.is_former_leader(card))
            for card in cards
            if card.listed_under_id
        }
