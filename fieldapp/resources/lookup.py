"""Finding a resource, and what it is to the person asking."""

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

_WHILE_HERE = (
    *("checkin.add", "checkin.merge", "checkin.attach", "checkin.turn_away"),
    *("demob.change", "demob.sign", "demob.hold", "demob.release"),
    *("inspection", "inspection.repair"),
)


@db.prepared
def _held(member_id: str) -> "ModelSelect[Resource]":
    return Resource.select().where(Resource.holder == member_id)


@db.prepared
def _reporting_to(member_id: str) -> "ModelSelect[Resource]":
    theirs = Resource.select().where(Resource.supervisor == member_id, Resource.counts())
    return theirs.order_by(*Resource.by_number())


@db.prepared
def _led_by(resource_id: str) -> "ModelSelect[Resource]":
    theirs = Resource.select().where(Resource.led_by == resource_id, Resource.stands())
    return theirs.where(Resource.released_at.is_null()).order_by(*Resource.by_number())


def by_id(actor: Actor, resource_id: str) -> Resource | None:
    """A check-in's id keeps naming the resource after a merge."""
    found = Resource.with_key(resource_id)
    return found.kept if found and found.incident_id == actor.incident.id else None


def or_404(actor: Actor, resource_id: str) -> Resource:
    return by_id(actor, resource_id) or abort(404)


def readable_or_404(actor: Actor, resource_id: str) -> Resource:
    """Staff may open any card, and others those that they report for."""
    resource = or_404(actor, resource_id)
    return resource if staff(actor) or reports_for(actor, resource) else abort(404)


def named(context: Context, resource_id: str, field: str = "resource") -> Resource:
    """The checked-in resource that an entry is about: by default, its author's own."""
    resource = here(context, resource_id, field)
    if resource.formed:
        raise Refused(field, "That team was formed on the incident. Name the resources in it")
    return resource


def here(context: Context, resource_id: str, field: str = "resource") -> Resource:
    """The same, or a team that was formed on the incident."""
    return _arrived(context, card(context, resource_id, field), field)


def _arrived(context: Context, resource: Resource, field: str) -> Resource:
    if resource.expected and not (resource.on_the_road and answers_for(context.actor, resource)):
        raise Premature(field, "That resource has not checked in yet")
    return resource


def at_work(context: Context, resource_id: str) -> Resource:
    """For a shift or a status. The scan that brought a crew in may still be on another phone."""
    resource = card(context, resource_id)
    if resource.released_at and is_own(context.actor, resource):
        # Their page showed the old card, because the release had not reached the server yet.
        mine, at = own(context.actor), context.entry.happened_at
        back = mine and not mine.gone and mine.kind == resource.kind and mine.checked_in_at <= at
        if back and mine:
            context.subjects.discard(context.meant[resource.id])
            context.mark_late(context.incident.closed_at is not None)
            resource = card(context, mine.id)
    keep_order_of_arrival(context, resource)
    return resource if resource.on_the_road else _arrived(context, resource, "resource")


def keep_order_of_arrival(context: Context, resource: Resource) -> None:
    """After a restore, what first came after a crew's arrival waits for that again."""
    if resource.on_the_road:
        if context.proven and "on the road" not in context.entry.basis:
            raise Waiting("The crew’s arrival is not back from its phone yet.")
        context.recall("on the road", True)


def came_by_road(resource: Resource) -> bool:
    made_by = Entry.get_or_none(Entry.id == resource.id)
    return bool(made_by and made_by.basis.get("ahead"))


def card(context: Context, resource_id: str, field: str = "resource") -> Resource:
    """The same, or a resource that is still expected."""
    if resource_id:
        resource_id = _own_if_since_unmerged(context, resource_id)
        found = by_id(context.actor, resource_id)
        resource = found or context.missing(field, resource_id, "a resource")
    elif mine := own(context.actor):
        resource = mine
    else:
        raise Premature(field, "Check in first")
    about(context, resource, resource_id)
    return resource


def _own_if_since_unmerged(context: Context, named: str) -> str:
    """A page from before an unmerge names the card that was kept, and means its reader's own."""
    for mine in (each for each in cards_of(context.actor) if each.merged_seq and each.id != named):
        pair = (Decision.card << (mine.id, named)) & (Decision.other << (mine.id, named))
        parted = Decision.select().where(pair, Decision.what == DecisionKind.UNMERGE)
        unseen = any(not context.knew_of(each.seq) for each in parted)
        if unseen and _stands_for(context, mine, Resource.get_by_id(named)):
            return mine.id
    return named


def about(context: Context, resource: Resource, named: str = "") -> None:
    """Make it the entry's subject. What the entry adds to it hangs on the check-in `meant`."""
    named, resource = named or resource.id, resource.kept
    meant = _meant(context, resource, named if named in resource.ids else resource.id)
    context.entry.subject = context.meant[resource.id] = meant
    context.subjects.add(meant)
    context.mark_late(context.entry.late or resource.released_at is not None)


def meant(context: Context, resource: Resource) -> str:
    """The id of the check-in that an entry's records hang on. They go with it if unmerged."""
    return context.meant.get(resource.id, resource.id)


def own_check_in(context: Context, resource: Resource) -> str:
    """Of those merged into one of the author's cards, the id of the one that they made."""
    return _meant(context, resource, resource.id)


def _meant(context: Context, resource: Resource, named: str) -> str:
    """The one that is named. But a person's page shows the kept card, and means their own."""
    if not resource.linked:
        return resource.id
    made = (each for each in _records(context.actor) if each.id in resource.ids)
    theirs = [each for each in made if _stands_for(context, each, resource)]
    return max(theirs, key=_own_time).id if theirs and named == resource.id else named


def _stands_for(context: Context, check_in: Resource, kept: Resource) -> bool:
    """The author had made it by then, and it is the same sort of thing as the card shown."""
    whole = (check_in.kind == "person") == (kept.kind == "person")
    theirs = _came_by(check_in) == context.actor.member.id
    return whole and theirs and _own_time(check_in) <= context.server_time


def _came_by(card: Resource) -> str | None:
    holder: str | None = card.own.get("holder", card.holder_id)
    return None if people.is_former_leader(card) else holder


def _own_time(card: Resource) -> datetime:
    stored = card.own.get("placed_at")
    moment: datetime = Resource.placed_at.python_value(stored) if stored else card.placed_at
    return moment


def leaving(context: Context, resource: Resource) -> list[Resource]:
    """It and the parts that leave with it.

    Leaving rules some entries out, so after a restore it waits for those that came first.
    """
    cards = [resource, *hierarchy.descendants([resource], expected=resource.expected)]
    ids = context.recall("leaving", list(hierarchy.with_linked(cards)))
    context.after(Entry.subject << ids, Entry.kind << _WHILE_HERE)
    return cards


def find_card_of(member: Member) -> Resource | None:
    """A person's own card. See `own`."""
    return foremost([each for key in member.ids for each in _held(key) if not each.merged_into_id])


@per_actor
def _records(actor: Actor) -> list[Resource]:
    return [each for key in actor.member.ids for each in _held(key)]


def cards_of(actor: Actor) -> list[Resource]:
    """All that are theirs: earlier stays, their own card in a crew, and units that they lead."""
    return [each for each in _records(actor) if not each.merged_into_id]


def merged_away(actor: Actor) -> list[Resource]:
    """Their check-ins that are merged into other cards."""
    return [each for each in _records(actor) if each.merged_into_id]


def cards_of_members(ids: list[str]) -> list[Resource]:
    theirs = Resource.select().where(Resource.holder << ids) if ids else ()
    return [each for each in theirs if not each.merged_into_id]


stays.source.of_actor, stays.source.of_members = cards_of, cards_of_members


@per_actor
def own(actor: Actor) -> Resource | None:
    """The card of their latest stay. Someone who leads a unit or a team has that one."""
    return foremost(cards_of(actor))


def foremost(cards: list[Resource]) -> Resource | None:
    def weight(card: Resource) -> tuple[object, ...]:
        left = card.left_at or replay.FOREVER
        return left, not card.expected, replay.rank(card.kind), card.placed_at, card.id

    return max(cards, key=weight, default=None)


@per_actor
def held_ids(actor: Actor) -> frozenset[str]:
    """The ids of `cards_of`."""
    return frozenset(each.id for each in cards_of(actor))


def current_cards(actor: Actor) -> list[Resource]:
    """Their cards of this stay or, once they have left, of the last."""
    mine = own(actor)
    return [each for each in cards_of(actor) if mine and each.left_at == mine.left_at]


@per_actor
def people_of(actor: Actor) -> dict[str, Resource]:
    """Whom they supervise: the parts of the teams that they lead, and what reports to them."""
    found = _under(actor)
    above = _leaders_above(actor, found)
    return {each.id: each for each in found if each.holder_id not in above}


@per_actor
def _under(actor: Actor) -> list[Resource]:
    leads = (each for each in current_cards(actor) if each.kind != "person" and each.confirmed_at)
    roots = [part for each in leads if not each.turned_away_at for part in each.parts()]
    for team in (each for each in led(actor) if not is_own(actor, each)):
        roots += hierarchy.members(team) or team.parts()
    if staff(actor):
        roots.extend(each for key in actor.member.ids for each in _reporting_to(key))
    return [each for each in (*roots, *hierarchy.descendants(roots)) if not is_own(actor, each)]


def _leaders_above(actor: Actor, parts: list[Resource]) -> set[str]:
    """A team's leader who rides in one of its engines is not under that engine's captain."""
    units = {each.parent_id for each in parts if each.holder_id and each.kind == "person"}
    teams = (
        t for each in current_cards(actor) if each.id in units for t in hierarchy.ancestors(each)
    )
    return {each.holder_id for each in teams if each.holder_id}


@per_actor
def led(actor: Actor) -> list[Resource]:
    """The teams that they lead besides their own card, as by being put in charge here."""
    here = [each for each in cards_of(actor) if each.confirmed_at and not each.gone]
    handed = [each for each in here if each.kind != "person" and each != own(actor)]
    return [*handed, *(team for each in here for team in _led_by(each.id))]


@news.circle
def _around(actor: Actor) -> Iterator[str]:
    """Their own cards, all that they answer for, and every team that any of those moves with."""
    mine = own(actor)
    found = {each.id: each for each in (*_under(actor), *led(actor), *current_cards(actor))}
    if mine and mine.kind != "person" and not mine.confirmed_at:
        found |= {part.id: part for part in hierarchy.descendants([mine], expected=mine.expected)}
    while above := {each.parent_id for each in found.values() if each.parent_id} - found.keys():
        found |= {each.id: each for each in Resource.select().where(Resource.id << above)}
    yield from hierarchy.with_linked((*cards_of(actor), *found.values()))
    yield from (each.team_id for each in found.values() if each.team_id)


def reports_for(actor: Actor, resource: Resource) -> bool:
    """They may say where it is and when it works: it is theirs, or they lead or supervise it."""
    return answers_for(actor, resource) or resource in led(actor) or supervises(actor, resource)


def ids_reported_for(actor: Actor) -> set[str]:
    """Return the ids of the arrived cards that `reports_for` accepts, in a few queries for all."""
    entered = Resource.cards(actor.incident).where(Resource.kept_by << actor.member.ids)
    roots = [*cards_of(actor), *(card for card in entered if _keeps(actor, card))]
    cards = (*roots, *hierarchy.descendants(roots), *led(actor))
    return {card.id for card in cards} | people_of(actor).keys()


def is_own(actor: Actor, resource: Resource) -> bool:
    return resource.kept_id in held_ids(actor)


def answers_for(actor: Actor, resource: Resource) -> bool:
    """It is their own or a part of their own, or they keep it for someone who has no phone."""
    if is_own(actor, resource):
        return True
    line = [resource.kept, *hierarchy.ancestors(resource.kept)]
    return any(is_own(actor, each) or _keeps(actor, each) for each in line) or _had(actor, line)


def leads_a_team_above(actor: Actor, resource: Resource) -> bool:
    teams = list(hierarchy.ancestors(resource))
    return any(is_own(actor, each) for each in teams) or bool(
        teams and _had(actor, [resource, *teams])
    )


def _keeps(actor: Actor, card: Resource) -> bool:
    if not actor.is_(card.kept_by_id) or people.has_phone(card.holder_id):
        return False
    mine = own(actor)
    left = mine is not None and mine.gone and mine.left_at != card.left_at
    return not left or STAY in actor.lapsed


def supervises(actor: Actor, resource: Resource) -> bool:
    if resource.kept_id in people_of(actor):
        return True
    return bool(actor.lapsed) and _had(actor, [resource.kept, *hierarchy.ancestors(resource.kept)])


def _had(actor: Actor, line: list[Resource]) -> bool:
    """Only for an entry that is being judged as of when it was saved."""
    teams = (each.team_id for each in line)
    return not actor.lapsed.isdisjoint((*hierarchy.with_linked(line), *teams))


def is_supervisor(actor: Actor) -> bool:
    return actor.can(Can.SUPERVISE) or bool(people_of(actor))
