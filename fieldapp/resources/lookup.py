"""Finds the card that an entry or a page names, and says what a card is to the actor."""

from collections.abc import Iterator
from datetime import datetime

from flask import abort
from peewee import ModelSelect

from fieldapp.core import db
from fieldapp.core.access import stays
from fieldapp.core.access.actor import STAY, Actor, per_actor, staff
from fieldapp.core.access.models import Member
from fieldapp.core.access.permissions import Can
from fieldapp.journal import Context, Premature, Refused, Waiting, news
from fieldapp.journal.models import Entry
from fieldapp.resources import hierarchy, people, replay
from fieldapp.resources.models import Decision, DecisionKind, Resource

# The kinds of entry that can be refused, or come out differently, once their resource has left.
_KINDS_BEFORE_LEAVING = (
    "checkin.add",
    "checkin.merge",
    "checkin.attach",
    "checkin.turn_away",
    "demob.change",
    "demob.sign",
    "demob.hold",
    "demob.release",
    "inspection",
    "inspection.repair",
)


@db.prepared
def _select_by_holder(member_id: str) -> "ModelSelect[Resource]":
    return Resource.select().where(Resource.holder == member_id)


@db.prepared
def _select_by_supervisor(member_id: str) -> "ModelSelect[Resource]":
    theirs = Resource.select().where(Resource.supervisor == member_id, Resource.counts())
    return theirs.order_by(*Resource.by_number())


@db.prepared
def _select_teams_led_by(resource_id: str) -> "ModelSelect[Resource]":
    theirs = Resource.select().where(Resource.led_by == resource_id, Resource.stands())
    return theirs.where(Resource.released_at.is_null()).order_by(*Resource.by_number())


def by_id(actor: Actor, resource_id: str) -> Resource | None:
    """Return the card with this id on the actor's incident, or None.

    The id of a check-in that has been merged away gives its kept card.
    """
    found = Resource.with_key(resource_id)
    return found.kept if found and found.incident_id == actor.incident.id else None


def or_404(actor: Actor, resource_id: str) -> Resource:
    """Return the card with this id on the actor's incident, or answer 404."""
    return by_id(actor, resource_id) or abort(404)


def readable_or_404(actor: Actor, resource_id: str) -> Resource:
    """Return the card with this id, or answer 404 unless the actor is staff or reports for it."""
    resource = or_404(actor, resource_id)
    return resource if staff(actor) or reports_for(actor, resource) else abort(404)


def named(context: Context, resource_id: str, field: str = "resource") -> Resource:
    """Return the checked-in resource that an entry names, and make it the entry's subject.

    An empty id means the author's own card. A formed team is refused, and so is an expected card,
    unless it checked in on the road and the author answers for it.
    """
    resource = here(context, resource_id, field)
    if resource.formed:
        raise Refused(field, "That team was formed on the incident. Name the resources in it")
    return resource


def here(context: Context, resource_id: str, field: str = "resource") -> Resource:
    """Return the checked-in resource or formed team that an entry names, and make it the subject.

    An empty id means the author's own card. An expected card is refused, unless it checked in on
    the road and the author answers for it.
    """
    return _require_arrived(context, card(context, resource_id, field), field)


def _require_arrived(context: Context, resource: Resource, field: str) -> Resource:
    """Return `resource`, refusing an expected one unless it is the author's crew on the road."""
    if resource.expected and not (resource.on_the_road and answers_for(context.actor, resource)):
        raise Premature(field, "That resource has not checked in yet")
    return resource


def at_work(context: Context, resource_id: str) -> Resource:
    """Return the card that a shift or status entry names, and make it the entry's subject.

    A crew that is on the road is accepted from any author, because the scan that brought it in may
    still be on another phone.
    """
    resource = card(context, resource_id)
    if resource.released_at and is_own(context.actor, resource):
        # The author was released and may have checked in again, while their page still showed the
        # old card because the release had not reached the server. Then they mean the new card.
        mine = own(context.actor)
        at = context.entry.happened_at
        has_returned = (
            mine and not mine.gone and mine.kind == resource.kind and mine.checked_in_at <= at
        )
        if has_returned and mine:
            context.subjects.discard(context.meant[resource.id])
            context.mark_late(context.incident.closed_at is not None)
            resource = card(context, mine.id)
    keep_order_of_arrival(context, resource)
    return resource if resource.on_the_road else _require_arrived(context, resource, "resource")


def keep_order_of_arrival(context: Context, resource: Resource) -> None:
    """Make an entry wait, after a restore, for a crew's arrival if it first came after that.

    An entry that is applied while the crew is on the road records the fact, and need not wait.
    """
    if resource.on_the_road:
        if context.proven and "on the road" not in context.entry.basis:
            raise Waiting("The crew’s arrival is not back from its phone yet.")
        context.recall("on the road", True)


def came_by_road(resource: Resource) -> bool:
    """Return whether a resource checked in ahead from the road, even if it has since arrived."""
    made_by = Entry.get_or_none(Entry.id == resource.id)
    return bool(made_by and made_by.basis.get("ahead"))


def card(context: Context, resource_id: str, field: str = "resource") -> Resource:
    """Return the card that an entry names, and make it the entry's subject.

    Any card will do: checked in, expected, or a formed team. An empty id means the author's own. A
    refusal is shown on `field`, and the entry waits if the card's check-in may yet arrive.
    """
    if resource_id:
        resource_id = _id_allowing_for_unmerge(context, resource_id)
        found = by_id(context.actor, resource_id)
        resource = found or context.missing(field, resource_id, "a resource")
    elif mine := own(context.actor):
        resource = mine
    else:
        raise Premature(field, "Check in first")
    about(context, resource, resource_id)
    return resource


def _id_allowing_for_unmerge(context: Context, named_id: str) -> str:
    """Return the id that the author means, allowing for an unmerge that they had not seen.

    While Ana's check-in was merged into Ben's, her page carried the id of his card. An entry from
    that page is about her own card, even if the two were unmerged before it arrived.
    """
    for own_candidate in (
        each for each in cards_of(context.actor) if each.merged_seq and each.id != named_id
    ):
        pair = (Decision.card << (own_candidate.id, named_id)) & (
            Decision.other << (own_candidate.id, named_id)
        )
        unmerges = Decision.select().where(pair, Decision.what == DecisionKind.UNMERGE)
        unseen = any(not context.knew_of(each.seq) for each in unmerges)
        if unseen and _could_be_meant(context, own_candidate, Resource.get_by_id(named_id)):
            return own_candidate.id
    return named_id


def about(context: Context, resource: Resource, named_id: str = "") -> None:
    """Make a card the entry's subject, and mark the entry late if the card has been released.

    This also decides which of the card's check-ins the entry's records will point to, which `meant`
    then returns. `named_id` is the id that the entry gave, if any.
    """
    named_id = named_id or resource.id
    resource = resource.kept
    meant_id = _choose_check_in(
        context, resource, named_id if named_id in resource.ids else resource.id
    )
    context.entry.subject = context.meant[resource.id] = meant_id
    context.subjects.add(meant_id)
    context.mark_late(context.entry.late or resource.released_at is not None)


def meant(context: Context, resource: Resource) -> str:
    """Return the id of the check-in that an entry's records about a card should point to.

    If the card is later unmerged, the records go with that check-in.
    """
    return context.meant.get(resource.id, resource.id)


def own_check_in(context: Context, resource: Resource) -> str:
    """Return the id of the author's own check-in among a card's, or else the card's id."""
    return _choose_check_in(context, resource, resource.id)


def _choose_check_in(context: Context, resource: Resource, named_id: str) -> str:
    """Return the id of the check-in that an entry means, out of those merged into a card.

    That is normally the one that it named. But pages carry the id of the kept card, so an author
    who names that and made one of the check-ins means their own latest one.
    """
    if not resource.linked:
        return resource.id
    made = (each for each in check_ins_of(context.actor) if each.id in resource.ids)
    candidates = [each for each in made if _could_be_meant(context, each, resource)]
    return (
        max(candidates, key=_original_placed_at).id
        if candidates and named_id == resource.id
        else named_id
    )


def _could_be_meant(context: Context, check_in: Resource, kept_card: Resource) -> bool:
    """Return whether the author could have meant `check_in` when they named `kept_card`.

    They must have made it for themselves before saving this entry, and the two must both be people
    or both be units.
    """
    same_sort = (check_in.kind == "person") == (kept_card.kind == "person")
    made_by_author = _original_holder_id(check_in) == context.actor.member.id
    return same_sort and made_by_author and _original_placed_at(check_in) <= context.server_time


def _original_holder_id(card: Resource) -> str | None:
    """Return the id of a check-in's own holder, before any merge or hand-over.

    A former leader's card gives None, because nobody checked it in.
    """
    holder: str | None = card.own.get("holder", card.holder_id)
    return None if people.is_former_leader(card) else holder


def _original_placed_at(card: Resource) -> datetime:
    """Return a check-in's own `placed_at`, which a merge may have replaced on the card."""
    stored = card.own.get("placed_at")
    moment: datetime = Resource.placed_at.python_value(stored) if stored else card.placed_at
    return moment


def leaving(context: Context, resource: Resource) -> list[Resource]:
    """Return a card and the parts that leave the incident with it.

    Some kinds of entry are refused once a resource has left. So after a restore, this makes the
    entry wait for those that first came before it.
    """
    cards = [resource, *hierarchy.descendants([resource], expected=resource.expected)]
    ids = context.recall("leaving", list(hierarchy.with_linked(cards)))
    context.after(Entry.subject << ids, Entry.kind << _KINDS_BEFORE_LEAVING)
    return cards


def find_card_of(member: Member) -> Resource | None:
    """Return a person's main card, as `foremost` chooses it, or None if they have no card."""
    return foremost(
        [each for key in member.ids for each in _select_by_holder(key) if not each.merged_into_id]
    )


@per_actor
def check_ins_of(actor: Actor) -> list[Resource]:
    """Return every check-in that the actor holds, including those that are merged away."""
    return [each for key in actor.member.ids for each in _select_by_holder(key)]


def cards_of(actor: Actor) -> list[Resource]:
    """Return all the actor's cards: past stays, their place in a crew, and units they lead."""
    return [each for each in check_ins_of(actor) if not each.merged_into_id]


def merged_away(actor: Actor) -> list[Resource]:
    """Return the actor's check-ins that are merged into other cards."""
    return [each for each in check_ins_of(actor) if each.merged_into_id]


def cards_of_members(ids: list[str]) -> list[Resource]:
    """Return the cards that any of these members hold."""
    theirs = Resource.select().where(Resource.holder << ids) if ids else ()
    return [each for each in theirs if not each.merged_into_id]


# Access depends on people's cards, but `core.access` cannot import this package to load them.
stays.source.of_actor = cards_of
stays.source.of_members = cards_of_members


@per_actor
def own(actor: Actor) -> Resource | None:
    """Return the actor's main card, as `foremost` chooses it, or None if they have no card."""
    return foremost(cards_of(actor))


def foremost(cards: list[Resource]) -> Resource | None:
    """Return the main one of a person's cards, which is the card of their latest stay.

    Within a stay, a card that has arrived beats an expected one. Then the largest kind wins, so
    that someone who leads a unit or a team has that card, and not their own place in it.
    """

    def weight(card: Resource) -> tuple[object, ...]:
        left = card.left_at or replay.FOREVER
        return left, not card.expected, replay.rank(card.kind), card.placed_at, card.id

    return max(cards, key=weight, default=None)


@per_actor
def held_ids(actor: Actor) -> frozenset[str]:
    """Return the ids of all the actor's cards."""
    return frozenset(each.id for each in cards_of(actor))


def current_cards(actor: Actor) -> list[Resource]:
    """Return the actor's cards of this stay or, once they have left, of their last stay."""
    mine = own(actor)
    return [each for each in cards_of(actor) if mine and each.left_at == mine.left_at]


@per_actor
def people_of(actor: Actor) -> dict[str, Resource]:
    """Return the cards that the actor supervises, by id.

    They are the parts and members of the teams that the actor leads and, for staff, the resources
    that report to them.
    """
    found = _cards_under(actor)
    above = _leaders_above(actor, found)
    return {each.id: each for each in found if each.holder_id not in above}


@per_actor
def _cards_under(actor: Actor) -> list[Resource]:
    """Return every card below the actor, at any depth, other than the actor's own.

    Leading a unit counts only once a recorder has confirmed it.
    """
    units_led = (
        each for each in current_cards(actor) if each.kind != "person" and each.confirmed_at
    )
    roots = [part for each in units_led if not each.turned_away_at for part in each.parts()]
    for team in (each for each in led(actor) if not is_own(actor, each)):
        roots += hierarchy.members(team) or team.parts()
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


@per_actor
def led(actor: Actor) -> list[Resource]:
    """Return the teams that the actor leads, other than their main card.

    These are any other units that they hold, and the teams that they were put in charge of here.
    """
    present = [each for each in cards_of(actor) if each.confirmed_at and not each.gone]
    other_units = [each for each in present if each.kind != "person" and each != own(actor)]
    return [*other_units, *(team for each in present for team in _select_teams_led_by(each.id))]


@news.circle
def _news_subjects(actor: Actor) -> Iterator[str]:
    """Yield the ids of the cards whose entries could show on the actor's pages.

    They are the actor's own cards, all that they lead or supervise, and every team that any of
    those is in.
    """
    mine = own(actor)
    found = {each.id: each for each in (*_cards_under(actor), *led(actor), *current_cards(actor))}
    if mine and mine.kind != "person" and not mine.confirmed_at:
        found |= {part.id: part for part in hierarchy.descendants([mine], expected=mine.expected)}
    while above := {each.parent_id for each in found.values() if each.parent_id} - found.keys():
        found |= {each.id: each for each in Resource.select().where(Resource.id << above)}
    yield from hierarchy.with_linked((*cards_of(actor), *found.values()))
    yield from (each.team_id for each in found.values() if each.team_id)


def reports_for(actor: Actor, resource: Resource) -> bool:
    """Return whether the actor may report a card's status, place and shifts.

    They may if they answer for it, lead it or supervise it.
    """
    return answers_for(actor, resource) or resource in led(actor) or supervises(actor, resource)


def ids_reported_for(actor: Actor) -> set[str]:
    """Return the ids of the arrived cards that `reports_for` accepts, in a few queries for all."""
    entered = Resource.cards(actor.incident).where(Resource.kept_by << actor.member.ids)
    roots = [*cards_of(actor), *(card for card in entered if _is_in_care_of(actor, card))]
    cards = (*roots, *hierarchy.descendants(roots), *led(actor))
    return {card.id for card in cards} | people_of(actor).keys()


def is_own(actor: Actor, resource: Resource) -> bool:
    """Return whether the actor holds a card, by being its person or its leader."""
    return resource.kept_id in held_ids(actor)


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
    mine = own(actor)
    left = mine is not None and mine.gone and mine.left_at != card.left_at
    return not left or STAY in actor.lapsed


def supervises(actor: Actor, resource: Resource) -> bool:
    """Return whether the actor supervises a card, or did when they saved the entry being judged."""
    if resource.kept_id in people_of(actor):
        return True
    return bool(actor.lapsed) and _had_right_over(
        actor, [resource.kept, *hierarchy.ancestors(resource.kept)]
    )


def _had_right_over(actor: Actor, cards: list[Resource]) -> bool:
    """Return whether the actor has lost a right over one of these cards or their formed teams.

    This can be true only while an entry is judged as of when it was saved. See `Actor.lapsed`.
    """
    teams = (each.team_id for each in cards)
    return not actor.lapsed.isdisjoint((*hierarchy.with_linked(cards), *teams))


def is_supervisor(actor: Actor) -> bool:
    """Return whether the actor has a supervisor's position, or supervises any card."""
    return actor.can(Can.SUPERVISE) or bool(people_of(actor))
