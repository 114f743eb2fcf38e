from collections.abc import Callable
from datetime import datetime
from typing import TypeVar

from peewee import ModelSelect

from fieldapp import db
from fieldapp.access.actor import Actor, anyone
from fieldapp.access.permissions import Can
from fieldapp.activity import forms, logs
from fieldapp.activity.models import LogLine, Roster, SignedLog
from fieldapp.forms import EntryForm
from fieldapp.journal import Context, News, Refused, kind, signatures
from fieldapp.journal.kinds import Rule
from fieldapp.journal.models import Sent
from fieldapp.resources import events, family, lookup
from fieldapp.resources.models import Resource

F = TypeVar("F", bound=EntryForm)


def collects_logs(actor: Actor) -> bool:
    return actor.can(Can.DOCUMENT) or lookup.is_supervisor(actor)


def may_read(actor: Actor, resource: Resource) -> bool:
    return (
        actor.can(Can.DOCUMENT) or lookup.supervises(actor, resource) or may_keep(actor, resource)
    )


def may_keep(actor: Actor, resource: Resource) -> bool:
    """Their own log, or that of someone with no phone whom they checked in or lead."""
    if lookup.is_own(actor, resource):
        return True
    return resource.holder_id is None and lookup.answers_for(actor, resource)


def _readers(actor: Actor, entry: Sent) -> bool:
    if actor.can(Can.DOCUMENT):
        return True
    resource = lookup.by_id(actor, entry.subject) if entry.subject else lookup.of(entry.author)
    return resource is not None and may_read(actor, resource)


def _of_logs(name: str, form: type[F], *, routine: bool = True) -> Callable[[Rule[F]], Rule[F]]:
    return kind(
        name, form, write=anyone, read=_readers, routine=routine, news=News.CIRCLE, paperwork=True
    )


@_of_logs("log", forms.Line)
def add_line(context: Context, form: forms.Line) -> None:
    # A line never waits for its author's check-in: it joins their log when that arrives.
    unattached = not form.resource.data and lookup.own(context.actor) is None
    resource = None if unattached else _log_of(context, form.resource.data)
    _write(context, resource, context.happened(form.at.data), form.text.data, form.place.data)


@_of_logs("log.correct", forms.Correct)
def correct(context: Context, form: forms.Correct) -> None:
    old = _strike(context, form.line.data, "")
    # The form shows no seconds, so an untouched time must not reorder the minute's lines.
    retimed = form.at.data and form.at.as_values(form.at.data) != form.at.as_values(old.at)
    at = context.happened(form.at.data if retimed else old.at)
    place = form.place.data if "place" in form.given else old.place
    _write(context, old.resource, at, form.text.data, place, replaces=old.id)


@_of_logs("log.strike", forms.Strike)
def strike(context: Context, form: forms.Strike) -> None:
    _strike(context, form.line.data, form.reason.data)


@_of_logs("log.roster", forms.SetRoster)
def set_roster(context: Context, form: forms.SetRoster) -> None:
    resource, at = _log_of(context, form.resource.data), form.period.data or context.entry.made_at
    _mark_if_signed(context, resource, at)
    Roster.create(
        id=context.entry.id,
        resource=resource,
        device_id=context.actor.device_id,
        at=at,
        rows=form.roster.data,
        saved_at=context.server_time,
        seq=context.entry.seq,
    )


@_of_logs("log.sign", forms.Sign, routine=False)
def sign(context: Context, form: forms.Sign) -> None:
    resource = _log_of(context, form.resource.data)
    period = context.incident.schedule.at(form.period.data or context.entry.made_at)
    log, seen = logs.of(context.incident, resource, period), context.seen(form.version.data)
    # The signer saw the page's version, and whatever their own phone had added to it since.
    mine = context.actor.device_id
    covers = [each.entry_id for each in log.changes if each.seq <= seen or each.device_id == mine]
    content = {
        "header": logs.header(resource),
        "roster": log.roster(logs.default_roster(family.parts_in_order(resource), period), covers),
    }
    covers, content = context.recall("covers", covers), context.recall("content", content)
    record = f"214:{resource.id}"
    title = logs.position(resource) if lookup.is_own(context.actor, resource) else ""
    signature = signatures.sign(
        context, form.signature.data, record, seen=seen, content=content, title=title
    )
    SignedLog.create(
        id=context.entry.id,
        resource=resource,
        signature=signature,
        at=period.middle,
        covers=covers,
        seq=context.entry.seq,
    )


@events.claimed.connect
def _attach_early_lines(context: Context, resource: Resource) -> None:
    early = LogLine.resource.is_null() & (LogLine.author == context.actor.member)
    LogLine.update(resource=resource).where(early).execute()


def _log_of(context: Context, resource_id: str) -> Resource:
    resource = lookup.named(context, resource_id)
    allowed = may_keep(context.actor, resource) or context.actor.can(Can.DOCUMENT)
    context.require(allowed, "resource", "That is someone else’s log")
    return resource


def _write(
    context: Context,
    resource: Resource | None,
    at: datetime,
    text: str,
    place: str,
    replaces: str = "",
) -> None:
    _mark_if_signed(context, resource, at)
    entry = context.entry
    LogLine.create(
        id=entry.id,
        resource=resource,
        author=context.actor.member,
        device_id=context.actor.device_id,
        at=at,
        text=text,
        place=place,
        replaces=replaces,
        seq=entry.seq,
        late=entry.late,
        clock_flagged=entry.clock_flagged,
    )
    _count(context, 1)


def _count(context: Context, lines: int) -> None:
    """The incident is saved with the entry."""
    context.incident.log_lines += lines
    context.incident.log_seq = context.entry.seq


def _strike(context: Context, line_id: str, reason: str) -> LogLine:
    line = LogLine.get_or_none(LogLine.id == line_id)
    if line is None or line.author.incident_id != context.incident.id:
        context.missing("line", line_id, "a log line")
    if line.resource_id:
        _log_of(context, line.resource_id)
    elif line.author_id != context.actor.member.id:
        raise Refused("line", "That is someone else’s log")
    _mark_if_signed(context, line.resource, line.at)
    if line.struck_at is None:
        line.struck_at, line.struck_for = context.entry.made_at, reason
        line.struck_by, line.struck_device = (
            context.actor.member.shown_name,
            context.actor.device_id,
        )
        line.struck_entry, line.struck_seq = context.entry.id, context.entry.seq
        line.save()
        _count(context, -1)
    return line


def _mark_if_signed(context: Context, resource: Resource | None, at: datetime) -> None:
    period = context.incident.schedule.at(at)
    # Signing is not routine, so it reloads the actor, and this is forgotten.
    memo, asked = context.actor.memo, (resource and resource.id, period.start, period.end)
    if (_signed, asked) not in memo:
        memo[_signed, asked] = _signed.exists(*asked)
    context.mark_late(context.entry.late or memo[_signed, asked])


@db.prepared
def _signed(resource_id: str, start: datetime, end: datetime) -> "ModelSelect[SignedLog]":
    theirs = SignedLog.select().where(SignedLog.resource == resource_id)
    return theirs.where(SignedLog.at >= start, SignedLog.at < end)
