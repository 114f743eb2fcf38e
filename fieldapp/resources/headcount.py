"""The one head count. Every page, list and total reads the figures that `count` works out."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from fieldapp.resources import spelling
from fieldapp.resources.models import Resource
from fieldapp.resources.replay import Replay


@dataclass
class Count:
    """Stored on each card, in columns of the same names."""

    # The people who are on it and on none of its parts. These add up with nobody counted twice.
    aboard: int = 0
    # Everyone who checked in with it, whether or not they have left since.
    total: int = 0
    # Those who are in it now or, once it is released, who left with it.
    headcount: int = 0
    # By how much the number that it gave is out, because of who has joined or left it since.
    moved: int = 0


def alone(card: Resource) -> int:
    """The head count of a card that has no parts."""
    if card.kind == "person":
        return 1
    # Zero is a true answer for a machine delivered without a crew.
    if card.personnel is not None:
        return card.personnel
    return 0 if card.formed or (card.expected and card.imported) else 1


def count(
    replay: Replay, shown: dict[str, Resource], led_from_elsewhere: set[str]
) -> dict[str, Count]:
    """`shown` has each card that is not merged away, as it now stands.

    A unit has the larger of the number that it gave and the people listed in it. Its leader is
    among those, unless they are named on a part or are in `led_from_elsewhere`.
    """
    counter = _Counter(replay, shown, led_from_elsewhere)
    return {key: counter.count(key) for key in shown}


class _Counter:
    def __init__(self, replay: Replay, shown: dict[str, Resource], elsewhere: set[str]) -> None:
        self.replay, self.tree, self.shown, self.elsewhere = replay, replay.tree, shown, elsewhere
        self.counts: dict[str, Count] = {}
        # For each team, the names of the people in its units.
        self.inside: dict[str, set[str]] = {}
        # For each team, the parts that have left it or joined it, as -1 or 1, and when.
        self.moves: dict[str, list[tuple[str, int, datetime]]] = {key: [] for key in shown}
        for key, card in shown.items():
            if not (card.expected or card.turned_away_at):
                self._note_move(key)
        self._note_returns()

    def count(self, key: str) -> Count:
        if key not in self.counts:
            # In place first, so that two teams which have swapped parts do not count without end.
            self.counts[key] = Count()
            self.counts[key] = self._work_out(self.shown[key])
        return self.counts[key]

    def _work_out(self, card: Resource) -> Count:
        if card.kind == "person":
            once = int(not self._named_in_a_unit(card))
            return Count(once, once, once)
        parts = self._parts(card)
        listed = sum(self.count(each.id).total for each in parts)
        moved = self._moved(card, parts)
        given = None if card.personnel is None else max(card.personnel + moved, 0)
        leader = int(not (card.leader_listed or card.id in self.elsewhere or self._named(card)))
        if parts:
            total = max(given or 0, listed + leader)
        else:
            total = min(alone(card), leader) if given is None else given
        here = (each for each in parts if not self._left_apart(each, card))
        aboard = total - listed
        return Count(aboard, total, aboard + sum(self.count(e.id).headcount for e in here), moved)

    def _parts(self, team: Resource) -> list[Resource]:
        parts = (self.shown[each] for each in self.tree.parts(team.id))
        stay = (each for each in parts if each.turned_away_at in {None, team.turned_away_at})
        return [each for each in stay if each.expected == team.expected]

    def _below(self, team: Resource) -> list[Resource]:
        """With those that came in it and have since been moved out."""
        parts = self._parts(team)
        parts += [self.shown[key] for key, sign, _ in self.moves[team.id] if sign < 0]
        inner = (self.shown[key] for part in parts for key in self.tree.descendants(part.id))
        return [*parts, *(e for e in inner if e.expected == team.expected and not e.turned_away_at)]

    def _named(self, team: Resource) -> bool:
        return bool(team.leader) and spelling.name_key(team.leader) in _names(self._below(team))

    def _named_in_a_unit(self, person: Resource) -> bool:
        """A team's list may name a captain who is also in the count of their own engine."""
        team = self.shown.get(person.parent_id or "")
        if team is None or team.expected != person.expected:
            return False
        if team.id not in self.inside:
            inner = (e for e in self._below(team) if e.kind != "person" or e.parent_id != team.id)
            self.inside[team.id] = _names(e for e in inner if e.parent_id or e.kind != "person")
        return spelling.name_key(person.name) in self.inside[team.id]

    def _left_apart(self, part: Resource, team: Resource) -> bool:
        by_itself = any(self.replay.cards[each].released_at for each in self.tree.members(part.id))
        # A file gives each row its own time of release.
        return by_itself and not (part.imported and part.released_at == team.released_at)

    def _note_move(self, key: str) -> None:
        tree, members = self.tree, self.tree.members(key)
        now, placed = set(tree.ancestors(key)), tree.placement.get(key)
        came_in: set[str] = set()
        for card in (self.replay.cards[each] for each in members if each not in self.replay.idle):
            left = len(members) > 1 or card.id in self.replay.former
            if card.listed_under_id and left and (team := tree.root(card.listed_under_id)) != key:
                came_in |= {team, *tree.ancestors(team)}
        extra = not self.replay.extra.isdisjoint(members)
        if came_in or extra:
            times = [until for each in members for _, until in self.replay.former.get(each, ())]
            at = max(times, default=placed.since if placed else self.shown[key].placed_at)
            for team in came_in - now - {key, *tree.descendants(key)}:
                self.moves[team].append((key, -1, at))
            for team in now - came_in if placed and placed.moved else ():
                self.moves[team].append((key, 1, at))

    def _note_returns(self) -> None:
        """Someone who was released and is back does not take the place of one who is not named."""
        left: dict[tuple[object, ...], list[Resource]] = defaultdict(list)
        parts = [each for each in self.shown.values() if each.parent_id and not each.expected]
        for part in parts:
            if part.left_at and self._left_apart(part, self.shown[part.parent_id or ""]):
                left[part.parent_id, part.kind, spelling.name_key(part.name)].append(part)
        for part in sorted(parts, key=lambda each: (each.placed_at, each.id)) if left else ():
            before = left[part.parent_id, part.kind, spelling.name_key(part.name)]
            was = next((e for e in before if e.left_at and e.left_at <= part.placed_at), None)
            noted = any(key == part.id for key, _, _ in self.moves[part.parent_id or ""])
            if was and was is not part and not (noted or part.turned_away_at):
                before.remove(was)
                for team in self.tree.ancestors(part.id):
                    self.moves[team].append((part.id, 1, part.placed_at))

    def _moved(self, team: Resource, parts: list[Resource]) -> int:
        """A number that was edited since a move or a release has taken that into account."""
        members = (self.replay.cards[each] for each in self.tree.members(team.id))
        times = [each.edited["personnel"] for each in members if "personnel" in each.edited]
        given_at = datetime.fromisoformat(max(times)) if times else None
        moves = (each for each in self.moves[team.id] if not given_at or each[2] > given_at)
        moved = sum(sign * self.count(key).total for key, sign, _ in moves)
        return moved + (self._left_before(team, parts, given_at) if given_at else 0)

    def _left_before(self, team: Resource, parts: list[Resource], moment: datetime) -> int:
        return sum(
            self.count(each.id).total
            if self._left_apart(each, team) and each.left_at and each.left_at < moment
            else self._left_before(each, self._parts(each), moment)
            for each in parts
        )


def _names(cards: Iterable[Resource]) -> set[str]:
    """The name keys of these people, and of these units' leaders."""
    return {spelling.name_key(e.name if e.kind == "person" else e.leader) for e in cards} - {""}
