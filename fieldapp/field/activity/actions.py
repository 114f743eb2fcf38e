from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple, TypeVar

from peewee import ModelSelect

from fieldapp.core import db
from fieldapp.core.access.actor import Actor, anyone
from fieldapp.core.access.models import Member
from fieldapp.core.access.permissions import Can, names_a_position
from fieldapp.field.activity import forms, logs
from fieldapp.field.activity.heading import Heading
from fieldapp.field.activity.models import LogLine, Roster, SignedLog
from fieldapp.forms import EntryForm
from fieldapp.journal import Context, News, Refused, kind, signatures
from fieldapp.journal.kinds import Rule
from fieldapp.journal.models import EntryBase
from fieldapp.resources import holders, lookup, people, signals
from fieldapp.resources.models import Resource

F = TypeVar("F", bound=EntryForm)


class _Whose(NamedTuple):
    keeper: Member
    # The card that they have, and the id of their check-in on it.
    card: Resource
    check_in: str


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
    return lookup.answers_for(actor, resource) and not people.has_phone(resource.holder_id)


def earlier_terms(actor: Actor, unit: Resource) -> list[holders.Term]:
    """Of those who led it before its present leader, and whose logs the actor may read."""
    others = (each for each in holders.terms_at(unit) if each.leader.id != unit.handed_to)
    return [each for each in others if may_read(actor, each.leader)]


def _readers(actor: Actor, entry: EntryBase) -> bool:
    if actor.can(Can.DOCUMENT):
        return True
    resource = (
        lookup.by_id(actor, entry.subject) if entry.subject else lookup.find_card_of(entry.author)
    )
    if resource and (resource.handed_to or resource.linked):
        keeper = _keeper_of(entry)
        resource = holders.card_of(keeper, resource)
    return resource is not None and may_read(actor, resource)


def _keeper_of(entry: EntryBase) -> Member:
    named = [entry.id, str(entry.fields.get("line", ""))]
    rows = (
        row
        for model in (LogLine, Roster, SignedLog)
        for row in model.select().where(model.id << named)
    )
    keeper: Member = next((row.keeper for row in rows), entry.author)
    return keeper


def _of_logs(name: str, form: type[F], *, routine: bool = True) -> Callable[[Rule[F]], Rule[F]]:
    return kind(
        name, form, write=anyone, read=_readers, routine=routine, news=News.CIRCLE, paperwork=True
    )


@_of_logs("log", forms.Line)
def add_line(context: Context, form: forms.Line) -> None:
    # A line never waits for its author's check-in: it joins their log when that arrives.
    unattached = not form.resource.data and lookup.own(context.actor) is None
    whose = None if unattached else _log_of(context, form.resource.data)
    _write(context, whose, context.happened(form.at.data), form.text.data, form.place.data)


@_of_logs("log.correct", forms.Correct)
def correct(context: Context, form: forms.Correct) -> None:
    old, whose = _strike(context, form.line.data, "")
    # The form shows no seconds, so an untouched time must not reorder the minute's lines.
    retimed = form.at.data and form.at.as_values(form.at.data) != form.at.as_values(old.at)
    at = context.happened(form.at.data if retimed else old.at)
    place = form.place.data if "place" in form.given else old.place
    _write(context, whose, at, form.text.data, place, replaces=old.id)


@_of_logs("log.strike", forms.Strike)
def strike(context: Context, form: forms.Strike) -> None:
    _strike(context, form.line.data, form.reason.data)


@_of_logs("log.roster", forms.SetRoster)
def set_roster(context: Context, form: forms.SetRoster) -> None:
    whose, at = _log_of(context, form.resource.data), form.period.data or context.entry.made_at
    _mark_if_signed(context, whose, at)
    Roster.create(
        id=context.entry.id,
        keeper=whose.keeper,
        resource=whose.check_in,
        device_id=context.actor.device_id,
        at=at,
        rows=form.roster.data,
        saved_at=context.server_time,
        seq=context.entry.seq,
    )


@_of_logs("log.sign", forms.Sign, routine=False)
def sign(context: Context, form: forms.Sign) -> None:
    keeper, resource, check_in = _log_of(context, form.resource.data)
    period = context.incident.schedule.at(form.period.data or context.entry.made_at)
    log, seen = logs.load_log(context.incident, resource, period), context.seen(form.version.data)
    # The signer saw the page's version, and whatever their own phone had added to it since.
    mine = context.actor.device_id
    covers = [each.entry_id for each in log.changes if each.seq <= seen or each.device_id == mine]
    heading = Heading(resource)
    content = {
        "header": heading.header(period),
        "roster": log.roster(heading.roster(period), covers),
    }
    covers, content = context.recall("covers", covers), context.recall("content", content)
    record, said = f"214:{check_in}", heading.position(period)
    title = said if context.actor.is_(keeper.id) and not names_a_position(said) else ""
    signature = signatures.sign(
        context, form.signature.data, record, seen=seen, content=content, title=title
    )
    SignedLog.create(
        id=context.entry.id,
        keeper=keeper,
        resource=check_in,
        signature=signature,
        at=period.middle,
        covers=covers,
        seq=context.entry.seq,
    )


@signals.claimed.connect
def _attach_early_lines(context: Context, resource: Resource) -> None:
    early = LogLine.resource.is_null() & (LogLine.keeper == context.actor.member)
    LogLine.update(resource=resource).where(early).execute()
    LogLine.update(signed_as=context.actor.member.name).where(
        LogLine.keeper == context.actor.member,
        LogLine.author == context.actor.member,
        LogLine.signed_as == "",
    ).execute()


def _log_of(context: Context, resource_id: str) -> _Whose:
    """That of the person whom the author knew to be on the card, or by default their own."""
    actor, card = context.actor, lookup.named(context, resource_id)
    if not resource_id:
        return _Whose(actor.member, card, lookup.meant(context, card))
    check_in = holders.check_in_of(context, card)
    keeper = holders.person_on(context, check_in)
    return _allowed(context, actor.member if actor.is_(keeper.id) else keeper, card, "resource")


def _allowed(context: Context, keeper: Member, named: Resource, field: str) -> _Whose:
    actor, card = context.actor, holders.card_of(keeper, named)
    if card != named:
        lookup.about(context, card)
    allowed = actor.is_(keeper.id) or actor.can(Can.DOCUMENT) or _kept_for(context, keeper, card)
    context.require(allowed, field, "That is someone else’s log")
    return _Whose(keeper, card, lookup.meant(context, card))


def _kept_for(context: Context, keeper: Member, card: Resource) -> bool:
    """They have no phone, or had none as far as the author knew."""
    if people.has_phone(keeper.id) or not lookup.answers_for(context.actor, card):
        return False
    merged = Resource.select().where(Resource.merged_into == card.id)
    unknown = (each for each in merged if not context.knew_of(each.merged_seq))
    return not people.has_phone(card.holder_id) or any(unknown)


def _write(
    context: Context, whose: _Whose | None, at: datetime, text: str, place: str, replaces: str = ""
) -> None:
    _mark_if_signed(context, whose, at)
    entry = context.entry
    LogLine.create(
        id=entry.id,
        keeper=whose.keeper if whose else context.actor.member,
        resource=whose.check_in if whose else None,
        author=context.actor.member,
        signed_as=entry.basis["name"],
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


def _strike(context: Context, line_id: str, reason: str) -> tuple[LogLine, _Whose | None]:
    line = LogLine.get_or_none(LogLine.id == line_id)
    if line is None or line.keeper.incident_id != context.incident.id:
        context.missing("line", line_id, "a log line")
    whose = None
    if line.resource_id:
        card = lookup.named(context, line.resource_id)
        whose = _allowed(context, line.keeper, card, "resource")._replace(check_in=line.resource_id)
    elif not context.actor.is_(line.keeper_id):
        raise Refused("line", "That is someone else’s log")
    _mark_if_signed(context, whose, line.at)
    if line.struck_at is None:
        line.struck_at, line.struck_for = context.entry.made_at, reason
        line.struck_by, line.struck_device = (
            context.actor.member.shown_name,
            context.actor.device_id,
        )
        line.struck_entry, line.struck_seq = context.entry.id, context.entry.seq
        line.save()
        _count(context, -1)
    return line, whose


def _mark_if_signed(context: Context, whose: _Whose | None, at: datetime) -> None:
    if whose is None:
        return
    period, card = context.incident.schedule.at(at), whose.card
    # Signing is not routine, so it reloads the actor, and this is forgotten.
    memo, asked = context.actor.memo, (_signed, card.id, whose.keeper.id, period)
    if asked not in memo:
        any_stay = any(_signed.exists(key, period.start, period.end) for key in whose.keeper.ids)
        memo[asked] = bool(any_stay and logs.load_log(context.incident, card, period).signed)
    context.mark_late(context.entry.late or memo[asked])


@db.prepared
def _signed(keeper_id: str, start: datetime, end: datetime) -> "ModelSelect[SignedLog]":
    theirs = SignedLog.select().where(SignedLog.keeper == keeper_id)
    return theirs.where(SignedLog.at >= start, SignedLog.at < end)
