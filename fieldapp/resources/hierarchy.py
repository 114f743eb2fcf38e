"""Reads teams and their parts from the stored cards. No walk goes deeper than `DEEPEST`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from fieldapp.core import db
from fieldapp.resources.models import Resource
from fieldapp.resources.tree import DEEPEST


def ancestors(resource: Resource) -> Iterator[Resource]:
    """Yield the teams above a card, nearest first."""
    for _ in range(DEEPEST):
        if not resource.parent_id:
            return
        resource = resource.parent
        yield resource


def load_teams(cards: Iterable[Resource]) -> None:
    """Load the teams above these cards in one query a level, so that `ancestors` needs none."""
    level = list(cards)
    for _ in range(DEEPEST):
        parts = db.load_related([each for each in level if each.parent_id], Resource.parent)
        level = [each.parent for each in parts]


def descendants(roots: Iterable[Resource], *, expected: bool = False) -> list[Resource]:
    """Return the parts of these cards at every depth, level by level, including released ones.

    They are the parts that have arrived or, with `expected`, those that have not.
    """
    found: list[Resource] = []
    level = [root.id for root in roots]
    for _ in range(DEEPEST):
        if not level:
            break
        parts = Resource.select().where(
            Resource.parent << level, Resource.counts(expected=expected)
        )
        children = list(parts.order_by(*Resource.request_number_order()))
        found += children
        level = [child.id for child in children]
    return found


def outline(roots: Iterable[Resource], *, expected: bool = False) -> list[tuple[int, Resource]]:
    """Return (depth, card) for each of these cards, each followed by its own parts."""
    roots = list(roots)
    parts: dict[str | None, list[Resource]] = {}
    for part in descendants(roots, expected=expected):
        parts.setdefault(part.parent_id, []).append(part)
    lines = []
    stack = [(0, root) for root in reversed(roots)]
    while stack:
        depth, resource = stack.pop()
        lines.append((depth, resource))
        below = parts.get(resource.id, []) if depth < DEEPEST else []
        stack += [(depth + 1, part) for part in reversed(below)]
    return lines


def parts_in_order(team: Resource) -> list[Resource]:
    """Return a team's parts at every depth, with each unit followed by its own parts."""
    return [part for _, part in outline([team])[1:]]


def card_ids_by_check_in(cards: Iterable[Resource]) -> dict[str, str]:
    """Map the id of every check-in of these cards to the id of its card."""
    return {key: card.id for card in cards for key in card.ids}


def formed_team_members(team: Resource) -> list[Resource]:
    """Return the resources of a formed team that are still here, including its leader.

    Any other card has none: what is inside it are parts. See `descendants`.
    """
    return members_by_formed_team([team])[team.id]


def members_by_formed_team(teams: list[Resource]) -> dict[str | None, list[Resource]]:
    """Return, by team id, the resources still here of each formed team among `teams`."""
    found = defaultdict(list)
    if formed := [team.id for team in teams if team.formed]:
        here = Resource.select().where(Resource.counts(), Resource.released_at.is_null())
        for each in here.where(Resource.team << formed).order_by(*Resource.request_number_order()):
            found[each.team_id].append(each)
    return found


def present_members_and_parts(resource: Resource) -> list[Resource]:
    """Return a card's members and parts that are still here, each team before its parts."""
    joined = formed_team_members(resource)
    return [each for each in (*joined, *descendants([resource, *joined])) if not each.released_at]


def headcounts(cards: list[Resource]) -> dict[str, int]:
    """Return head counts by card id. A formed team's is the sum of its members' head counts."""
    joined = members_by_formed_team(cards)
    return {
        card.id: sum(each.headcount for each in joined[card.id]) if card.formed else card.headcount
        for card in cards
    }
