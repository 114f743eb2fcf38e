"""Cards in memory: which are merged into which, and which team each is in. It is always a tree."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

# How many teams may be above a card: a task force, its engines, and their people, with room over.
DEEPEST = 5
CIRCLE = "That is one of its own parts. Choose another record"
TOO_DEEP = "Choose a team higher up: these are nested too deeply"


@dataclass(frozen=True, slots=True)
class Placement:
    # The team's check-in as it was named, which may be merged into another.
    team: str
    since: datetime
    # Someone put it there. Otherwise it was listed there.
    moved: bool = False
    # They joined as one of the number that the team gave, and so were on the shift that it is on.
    among: bool = False


class Tree:
    """A card that is merged into no other is a root. Only roots have a place in a team."""

    def __init__(self) -> None:
        self._root: dict[str, str] = {}
        self._merged: dict[str, list[str]] = defaultdict(list)
        self._parts: dict[str, dict[str, None]] = defaultdict(dict)
        self.placement: dict[str, Placement] = {}

    def root(self, card: str) -> str:
        return self._root.get(card, card)

    def members(self, root: str) -> list[str]:
        """It, and then the check-ins merged into it."""
        return [root, *self._merged.get(root, ())]

    def team_of(self, root: str) -> str | None:
        placed = self.placement.get(root)
        return self.root(placed.team) if placed else None

    def parts(self, root: str) -> list[str]:
        return list(self._parts.get(root, ()))

    def ancestors(self, root: str) -> Iterator[str]:
        for _ in range(DEEPEST):
            if (team := self.team_of(root)) is None:
                return
            yield (root := team)

    def levels(self, root: str) -> Iterator[list[str]]:
        level = [root]
        for _ in range(DEEPEST):
            if not (level := [part for each in level for part in self.parts(each)]):
                return
            yield level

    def descendants(self, root: str) -> list[str]:
        """A team comes before its parts."""
        return [part for level in self.levels(root) for part in level]

    def set_parent(self, root: str, placement: Placement | None) -> str:
        """The only way into or out of a team. Gives the reason if it cannot be done."""
        if placement and (problem := self._bars(root, self.root(placement.team))):
            return problem
        if team := self.team_of(root):
            del self._parts[team][root]
            del self.placement[root]
        if placement:
            self.placement[root] = placement
            self._parts[self.root(placement.team)][root] = None
        return ""

    def link(self, duplicate: str, kept: str) -> str:
        """Merge one root into another, which takes its parts. Gives the reason if it cannot."""
        if duplicate in self.ancestors(kept):
            return CIRCLE
        parts = {part: self.placement[part] for part in self.parts(duplicate)}
        if problem := next(filter(None, (self._bars(part, kept) for part in parts)), ""):
            return problem
        for each in (duplicate, *parts):
            self.set_parent(each, None)
        for each in self.members(duplicate):
            self._root[each] = kept
            self._merged[kept].append(each)
        self._merged.pop(duplicate, None)
        for part, placement in parts.items():
            self.set_parent(part, placement)
        return ""

    def _bars(self, root: str, team: str) -> str:
        above = [team, *self.ancestors(team)]
        if root in above:
            return CIRCLE
        return TOO_DEEP if len(above) + sum(1 for _ in self.levels(root)) > DEEPEST else ""
