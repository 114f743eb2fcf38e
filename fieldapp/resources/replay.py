"""Plays the decisions about some cards in the order that they were saved.

Nothing here depends on the order in which they reached the server. Nor does it read or write the
database: `settling` gives it the cards as they came, and stores what follows.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from functools import partial

from fieldapp.core.clock import GRACE
from fieldapp.resources import people, similarity, spelling
from fieldapp.resources.models import LINKS, Decision, DecisionKind, Resource
from fieldapp.resources.pairing import Pairing
from fieldapp.resources.similarity import EXACT, LOOSE, Said
from fieldapp.resources.tree import DEEPEST, Placement, Tree

LEFT = "One of these has left the incident. Choose two that are here"
RELEASED = "This one has already been released"
TAKEN = "Another arrival has already taken over that card"
NOT_A_TEAM = "Choose a crew, unit or team"
OWN_CARD = "Nobody merges another person’s card with their own. Ask another recorder"

FOREVER = datetime.max.replace(tzinfo=UTC)
_TICK, _A_MINUTE = timedelta(microseconds=1), timedelta(minutes=1)
_RANKS = {"person": 0, "strike_team": 2, "task_force": 3}


def rank(kind: str) -> int:
    """A card of a higher rank is likelier to have the other in it."""
    return _RANKS.get(kind, 1)


class Replay:
    def __init__(
        self, cards: dict[str, Resource], decisions: list[Decision], idle: set[str]
    ) -> None:
        """`idle` has the former leaders' own cards that are not needed, since they lead again."""
        self.cards, self.idle, self.tree = cards, idle, Tree()
        self.decisions = sorted(decisions, key=lambda each: (each.at, each.id))
        self.said = {key: Said.on(card) for key, card in cards.items()}
        self.pairing = Pairing(cards, self.tree, self.said)
        self.now = FOREVER
        # Why each decision that is not in force is not.
        self.blocked: dict[str, str] = {}
        # The two check-ins of each merge in force, and the decision that led to it.
        self.links: list[tuple[str, str, Decision | None]] = []
        # Merges of a team with its leader's name in one of its units, where both cards stay.
        self.riders: list[tuple[str, str, Decision]] = []
        # By check-in: its turning away, its latest hand-over, and the take-over that brought it in.
        self.away: dict[str, Decision] = {}
        self.handed: dict[str, Decision] = {}
        self.brought: dict[str, Decision] = {}
        # Those who came into a team from outside, and are not among the number that it gave.
        self.extra: set[str] = set()
        # By check-in, the teams that it has been in and has left, and when it left.
        self.former: dict[str, list[tuple[Placement, datetime]]] = defaultdict(list)
        self._appeared: dict[str, datetime] = {}
        self._cause: Decision | None = None
        self._play()

    def arrived(self, root: str) -> bool:
        return any(map(self._has_arrived, self.tree.members(root)))

    def is_person(self, root: str) -> bool:
        return all(self.cards[each].kind == "person" for each in self.tree.members(root))

    def counted(self, root: str) -> list[str]:
        """The members that say whether it is here: those that have arrived, if any has."""
        members = [each for each in self.tree.members(root) if each not in self.idle]
        return list(filter(self._has_arrived, members)) or members

    def is_away(self, root: str) -> bool:
        """Turning away one check-in of several leaves the resource here."""
        return all(each in self.away for each in self.counted(root))

    def with_teams(self, root: str) -> Iterator[str]:
        """It, and the teams above it that it would leave with."""
        yield root
        for team in self.tree.ancestors(root):
            if self.arrived(team) != self.arrived(root):
                return
            yield team

    def _has_arrived(self, card: str) -> bool:
        return not self.cards[card].expected or card in self.brought

    def _left(self, root: str, *, as_typed: bool = False) -> datetime:
        """When it or its team was released: by when that was saved, or by the time on the form."""
        members = (self.cards[m] for each in self.with_teams(root) for m in self.counted(each))
        times = (_left_at(each, as_typed) for each in members if each.released_at)
        return min(times, default=FOREVER)

    def _released(self, root: str) -> bool:
        return self._left(root) <= self.now

    def _gone(self, root: str) -> bool:
        return self._released(root) or any(map(self.is_away, self.with_teams(root)))

    def _overlap(self, one: str, other: str) -> bool:
        def came(root: str) -> datetime:
            return min(self._appeared[each] for each in self.tree.members(root))

        return self._left(one) > came(other) and self._left(other) > came(one)

    def _play(self) -> None:
        steps: list[tuple[datetime, int, str, Callable[[], None]]] = [
            (self._time_of(key), 0, key, partial(self._appear, key)) for key in self.cards
        ]
        for key in (key for key, card in self.cards.items() if "status" in card.edited):
            at = max(self.cards[key].came_at, self._appeared[key] + _TICK)
            steps.append((at, 0, key, partial(self._arrive, key)))
        for decision in self._standing():
            named = filter(None, (decision.card_id, decision.other_id))
            # One that was made with a check-in comes after the parts which that check-in lists.
            at = max(decision.at, *(self._appeared[each] + DEEPEST * _TICK for each in named))
            order = f"{decision.at.isoformat()} {decision.id}"
            steps.append((at, 1, order, partial(self._decide, decision)))
        self._pairs = len(self.cards) > 1 and (
            any(each.other_id for each in self.decisions)
            or len({bool(card.imported) for card in self.cards.values()}) > 1
        )
        for at, _, _, step in sorted(steps, key=lambda each: each[:3]):
            self.now = at
            step()
        self.now = FOREVER - _TICK

    def _time_of(self, key: str, depth: int = 0) -> datetime:
        """A part comes after the team that lists it, whatever the two phones' clocks said."""
        if key not in self._appeared:
            card, at = self.cards[key], self.cards[key].placed_at
            if (team := card.listed_under_id) and depth <= DEEPEST:
                after = self._time_of(team, depth + 1) + _TICK
                at = after if people.is_former_leader(card) else max(at, after)
            self._appeared[key] = at
        return self._appeared[key]

    def _standing(self) -> list[Decision]:
        """Those not taken back. This also gives each card the names that it first had."""
        found, undone = [], set()
        distinct = (each for each in self.decisions if each.what == DecisionKind.DISTINCT)
        for each in reversed(self.decisions):
            pair = frozenset((each.card_id, each.other_id))
            if each.what == DecisionKind.UNMERGE:
                undone.add(pair)
            elif each.what == DecisionKind.RENAME:
                self.said[each.card_id] = self.said[each.card_id]._replace(**each.detail["from"])
            if each.what not in LINKS or pair not in undone or each.detail.get("old"):
                found.append(each)
        self.pairing.apart = undone | {frozenset((d.card_id, d.other_id)) for d in distinct}
        return found

    def _appear(self, key: str) -> None:
        card, self._cause = self.cards[key], None
        if key in self.idle:
            self.tree.link(key, self.tree.root(card.listed_under_id or key))
            return
        if card.listed_under_id:
            team = self.tree.root(card.listed_under_id)
            closed = self._gone(team) if card.imported else self._released(team)
            # A name that is only listed is that of someone who was there all along.
            closed = closed and "status" not in card.edited
            closed = closed and bool(card.imported or card.kind != "person")
            # Whoever arrives once their team has left stands alone.
            if not closed or card.expected or card.released_at:
                self.tree.set_parent(key, Placement(card.listed_under_id, self.now))
        if self._pairs:
            self.pairing.index(key)
            self._pair([key])

    def _arrive(self, key: str) -> None:
        team = self.tree.team_of(key)
        if team and self._gone(team) and not self.cards[key].released_at:
            self.tree.set_parent(key, None)

    def _decide(self, decision: Decision) -> None:
        self._cause, what = decision, decision.what
        if decision.card_id in self.idle and what not in LINKS:
            return
        root = self.tree.root(decision.card_id)
        other = self.tree.root(decision.other_id) if decision.other_id else ""
        problem = ""
        if what in LINKS:
            problem = "" if root == other else self._merge(decision, root, other)
        elif what in {DecisionKind.ATTACH, DecisionKind.JOIN, DecisionKind.STAY}:
            problem = self._move(decision, root, other)
        elif what == DecisionKind.HAND_OVER:
            problem = self._hand_over(decision, root, other)
        elif what == DecisionKind.TURN_AWAY and self._released(root):
            problem = RELEASED
        else:
            self._note(decision, root)
        if problem:
            self.blocked[decision.id] = problem

    def _note(self, decision: Decision, root: str) -> None:
        key = decision.card_id
        if decision.what == DecisionKind.TURN_AWAY:
            self.away.setdefault(key, decision)
        elif decision.what == DecisionKind.PUT_BACK:
            self.away.pop(key, None)
        elif decision.what == DecisionKind.RENAME:
            self.said[key] = self.said[key]._replace(**decision.detail["to"])
            self.pairing.index(key)
            self._pair([root])

    def _merge(self, decision: Decision, duplicate: str, kept: str) -> str:
        if problem := "" if decision.detail.get("old") else self._bars(decision, duplicate, kept):
            return problem
        if decision.what == DecisionKind.TAKE_OVER:
            return self._take_over(decision, duplicate, kept)
        if not decision.detail.get("old") and self._outranks(duplicate, kept):
            duplicate, kept = kept, duplicate
        if decision.what == DecisionKind.MERGE and self._rides(duplicate, kept):
            self.riders.append((duplicate, kept, decision))
            return ""
        return self._link(duplicate, kept, (decision.card_id, decision.other_id or kept))

    def _bars(self, decision: Decision, duplicate: str, kept: str) -> str:
        if decision.detail.get("own card"):
            return OWN_CARD
        if decision.what == DecisionKind.AGAIN:
            left = self._gone(kept) or self._left(kept, as_typed=True) <= self.now
            return LEFT if left else ""
        if decision.what == DecisionKind.TAKE_OVER:
            if any(not self.cards[each].imported for each in self.counted(duplicate)):
                return TAKEN
            left = self.is_away(duplicate) or self._released(duplicate) or self._released(kept)
            return LEFT if left else ""
        one_stay = self._released(duplicate) == self._released(kept)
        return "" if one_stay and self._overlap(duplicate, kept) else LEFT

    def _outranks(self, duplicate: str, kept: str) -> bool:
        """The card that has arrived is the one to keep, and then the one with the unit on it."""

        def weight(root: str) -> tuple[bool, bool]:
            return self.arrived(root), not self.is_person(root)

        return weight(duplicate) > weight(kept)

    def _rides(self, person: str, unit: str) -> bool:
        """A team does not go into the engine that lists its leader, nor a crew into its double."""
        team = self.tree.team_of(person)
        if team is None or team == unit or not self.is_person(person) or self.is_person(unit):
            return False
        inside = unit in self.tree.ancestors(team) or self._rank(team) < self._rank(unit)
        inside = inside or self._is_double(team, unit)
        return inside and spelling.share_a_surname(self.said[person].name, self.said[unit].person)

    def _is_double(self, team: str, unit: str) -> bool:
        one, other = self.said[team], self.said[unit]
        alike = similarity.of_units(one._replace(order_number=""), other) > similarity.UNLIKE
        return alike and self._rank(team) == self._rank(unit)

    def _rank(self, root: str) -> int:
        return max(rank(self.cards[each].kind) for each in self.tree.members(root))

    def _link(self, duplicate: str, kept: str, named: tuple[str, str]) -> str:
        tree, placed = self.tree, self.tree.placement.get(duplicate)
        parts = tree.parts(duplicate)
        if problem := tree.link(duplicate, kept):
            return problem
        self.links.append((*named, self._cause))
        mine = tree.placement.get(kept)
        if placed and not (self._gone(tree.root(placed.team)) and not self._gone(kept)):
            # Whoever joins a team takes the place in it that they were listed in.
            deeper = mine and mine.moved and tree.root(mine.team) in self._at_or_above(placed.team)
            if mine is None or deeper:
                tree.set_parent(kept, placed)
        self._pair(parts)
        for part in (each for each in parts if tree.root(each) == each):
            if other := self.pairing.near_match(part, self._overlap):
                pair = (other, part) if self._outranks(part, other) else (part, other)
                self._link(*pair, pair)
        return ""

    def _at_or_above(self, card: str) -> list[str]:
        root = self.tree.root(card)
        return [root, *self.tree.ancestors(root)]

    def _pair(self, parts: list[str]) -> None:
        for least in (EXACT, LOOSE):
            for root in (each for each in parts if self.tree.root(each) == each):
                if other := self.pairing.match(root, least, self._overlap):
                    loose = self.pairing.is_loose(root) and not self.cards[root].listed_under_id
                    joined = self.pairing.is_loose(other) and not self.cards[other].listed_under_id
                    former = people.is_former_leader(self.cards[other])
                    # An arrival's own answers stand, and the list fills in the rest.
                    pair = (other, root) if former or (loose and not joined) else (root, other)
                    duplicate, kept = pair[::-1] if self._outranks(*pair) else pair
                    self._link(duplicate, kept, (duplicate, kept))

    def _take_over(self, decision: Decision, order: str, arrival: str) -> str:
        """Its members come too, unless the arrival listed its own or gave a smaller count."""
        tree = self.tree
        listed = (self.cards[each] for each in tree.descendants(arrival))
        whole = decision.detail["enough"] and not any(
            each.listed_under_id and not people.is_former_leader(each) for each in listed
        )
        manifest = tree.descendants(order)
        if problem := self._link(order, arrival, (decision.card_id, decision.other_id or arrival)):
            return problem
        leader = spelling.name_key(self.said[arrival].person or self.said[order].person)
        for part in (each for each in manifest if tree.root(each) == each):
            said = self.said[part]
            leads = said.is_person and spelling.name_key(said.name) == leader
            comes = whole or (leads and tree.team_of(part) == arrival)
            if comes and not (self.arrived(part) or self.is_away(part)):
                self.brought[part] = decision
        if whole:
            self.brought[decision.card_id] = decision
        return ""

    def _move(self, decision: Decision, root: str, team: str) -> str:
        tree = self.tree
        if decision.what != DecisionKind.STAY and (self._gone(root) or (team and self._gone(team))):
            return LEFT
        if team and (team == root or self.is_person(team)):
            return NOT_A_TEAM
        stays_put = team in tree.ancestors(root) and decision.what == DecisionKind.JOIN
        if not stays_put and (team or None) != tree.team_of(root):
            among = bool(team) and self._was_counted(decision, root, team)
            to = Placement(decision.other_id, self.now, True, among) if decision.other_id else None
            if problem := self._set_parent(root, to):
                return problem
            self.extra |= {root} if decision.detail.get("extra") else set()
        self._pair([root])
        return ""

    def _was_counted(self, decision: Decision, root: str, team: str) -> bool:
        """Someone who has been here for a while by themselves keeps their own shifts."""
        new = self.now - min(self._appeared[each] for each in self.tree.members(root)) <= GRACE
        joins = decision.what == DecisionKind.JOIN and not decision.detail.get("extra")
        return joins and new and (self.pairing.room_in(team) or 0) > 0

    def _set_parent(self, root: str, placement: Placement | None) -> str:
        was = self.tree.placement.get(root)
        if problem := self.tree.set_parent(root, placement):
            return problem
        if was:
            self.former[root].append((was, self.now))
        self.extra.difference_update(self.tree.members(root))
        return ""

    def _hand_over(self, decision: Decision, unit: str, leader: str) -> str:
        """Someone from outside the team comes into it."""
        if self._gone(unit) or self._gone(leader):
            return LEFT
        if self.is_person(unit):
            return NOT_A_TEAM
        self.handed[decision.card_id] = decision
        top = self._at_or_above(unit)[-1]
        if self.is_person(leader) and top not in self.tree.ancestors(leader):
            inside = Placement(decision.card_id, self.now, moved=True)
            if not self._set_parent(leader, inside):
                self.extra.add(leader)
                self._pair([leader])
        return ""


def _left_at(card: Resource, as_typed: bool) -> datetime:
    """A release that was typed in afterwards ended the stay at the time that was typed."""
    typed = card.released_at or FOREVER
    saved = card.left_at or typed
    earlier = as_typed and card.checked_in_at <= typed < saved - _A_MINUTE
    return typed if earlier else saved
