from collections.abc import Callable
from typing import TypeVar

from fieldapp.core import clock
from fieldapp.core.access.actor import Actor, confirmed
from fieldapp.core.access.permissions import TITLES, Can
from fieldapp.desk.answers import joined
from fieldapp.forms import EntryForm
from fieldapp.journal import Context, News, Refused, kind
from fieldapp.journal.deliveries import receipts
from fieldapp.journal.kinds import Rule
from fieldapp.journal.members import find_member
from fieldapp.journal.models import EntryBase
from fieldapp.sections.messages import forms, mailbox
from fieldapp.sections.messages.models import Message

F = TypeVar("F", bound=EntryForm)


def _readers(actor: Actor, entry: EntryBase) -> bool:
    message = Message.with_key(entry.id) or Message.with_key(entry.subject)
    return mailbox.may_read(actor, message) if message else actor.can(Can.DOCUMENT)


def _of_messages(name: str, form: type[F]) -> Callable[[Rule[F]], Rule[F]]:
    return kind(
        name, form, write=confirmed, read=_readers, routine=True, news=News.CIRCLE, paperwork=True
    )


@_of_messages("message", forms.Write)
def write(context: Context, form: forms.Write) -> None:
    to, approver, details = form.to.data, form.approver.data, dict[str, object]()
    if approver == forms.MYSELF:
        details = {"approval": _mark(context)}
    elif approver:
        details = {"approver": approver, "approver_name": _named(context, approver, "approver")}
    _create(
        context,
        to=to,
        to_name=_named(context, to, "to"),
        subject=form.subject.data,
        text=form.text.data,
        **details,
    )


@_of_messages("message.reply", forms.Reply)
def reply(context: Context, form: forms.Reply) -> None:
    message = _received(context, form.message.data)
    _create(
        context,
        to=message.author_id,
        to_name=joined(message.author_name, message.author_title),
        subject=message.subject if message.answers else f"Re: {message.subject}",
        text=form.text.data,
        answers=message.answers or message.id,
    )


@_of_messages("message.read", forms.Read)
def read(context: Context, form: forms.Read) -> None:
    _received(context, form.message.data)


@_of_messages("message.approve", forms.Approve)
def approve(context: Context, form: forms.Approve) -> None:
    message = _to_decide(context, form.message.data)
    context.require(not message.stopped, "message", message.stopped)
    if not message.approval or clock.iso(context.entry.made_at) < message.approval["at"]:
        message.approval = _mark(context)
    _save(message)


@_of_messages("message.stop", forms.Stop)
def stop(context: Context, form: forms.Stop) -> None:
    message = _to_decide(context, form.message.data)
    context.require(not message.released, "message", "It has been approved, and has gone")
    message.stopped = f"{context.actor.member.shown_name} stopped it: {form.reason.data}"
    _save(message)


def _create(context: Context, **details: object) -> None:
    actor, entry = context.actor, context.entry
    entry.subject = entry.id
    who = {"author_name": actor.member.shown_name, "author_title": actor.title}
    holding = (
        mailbox.reachable(context.incident, str(details["to"])) if details["to"] in TITLES else []
    )
    holders = context.recall(
        "holders", sorted(e.member_id for e in holding if not actor.is_(e.member_id))
    )
    made = Message.create(
        holders=len(holders) or 1,
        unread_by=" ".join(holders),
        id=entry.id,
        incident=context.incident,
        author=actor.member,
        at=entry.made_at,
        **context.recall("from", who),
        **details,
    )
    mailbox.tell(made)


def _named(context: Context, address: str, field: str) -> str:
    if address in TITLES:
        return TITLES[address]
    member = find_member(context, address, field)
    title = Actor.for_member(member).title
    context.require(member.name, field, "That person has not checked in")
    return context.recall(f"name {field}", joined(member.name, title))


def _find(context: Context, message_id: str) -> Message:
    message = Message.with_key(message_id)
    if not (message and message.incident_id == context.incident.id):
        context.missing("message", message_id, "a message")
    context.entry.subject = message.id
    return message


def _received(context: Context, message_id: str) -> Message:
    message, reader = _find(context, message_id), context.actor.member
    context.require(
        mailbox.is_for(context.actor, message), "message", "That message is not for you"
    )
    message.read_at = min(filter(None, (message.read_at, context.entry.made_at)))
    message.readers = message.readers | {reader.id: context.recall("reader", reader.shown_name)}
    message.unread_by = " ".join(
        each for each in message.unread_by.split() if each not in reader.ids
    )
    receipts.record(context.actor, [message.id])
    _save(message)
    return message


def _to_decide(context: Context, message_id: str) -> Message:
    message = _find(context, message_id)
    if not message.approver:
        raise Refused("message", "That message needs no approval")
    theirs = message.approver in mailbox.addresses(context.actor)
    context.require(theirs, "message", f"That is for {message.approver_name} to approve")
    return message


def _save(message: Message) -> None:
    message.save()
    mailbox.tell(message)


def _mark(context: Context) -> dict[str, str]:
    actor = context.actor
    who = context.recall("signer", {"name": actor.member.shown_name, "title": actor.title})
    return who | {"strokes": "", "at": clock.iso(context.entry.made_at)}
