"""Teams and their parts, and counting the people in them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from peewee import fn

from fieldapp.incidents.models import Incident
from fieldapp.incidents.remembering import until_changed
from fieldapp.resources.models import Resource

# A task force, its engines, and their people, with room to spare.
DEEPEST = 5
_COUNTED_BY = ("id", "parent", "kind", "name_key", "leader_key", "headcount")


def ancestors(resource: Resource) -> Iterator[Resource]:
    while resource.parent_id:
        resource = resource.parent
        yield resource


def descendants(roots: Iterable[Resource], *, expected: bool = False) -> list[Resource]:
    """The parts that have arrived or, if `expected`, those that have not."""
    found: list[Resource] = []
    level = [root.id for root in roots]
    while level:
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
        stack += [(depth + 1, part) for part in reversed(parts.get(resource.id, []))]
    return lines


def parts_in_order(team: Resource) -> list[Resource]:
    return [part for _, part in outline([team])[1:]]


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


def still_here(team: Resource) -> int:
    """Its head count, less the parts that were released ahead of it."""
    return still_in([team])[team.id]


def still_in(teams: list[Resource]) -> dict[str, int]:
    joined = members_of(teams)
    units = {team.id: joined[team.id] if team.formed else [team] for team in teams}
    tops = {unit.id: unit for some in units.values() for unit in some}
    here, top_of = {key: unit.headcount for key, unit in tops.items()}, {key: key for key in tops}
    released = {key for key, unit in tops.items() if unit.released_at}
    for part in descendants(tops.values()):
        top = top_of[part.id] = top_of[part.parent_id or ""]
        if part.released_at:
            released.add(part.id)
            here[top] -= 0 if part.parent_id in released else part.headcount
    return {key: sum(here[unit.id] for unit in some) for key, some in units.items()}


def recount(resource: Resource) -> None:
    """Work out the head count of a resource, and of each team above it."""
    for each in (resource, *ancestors(resource)):
        each.headcount = _headcount(each)
        each.save()


@until_changed
def people_present(incident: Incident) -> int:
    """Everyone checked in and not released, counted once."""
    here = Resource.released_at.is_null()
    teams = Resource.select(Resource.id).where(Resource.incident == incident, here)
    total = Resource.listed(incident).select(fn.SUM(Resource.headcount)).order_by()
    arrived = total.where(here, Resource.parent.is_null()).scalar() or 0
    left_early = total.where(~here, Resource.parent << teams).scalar() or 0
    return int(arrived - left_early)


def count_alone(resource: Resource) -> int:
    """The head count of a resource that has no parts listed."""
    if resource.kind == "person":
        return 1
    # Zero is a true answer for a machine delivered without a crew.
    if resource.personnel is not None:
        return resource.personnel
    return 0 if resource.formed or (resource.expected and resource.imported) else 1


def named_in(cards: Iterable[Resource]) -> set[str]:
    """The name keys of these people, and of these units' leaders."""
    return {each.name_key if each.kind == "person" else each.leader_key for each in cards} - {""}


def _headcount(resource: Resource) -> int:
    parts = [] if resource.kind == "person" else resource.parts(*_COUNTED_BY)
    if not parts:
        return count_alone(resource)
    units = [part for part in parts if part.kind != "person"]
    # Somebody named as a part's leader, or named in a part, is in that part's count.
    inside = named_in((*units, *descendants(units, expected=resource.expected)))
    loose = [p for p in parts if p.kind == "person" and p.name_key not in inside]
    listed = len(loose) + sum(unit.headcount for unit in units)
    named = inside | {person.name_key for person in loose}
    leader_listed = resource.leader_listed or resource.leader_key in named
    return max(resource.personnel or 0, listed + (0 if leader_listed else 1))
