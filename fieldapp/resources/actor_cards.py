"""Says which cards are a person's own, and which they lead, supervise or answer for."""

from collections.abc import Iterator

from peewee import ModelSelect

from fieldapp.core import db
from fieldapp.core.access import stays
from fieldapp.core.access.actor import STAY, Actor, staff
from fieldapp.core.access.models import Member
from fieldapp.core.access.permissions import Can
from fieldapp.core.cache import memoized
from fieldapp.journal import news
from fieldapp.resources import hierarchy, people, replay
from fieldapp.resources.models import Resource


@db.prepared
def _select_by_holder(member_id: str) -> "ModelSelect[Resource]":
    return Resource.select().where(Resource.holder == member_id)


@db.prepared
def _select_by_supervisor(member_id: str) -> "ModelSelect[Resource]":
    theirs = Resource.select().where(Resource.supervisor == member_id, Resource.counts())
    return theirs.order_by(*Resource.request_number_order())


@db.prepared
def _select_teams_led_by(resource_id: str) -> "ModelSelect[Resource]":
    theirs = Resource.select().where(
        Resource.led_by == resource_id, Resource.not_merged_or_turned_away()
    )
    return theirs.where(Resource.released_at.is_null()).order_by(*Resource.request_number_order())


def find_main_card_of(member: Member) -> Resource | None:
    """Return a person's main card (see `choose_main_card`), or None if they have no card."""
    return choose_main_card(
        [each for key in member.ids for each in _select_by_holder(key) if not each.merged_into_id]
    )


@memoized
def check_ins_of(actor: Actor) -> list[Resource]:
    """Return every check-in that the actor holds, including those that are merged away."""
    return [each for key in actor.member.ids for each in _select_by_holder(key)]


def cards_of(actor: Actor) -> list[Resource]:
    """Return all the actor's cards: past stays, their place in a crew, and units they lead."""
    return [each for each in check_ins_of(actor) if not each.merged_into_id]


def merged_check_ins_of(actor: Actor) -> list[Resource]:
    """Return the actor's check-ins that are merged into other cards."""
    return [each for each in check_ins_of(actor) if each.merged_into_id]


def cards_of_members(ids: list[str]) -> list[Resource]:
    """Return the cards that any of these members hold."""
    theirs = Resource.select().where(Resource.holder << ids) if ids else ()
    return [each for each in theirs if not each.merged_into_id]


@memoized
def main_card(actor: Actor) -> Resource | None:
    """Return the actor's main card (see `choose_main_card`), or None if they have no card."""
    return choose_main_card(cards_of(actor))


def choose_main_card(cards: list[Resource]) -> Resource | None:
    """Return the main one of a person's cards, which is the card of their latest stay.

    Within a stay, a card that has arrived beats an expected one. Then the largest kind wins, so
    that someone who leads a unit or a team has that card, and not their own place in it.
    """

    def weight(card: Resource) -> tuple[object, ...]:
        left = card.left_at or replay.FOREVER
        return left, not card.expected, replay.rank(card.kind), card.placed_at, card.id

    return max(cards, key=weight, default=None)


@memoized
def card_ids_of(actor: Actor) -> frozenset[str]:
    """Return the ids of all the actor's cards."""
    return frozenset(each.id for each in cards_of(actor))


def current_cards(actor: Actor) -> list[Resource]:
    """Return the actor's cards of this stay or, once they have left, of their last stay."""
    mine = main_card(actor)
    return [each for each in cards_of(actor) if mine and each.left_at == mine.left_at]


@memoized
def supervised_cards(actor: Actor) -> dict[str, Resource]:
    """Return the cards that the actor supervises, by id.

    They are the parts and members of the teams that the actor leads and, for staff, the resources
    that report to them.
    """
    found = _cards_under(actor)
    above = _leaders_above(actor, found)
    return {each.id: each for each in found if each.holder_id not in above}


@memoized
def _cards_under(actor: Actor) -> list[Resource]:
    """Return every card below the actor, at any depth, other than the actor's own.

    Leading a unit counts only once a recorder has confirmed it.
    """
    units_led = (
        each for each in current_cards(actor) if each.kind != "person" and each.confirmed_at
    )
    roots = [part for each in units_led if not each.turned_away_at for part in each.parts()]
    for team in (each for each in teams_led_by(actor) if not is_own(actor, each)):
        roots += hierarchy.formed_team_members(team) or team.parts()
    if staff(actor):
        roots.extend(each for key in actor.member.ids for each in _select_by_supervisor(key))
    return [each for each in (*roots, *hierarchy.descendants(roots)) if not is_own(actor, each)]


def _leaders_above(actor: Actor, parts: list[Resource]) -> set[str]:
    """Return the member ids of those who lead the teams above a unit of the actor's.

    A strike team's leader who rides in one of its engines is a part of that engine, but its captain
    does not supervise them.
    """
    units = {each.parent_id for each in parts if each.holder_id and each.kind == "person"}
    teams = (
        t for each in current_cards(actor) if each.id in units for t in hierarchy.ancestors(each)
    )
    return {each.holder_id for each in teams if each.holder_id}


@memoized
def teams_led_by(actor: Actor) -> list[Resource]:
    """Return the teams that the actor leads, other than their main card.

    These are any other units that they hold, and the teams that they were put in charge of here.
    """
    present = [each for each in cards_of(actor) if each.confirmed_at and not each.gone]
    other_units = [each for each in present if each.kind != "person" and each != main_card(actor)]
    return [*other_units, *(team for each in present for team in _select_teams_led_by(each.id))]


@news.register_subjects
def _news_subjects(actor: Actor) -> Iterator[str]:
    """Yield the ids of the cards whose entries could show on the actor's pages.

    They are the actor's own cards, all that they lead or supervise, and every team that any of
    those is in.
    """
    mine = main_card(actor)
    found = {
        each.id: each
        for each in (*_cards_under(actor), *teams_led_by(actor), *current_cards(actor))
    }
    if mine and mine.kind != "person" and not mine.confirmed_at:
        found |= {part.id: part for part in hierarchy.descendants([mine], expected=mine.expected)}
    while above := {each.parent_id for each in found.values() if each.parent_id} - found.keys():
        found |= {each.id: each for each in Resource.select().where(Resource.id << above)}
    yield from hierarchy.card_ids_by_check_in((*cards_of(actor), *found.values()))
    yield from (each.team_id for each in found.values() if each.team_id)


def reports_for(actor: Actor, resource: Resource) -> bool:
    """Return whether the actor may report a card's status, place and shifts.

    They may if they answer for it, lead it or supervise it.
    """
    return (
        answers_for(actor, resource)
        or resource in teams_led_by(actor)
        or supervises(actor, resource)
    )


def ids_reported_for(actor: Actor) -> set[str]:
    """Return the ids of the arrived cards that `reports_for` accepts, in a few queries for all."""
    entered = Resource.cards(actor.incident).where(Resource.kept_by << actor.member.ids)
    roots = [*cards_of(actor), *(card for card in entered if _is_in_care_of(actor, card))]
    cards = (*roots, *hierarchy.descendants(roots), *teams_led_by(actor))
    return {card.id for card in cards} | supervised_cards(actor).keys()


def is_own(actor: Actor, resource: Resource) -> bool:
    """Return whether the actor holds a card, by being its person or its leader."""
    return resource.kept_id in card_ids_of(actor)


def answers_for(actor: Actor, resource: Resource) -> bool:
    """Return whether a card, or a team above it, is the actor's own or is in their care.

    A card is in the care of its `kept_by` member while its holder has no phone.
    """
    if is_own(actor, resource):
        return True
    card_and_teams = [resource.kept, *hierarchy.ancestors(resource.kept)]
    return any(
        is_own(actor, each) or _is_in_care_of(actor, each) for each in card_and_teams
    ) or _had_right_over(actor, card_and_teams)


def leads_a_team_above(actor: Actor, resource: Resource) -> bool:
    """Return whether the actor holds a team that the card is inside, at any depth."""
    teams = list(hierarchy.ancestors(resource))
    return any(is_own(actor, each) for each in teams) or bool(
        teams and _had_right_over(actor, [resource, *teams])
    )


def _is_in_care_of(actor: Actor, card: Resource) -> bool:
    """Return whether the actor answers for a card on behalf of a holder who has no phone.

    That ends when the actor leaves the incident, unless the card left with them.
    """
    if not actor.is_(card.kept_by_id) or people.has_phone(card.holder_id):
        return False
    mine = main_card(actor)
    left = mine is not None and mine.gone and mine.left_at != card.left_at
    return not left or STAY in actor.former_rights


def supervises(actor: Actor, resource: Resource) -> bool:
    """Return whether the actor supervises a card, or did when they saved the entry being judged."""
    if resource.kept_id in supervised_cards(actor):
        return True
    return bool(actor.former_rights) and _had_right_over(
        actor, [resource.kept, *hierarchy.ancestors(resource.kept)]
    )


def _had_right_over(actor: Actor, cards: list[Resource]) -> bool:
    """Return whether the actor has lost a right over one of these cards or their formed teams.

    This can be true only while an entry is judged as of when it was saved. See
    `Actor.former_rights`.
    """
    teams = (each.team_id for each in cards)
    return not actor.former_rights.isdisjoint((*hierarchy.card_ids_by_check_in(cards), *teams))


def is_supervisor(actor: Actor) -> bool:
    """Return whether the actor has a supervisor's position, or supervises any card."""
    return actor.can(Can.SUPERVISE) or bool(supervised_cards(actor))


# Access depends on people's cards, but `core.access` cannot import this package to load them.
stays.source.load_actor_cards = cards_of
stays.source.load_member_cards = cards_of_members
