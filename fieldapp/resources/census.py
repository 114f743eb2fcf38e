"""Lists what has checked in as single resources and loose people, with nobody counted twice."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from peewee import fn

from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.resources import card_cache, duplicates
from fieldapp.resources.card_cache import AnyCard, CachedCard
from fieldapp.resources.models import Resource
from fieldapp.resources.vocabulary import TEAMS


@dataclass(frozen=True, slots=True)
class CensusLine:
    """One line of a census: a single resource, or people who are in no single resource."""

    resource: CachedCard
    # The card's own agency, or else that of the nearest team above it that has one.
    agency: str
    people: int
    # This is false for a person alone. It is also false for a strike team or task force whose units
    # have lines of their own, where this line is only its leader and other loose people.
    is_unit: bool
    # The cards that plainly repeat this one, and that no recorder has merged yet.
    doubles: tuple[CachedCard, ...] = ()

    @property
    def kind(self) -> str:
        return kind_and_type(self.resource)


def kind_and_type(resource: AnyCard) -> str:
    """Return a resource's kind and type in words, like "Engine, Type 3"."""
    typed = resource.resource_type.removeprefix("Type").removeprefix("type").strip()
    words = resource.described[:1].upper() + resource.described[1:]
    return f"{words}, Type {typed}" if typed else words


@cached_until_board_changes
def people_present(incident: Incident) -> int:
    """Return how many people have checked in and not been released, counting each once."""
    here = Resource.present(incident).select(fn.SUM(Resource.aboard)).order_by().scalar()
    return int(here or 0) - sum(duplicates.double_counted_people(incident).values())


def take_census(incident: Incident, *, released: bool = False) -> list[CensusLine]:
    """Return a census of what is here or, with `released`, of all that has ever been here.

    Resources that are only expected are left out.
    """
    cards = {each.id: each for each in card_cache.listed(incident)}
    repeated = duplicates.double_counted_people(incident)
    parts: dict[str | None, list[CachedCard]] = defaultdict(list)
    for each in cards.values():
        parts[each.parent_id if each.parent_id in cards else None].append(each)
    doubles = defaultdict(list)
    for key, original in duplicates.originals_by_repeat(incident).items():
        both = [cards[each] for each in (key, original) if each in cards]
        if len(both) == 2 and (both[0].kind == "person") == (both[1].kind == "person"):
            doubles[original].append(both[0])

    def is_counted(resource: CachedCard) -> bool:
        return resource.id not in repeated and (released or not resource.released_at)

    def lines_for(resource: CachedCard, agency: str) -> Iterator[CensusLine]:
        agency = resource.agency or agency
        inside = parts[resource.id]
        units = [each for each in inside if each.kind != "person"]
        named = (each for each in inside if each.kind == "person" and is_counted(each))
        people = resource.aboard + sum(each.aboard for each in named)
        is_unit = resource.kind != "person" and not (resource.kind in TEAMS and units)
        if is_unit or people:
            yield CensusLine(resource, agency, people, is_unit, tuple(doubles[resource.id]))
        for unit in filter(is_counted, units):
            yield from lines_for(unit, agency)

    return [each for root in filter(is_counted, parts[None]) for each in lines_for(root, "")]


def ordered_as(resource: AnyCard) -> str:
    """Return what a resource is ordered as: a person's position, or a unit's kind and type."""
    return (resource.position or "Person") if resource.kind == "person" else kind_and_type(resource)
