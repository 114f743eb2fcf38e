"""The rules of the activity log, one for each kind of entry.

`apply` calls a rule with the entry's context and its validated form. The rule writes its rows, or
raises to refuse the entry, in the transaction that stores the entry in the journal.
"""

from collections.abc import Callable
from datetime import datetime
from typing import TypeVar

from peewee import ModelSelect

from fieldapp.core import db
from fieldapp.core.access.actor import anyone
from fieldapp.core.access.permissions import names_a_position
from fieldapp.field.activity import access, forms, logs
from fieldapp.field.activity.access import LogTarget
from fieldapp.field.activity.heading import Heading
from fieldapp.field.activity.models import LogLine, Roster, SignedLog
from fieldapp.forms import EntryForm
from fieldapp.journal import Context, News, Refused, kind, redaction, signatures
from fieldapp.journal.kinds import Rule
from fieldapp.resources import actor_cards, lookup, signals
from fieldapp.resources.models import Resource

F = TypeVar("F", bound=EntryForm)


def _log_kind(name: str, form: type[F], *, routine: bool = True) -> Callable[[Rule[F]], Rule[F]]:
    """Return the `@kind` decorator with the options that all the log's kinds share.

    Any device may send these kinds, so each rule checks whose log it is. They change no card,
    shift, place or setting, and are news only to those whose pages show the resource.
    """
    return kind(
        name,
        form,
        write=anyone,
        read=access.may_read_entry,
        routine=routine,
        news=News.CIRCLE,
        paperwork=True,
    )


@_log_kind("log", forms.Line)
def add_line(context: Context, form: forms.Line) -> None:
    """Add a line to an activity log (ICS 214, block 7). Anyone may write in their own log, even
    before checking in. Whoever checked in or leads someone with no phone may write in that person's
    log, and Documentation may write in any log. A line for a period that has already been signed is
    kept and marked late.
    """
    # A line never waits for its author's check-in. It is stored with no resource, and
    # `_attach_early_lines` gives it one when the check-in arrives.
    unattached = not form.resource.data and actor_cards.main_card(context.actor) is None
    target = None if unattached else access.find_target(context, form.resource.data)
    _create_line(context, target, context.happened(form.at.data), form.text.data, form.place.data)


@_log_kind("log.correct", forms.Correct)
def correct(context: Context, form: forms.Correct) -> None:
    """Correct a line of an activity log. The old line stays, struck through, and a new line
    replaces it. Whoever may add a line to that log may send this.
    """
    old, target = _strike_line(context, form.line.data, "")
    # The form shows no seconds. If the time was not changed, keep the old line's exact time, so
    # that the lines within that minute stay in order.
    retimed = form.at.data and form.at.as_values(form.at.data) != form.at.as_values(old.at)
    at = context.happened(form.at.data if retimed else old.at)
    place = form.place.data if "place" in form.given else old.place
    _create_line(context, target, at, form.text.data, place, replaces=old.id)


@_log_kind("log.strike", forms.Strike)
def strike(context: Context, form: forms.Strike) -> None:
    """Strike a line of an activity log. The line stays, struck through, with who struck it, when
    and why. Whoever may add a line to that log may send this.
    """
    _strike_line(context, form.line.data, form.reason.data)


@_log_kind("log.roster", forms.SetRoster)
def set_roster(context: Context, form: forms.SetRoster) -> None:
    """Set the resources assigned (ICS 214, block 6) in one period's log, in place of the list that
    comes from check-in. The roster that was saved last counts. Whoever may add a line to that log
    may send this, once its owner has checked in.
    """
    target = access.find_target(context, form.resource.data)
    at = form.period.data or context.entry.made_at
    _mark_late_if_signed(context, target, at)
    Roster.create(
        id=context.entry.id,
        keeper=target.person,
        resource=target.check_in,
        device_id=context.actor.device_id,
        at=at,
        rows=form.roster.data,
        saved_at=context.server_time,
        seq=context.entry.seq,
    )


@_log_kind("log.sign", forms.Sign, routine=False)
def sign(context: Context, form: forms.Sign) -> None:
    """Sign one period's activity log (ICS 214, block 8), which hands it in to the supervisor and to
    Documentation. The signature covers only what the signer had seen, and a later change marks the
    log as amended. Whoever may add a line to that log may send this, once its owner has checked in.
    """
    person, resource, check_in = access.find_target(context, form.resource.data)
    period = context.incident.schedule.at(form.period.data or context.entry.made_at)
    log = logs.load_log(context.incident, resource, period)
    seen = context.seen(form.version.data)
    # The signer saw the page's version, and whatever their own phone had added to it since.
    device_id = context.actor.device_id
    covers = [
        each.entry_id for each in log.changes if each.seq <= seen or each.device_id == device_id
    ]
    heading = Heading(resource)
    content = {
        "header": heading.header(period),
        "roster": log.roster(heading.roster(period), covers),
    }
    # After a restore, the signature must cover what it first did, whatever has come back so far.
    covers = context.recall("covers", covers)
    content = context.recall("content", content)
    record = f"214:{check_in}"
    position = heading.position(period)
    # Someone signing their own log signs with its position as their title, unless that names a
    # position which has to be granted. With no title, `signatures.sign` uses the actor's own.
    title = position if context.actor.is_(person.id) and not names_a_position(position) else ""
    signature = signatures.sign(
        context, form.signature.data, record, seen=seen, content=content, title=title
    )
    SignedLog.create(
        id=context.entry.id,
        keeper=person,
        resource=check_in,
        signature=signature,
        at=period.middle,
        covers=covers,
        seq=context.entry.seq,
    )


@signals.claimed.connect
def _attach_early_lines(context: Context, resource: Resource) -> None:
    """Give a new check-in the lines that its author wrote before it, and name them as author."""
    early = LogLine.resource.is_null() & (LogLine.keeper == context.actor.member)
    LogLine.update(resource=resource).where(early).execute()
    LogLine.update(signed_as=context.actor.member.name).where(
        LogLine.keeper == context.actor.member,
        LogLine.author == context.actor.member,
        LogLine.signed_as == "",
    ).execute()


def _create_line(
    context: Context,
    target: LogTarget | None,
    at: datetime,
    text: str,
    place: str,
    replaces: str = "",
) -> None:
    """Store the entry as a line. With no `target`, its author has not checked in yet."""
    _mark_late_if_signed(context, target, at)
    entry = context.entry
    LogLine.create(
        id=entry.id,
        keeper=target.person if target else context.actor.member,
        resource=target.check_in if target else None,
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
        redaction=redaction.find_notice(context.incident, entry.id, replaces),
    )
    _update_line_count(context, 1)


def _update_line_count(context: Context, change: int) -> None:
    """Adjust the incident's count of log lines. `apply` saves the incident with the entry."""
    context.incident.log_lines += change
    context.incident.log_seq = context.entry.seq


def _strike_line(context: Context, line_id: str, reason: str) -> tuple[LogLine, LogTarget | None]:
    """Strike a line if it is not struck yet, and return the line and the log that it is in.

    The log is None for a line written before check-in, which only its author may strike.
    """
    line = LogLine.get_or_none(LogLine.id == line_id)
    if line is None or line.keeper.incident_id != context.incident.id:
        context.missing("line", line_id, "a log line")
    target = None
    if line.resource_id:
        card = lookup.resolve_checked_in_card(context, line.resource_id)
        target = access.require_write_access(context, line.keeper, card, "resource")
        # A correction belongs to the same check-in as the line that it replaces.
        target = target._replace(check_in=line.resource_id)
    elif not context.actor.is_(line.keeper_id):
        raise Refused("line", "That is someone else’s log")
    _mark_late_if_signed(context, target, line.at)
    if line.struck_at is None:
        line.struck_at = context.entry.made_at
        line.struck_for = reason
        line.struck_by = context.actor.member.shown_name
        line.struck_device = context.actor.device_id
        line.struck_entry = context.entry.id
        line.struck_seq = context.entry.seq
        line.save()
        _update_line_count(context, -1)
    return line, target


def _mark_late_if_signed(context: Context, target: LogTarget | None, at: datetime) -> None:
    """Mark the entry late if the target's log for the period that contains `at` is signed."""
    if target is None:
        return
    period = context.incident.schedule.at(at)
    card = target.card
    # The answer is cached on the actor between the entries of one sync. `log.sign` is registered
    # with `routine=False`, so signing reloads the actor and drops the cached answer.
    memo = context.actor.memo
    memo_key = (_signatures_between, card.id, target.person.id, period)
    if memo_key not in memo:
        signed_in_any_stay = any(
            _signatures_between.exists(key, period.start, period.end) for key in target.person.ids
        )
        memo[memo_key] = bool(
            signed_in_any_stay and logs.load_log(context.incident, card, period).signed
        )
    context.mark_late(context.entry.late or memo[memo_key])


@db.prepared
def _signatures_between(keeper_id: str, start: datetime, end: datetime) -> "ModelSelect[SignedLog]":
    signed = SignedLog.select().where(SignedLog.keeper == keeper_id)
    return signed.where(SignedLog.at >= start, SignedLog.at < end)
