"""Looks up what the desk forms are filled from: who holds each position, and what is where.

A `memoized` function is computed once for each `Workspace`. A `cached` one is also reused by later
workspaces, until the board changes.
"""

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
from fieldapp.resources import actor_cards, card_cache, spelling
from fieldapp.resources.card_cache import AnyCard
from fieldapp.resources.models import Resource
from fieldapp.tracking.board import places, rack
from fieldapp.tracking.board.models import Place

# The position that is in charge of each kind of place.
LED_BY = {
    "branch": "branch_director",
    "division": "supervisor",
    "group": "supervisor",
    "staging": "staging",
}
_TRAINEE = re.compile(r"\(\s*T\s*\)|[ -]T$|trainee", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Person:
    """Someone who can be named on a form. `member`, `resource` and `place` are ids."""

    name: str
    member: str = ""
    resource: str = ""
    contact: str = ""
    agency: str = ""
    place: str = ""
    rank: str = ""
    # The position that they gave at check-in, which grants nothing.
    job: str = ""
    # They have left the incident, or no longer hold the position.
    gone: bool = False

    @property
    def display_name(self) -> str:
        """The name as a form shows it, with "(T)" after a trainee's."""
        return f"{self.name} (T)" if self.rank == "trainee" else self.name


def join_names(people: list[Person]) -> str:
    return " / ".join(each.display_name for each in people)


def as_row(people: list[Person]) -> Row:
    """Return the people as one row of a form.

    `who` holds their member and resource ids, by which their phones find their assignment.
    """
    who = joined(*(key for each in people for key in (each.member, each.resource)), by=" ")
    contact = joined(*(each.contact for each in people), by=" / ")
    return {"name": join_names(people), "contact": contact, "who": who}


def in_charge(workspace: Workspace, position: str) -> list[Person]:
    """Return the holders of a position, less its deputies."""
    return _deduplicate(each for each in holders(workspace)[position] if each.rank != "deputy")


def deputies(workspace: Workspace, position: str) -> list[Person]:
    return _deduplicate(each for each in holders(workspace)[position] if each.rank == "deputy")


def _deduplicate(people: Iterable[Person]) -> list[Person]:
    """Drop repeats of the same person.

    An incident from an earlier release can have an administrator as several members with no card,
    one for each browser that they used.
    """
    return list({each.resource or each.display_name: each for each in people}.values())


@memoized
def holders(workspace: Workspace) -> dict[str, list[Person]]:
    """Return the current holders of each position, trainees last, less anyone released."""
    here = {
        key: [p for p in people if not p.gone] for key, people in all_holders(workspace).items()
    }
    return defaultdict(list, here)


@memoized
def all_holders(workspace: Workspace) -> dict[str, list[Person]]:
    """Return the holders of each position, trainees last, including those who are `gone`."""
    tenures = [
        each
        for each in positions.list_grants(workspace.incident)
        if each.grant.position != ADMINISTRATOR
    ]
    cards = defaultdict(list)
    for each in actor_cards.cards_of_members(sorted({it.member.person_id for it in tenures})):
        cards[each.holder_id].append(each)
    # A person counts once for each position. A grant in force sorts last, so it is the one kept.
    one_per_holder = {
        (e.member.person_id, e.grant.position): e
        for e in sorted(tenures, key=lambda e: not e.ended_at)
    }
    found = defaultdict(list)
    for tenure in sorted(
        one_per_holder.values(), key=lambda each: (each.member.name.casefold(), each.member.id)
    ):
        member = tenure.member
        grant = tenure.grant
        if member.name in {"", PROGRAM}:
            continue
        person = Person(member.name, member.person_id, rank=grant.rank)
        if card := actor_cards.choose_main_card(cards[member.person_id]):
            person = _person_from_card(
                card, grant.rank or _rank_from_check_in(card, grant.position), member
            )
        # The last chief to leave keeps the position in order to close the incident, but has gone.
        left = card and card.left_at and grant.granted_at <= card.left_at
        found[grant.position].append(replace(person, gone=bool(tenure.ended_at or left)))
    for people in found.values():
        people.sort(key=lambda each: each.rank == "trainee")
    return found


@memoized
def former_holders(workspace: Workspace) -> dict[str, list[Member]]:
    """Return, by position, the members from whom that position has been withdrawn."""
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
def operational_places(workspace: Workspace) -> dict[str, Place]:
    """Return the branches, divisions, groups and staging areas by id, closed ones included."""
    return {key: place for key, place in all_places(workspace).items() if place.kind in LED_BY}


def place_names(workspace: Workspace) -> dict[str, str]:
    return {key: place.name for key, place in operational_places(workspace).items()}


@cached
def leaders(workspace: Workspace) -> dict[str, list[Person]]:
    """Return who leads each place, by place id.

    A leader holds the position that leads that kind of place, and has their card there. Failing
    that, it is a holder who supervises a resource there, unless their card is in another place that
    the position leads. A position typed at check-in counts for nothing.
    """
    here = Resource.present(workspace.incident).where(Resource.confirmed_at.is_null(False))
    overseen = here.where(Resource.supervisor.is_null(False)).order_by().distinct()
    supervised = set(db.stored(overseen, Resource.place, Resource.supervisor))
    found = {}
    for key, place in operational_places(workspace).items():
        position = LED_BY[place.kind]
        granted = holders(workspace)[position]
        people = [each for each in granted if each.place == key]
        unplaced = (each for each in granted if not _is_led_by(workspace, each.place, position))
        found[key] = people or [each for each in unplaced if (key, each.member) in supervised]
    return found


@memoized
def cards(workspace: Workspace) -> list[rack.Card]:
    """Return the board's cards, expected resources included. Nobody is counted twice."""
    return rack.load_cards(workspace.incident)


@memoized
def cards_at(workspace: Workspace) -> dict[str, list[rack.Card]]:
    """Return the cards in each place, by place id: those confirmed, and teams formed here."""
    found = defaultdict(list)
    for card in cards(workspace):
        if card.resource.confirmed_at or card.resource.formed:
            found[card.resource.place_id].append(card)
    return found


@cached
def individuals(workspace: Workspace) -> dict[str, Person]:
    """Return everyone who could be put in charge of something.

    They are the people who checked in alone and the holders of positions, each by resource id or,
    if they have no card, by member id.
    """
    alone = (
        r for r in card_cache.present(workspace.incident) if r.kind == "person" and not r.parent_id
    )
    found = {card.id: _person_from_card(card, _rank_from_check_in(card, "")) for card in alone}
    return found | {p.resource or p.member: p for each in holders(workspace).values() for p in each}


def ids_for_names(workspace: Workspace, typed: str) -> str:
    """Return the ids of the people whose names were typed, so that their phones find the form.

    Names are separated by slashes. A name that fits several people, or nobody, is ignored.
    """
    keys = {spelling.name_key(each.replace("(T)", "")) for each in typed.split("/")} - {""}
    found = [_individuals_by_name(workspace).get(key, []) for key in sorted(keys)]
    return as_row([each[0] for each in found if len(each) == 1])["who"]


@cached
def _individuals_by_name(workspace: Workspace) -> dict[str, list[Person]]:
    found = defaultdict(list)
    for each in individuals(workspace).values():
        found[spelling.name_key(each.name)].append(each)
    return dict(found)


def _person_from_card(card: AnyCard, rank: str, member: Member | None = None) -> Person:
    name, key = (member.name, member.person_id) if member else (card.person, card.holder_id or "")
    return Person(
        name, key, card.id, card.contact, card.agency, card.place_id, rank, card.position, card.gone
    )


def _rank_from_check_in(card: AnyCard, position: str) -> str:
    """Return "trainee" for someone who checked in as one in this position, as with "DIVS(T)".

    With no `position`, being a trainee in any position counts.
    """
    theirs = not position or card.position.upper().startswith(POSITIONS[position].code)
    return "trainee" if theirs and _TRAINEE.search(card.position) else ""


def _is_led_by(workspace: Workspace, place_id: str, position: str) -> bool:
    place = operational_places(workspace).get(place_id)
    return place is not None and LED_BY[place.kind] == position
