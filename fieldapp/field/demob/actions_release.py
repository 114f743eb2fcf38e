"""Cancelling a check-out, releasing it, and taking either back."""

from datetime import datetime, timedelta

from fieldapp.core import clock
from fieldapp.field.checkin import records
from fieldapp.field.demob import duplicate_warnings, forms, progress
from fieldapp.field.demob.actions import demobilizes, find, knew_last_word, started_by
from fieldapp.field.demob.actions_sign_off import fields_for, show_late_hold, topic
from fieldapp.field.demob.models import Checkout, SignOff
from fieldapp.journal import STAFF, Context, News, Premature, Refused, conflicts, kind, signatures
from fieldapp.journal.context import server_time
from fieldapp.journal.models import Entry
from fieldapp.resources import (
    current_status,
    decisions,
    duplicates,
    hierarchy,
    lookup,
    people,
    settling,
)
from fieldapp.resources.cluster import as_it_came
from fieldapp.resources.models import DecisionKind, Resource

_TICK, _A_MINUTE, _A_DAY = timedelta(microseconds=1), timedelta(minutes=1), timedelta(days=1)
_ENDINGS = ("demob.cancel", "demob.release", "demob.undo")


@kind("demob.cancel", forms.Cancel, write=demobilizes, read=STAFF)
def cancel(context: Context, form: forms.Cancel) -> None:
    checkout = find(context, form)
    if checkout.released_at:
        if knew_last_word(context, checkout) and not context.proven:
            raise Refused("checkout", "They have been released. If that was a mistake, undo it")
        _show_cancelled_too(context, checkout, context.actor.member.shown_name)
    elif not _has_last_word(context, checkout):
        if checkout.open:
            again = conflicts.remedy("Cancel it again", "demob.cancel", **fields_for(checkout))
            _show_overruled(context, checkout, "cancelled", again)
    elif checkout.open:
        checkout.cancelled_at, checkout.cancelled_for = context.entry.made_at, form.reason.data
        checkout.save()


@kind("demob.release", forms.Release, write=demobilizes, read=STAFF, news=News.STAFF)
def release(context: Context, form: forms.Release) -> None:
    """A release that was signed stands against a cancellation that its signer had not seen."""
    checkout = find(context, form)
    at = _time_of_release(context, checkout.card, form.at.data)
    if checkout.released_at:
        _release_again(context, checkout, at)
        return
    cancelled_by = Entry.with_key(checkout.last_word) if checkout.cancelled_at else None
    if checkout.cancelled_at and knew_last_word(context, checkout) and not context.proven:
        raise Refused("checkout", "This check-out was cancelled. Undo that, or start a new one")
    if not _has_last_word(context, checkout) and checkout.open:
        again = conflicts.remedy("Release them again", "demob.release", **fields_for(checkout))
        _show_overruled(context, checkout, "released", again)
        return
    if checkout.cancelled_at:
        _reopen(checkout)
    late_holds = _check_signed(context, checkout)
    seen, record = context.seen(form.version.data), f"221:{checkout.id}"
    content = context.recall("content", progress.as_signed(checkout.card, context.incident, seen))
    checkout.release = signatures.sign(
        context, form.signature.data, record, seen=seen, content=content
    )
    checkout.released_at, checkout.release_remarks = at, form.remarks.data
    checkout.last_word = context.entry.id
    checkout.save()
    _let_go(context, checkout)
    for hold in late_holds:
        show_late_hold(context, checkout, hold)
    if cancelled_by:
        _show_cancelled_too(context, checkout, cancelled_by.author_name)


@kind("demob.undo", forms.Undo, write=demobilizes, read=STAFF)
def undo(context: Context, form: forms.Undo) -> None:
    card = lookup.named(context, form.resource.data)
    context.mark_late(context.incident.closed_at is not None)
    context.after(Entry.subject << _with_its_teams(card), Entry.kind << _ENDINGS)
    start_id = context.recall("checkout", form.checkout.data or _last_ended(card))
    checkout = started_by(card, start_id) if start_id else None
    if start_id and checkout is None:
        context.missing("checkout", start_id, "a check-out of that resource")
    if checkout and not _undo_checkout(context, checkout, form.reason.data):
        return
    if not (checkout or card.released_at):
        raise Premature("resource", f"{card.name} has no cancellation or release to take back")
    if card.released_at:
        _bring_back(context, card, form.reason.data)


def _with_its_teams(card: Resource) -> list[str]:
    return list(hierarchy.with_linked((card, *hierarchy.ancestors(card))))


def _last_ended(card: Resource) -> str:
    """Empty if it was released with its team, or by a file."""
    ended = [each for each in progress.on(card) if not each.open]
    if card.released_at:
        return next((each.start for each in ended if each.released_at), "")
    last = max(ended, key=lambda each: (each.cancelled_at, each.seq), default=None)
    return last.start if last else ""


def _undo_checkout(context: Context, checkout: Checkout, reason: str) -> bool:
    """Whether it took a cancellation or a release back."""
    card, was = checkout.card, "release" if checkout.released_at else "cancellation"
    if checkout.open:
        # Two people may each have put the same mistake right.
        allowed = checkout.undone and not knew_last_word(context, checkout)
        context.require(allowed, "checkout", "This check-out is open, so there is nothing to undo")
        _has_last_word(context, checkout)
        return False
    if checkout.cancelled_at:
        other = progress.latest(card)
        free = not (card.gone or (other and other.open))
        context.require(
            free,
            "checkout",
            f"{card.name} has left, or has another check-out. Undo or cancel that first",
        )
    ended = Entry.with_key(checkout.last_word)
    if not _has_last_word(context, checkout):
        text = (
            f"{context.actor.member.shown_name} took back the {was} of {card.label}, but someone "
            "repeated it afterwards. It stands."
        )
        again = conflicts.remedy(f"Undo the {was}", "demob.undo", **fields_for(checkout))
        conflicts.show(context, topic(checkout), card.id, text, again)
        return False
    zone, signer = context.incident.zone, checkout.released_by
    by = signer or (ended and ended.author_name)
    at = clock.show(checkout.released_at or checkout.cancelled_at or context.entry.made_at, zone)
    words = (
        f"The {was} of {at}{f' by {by}' if by else ''} was taken back by "
        f"{context.actor.member.shown_name}, {clock.show(context.entry.made_at, zone)}"
    )
    checkout.undone = [*checkout.undone, f"{words}: {reason}" if reason else words]
    _reopen(checkout)
    if was == "release":
        _cancel_if_cancelled_since(context, checkout)
    return True


def _cancel_if_cancelled_since(context: Context, checkout: Checkout) -> None:
    """A cancellation that was saved after this undoing may have arrived before it."""
    about = (Entry.subject << checkout.card.ids) & (Entry.kind == "demob.cancel")
    for each in Entry.select().where(about).order_by(Entry.seq):
        its = checkout.start in {each.basis.get("checkout"), _answer(each, "checkout")}
        if its and server_time(each) > context.server_time and not context.knew_of(each.seq):
            checkout.cancelled_at, checkout.last_word = each.made_at, each.id
            checkout.cancelled_for = _answer(each, "reason")
            checkout.save()


def _answer(entry: Entry, name: str) -> str:
    """As it was sent, which may be in a list."""
    given = entry.fields.get(name) or ""
    return str(given[0] if isinstance(given, list) else given).strip()


def _reopen(checkout: Checkout) -> None:
    """Answers that came while it was finished now count."""
    checkout.release, checkout.released_at, checkout.release_remarks = None, None, ""
    checkout.cancelled_at, checkout.cancelled_for = None, ""
    checkout.save()
    units = [row.unit.id for row in progress.load_progress(checkout).all_rows]
    SignOff.update(late=False).where(SignOff.unit << units).execute()


def _has_last_word(context: Context, checkout: Checkout) -> bool:
    if not context.prevails(topic(checkout), informed=knew_last_word(context, checkout)):
        return False
    checkout.last_word = context.entry.id
    checkout.save()
    conflicts.end(topic(checkout))
    return True


def _time_of_release(context: Context, card: Resource, typed: datetime | None) -> datetime:
    entry, came = context.entry, min(card.checked_in_at, card.placed_at) - _A_MINUTE
    if context.proven:
        return context.happened(typed or clock.parse_instant(entry.basis.get("released at", "")))
    if typed and typed > max(entry.made_at, entry.received_at) + clock.GRACE:
        raise Refused("at", "Enter a time that has passed. Check the date")
    if typed and typed < came:
        when = clock.show(card.checked_in_at, context.incident.zone)
        raise Refused("at", f"Enter a time after they checked in, {when}. Check the date")
    if typed or came - _A_DAY < entry.made_at < entry.received_at + _A_DAY:
        return context.happened(typed)
    # The phone's clock is days out, and nobody typed its time.
    at = context.recall("released at", context.server_time.isoformat())
    return context.happened(datetime.fromisoformat(at))


def _check_signed(context: Context, checkout: Checkout) -> list[SignOff]:
    """Refuse unless all had signed when it was saved. Gives the holds that were saved after it."""
    card, *parts = lookup.leaving(context, checkout.card)
    so_far = progress.load_progress(checkout)
    context.require(not so_far.unsafe, "resource", f"{so_far.unsafe}. It has to be repaired first")
    holds = [row.hold for row in so_far.outstanding if row.hold]
    late = [each for each in holds if not _came_before(context, each.seq, each.saved_at)]
    if late:
        SignOff.update(late=True).where(SignOff.id << [each.id for each in late]).execute()
        so_far = progress.load_progress(checkout)
    if missing := [row for row in so_far.outstanding if not (row.unsafe and context.proven)]:
        raise Premature("resource", f"Still to sign: {', '.join(r.unit.title for r in missing)}")
    theirs = Checkout.resource << list(hierarchy.with_linked((card, *parts)))
    for other in progress.still_open(context.incident).where(theirs, Checkout.id != checkout.id):
        if _came_before(context, other.seq, server_time(Entry.get_by_id(other.start))):
            which = "other check-out" if other.card == card else "check-out"
            raise Premature("resource", f"Finish or cancel the {which} of {other.card.name} first")
    return late


def _came_before(context: Context, seq: int, saved: datetime) -> bool:
    return saved <= context.server_time or (not context.proven and context.knew_of(seq))


def _release_again(context: Context, checkout: Checkout, at: datetime) -> None:
    """Two people signed it. The first signature to arrive stays, with the earlier of the times."""
    left, informed = checkout.card.left_at, knew_last_word(context, checkout)
    if informed:
        return
    _has_last_word(context, checkout)
    if left and context.server_time < left and not checkout.undone:
        checkout.released_at = at
        checkout.save()
        _let_go(context, checkout)


def _let_go(context: Context, checkout: Checkout) -> None:
    """The release is written on the check-in that it was for. Its parts and duplicates follow."""
    named = Resource.get_by_id(checkout.resource_id)
    came = as_it_came(named)
    card = named.kept if came.expected or people.is_former_leader(named) else named
    card.released_at = checkout.released_at
    card.left_at = max(context.server_time, came.came_at + _TICK)
    card.save()
    settling.settle(context, [card.id])
    duplicate_warnings.show(context, Resource.get_by_id(card.id).kept)


def _bring_back(context: Context, card: Resource, reason: str) -> None:
    """If its team has left without it, it stands alone from now on."""
    for each in Resource.select().where(Resource.id << card.ids):
        if as_it_came(each).released_at:
            each.released_at = each.left_at = None
            each.save()
    for part in (each for each in hierarchy.descendants([card]) if each.imported):
        # A file gives each row its own time of release.
        if as_it_came(part).released_at == card.released_at and not progress.latest(part):
            part.released_at = part.left_at = None
            part.save()
    if context.recall("stays", bool(card.parent_id and card.parent.released_at)):
        records.keep_confirmation(context, card)
        decisions.record(context, DecisionKind.STAY, lookup.meant(context, card))
    settling.settle(context, [card.id])
    current_status.remark(
        context, card, f"Release taken back: {reason}" if reason else "Release taken back"
    )
    duplicates.look_for(card.id, later_too=True)


def _show_cancelled_too(context: Context, checkout: Checkout, by: str) -> None:
    text = (
        f"{by} cancelled the check-out of {checkout.card.label}, and {checkout.released_by} "
        "released it. Neither knew of the other. It stays released."
    )
    back = conflicts.remedy("Undo the release", "demob.undo", **fields_for(checkout))
    conflicts.show(context, topic(checkout), checkout.card.id, text, back)


def _show_overruled(
    context: Context, checkout: Checkout, did: str, again: dict[str, object]
) -> None:
    text = (
        f"{context.actor.member.shown_name} {did} the check-out of {checkout.card.label}, but it "
        "was reopened after they saved that. It stays open."
    )
    conflicts.show(context, topic(checkout), checkout.card.id, text, again)
