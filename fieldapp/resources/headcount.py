"""Computes the one head count. Every page, list and total reads the figures stored from here."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from fieldapp.resources import spelling
from fieldapp.resources.models import Resource
from fieldapp.resources.replay import Replay


@dataclass
class Count:
    """A card's figures, which are stored in the `Resource` columns of the same names.

    Say a crew checks in as 20 and lists 5 people besides its leader. It has `aboard` 15, `total` 20
    and `headcount` 20. If one of the five is released, `headcount` drops to 19. If that person is
    moved to another crew instead, `moved` is -1, and `total` and `headcount` are both 19.
    """

    # The people who are on this card and on none of its parts. Summing this counts nobody twice.
    aboard: int = 0
    # Everyone who belongs to the card or its parts, including those who have since been released.
    total: int = 0
    # The people who are in it now or, once it is released, who left with it.
    headcount: int = 0
    # What to add to the number that the card gave, for those who have joined or left it since.
    moved: int = 0


def count_without_parts(card: Resource) -> int:
    """Return the head count of a card that has no parts."""
    if card.kind == "person":
        return 1
    # Zero is a true answer for a machine delivered without a crew.
    if card.personnel is not None:
        return card.personnel
    # A formed team's people are on its members' cards, and an order with no number has nobody yet.
    return 0 if card.formed or (card.expected and card.imported) else 1


def count_people(
    replay: Replay, resolved: dict[str, Resource], led_from_elsewhere: set[str]
) -> dict[str, Count]:
    """Return the figures for each card in `resolved`, which has the kept cards by id.

    A unit has the larger of the number that it gave and the people listed in it. Its leader adds
    one to those listed, unless they are named on a part or the unit is in `led_from_elsewhere`.
    """
    counter = _Counter(replay, resolved, led_from_elsewhere)
    return {key: counter.count(key) for key in resolved}


class _Counter:
    """Counts the cards of one cluster, caching each result because a team needs its parts'."""

    def __init__(
        self, replay: Replay, resolved: dict[str, Resource], led_from_elsewhere: set[str]
    ) -> None:
        self.replay = replay
        self.tree = replay.tree
        self.resolved = resolved
        self.led_from_elsewhere = led_from_elsewhere
        self.counts: dict[str, Count] = {}
        # By team id, a cache of the name keys of the people in the team's units.
        self.names_in_units: dict[str, set[str]] = {}
        # By team id, the moves that change its number: the part's id, -1 for out or 1 for in, and
        # when.
        self.moves: dict[str, list[tuple[str, int, datetime]]] = {key: [] for key in resolved}
        for key, card in resolved.items():
            if not (card.expected or card.turned_away_at):
                self._note_move(key)
        self._note_returns()

    def count(self, key: str) -> Count:
        if key not in self.counts:
            # A placeholder stops endless recursion between two teams that have swapped parts.
            self.counts[key] = Count()
            self.counts[key] = self._compute(self.resolved[key])
        return self.counts[key]

    def _compute(self, card: Resource) -> Count:
        if card.kind == "person":
            once = int(not self._is_named_in_a_unit(card))
            return Count(once, once, once)
        parts = self._parts(card)
        listed = sum(self.count(each.id).total for each in parts)
        moved = self._adjustment(card, parts)
        given = None if card.personnel is None else max(card.personnel + moved, 0)
        # This is 1 if the leader must be counted here, because no other card counts them.
        leader = int(
            not (
                card.leader_listed
                or card.id in self.led_from_elsewhere
                or self._is_leader_listed(card)
            )
        )
        if parts:
            total = max(given or 0, listed + leader)
        else:
            total = min(count_without_parts(card), leader) if given is None else given
        staying = (each for each in parts if not self._was_released_alone(each, card))
        aboard = total - listed
        return Count(
            aboard, total, aboard + sum(self.count(e.id).headcount for e in staying), moved
        )

    def _parts(self, team: Resource) -> list[Resource]:
        """Return the parts that count in a team.

        That leaves out any that was turned away by itself, or is still expected when the team is
        here.
        """
        parts = (self.resolved[each] for each in self.tree.parts(team.id))
        not_turned_away = (
            each for each in parts if each.turned_away_at in {None, team.turned_away_at}
        )
        return [each for each in not_turned_away if each.expected == team.expected]

    def _all_inside(self, team: Resource) -> list[Resource]:
        """Return everything that counts inside a team, and what came in it and has moved out."""
        parts = self._parts(team)
        parts += [self.resolved[key] for key, sign, _ in self.moves[team.id] if sign < 0]
        inner = (self.resolved[key] for part in parts for key in self.tree.descendants(part.id))
        return [*parts, *(e for e in inner if e.expected == team.expected and not e.turned_away_at)]

    def _is_leader_listed(self, team: Resource) -> bool:
        """Return whether a team's leader is also named on one of the cards inside it."""
        return bool(team.leader) and spelling.name_key(team.leader) in _name_keys(
            self._all_inside(team)
        )

    def _is_named_in_a_unit(self, person: Resource) -> bool:
        """Return whether a person on a team's list is already counted in one of its units.

        A strike team's list may name a captain who is also in the count of their own engine.
        """
        team = self.resolved.get(person.parent_id or "")
        if team is None or team.expected != person.expected:
            return False
        if team.id not in self.names_in_units:
            inner = (
                e for e in self._all_inside(team) if e.kind != "person" or e.parent_id != team.id
            )
            self.names_in_units[team.id] = _name_keys(
                e for e in inner if e.parent_id or e.kind != "person"
            )
        return spelling.name_key(person.name) in self.names_in_units[team.id]

    def _was_released_alone(self, part: Resource, team: Resource) -> bool:
        """Return whether a part was released by itself, and not with its team."""
        by_itself = any(self.replay.cards[each].released_at for each in self.tree.members(part.id))
        # An imported file releases every row separately, so there an equal time means together.
        return by_itself and not (part.imported and part.released_at == team.released_at)

    def _note_move(self, key: str) -> None:
        """Record a card's move out of the teams that listed it, and into those that it is in now.

        A card that no team listed changes no number unless it joined as an extra. Otherwise it is
        taken to be one of the people that its team had already counted.
        """
        tree = self.tree
        members = tree.members(key)
        teams_now = set(tree.ancestors(key))
        placed = tree.placement.get(key)
        listed_in: set[str] = set()
        for card in (self.replay.cards[each] for each in members if each not in self.replay.idle):
            may_have_moved = len(members) > 1 or card.id in self.replay.past_placements
            if (
                card.listed_under_id
                and may_have_moved
                and (team := tree.root(card.listed_under_id)) != key
            ):
                listed_in |= {team, *tree.ancestors(team)}
        extra = not self.replay.extra_parts.isdisjoint(members)
        if listed_in or extra:
            times = [
                until for each in members for _, until in self.replay.past_placements.get(each, ())
            ]
            at = max(times, default=placed.since if placed else self.resolved[key].placed_at)
            for team in listed_in - teams_now - {key, *tree.descendants(key)}:
                self.moves[team].append((key, -1, at))
            for team in teams_now - listed_in if placed and placed.moved else ():
                self.moves[team].append((key, 1, at))

    def _note_returns(self) -> None:
        """Record a move into a team for each part that was released from it and has come back.

        Say Ana is released from a crew of 20, which leaves 19, and later joins it on a new card.
        Without this, that card would be taken for one of the unnamed people, and the count would
        stay at 19.
        """
        released: dict[tuple[object, ...], list[Resource]] = defaultdict(list)
        parts = [each for each in self.resolved.values() if each.parent_id and not each.expected]
        for part in parts:
            if part.left_at and self._was_released_alone(part, self.resolved[part.parent_id or ""]):
                released[part.parent_id, part.kind, spelling.name_key(part.name)].append(part)
        for part in sorted(parts, key=lambda each: (each.placed_at, each.id)) if released else ():
            earlier_stays = released[part.parent_id, part.kind, spelling.name_key(part.name)]
            earlier_stay = next(
                (e for e in earlier_stays if e.left_at and e.left_at <= part.placed_at), None
            )
            noted = any(key == part.id for key, _, _ in self.moves[part.parent_id or ""])
            if earlier_stay and earlier_stay is not part and not (noted or part.turned_away_at):
                earlier_stays.remove(earlier_stay)
                for team in self.tree.ancestors(part.id):
                    self.moves[team].append((part.id, 1, part.placed_at))

    def _adjustment(self, team: Resource, parts: list[Resource]) -> int:
        """Return what to add to the number that a team gave, to get its `total`.

        If the number was edited, the editor has allowed for earlier moves, so only later ones
        count. The editor has also left out those already released, whom `total` includes, so they
        are added back.
        """
        members = (self.replay.cards[each] for each in self.tree.members(team.id))
        times = [each.edited["personnel"] for each in members if "personnel" in each.edited]
        given_at = datetime.fromisoformat(max(times)) if times else None
        moves = (each for each in self.moves[team.id] if not given_at or each[2] > given_at)
        moved = sum(sign * self.count(key).total for key, sign, _ in moves)
        return moved + (self._released_before(team, parts, given_at) if given_at else 0)

    def _released_before(self, team: Resource, parts: list[Resource], moment: datetime) -> int:
        """Return how many people were released from a team, at any depth, before `moment`."""
        return sum(
            self.count(each.id).total
            if self._was_released_alone(each, team) and each.left_at and each.left_at < moment
            else self._released_before(each, self._parts(each), moment)
            for each in parts
        )


def _name_keys(cards: Iterable[Resource]) -> set[str]:
    """Return the name keys of the people among these cards, and of the leaders of the units."""
    return {spelling.name_key(e.name if e.kind == "person" else e.leader) for e in cards} - {""}
