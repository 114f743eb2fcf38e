"""All that has checked in, as single resources and loose people, with nobody counted twice."""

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
class Counted:
    resource: CachedCard
    agency: str
    people: int
    # False for a person alone, and for whoever leads a team whose units are counted one by one.
    is_unit: bool
    # Other check-ins of the same resource.
    doubles: tuple[CachedCard, ...] = ()

    @property
    def kind(self) -> str:
        return kind_of(self.resource)


def kind_of(resource: AnyCard) -> str:
    """Like "Engine, Type 3"."""
    typed = resource.resource_type.removeprefix("Type").removeprefix("type").strip()
    words = resource.described[:1].upper() + resource.described[1:]
    return f"{words}, Type {typed}" if typed else words


@cached_until_board_changes
def people_present(incident: Incident) -> int:
    """Everyone checked in and not released, counted once."""
    here = Resource.present(incident).select(fn.SUM(Resource.aboard)).order_by().scalar()
    return int(here or 0) - sum(duplicates.doubled(incident).values())


def take(incident: Incident, *, released: bool = False) -> list[Counted]:
    """Those who are here or, with `released`, who ever were. What is only ordered is left out."""
    every, twice = (
        {each.id: each for each in card_cache.listed(incident)},
        duplicates.doubled(incident),
    )
    parts: dict[str | None, list[CachedCard]] = defaultdict(list)
    for each in every.values():
        parts[each.parent_id if each.parent_id in every else None].append(each)
    doubles = defaultdict(list)
    for key, original in duplicates.repeats(incident).items():
        both = [every[each] for each in (key, original) if each in every]
        if len(both) == 2 and (both[0].kind == "person") == (both[1].kind == "person"):
            doubles[original].append(both[0])

    def counts(resource: CachedCard) -> bool:
        return resource.id not in twice and (released or not resource.released_at)

    def within(resource: CachedCard, agency: str) -> Iterator[Counted]:
        agency, inside = resource.agency or agency, parts[resource.id]
        units = [each for each in inside if each.kind != "person"]
        named = (each for each in inside if each.kind == "person" and counts(each))
        people = resource.aboard + sum(each.aboard for each in named)
        is_unit = resource.kind != "person" and not (resource.kind in TEAMS and units)
        if is_unit or people:
            yield Counted(resource, agency, people, is_unit, tuple(doubles[resource.id]))
        for unit in filter(counts, units):
            yield from within(unit, agency)

    return [each for root in filter(counts, parts[None]) for each in within(root, "")]


def ordered_as(resource: AnyCard) -> str:
    """A person is ordered by position, and anything else by kind."""
    return (resource.position or "Person") if resource.kind == "person" else kind_of(resource)
