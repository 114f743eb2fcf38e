"""The rules for the ICS 213: writing, answering, opening, approving and stopping a message."""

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


def _may_read_entry(actor: Actor, entry: EntryBase) -> bool:
    """Let an entry be read by whoever may read its message, or by Documentation if it has none."""
    message = Message.with_key(entry.id) or Message.with_key(entry.subject)
    return mailbox.may_read(actor, message) if message else actor.can(Can.DOCUMENT)


def _message_kind(name: str, form: type[F]) -> Callable[[Rule[F]], Rule[F]]:
    """Register a rule with the options that every kind of entry about a 213 shares."""
    return kind(
        name,
        form,
        write=confirmed,
        read=_may_read_entry,
        routine=True,
        news=News.CIRCLE,
        paperwork=True,
    )


@_message_kind("message", forms.Write)
def write(context: Context, form: forms.Write) -> None:
    """Send a general message (ICS 213) to a member, or to everyone who holds a position. If it
    names someone else as its approver, it is not delivered until they approve it. Any confirmed
    member may send it.
    """
    to = form.to.data
    approver = form.approver.data
    details = dict[str, object]()
    if approver == forms.MYSELF:
        details = {"approval": _approval_signature(context)}
    elif approver:
        details = {
            "approver": approver,
            "approver_name": _address_name(context, approver, "approver"),
        }
    _create_message(
        context,
        to=to,
        to_name=_address_name(context, to, "to"),
        subject=form.subject.data,
        text=form.text.data,
        **details,
    )


@_message_kind("message.reply", forms.Reply)
def reply(context: Context, form: forms.Reply) -> None:
    """Reply to a general message (ICS 213). The reply goes to the message's author, and the message
    is marked as read. Only a recipient of the message may send it.
    """
    message = _mark_read(context, form.message.data)
    _create_message(
        context,
        to=message.author_id,
        to_name=joined(message.author_name, message.author_title),
        subject=message.subject if message.answers else f"Re: {message.subject}",
        text=form.text.data,
        answers=message.answers or message.id,
    )


@_message_kind("message.read", forms.Read)
def read(context: Context, form: forms.Read) -> None:
    """Record that a recipient has opened a general message (ICS 213), which its author then sees.
    Only a recipient of the message may send it.
    """
    _mark_read(context, form.message.data)


@_message_kind("message.approve", forms.Approve)
def approve(context: Context, form: forms.Approve) -> None:
    """Approve a general message (ICS 213, block 8), which releases it to its recipients. Only the
    member or a holder of the position that the message names as its approver may send it, and not
    once the message has been stopped.

    Of several approvals, the one saved first counts, whatever the order in which they arrive.
    """
    message = _find_for_approver(context, form.message.data)
    context.require(not message.stopped, "message", message.stopped)
    if not message.approval or clock.iso(context.entry.made_at) < message.approval["at"]:
        message.approval = _approval_signature(context)
    _save_and_notify(message)


@_message_kind("message.stop", forms.Stop)
def stop(context: Context, form: forms.Stop) -> None:
    """Decline to approve a general message (ICS 213), so that it is never delivered. Its author
    sees the reason. Only the member or a holder of the position that the message names as its
    approver may send it, and not once the message has been approved.
    """
    message = _find_for_approver(context, form.message.data)
    context.require(not message.released, "message", "It has been approved, and has gone")
    message.stopped = f"{context.actor.member.shown_name} stopped it: {form.reason.data}"
    _save_and_notify(message)


def _create_message(context: Context, **details: object) -> None:
    """Store a message from the entry's author, and tell the phones of those involved.

    For a message to a position, it notes who holds that position now, to track who has yet to read
    it.
    """
    actor = context.actor
    entry = context.entry
    entry.subject = entry.id
    author = {"author_name": actor.member.shown_name, "author_title": actor.title}
    grants = (
        mailbox.reachable_grants(context.incident, str(details["to"]))
        if details["to"] in TITLES
        else []
    )
    holders = context.recall(
        "holders", sorted(grant.member_id for grant in grants if not actor.is_(grant.member_id))
    )
    message = Message.create(
        holders=len(holders) or 1,
        unread_by=" ".join(holders),
        id=entry.id,
        incident=context.incident,
        author=actor.member,
        at=entry.made_at,
        **context.recall("from", author),
        **details,
    )
    mailbox.notify_parties(message)


def _address_name(context: Context, address: str, field: str) -> str:
    """Return the name to show for an address, which is a position or a member's id."""
    if address in TITLES:
        return TITLES[address]
    member = find_member(context, address, field)
    title = Actor.for_member(member).title
    context.require(member.name, field, "That person has not checked in")
    return context.recall(f"name {field}", joined(member.name, title))


def _find_message(context: Context, message_id: str) -> Message:
    message = Message.with_key(message_id)
    if not (message and message.incident_id == context.incident.id):
        context.missing("message", message_id, "a message")
    context.entry.subject = message.id
    return message


def _mark_read(context: Context, message_id: str) -> Message:
    """Mark a message as delivered to the actor and read by them, or refuse if it is not theirs."""
    message = _find_message(context, message_id)
    reader = context.actor.member
    context.require(
        mailbox.is_for(context.actor, message), "message", "That message is not for you"
    )
    message.read_at = min(filter(None, (message.read_at, context.entry.made_at)))
    message.readers = message.readers | {reader.id: context.recall("reader", reader.shown_name)}
    message.unread_by = " ".join(
        each for each in message.unread_by.split() if each not in reader.ids
    )
    receipts.record_delivery(context.actor, [message.id])
    _save_and_notify(message)
    return message


def _find_for_approver(context: Context, message_id: str) -> Message:
    """Return a message, or refuse unless the actor is its approver."""
    message = _find_message(context, message_id)
    if not message.approver:
        raise Refused("message", "That message needs no approval")
    is_approver = message.approver in mailbox.addresses(context.actor)
    context.require(is_approver, "message", f"That is for {message.approver_name} to approve")
    return message


def _save_and_notify(message: Message) -> None:
    message.save()
    mailbox.notify_parties(message)


def _approval_signature(context: Context) -> dict[str, str]:
    """Return the actor's approval in the format of a signature, with no drawn strokes."""
    actor = context.actor
    who = context.recall("signer", {"name": actor.member.shown_name, "title": actor.title})
    return who | {"strokes": "", "at": clock.iso(context.entry.made_at)}
