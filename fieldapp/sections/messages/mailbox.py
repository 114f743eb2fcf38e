"""Decides who may read each message, what is waiting for a member, and whom they can write to.

A message is addressed to a member's id or to a position. It is released to its recipients at once
or, if it names an approver, when that approver approves it.
"""

from dataclasses import dataclass
from datetime import datetime
from functools import reduce
from operator import or_

from peewee import Case, Expression, ModelSelect

from fieldapp.core.access import positions
from fieldapp.core.access.actor import Actor, confirmed
from fieldapp.core.access.models import Device, Grant, Member
from fieldapp.core.access.permissions import PROGRAM, TITLES, Can, self_reported
from fieldapp.core.cache import memoized
from fieldapp.core.incidents.models import Incident
from fieldapp.desk.answers import joined
from fieldapp.journal import news
from fieldapp.journal.deliveries import receipts
from fieldapp.journal.deliveries.models import Delivery
from fieldapp.resources import actor_cards, hierarchy
from fieldapp.resources.models import Resource
from fieldapp.sections.messages.models import Message

# How many messages a phone stores. Those that are waiting to be read or approved come first.
OFFLINE_LIMIT = 30


def addresses(actor: Actor) -> list[str]:
    """Return every address that reaches the actor: their member ids and their positions."""
    return [*actor.member.ids, *sorted(actor.positions)]


def is_for(actor: Actor, message: Message) -> bool:
    """Return whether the actor is a recipient of a message that has been released.

    Someone who writes to a position that they also hold is not one of its recipients.
    """
    by_position = message.to in actor.positions and not actor.is_(message.author_id)
    return message.released and (actor.is_(message.to) or by_position)


def is_new(actor: Actor, message: Message) -> bool:
    """Return whether the actor has yet to open a message that is for them.

    For someone who was given the position after it was sent, it is new only if nobody has read it.
    """
    unread_ids = message.read_at is None or any(map(actor.is_, message.unread_by.split()))
    return is_for(actor, message) and unread_ids


def may_read(actor: Actor, message: Message) -> bool:
    """Allow the author, the approver, the recipients, and Documentation, which files them all."""
    party = actor.is_(message.author_id) or message.approver in addresses(actor)
    return party or is_for(actor, message) or actor.can(Can.DOCUMENT)


def notify_parties(message: Message) -> None:
    """Make the phones of a message's author, approver and recipients fetch their pages again."""
    parties = [message.author_id, message.approver, message.to if message.released else ""]
    # An address may be a member's id or a position, so the list is passed as both.
    news.notify_members(parties, parties, incident=message.incident)


def select_messages(actor: Actor) -> "ModelSelect[Message]":
    """Return a query for the actor's messages, pending ones first and then the newest."""
    party = (
        (Message.author << actor.member.ids)
        | (Message.approver << addresses(actor))
        | _addressed_to(actor)
    )
    query = Message.select().where(Message.incident == actor.incident, party)
    return query.order_by(Case(None, [(_pending_for(actor), 0)], 1), Message.at.desc(), Message.id)


@memoized
def pending_messages(actor: Actor) -> list[Message]:
    """Return the messages that the actor has yet to read or approve, newest first."""
    # Every page asks this, so skip the query for someone who cannot have had a message: one to them
    # by name would have raised their count of `news`.
    if not (confirmed(actor) and (actor.member.news or actor.member.linked or actor.positions)):
        return []
    query = Message.select(*Message.columns("id author to approver approval"))
    found = query.where(Message.incident == actor.incident, _pending_for(actor))
    return list(found.order_by(Message.at.desc(), Message.id).limit(OFFLINE_LIMIT))


@receipts.register_tracked_records
def unread_ids(actor: Actor) -> list[str]:
    """Return the ids of the messages whose arrival the actor's phone should confirm."""
    return [each.id for each in pending_messages(actor) if is_for(actor, each)]


@receipts.delivered.connect
def _notify_authors(actor: Actor, records: list[str]) -> None:
    """Refresh the authors' pages when their messages have reached a phone."""
    messages = Message.select(Message.author).where(Message.id << records)
    if authors := [each.author_id for each in messages]:
        news.notify_members(authors, incident=actor.incident)


def _addressed_to(actor: Actor) -> Expression:
    """Return the SQL condition that matches `is_for`."""
    by_name = Message.to << actor.member.ids
    by_position = (Message.to << sorted(actor.positions)) & Message.author.not_in(actor.member.ids)
    released = (Message.approver == "") | (Message.approval != {})
    found: Expression = (by_name | by_position) & released
    return found


def _pending_for(actor: Actor) -> Expression:
    """Return the SQL condition for a message that the actor has yet to read or approve."""
    undecided = (Message.approval == {}) & (Message.stopped == "")
    to_approve = (Message.approver << addresses(actor)) & undecided
    unread_ids = reduce(
        or_, map(Message.unread_by.contains, actor.member.ids), Message.read_at.is_null()
    )
    found: Expression = (_addressed_to(actor) & unread_ids) | to_approve
    return found


@dataclass(frozen=True)
class Progress:
    """How far a message has got. `word` goes on its tag, and `tone` is the tag's CSS class."""

    word: str
    tone: str
    detail: str = ""
    at: datetime | None = None


def progress(messages: list[Message]) -> dict[str, Progress]:
    """Return the progress of each message, by its id."""
    arrived = Delivery.select().where(Delivery.record << [each.id for each in messages])
    first_delivered = (
        {each.record: each.at for each in arrived.order_by(Delivery.at.desc())} if messages else {}
    )
    return {each.id: _message_progress(each, first_delivered.get(each.id)) for each in messages}


def _message_progress(message: Message, delivered: datetime | None) -> Progress:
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
    """Return the addresses that the actor is offered, each with its label.

    The positions that someone holds come first. People follow: the actor's own leaders and those
    whom the actor leads or, with `everyone`, all who are on the incident. Only people with a phone
    are listed.
    """
    incident = actor.incident
    own = actor_cards.main_card(actor)
    holders: dict[str, list[Member]] = {}
    for grant in reachable_grants(incident):
        holders.setdefault(grant.position, []).append(grant.member)
    found = {}
    for key, title in TITLES.items():
        names = [each.shown_name for each in holders.get(key, ())]
        if len(names) > 1:
            found[key] = f"{title} (all {len(names)})"
            found |= {each.id: f"{title}: {each.shown_name}" for each in holders[key]}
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
        near = {each.holder_id for each in (*above, *actor_cards.supervised_cards(actor).values())}
        near |= {each.supervisor_id for each in above}
        people = people.where((Member.id << list(filter(None, near))) | (Member.id << leaders))
    with_phones = people.where(Member.name != "", Member.id << Device.select(Device.member))
    for each in with_phones.order_by(Member.name, Member.id):
        found.setdefault(each.id, joined(each.name, self_reported(each.title)))
    return {key: words for key, words in found.items() if not actor.is_(key)}


def reachable_grants(incident: Incident, *named: str) -> list[Grant]:
    """Return the grants in force to people with a phone, for the `named` positions or for all."""
    grants = [each for each in positions.in_force(incident, *named) if each.member.name != PROGRAM]
    ids = [key for each in grants for key in each.member.ids]
    phoned = {each.member_id for each in Device.select(Device.member).where(Device.member << ids)}
    return positions.without_repeats(
        each for each in grants if phoned.intersection(each.member.ids)
    )
