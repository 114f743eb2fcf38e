"""The rules for releasing a check-out, cancelling it, and undoing either.

Two people may act on one check-out without knowing of each other. The entry that was saved last
decides, except that a signed release outranks a cancellation. Staff are shown a conflict, with a
one-tap remedy, for the entry that lost.
"""

from datetime import datetime, timedelta

from fieldapp.core import clock
from fieldapp.field.checkin import records
from fieldapp.field.demob import duplicate_warnings, forms, progress
from fieldapp.field.demob.actions import (
    demobilizes,
    find_checkout,
    find_checkout_by_start,
    knew_last_outcome,
)
from fieldapp.field.demob.actions_sign_off import checkout_fields, checkout_key, flag_late_hold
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
from fieldapp.resources.cluster import with_own_values
from fieldapp.resources.models import DecisionKind, Resource

_MICROSECOND = timedelta(microseconds=1)
_A_MINUTE = timedelta(minutes=1)
_A_DAY = timedelta(days=1)
_OUTCOME_KINDS = (
    "demob.cancel",
    "demob.release",
    "demob.undo",
    "demob.release_now",
    "demob.recall",
)


@kind("demob.cancel", forms.Cancel, write=demobilizes, read=STAFF)
def cancel(context: Context, form: forms.Cancel) -> None:
    """Cancel a check-out. The resource stays on the incident, and `demob.undo` reopens the
    check-out with its sign-offs. Demob may send this.
    """
    checkout = find_checkout(context, form)
    if checkout.released_at:
        if knew_last_outcome(context, checkout) and not context.proven:
            raise Refused("checkout", "They have been released. If that was a mistake, undo it")
        _flag_cancelled_and_released(context, checkout, context.actor.member.shown_name)
    elif not claim_outcome(context, checkout):
        if checkout.open:
            remedy = conflicts.remedy(
                "Cancel it again", "demob.cancel", **checkout_fields(checkout)
            )
            _flag_overruled(context, checkout, "cancelled", remedy)
    elif checkout.open:
        checkout.cancelled_at, checkout.cancelled_for = context.entry.made_at, form.reason.data
        checkout.save()


@kind("demob.release", forms.Release, write=demobilizes, read=STAFF, news=News.STAFF)
def release(context: Context, form: forms.Release) -> None:
    """Sign a check-out (ICS 221) as Demobilization Leader, which releases the resource and its
    parts from the incident. Every ticked unit must have signed, no vehicle may be held for repairs,
    and no part may have a check-out of its own still open. A release outranks a cancellation that
    its signer had not seen. Demob may send this.
    """
    checkout = find_checkout(context, form)
    at = time_of_release(context, checkout.card, form.at.data)
    if checkout.released_at:
        release_again(context, checkout, at)
        return
    cancelled_by = Entry.with_key(checkout.last_word) if checkout.cancelled_at else None
    if checkout.cancelled_at and knew_last_outcome(context, checkout) and not context.proven:
        raise Refused("checkout", "This check-out was cancelled. Undo that, or start a new one")
    if not claim_outcome(context, checkout) and checkout.open:
        remedy = conflicts.remedy(
            "Release them again", "demob.release", **checkout_fields(checkout)
        )
        _flag_overruled(context, checkout, "released", remedy)
        return
    if checkout.cancelled_at:
        _reopen(checkout)
    late_holds = _require_all_signed(context, checkout)
    seen = context.seen(form.version.data)
    record = f"221:{checkout.id}"
    content = context.recall(
        "content", progress.content_to_sign(checkout.card, context.incident, seen)
    )
    checkout.release = signatures.sign(
        context, form.signature.data, record, seen=seen, content=content
    )
    checkout.released_at, checkout.release_remarks = at, form.remarks.data
    checkout.last_word = context.entry.id
    checkout.save()
    release_card(context, checkout)
    for hold in late_holds:
        flag_late_hold(context, checkout, hold)
    if cancelled_by:
        _flag_cancelled_and_released(context, checkout, cancelled_by.author_name)


@kind("demob.undo", forms.Undo, write=demobilizes, read=STAFF)
def undo(context: Context, form: forms.Undo) -> None:
    """Take back a resource's latest release or cancellation. The resource is on the incident again,
    and its check-out is open with the sign-offs that it had. This also brings back a resource that
    was released with its team or by an imported file. Demob may send this.
    """
    card = lookup.resolve_checked_in_card(context, form.resource.data)
    context.mark_late(context.incident.closed_at is not None)
    context.after(Entry.subject << _check_in_ids_with_teams(card), Entry.kind << _OUTCOME_KINDS)
    start_id = context.recall("checkout", form.checkout.data or _start_of_last_ended(card))
    checkout = find_checkout_by_start(card, start_id) if start_id else None
    if start_id and checkout is None:
        context.missing("checkout", start_id, "a check-out of that resource")
    if checkout and not undo_checkout(context, checkout, form.reason.data):
        return
    if not (checkout or card.released_at):
        raise Premature("resource", f"{card.name} has no cancellation or release to take back")
    if card.released_at:
        undo_card_release(context, card, form.reason.data)


def _check_in_ids_with_teams(card: Resource) -> list[str]:
    """Return the ids of all the check-ins on a card and on the teams above it."""
    return list(hierarchy.card_ids_by_check_in((card, *hierarchy.ancestors(card))))


def _start_of_last_ended(card: Resource) -> str:
    """Return the id of the entry that started the card's last released or cancelled check-out.

    It is empty if there is none, as when the card was released with its team or by an imported
    file.
    """
    ended = [each for each in progress.checkouts_of(card) if not each.open]
    if card.released_at:
        return next((each.start for each in ended if each.released_at), "")
    last = max(ended, key=lambda each: (each.cancelled_at, each.seq), default=None)
    return last.start if last else ""


def undo_checkout(context: Context, checkout: Checkout, reason: str) -> bool:
    """Reopen a released or cancelled check-out, and return whether this entry reopened it."""
    card = checkout.card
    outcome = "release" if checkout.released_at else "cancellation"
    if checkout.open or (checkout.direct and checkout.cancelled_at):
        # Two people may each have undone the same mistake. The second is not refused.
        allowed = checkout.undone and not knew_last_outcome(context, checkout)
        state = "open" if checkout.open else "undone already"
        context.require(
            allowed, "checkout", f"This check-out is {state}, so there is nothing to undo"
        )
        claim_outcome(context, checkout)
        return False
    if checkout.cancelled_at:
        other = progress.latest_checkout(card)
        free = not (card.gone or (other and other.open))
        context.require(
            free,
            "checkout",
            f"{card.name} has left, or has another check-out. Undo or cancel that first",
        )
    ended = Entry.with_key(checkout.last_word)
    if not claim_outcome(context, checkout):
        text = (
            f"{context.actor.member.shown_name} took back the {outcome} of {card.label}, but "
            "someone repeated it afterwards. It stands."
        )
        remedy = conflicts.remedy(f"Undo the {outcome}", "demob.undo", **checkout_fields(checkout))
        conflicts.record_conflict(context, checkout_key(checkout), card.id, text, remedy)
        return False
    zone, signer = context.incident.zone, checkout.released_by
    by = signer or (ended and ended.author_name)
    at = clock.show(checkout.released_at or checkout.cancelled_at or context.entry.made_at, zone)
    words = (
        f"The {outcome} of {at}{f' by {by}' if by else ''} was taken back by "
        f"{context.actor.member.shown_name}, {clock.show(context.entry.made_at, zone)}"
    )
    checkout.undone = [*checkout.undone, f"{words}: {reason}" if reason else words]
    _reopen(checkout)
    if checkout.direct:
        # Nobody had started this check-out, so it does not stay open.
        checkout.cancelled_at = context.entry.made_at
        checkout.save()
    elif outcome == "release":
        _cancel_if_cancelled_since(context, checkout)
    return True


def _cancel_if_cancelled_since(context: Context, checkout: Checkout) -> None:
    """Apply a cancellation that was saved after this undo, but arrived before it.

    It had no effect when it arrived, because the check-out was still released.
    """
    about = (Entry.subject << checkout.card.ids) & (Entry.kind == "demob.cancel")
    for each in Entry.select().where(about).order_by(Entry.seq):
        is_for_checkout = checkout.start in {
            each.basis.get("checkout"),
            sent_value(each, "checkout"),
        }
        if (
            is_for_checkout
            and server_time(each) > context.server_time
            and not context.knew_of(each.seq)
        ):
            checkout.cancelled_at, checkout.last_word = each.made_at, each.id
            checkout.cancelled_for = sent_value(each, "reason")
            checkout.save()


def sent_value(entry: Entry, name: str) -> str:
    """Return a field of a stored entry as text. It may have been sent as a list."""
    given = entry.fields.get(name) or ""
    return str(given[0] if isinstance(given, list) else given).strip()


def _reopen(checkout: Checkout) -> None:
    """Clear a check-out's release or cancellation. Answers that were marked late now count."""
    checkout.release, checkout.released_at, checkout.release_remarks = None, None, ""
    checkout.cancelled_at, checkout.cancelled_for = None, ""
    checkout.save()
    units = [row.unit.id for row in progress.load_progress(checkout).all_rows]
    SignOff.update(late=False).where(SignOff.unit << units).execute()


def claim_outcome(context: Context, checkout: Checkout) -> bool:
    """Record this entry as the one that decides the check-out, and return whether it does.

    It does not if an entry that its author had not seen was saved later.
    """
    if not context.prevails(checkout_key(checkout), informed=knew_last_outcome(context, checkout)):
        return False
    checkout.last_word = context.entry.id
    checkout.save()
    conflicts.end_conflicts(checkout_key(checkout))
    return True


def time_of_release(context: Context, card: Resource, typed: datetime | None) -> datetime:
    """Set and return the time of the release. Refuse one in the future or before the check-in."""
    entry = context.entry
    came = min(card.checked_in_at, card.placed_at) - _A_MINUTE
    if context.proven:
        return context.happened(typed or clock.parse_instant(entry.basis.get("released at", "")))
    if typed and typed > max(entry.made_at, entry.received_at) + clock.GRACE:
        raise Refused("at", "Enter a time that has passed. Check the date")
    if typed and typed < came:
        when = clock.show(card.checked_in_at, context.incident.zone)
        raise Refused("at", f"Enter a time after they checked in, {when}. Check the date")
    if typed or came - _A_DAY < entry.made_at < entry.received_at + _A_DAY:
        return context.happened(typed)
    # Nobody typed a time and the phone's clock is days out, so use the server's clock.
    at = context.recall("released at", context.server_time.isoformat())
    return context.happened(datetime.fromisoformat(at))


def _require_all_signed(context: Context, checkout: Checkout) -> list[SignOff]:
    """Refuse a release unless the resource was free to go when the release was saved.

    Return the holds that were saved after it. They are marked late, and do not stop the release.
    """
    # After a restore, the undoing of an earlier direct release must not come after this release.
    undoings = [
        each.last_word for each in progress.checkouts_of(checkout.card).where(Checkout.direct)
    ]
    card, *parts = lookup.cards_leaving_with(context, checkout.card, undoings)
    found = progress.load_progress(checkout)
    context.require(not found.unsafe, "resource", f"{found.unsafe}. It has to be repaired first")
    holds = [row.hold for row in found.outstanding if row.hold]
    late = [each for each in holds if not _came_before(context, each.seq, each.saved_at)]
    if late:
        SignOff.update(late=True).where(SignOff.id << [each.id for each in late]).execute()
        found = progress.load_progress(checkout)
    if missing := [row for row in found.outstanding if not (row.unsafe and context.proven)]:
        raise Premature("resource", f"Still to sign: {', '.join(r.unit.title for r in missing)}")
    of_card_or_parts = Checkout.resource << list(hierarchy.card_ids_by_check_in((card, *parts)))
    for other in progress.still_open(context.incident).where(
        of_card_or_parts, Checkout.id != checkout.id
    ):
        if _came_before(context, other.seq, server_time(Entry.get_by_id(other.start))):
            which = "other check-out" if other.card == card else "check-out"
            raise Premature("resource", f"Finish or cancel the {which} of {other.card.name} first")
    return late


def _came_before(context: Context, seq: int, saved: datetime) -> bool:
    """Return whether another entry was saved before this one, or was known to its author."""
    return saved <= context.server_time or (not context.proven and context.knew_of(seq))


def release_again(context: Context, checkout: Checkout, at: datetime) -> None:
    """Handle a second release of one check-out, by someone who did not know of the first.

    The first signature to arrive stays, with the time from the release that was saved first.
    """
    left = checkout.card.left_at
    informed = knew_last_outcome(context, checkout)
    if informed:
        return
    claim_outcome(context, checkout)
    if left and context.server_time < left and not checkout.undone:
        checkout.released_at = at
        checkout.save()
        release_card(context, checkout)


def release_card(context: Context, checkout: Checkout, saved: datetime | None = None) -> None:
    """Write the release on the check-in that was checked out. Its parts and duplicates follow.

    `saved` is when the release was saved, if it is another entry's.
    """
    named = Resource.get_by_id(checkout.resource_id)
    came = with_own_values(named)
    card = named.kept if came.expected or people.is_former_leader(named) else named
    card.released_at = checkout.released_at
    card.left_at = max(saved or context.server_time, came.came_at + _MICROSECOND)
    card.save()
    settling.settle(context, [card.id])
    duplicate_warnings.flag_left_behind(context, Resource.get_by_id(card.id).kept)


def undo_card_release(context: Context, card: Resource, reason: str) -> None:
    """Put a released card back on the incident. If its team stays released, it leaves the team."""
    for each in Resource.select().where(Resource.id << card.ids):
        if with_own_values(each).released_at:
            each.released_at = each.left_at = None
            each.save()
    for part in (each for each in hierarchy.descendants([card]) if each.imported):
        # An imported file releases each row separately, so parts do not follow their team back.
        if with_own_values(part).released_at == card.released_at and not progress.latest_checkout(
            part
        ):
            part.released_at = part.left_at = None
            part.save()
    if context.recall("stays", bool(card.parent_id and card.parent.released_at)):
        records.keep_confirmation(context, card)
        decisions.record(context, DecisionKind.STAY, lookup.meant_check_in_id(context, card))
    settling.settle(context, [card.id])
    current_status.add_remark(
        context, card, f"Release taken back: {reason}" if reason else "Release taken back"
    )
    duplicates.flag_duplicate(card.id, later_too=True)


def _flag_cancelled_and_released(context: Context, checkout: Checkout, by: str) -> None:
    text = (
        f"{by} cancelled the check-out of {checkout.card.label}, and {checkout.released_by} "
        "released it. Neither knew of the other. It stays released."
    )
    remedy = conflicts.remedy("Undo the release", "demob.undo", **checkout_fields(checkout))
    conflicts.record_conflict(context, checkout_key(checkout), checkout.card.id, text, remedy)


def _flag_overruled(
    context: Context, checkout: Checkout, verb: str, remedy: dict[str, object]
) -> None:
    text = (
        f"{context.actor.member.shown_name} {verb} the check-out of {checkout.card.label}, but it "
        "was reopened after they saved that. It stays open."
    )
    conflicts.record_conflict(context, checkout_key(checkout), checkout.card.id, text, remedy)
