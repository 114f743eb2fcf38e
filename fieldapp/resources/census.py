"""All that has checked in, as single resources and loose people, with nobody counted twice."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from fieldapp.incidents.models import Incident
from fieldapp.resources import deck, naming
from fieldapp.resources.models import TEAMS, Resource


@dataclass(frozen=True, slots=True)
class Counted:
    resource: Resource
    agency: str
    people: int
    # False for a person alone, and for whoever leads a team whose units are counted one by one.
    is_unit: bool
    # Other check-ins of the same resource.
    doubles: tuple[Resource, ...] = ()

    @property
    def kind(self) -> str:
        return kind_of(self.resource)


def kind_of(resource: Resource) -> str:
    """Like "Engine, Type 3"."""
    typed = resource.resource_type.removeprefix("Type").removeprefix("type").strip()
    words = resource.described[:1].upper() + resource.described[1:]
    return f"{words}, Type {typed}" if typed else words


def take(incident: Incident, *, released: bool = False) -> list[Counted]:
    """Those who are here or, with `released`, who ever were. What is only ordered is left out."""
    every = {each.id: each for each in deck.listed(incident)}
    parts: dict[str | None, list[Resource]] = defaultdict(list)
    for each in every.values():
        parts[each.parent_id if each.parent_id in every else None].append(each)

    originals, doubles = _originals(every), defaultdict(list)
    for key, original in originals.items():
        if (every[key].kind == "person") == (original.kind == "person"):
            doubles[original.id].append(every[key])

    def counts(resource: Resource) -> bool:
        return resource.id not in originals and (released or not resource.released_at)

    def within(resource: Resource, agency: str) -> Iterator[Counted]:
        agency, inside = resource.agency or agency, parts[resource.id]
        units = [each for each in inside if each.kind != "person"]
        apart = (each for each in inside if each.kind != "person" or not counts(each))
        people = max(resource.headcount - sum(each.headcount for each in apart), 0)
        is_unit = resource.kind != "person" and not (resource.kind in TEAMS and units)
        if is_unit or people:
            yield Counted(resource, agency, people, is_unit, tuple(doubles[resource.id]))
        for unit in filter(counts, units):
            yield from within(unit, agency)

    return [each for root in filter(counts, parts[None]) for each in within(root, "")]


def _originals(every: dict[str, Resource]) -> dict[str, Resource]:
    """For each check-in that plainly repeats another, that other.

    Only look-alikes that no recorder has yet merged or parted are compared.
    """
    pairs = ((each.id, each.twin_id) for each in every.values() if each.twin_id)
    doubtful = (every[key] for key in {key for pair in pairs for key in pair} if key in every)
    known: dict[str, list[Resource]] = defaultdict(list)
    found = {}
    for each in sorted(doubtful, key=_precedence):
        keys = list(filter(None, (each.name_key, each.leader_key, each.order_number)))
        if same := next((r for key in keys for r in known[key] if _repeats(each, r)), None):
            found[each.id] = same
        else:
            for key in keys:
                known[key].append(each)
    return found


def _precedence(resource: Resource) -> tuple[object, ...]:
    """A unit counts before a person, and a crew's person before the same one alone."""
    person = resource.kind == "person"
    return person, person and not resource.parent_id, resource.checked_in_at, resource.id


def _repeats(later: Resource, first: Resource) -> bool:
    """Two towns each have an Engine 1, and two crews may each have a Jose Garcia."""
    if bool(later.released_at) != bool(first.released_at):
        return False
    agencies = {naming.letters(each.agency) for each in (later, first)} - {""}
    numbers = {each.order_number for each in (later, first)} - {""}
    one_number = len(numbers) == 1 and later.order_number == first.order_number
    nothing_differs = len(agencies) < 2 and len(numbers) < 2
    if later.kind != "person":
        return one_number or (nothing_differs and later.name_key == first.name_key)
    if later.parent_id and later.parent_id != first.parent_id:
        return False
    if first.kind != "person":
        return one_number or (len(agencies) < 2 and later.name_key == first.leader_key)
    return later.name_key == first.name_key and (one_number or nothing_differs)


def ordered_as(resource: Resource) -> str:
    """A person is ordered by position, and anything else by kind."""
    return (resource.position or "Person") if resource.kind == "person" else kind_of(resource)
