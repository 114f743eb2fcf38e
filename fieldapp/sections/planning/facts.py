"""What the incident's data says about who holds which position, and what stands where."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from fieldapp.core import db
from fieldapp.core.access import positions
from fieldapp.core.access.models import Member
from fieldapp.core.access.permissions import ADMINISTRATOR, POSITIONS, PROGRAM
from fieldapp.core.cache import memoized
from fieldapp.desk.answers import joined
from fieldapp.desk.drafts import Workspace
from fieldapp.desk.parts import Row
from fieldapp.desk.workspaces import cached
from fieldapp.resources import card_cache, lookup, spelling
from fieldapp.resources.card_cache import AnyCard
from fieldapp.resources.models import Resource
from fieldapp.tracking.board import places, rack
from fieldapp.tracking.board.models import Place

# Who is in charge of each kind of place.
LED_BY = {
    "branch": "branch_director",
    "division": "supervisor",
    "group": "supervisor",
    "staging": "staging",
}
_TRAINEE = re.compile(r"\(\s*T\s*\)|[ -]T$|trainee", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Person:
    name: str
    member: str = ""
    resource: str = ""
    contact: str = ""
    agency: str = ""
    place: str = ""
    rank: str = ""
    # What they gave as their position at check-in.
    job: str = ""
    gone: bool = False

    @property
    def listed(self) -> str:
        return f"{self.name} (T)" if self.rank == "trainee" else self.name


def names(people: list[Person]) -> str:
    return " / ".join(each.listed for each in people)


def as_row(people: list[Person]) -> Row:
    """`who` has the ids by which their phones find the assignment."""
    who = joined(*(key for each in people for key in (each.member, each.resource)), by=" ")
    contact = joined(*(each.contact for each in people), by=" / ")
    return {"name": names(people), "contact": contact, "who": who}


def in_charge(workspace: Workspace, position: str) -> list[Person]:
    return _once(each for each in holders(workspace)[position] if each.rank != "deputy")


def deputies(workspace: Workspace, position: str) -> list[Person]:
    return _once(each for each in holders(workspace)[position] if each.rank == "deputy")


def _once(people: Iterable[Person]) -> list[Person]:
    """An earlier version made an administrator a member, with no card, in each browser."""
    return list({each.resource or each.listed: each for each in people}.values())


@memoized
def holders(workspace: Workspace) -> dict[str, list[Person]]:
    """By position, with trainees last. Anyone who has been released is left out."""
    here = {key: [p for p in people if not p.gone] for key, people in ever_held(workspace).items()}
    return defaultdict(list, here)


@memoized
def ever_held(workspace: Workspace) -> dict[str, list[Person]]:
    every = [
        each for each in positions.every(workspace.incident) if each.grant.position != ADMINISTRATOR
    ]
    cards = defaultdict(list)
    for each in lookup.cards_of_members(sorted({it.member.person_id for it in every})):
        cards[each.holder_id].append(each)
    once = {
        (e.member.person_id, e.grant.position): e
        for e in sorted(every, key=lambda e: not e.ended_at)
    }
    found = defaultdict(list)
    for held in sorted(
        once.values(), key=lambda each: (each.member.name.casefold(), each.member.id)
    ):
        member, grant = held.member, held.grant
        if member.name in {"", PROGRAM}:
            continue
        person = Person(member.name, member.person_id, rank=grant.rank)
        if card := lookup.foremost(cards[member.person_id]):
            person = _person(card, grant.rank or _rank(card, grant.position), member)
        # The last chief to leave keeps the position, so as to close up, but is no longer here.
        left = card and card.left_at and grant.granted_at <= card.left_at
        found[grant.position].append(replace(person, gone=bool(held.ended_at or left)))
    for people in found.values():
        people.sort(key=lambda each: each.rank == "trainee")
    return found


@memoized
def withdrawn(workspace: Workspace) -> dict[str, list[Member]]:
    """By position, those who once had it."""
    found = defaultdict(list)
    members = Member.select().where(Member.incident == workspace.incident, Member.former != "")
    for member in members.order_by(Member.name, Member.id):
        for position in member.former.split():
            found[position].append(member)
    return found


@memoized
def all_places(workspace: Workspace) -> dict[str, Place]:
    return places.load_places(workspace.incident)


@memoized
def operational(workspace: Workspace) -> dict[str, Place]:
    """The branches, divisions, groups and staging areas, closed ones too."""
    return {key: place for key, place in all_places(workspace).items() if place.kind in LED_BY}


def place_names(workspace: Workspace) -> dict[str, str]:
    return {key: place.name for key, place in operational(workspace).items()}


@cached
def leaders(workspace: Workspace) -> dict[str, list[Person]]:
    """By place: whoever holds the position that leads it, and has their card there.

    Failing that, one who holds it and supervises what is there. What was typed at check-in counts
    for nothing.
    """
    here = Resource.present(workspace.incident).where(Resource.confirmed_at.is_null(False))
    overseen = here.where(Resource.supervisor.is_null(False)).order_by().distinct()
    over = set(db.stored(overseen, Resource.place, Resource.supervisor))
    found = {}
    for key, place in operational(workspace).items():
        position = LED_BY[place.kind]
        granted = holders(workspace)[position]
        people = [each for each in granted if each.place == key]
        unplaced = (each for each in granted if not _leads_at(workspace, each.place, position))
        found[key] = people or [each for each in unplaced if (key, each.member) in over]
    return found


@memoized
def cards(workspace: Workspace) -> list[rack.Card]:
    """The board's cards, with what is expected. Nobody is counted twice."""
    return rack.load_cards(workspace.incident)


@memoized
def cards_at(workspace: Workspace) -> dict[str, list[rack.Card]]:
    found = defaultdict(list)
    for card in cards(workspace):
        if card.resource.confirmed_at or card.resource.formed:
            found[card.resource.place_id].append(card)
    return found


@cached
def individuals(workspace: Workspace) -> dict[str, Person]:
    """Whoever could be put in charge of something, by their card or else as a member."""
    alone = (
        r for r in card_cache.present(workspace.incident) if r.kind == "person" and not r.parent_id
    )
    found = {card.id: _person(card, _rank(card, "")) for card in alone}
    return found | {p.resource or p.member: p for each in holders(workspace).values() for p in each}


def called(workspace: Workspace, typed: str) -> str:
    """The ids of those whom typed names can only mean, so that their phones find the assignment."""
    keys = {spelling.name_key(each.replace("(T)", "")) for each in typed.split("/")} - {""}
    found = [_by_name(workspace).get(key, []) for key in sorted(keys)]
    return as_row([each[0] for each in found if len(each) == 1])["who"]


@cached
def _by_name(workspace: Workspace) -> dict[str, list[Person]]:
    found = defaultdict(list)
    for each in individuals(workspace).values():
        found[spelling.name_key(each.name)].append(each)
    return dict(found)


def _person(card: AnyCard, rank: str, member: Member | None = None) -> Person:
    name, key = (member.name, member.person_id) if member else (card.person, card.holder_id or "")
    return Person(
        name, key, card.id, card.contact, card.agency, card.place_id, rank, card.position, card.gone
    )


def _rank(card: AnyCard, position: str) -> str:
    """Someone who checked in as "DIVS(T)" is a trainee in that position."""
    theirs = not position or card.position.upper().startswith(POSITIONS[position].code)
    return "trainee" if theirs and _TRAINEE.search(card.position) else ""


def _leads_at(workspace: Workspace, place_id: str, position: str) -> bool:
    place = operational(workspace).get(place_id)
    return place is not None and LED_BY[place.kind] == position
