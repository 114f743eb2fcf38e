"""Finding a resource, and what it is to the person asking."""

from collections.abc import Iterator

from flask import abort
from peewee import ModelSelect

from fieldapp import db
from fieldapp.access.actor import Actor, per_actor, staff
from fieldapp.access.models import Member
from fieldapp.access.permissions import Can
from fieldapp.journal import Context, Premature, Refused, Waiting, news
from fieldapp.journal.models import Entry
from fieldapp.resources import family
from fieldapp.resources.models import Resource

_WHILE_HERE = (
    *("checkin.add", "checkin.merge", "checkin.attach", "checkin.turn_away"),
    *("demob.change", "demob.sign", "demob.hold", "demob.release"),
    *("inspection", "inspection.repair"),
)


@db.prepared
def _held(member_id: str) -> "ModelSelect[Resource]":
    return Resource.select().where(Resource.holder == member_id).order_by(Resource.first_seq.desc())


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
    return _surviving(found) if found and found.incident_id == actor.incident.id else None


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
    resource = card(context, resource_id, field)
    if resource.expected and not (resource.on_the_road and answers_for(context.actor, resource)):
        raise Premature(field, "That resource has not checked in yet")
    return resource


def at_work(context: Context, resource_id: str) -> Resource:
    """For a shift or a status. The scan that brought a crew in may still be on another phone."""
    resource = card(context, resource_id)
    keep_order_of_arrival(context, resource)
    return resource if resource.on_the_road else here(context, resource_id)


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
        found = by_id(context.actor, resource_id)
        resource = found or context.missing(field, resource_id, "a resource")
    elif mine := own(context.actor):
        resource = mine
    else:
        raise Premature(field, "Check in first")
    about(context, resource)
    return resource


def about(context: Context, resource: Resource) -> None:
    context.entry.subject = resource.id
    context.subjects.add(resource.id)
    context.mark_late(context.entry.late or resource.released_at is not None)


def leaving(context: Context, resource: Resource) -> list[Resource]:
    """It and the parts that leave with it.

    Leaving rules some entries out, so after a restore it waits for those that came first.
    """
    parts = family.descendants([resource], expected=resource.expected)
    now = [each.id for each in (resource, *parts)]
    family_ids = context.recall("leaving", now)
    context.after(Entry.subject << family_ids, Entry.kind << _WHILE_HERE)
    return [resource, *Resource.select().where(Resource.id << family_ids[1:])]


def aliases(resource: Resource) -> list[str]:
    """Its id, and the ids of the check-ins merged into it."""
    merged = Resource.select(Resource.id).where(Resource.merged_into == resource.id)
    return [resource.id, *(each.id for each in merged)]


def of(member: Member) -> Resource | None:
    """A member's own record: the latest that they checked in as themselves."""
    return _surviving(_held.first(member.id))


@per_actor
def _records(actor: Actor) -> list[Resource]:
    return _held(actor.member.id)


@per_actor
def own(actor: Actor) -> Resource | None:
    return _surviving(next(iter(_records(actor)), None))


@per_actor
def held_ids(actor: Actor) -> frozenset[str]:
    """Every record that has been theirs: someone who is released and comes back has two."""
    return frozenset(each.merged_into_id or each.id for each in _records(actor))


@per_actor
def people(actor: Actor) -> dict[str, Resource]:
    """Whom they supervise: the parts of the teams that they lead, and what reports to them."""
    mine = own(actor)
    roots = mine.parts() if mine and mine.confirmed_at and not mine.turned_away_at else []
    for team in led(actor):
        roots += family.members(team) or team.parts()
    if staff(actor):
        roots.extend(_reporting_to(actor.member.id))
    found = [*roots, *family.descendants(roots)]
    return {each.id: each for each in found if not is_own(actor, each)}


@per_actor
def led(actor: Actor) -> list[Resource]:
    """The teams that they were put in charge of on the incident."""
    mine = own(actor)
    if mine is None or mine.gone or not mine.confirmed_at:
        return []
    return _led_by(mine.id)


@news.circle
def _around(actor: Actor) -> Iterator[str]:
    """Their own records, all that they answer for, and every team that any of those moves with."""
    mine = own(actor)
    found = {
        each.id: each for each in (*people(actor).values(), *led(actor), *filter(None, [mine]))
    }
    if mine and mine.kind != "person" and not mine.confirmed_at:
        found |= {part.id: part for part in family.descendants([mine], expected=mine.expected)}
    while above := {each.parent_id for each in found.values() if each.parent_id} - found.keys():
        found |= {each.id: each for each in Resource.select().where(Resource.id << above)}
    yield from (*held_ids(actor), *found, *(r.team_id for r in found.values() if r.team_id))


def reports_for(actor: Actor, resource: Resource) -> bool:
    """They may say where it is and when it works: it is theirs, or they lead or supervise it."""
    return answers_for(actor, resource) or resource in led(actor) or supervises(actor, resource)


def is_own(actor: Actor, resource: Resource) -> bool:
    return resource.id in held_ids(actor)


def answers_for(actor: Actor, resource: Resource) -> bool:
    """It is their own, a part of their own, or a check-in that they entered."""
    if is_own(actor, resource) or resource.recorded_by_id == actor.member.id:
        return True
    return any(is_own(actor, team) for team in family.ancestors(resource))


def supervises(actor: Actor, resource: Resource) -> bool:
    return resource.id in people(actor)


def is_supervisor(actor: Actor) -> bool:
    return actor.can(Can.SUPERVISE) or bool(people(actor))


def _surviving(resource: Resource | None) -> Resource | None:
    # A merge repoints earlier merges too, so one step is enough.
    return resource.merged_into if resource and resource.merged_into_id else resource
