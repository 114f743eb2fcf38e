"""Whose messages are whose, and how far each has got."""

from dataclasses import dataclass
from datetime import datetime
from functools import reduce
from operator import or_

from peewee import Case, Expression, ModelSelect

from fieldapp.core.access import positions
from fieldapp.core.access.actor import Actor, confirmed, per_actor
from fieldapp.core.access.models import Device, Grant, Member
from fieldapp.core.access.permissions import PROGRAM, TITLES, Can, self_reported
from fieldapp.core.incidents.models import Incident
from fieldapp.desk.answers import joined
from fieldapp.journal import news
from fieldapp.journal.deliveries import receipts
from fieldapp.journal.deliveries.models import Delivery
from fieldapp.resources import hierarchy, lookup
from fieldapp.resources.models import Resource
from fieldapp.sections.messages.models import Message

# How many a phone keeps. Those that want attention come first.
KEPT = 30


def addresses(actor: Actor) -> list[str]:
    return [*actor.member.ids, *sorted(actor.positions)]


def is_for(actor: Actor, message: Message) -> bool:
    """Someone who writes to a position that they share is not one of its readers."""
    by_position = message.to in actor.positions and not actor.is_(message.author_id)
    return message.released and (actor.is_(message.to) or by_position)


def is_new(actor: Actor, message: Message) -> bool:
    """To someone who has since come to the position, only if nobody has read it."""
    unread = message.read_at is None or any(map(actor.is_, message.unread_by.split()))
    return is_for(actor, message) and unread


def may_read(actor: Actor, message: Message) -> bool:
    """Documentation keeps a copy of every message."""
    party = actor.is_(message.author_id) or message.approver in addresses(actor)
    return party or is_for(actor, message) or actor.can(Can.DOCUMENT)


def tell(message: Message) -> None:
    parties = [message.author_id, message.approver, message.to * message.released]
    news.tell(parties, parties, on=message.incident)


def select_messages(actor: Actor) -> "ModelSelect[Message]":
    party = (
        (Message.author << actor.member.ids) | (Message.approver << addresses(actor)) | _to(actor)
    )
    theirs = Message.select().where(Message.incident == actor.incident, party)
    return theirs.order_by(Case(None, [(_wanting(actor), 0)], 1), Message.at.desc(), Message.id)


@per_actor
def wanting(actor: Actor) -> list[Message]:
    """Those to read or approve. Someone with no position and no news has had none."""
    if not (confirmed(actor) and (actor.member.news or actor.member.linked or actor.positions)):
        return []
    theirs = Message.select(*Message.columns("id author to approver approval"))
    found = theirs.where(Message.incident == actor.incident, _wanting(actor))
    return list(found.order_by(Message.at.desc(), Message.id).limit(KEPT))


@receipts.carried
def unread(actor: Actor) -> list[str]:
    return [each.id for each in wanting(actor) if is_for(actor, each)]


@receipts.delivered.connect
def _tell_the_senders(actor: Actor, records: list[str]) -> None:
    theirs = Message.select(Message.author).where(Message.id << records)
    if authors := [each.author_id for each in theirs]:
        news.tell(authors, on=actor.incident)


def _to(actor: Actor) -> Expression:
    by_name = Message.to << actor.member.ids
    by_position = (Message.to << sorted(actor.positions)) & Message.author.not_in(actor.member.ids)
    released = (Message.approver == "") | (Message.approval != {})
    found: Expression = (by_name | by_position) & released
    return found


def _wanting(actor: Actor) -> Expression:
    undecided = (Message.approval == {}) & (Message.stopped == "")
    to_approve = (Message.approver << addresses(actor)) & undecided
    unread = reduce(
        or_, map(Message.unread_by.contains, actor.member.ids), Message.read_at.is_null()
    )
    found: Expression = (_to(actor) & unread) | to_approve
    return found


@dataclass(frozen=True)
class Progress:
    word: str
    tone: str
    detail: str = ""
    at: datetime | None = None


def progress(messages: list[Message]) -> dict[str, Progress]:
    arrived = Delivery.select().where(Delivery.record << [each.id for each in messages])
    first = (
        {each.record: each.at for each in arrived.order_by(Delivery.at.desc())} if messages else {}
    )
    return {each.id: _progress(each, first.get(each.id)) for each in messages}


def _progress(message: Message, delivered: datetime | None) -> Progress:
    if message.read_at:
        return Progress("Read", "good", f"by {message.read_by}", message.read_at)
    if delivered:
        return Progress("Delivered", "busy", "to their phone, and not read yet", delivered)
    if message.released:
        return Progress("Waiting", "warn", "at the server. It is not on their phone yet")
    if message.stopped:
        return Progress("Not sent", "bad", message.stopped)
    return Progress("Waiting", "warn", f"for approval by {message.approver_name}")


def directory(actor: Actor, *, everyone: bool = False) -> dict[str, str]:
    """Positions that are held, then people: one's own leaders and followers, or else all."""
    incident, own = actor.incident, lookup.own(actor)
    held: dict[str, list[Member]] = {}
    for grant in reachable(incident):
        held.setdefault(grant.position, []).append(grant.member)
    found = {}
    for key, title in TITLES.items():
        names = [each.shown_name for each in held.get(key, ())]
        if len(names) > 1:
            found[key] = f"{title} (all {len(names)})"
            found |= {each.id: f"{title}: {each.shown_name}" for each in held[key]}
        elif names:
            found[key] = f"{title}: {names[0]}"
    people = Member.select(Member.id, Member.name, Member.title).where(Member.incident == incident)
    if everyone:
        here = Resource.present(incident).where(Resource.confirmed_at.is_null(False))
        people = people.where(Member.id << here.select(Resource.holder).order_by())
    else:
        above = [own, *hierarchy.ancestors(own)] if own else []
        teams = Resource.select(Resource.led_by).where(
            Resource.id << [r.team_id for r in above if r.team_id]
        )
        leaders = Resource.select(Resource.holder).where(Resource.id << teams)
        near = {each.holder_id for each in (*above, *lookup.people_of(actor).values())}
        near |= {each.supervisor_id for each in above}
        people = people.where((Member.id << list(filter(None, near))) | (Member.id << leaders))
    with_phones = people.where(Member.name != "", Member.id << Device.select(Device.member))
    for each in with_phones.order_by(Member.name, Member.id):
        found.setdefault(each.id, joined(each.name, self_reported(each.title)))
    return {key: words for key, words in found.items() if not actor.is_(key)}


def reachable(incident: Incident, *named: str) -> list[Grant]:
    """The grants in force to people who have a phone. With no positions `named`, all of them."""
    grants = [each for each in positions.in_force(incident, *named) if each.member.name != PROGRAM]
    ids = [key for each in grants for key in each.member.ids]
    phoned = {each.member_id for each in Device.select(Device.member).where(Device.member << ids)}
    return positions.once_each(each for each in grants if phoned.intersection(each.member.ids))
