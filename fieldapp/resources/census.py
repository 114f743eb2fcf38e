"""All that has checked in, as single resources and loose people, with nobody counted twice."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from fieldapp.incidents.models import Incident
from fieldapp.resources.models import TEAMS, Resource

_READ = (
    "id parent kind kind_detail resource_type name leader position agency order_number headcount "
    "twin holder checked_in_at released_at timed settled status colour turned_away_at"
)


@dataclass(frozen=True)
class Counted:
    resource: Resource
    agency: str
    people: int
    # False for a person alone, and for whoever leads a team whose units are counted one by one.
    is_unit: bool

    @property
    def kind(self) -> str:
        return kind_of(self.resource)


def kind_of(resource: Resource) -> str:
    """Like "Engine, Type 3"."""
    typed = resource.resource_type.removeprefix("Type").removeprefix("type").strip()
    words = resource.described[:1].upper() + resource.described[1:]
    return f"{words}, Type {typed}" if typed else words


def take(incident: Incident, *, released: bool = False) -> list[Counted]:
    """Those who are here or, with `released`, who ever were. What is only ordered is left out.

    Of two check-ins that look alike and that no recorder has yet merged or parted, one counts.
    """
    every = {r.id: r for r in Resource.listed(incident).select(*Resource.columns(_READ))}
    parts: dict[str | None, list[Resource]] = defaultdict(list)
    for each in every.values():
        parts[each.parent_id if each.parent_id in every else None].append(each)

    def counts(resource: Resource) -> bool:
        twin = every.get(resource.twin_id or "")
        # Where each points at the other, the earlier one counts.
        if twin and twin.twin_id == resource.id and _order(twin) > _order(resource):
            twin = None
        doubled = twin and bool(twin.released_at) == bool(resource.released_at)
        return not doubled and (released or not resource.released_at)

    def within(resource: Resource, agency: str) -> Iterator[Counted]:
        agency, inside = resource.agency or agency, parts[resource.id]
        units = [each for each in inside if each.kind != "person"]
        apart = (each for each in inside if each.kind != "person" or not counts(each))
        people = max(resource.headcount - sum(each.headcount for each in apart), 0)
        is_unit = resource.kind != "person" and not (resource.kind in TEAMS and units)
        if is_unit or people:
            yield Counted(resource, agency, people, is_unit)
        for unit in filter(counts, units):
            yield from within(unit, agency)

    return [each for root in filter(counts, parts[None]) for each in within(root, "")]


def _order(resource: Resource) -> tuple[object, ...]:
    return resource.checked_in_at, resource.id
