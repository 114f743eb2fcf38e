"""The state of a replay: which check-ins are merged into which, and which team each card is in.

Every change is checked, so that the teams never form a circle or nest too deeply.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

# The most teams that may be above a card. A person in an engine in a task force has two, so this
# leaves room to spare. It also bounds every walk up or down the teams.
DEEPEST = 5
CIRCLE = "That is one of its own parts. Choose another record"
TOO_DEEP = "Choose a team higher up: these are nested too deeply"


@dataclass(frozen=True, slots=True)
class Placement:
    """A card's place in a team."""

    # The id of the team's check-in as it was named, which may since have been merged into another.
    team: str
    since: datetime
    # True if a decision put the card there, and false if the team listed it.
    moved: bool = False
    # The card joined as one of the people that the team had counted, so it shares all the team's
    # shifts, including those from before it joined.
    among: bool = False


class Tree:
    """Merges and teams, by id.

    A root is a check-in that is merged into no other: the kept card. The word does not mean the top
    of a team. Only roots have a place in a team, or parts.
    """

    def __init__(self) -> None:
        self._root: dict[str, str] = {}
        self._merged: dict[str, list[str]] = defaultdict(list)
        # The inner dictionaries serve as ordered sets, so that every replay goes in the same order.
        self._parts: dict[str, dict[str, None]] = defaultdict(dict)
        self.placement: dict[str, Placement] = {}

    def root(self, card: str) -> str:
        """Return the id of the card that a check-in is merged into, or else its own id."""
        return self._root.get(card, card)

    def members(self, root: str) -> list[str]:
        """Return the ids of a card's check-ins: its own, and then those merged into it."""
        return [root, *self._merged.get(root, ())]

    def team_of(self, root: str) -> str | None:
        placed = self.placement.get(root)
        return self.root(placed.team) if placed else None

    def parts(self, root: str) -> list[str]:
        return list(self._parts.get(root, ()))

    def ancestors(self, root: str) -> Iterator[str]:
        """Yield the teams above a card, nearest first."""
        for _ in range(DEEPEST):
            if (team := self.team_of(root)) is None:
                return
            yield (root := team)

    def levels(self, root: str) -> Iterator[list[str]]:
        """Yield a card's parts, then the parts of those, and so on down."""
        level = [root]
        for _ in range(DEEPEST):
            if not (level := [part for each in level for part in self.parts(each)]):
                return
            yield level

    def descendants(self, root: str) -> list[str]:
        """Return everything inside a card, with each team before its own parts."""
        return [part for level in self.levels(root) for part in level]

    def set_parent(self, root: str, placement: Placement | None) -> str:
        """Put a card in a team, or in none. Return the reason if that is impossible, or else "".

        This is the only way into or out of a team, so that no route can avoid the check.
        """
        if placement and (problem := self._placement_problem(root, self.root(placement.team))):
            return problem
        if team := self.team_of(root):
            del self._parts[team][root]
            del self.placement[root]
        if placement:
            self.placement[root] = placement
            self._parts[self.root(placement.team)][root] = None
        return ""

    def link(self, duplicate: str, kept_root: str) -> str:
        """Merge one root into another, which takes its parts. Return the reason if it cannot.

        The duplicate's own place in a team is dropped. The caller may give it to the kept card.
        """
        if duplicate in self.ancestors(kept_root):
            return CIRCLE
        parts = {part: self.placement[part] for part in self.parts(duplicate)}
        if problem := next(
            filter(None, (self._placement_problem(part, kept_root) for part in parts)), ""
        ):
            return problem
        for each in (duplicate, *parts):
            self.set_parent(each, None)
        for each in self.members(duplicate):
            self._root[each] = kept_root
            self._merged[kept_root].append(each)
        self._merged.pop(duplicate, None)
        for part, placement in parts.items():
            self.set_parent(part, placement)
        return ""

    def _placement_problem(self, root: str, team: str) -> str:
        """Return the reason why a card cannot go into `team`, or "" if it can."""
        above = [team, *self.ancestors(team)]
        if root in above:
            return CIRCLE
        return TOO_DEEP if len(above) + sum(1 for _ in self.levels(root)) > DEEPEST else ""
