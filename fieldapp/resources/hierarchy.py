"""Reading teams and their parts as they stand. No walk goes deeper than a team can be."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from fieldapp.core import db
from fieldapp.resources.models import Resource
from fieldapp.resources.tree import DEEPEST


def ancestors(resource: Resource) -> Iterator[Resource]:
    for _ in range(DEEPEST):
        if not resource.parent_id:
            return
        resource = resource.parent
        yield resource


def load_teams(cards: Iterable[Resource]) -> None:
    """In one query for each level, so that `ancestors` then needs none."""
    level = list(cards)
    for _ in range(DEEPEST):
        parts = db.load_related([each for each in level if each.parent_id], Resource.parent)
        level = [each.parent for each in parts]


def descendants(roots: Iterable[Resource], *, expected: bool = False) -> list[Resource]:
    """The parts that have arrived or, if `expected`, those that have not."""
    found: list[Resource] = []
    level = [root.id for root in roots]
    for _ in range(DEEPEST):
        if not level:
            break
        parts = Resource.select().where(
            Resource.parent << level, Resource.counts(expected=expected)
        )
        children = list(parts.order_by(*Resource.by_number()))
        found += children
        level = [child.id for child in children]
    return found


def outline(roots: Iterable[Resource], *, expected: bool = False) -> list[tuple[int, Resource]]:
    """Each root followed by its parts, with how deep each one sits."""
    roots = list(roots)
    parts: dict[str | None, list[Resource]] = {}
    for part in descendants(roots, expected=expected):
        parts.setdefault(part.parent_id, []).append(part)
    lines, stack = [], [(0, root) for root in reversed(roots)]
    while stack:
        depth, resource = stack.pop()
        lines.append((depth, resource))
        below = parts.get(resource.id, []) if depth < DEEPEST else []
        stack += [(depth + 1, part) for part in reversed(below)]
    return lines


def parts_in_order(team: Resource) -> list[Resource]:
    return [part for _, part in outline([team])[1:]]


def with_linked(cards: Iterable[Resource]) -> dict[str, str]:
    """For each of their check-ins, the id of the card that it is merged into, or its own."""
    return {key: card.id for card in cards for key in card.ids}


def members(team: Resource) -> list[Resource]:
    """Those still here of a team that was formed on the incident, with its leader."""
    return members_of([team])[team.id]


def members_of(teams: list[Resource]) -> dict[str | None, list[Resource]]:
    found = defaultdict(list)
    if formed := [team.id for team in teams if team.formed]:
        here = Resource.select().where(Resource.counts(), Resource.released_at.is_null())
        for each in here.where(Resource.team << formed).order_by(*Resource.by_number()):
            found[each.team_id].append(each)
    return found


def followers(resource: Resource) -> list[Resource]:
    """All that is in it and still here. A team comes before its parts."""
    joined = members(resource)
    return [each for each in (*joined, *descendants([resource, *joined])) if not each.released_at]


def headcounts(cards: list[Resource]) -> dict[str, int]:
    """A team that was formed on the incident has as many as the resources in it."""
    joined = members_of(cards)
    return {
        card.id: sum(each.headcount for each in joined[card.id]) if card.formed else card.headcount
        for card in cards
    }
