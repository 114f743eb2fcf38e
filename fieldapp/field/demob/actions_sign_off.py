"""Each unit's answer on a check-out."""

from datetime import timedelta

from fieldapp.core.access.actor import Actor, staff
from fieldapp.core.access.permissions import TITLES
from fieldapp.field.demob import forms, progress
from fieldapp.field.demob.actions import demobilizes, find, knew_last_word
from fieldapp.field.demob.models import ANY_HOLD, Checkout, CheckoutUnit, SignOff
from fieldapp.forms import Mark
from fieldapp.journal import STAFF, Context, News, Premature, Refused, conflicts, kind, signatures
from fieldapp.journal.models import Entry


def holds_unit(actor: Actor, unit: CheckoutUnit) -> bool:
    return unit.position in actor.positions


def topic(checkout: Checkout) -> str:
    return f"checkout:{checkout.id}"


def fields_for(checkout: Checkout) -> dict[str, str]:
    """Those by which an entry names it."""
    return {"resource": checkout.resource_id, "checkout": checkout.start}


def show_late_hold(context: Context, checkout: Checkout, hold: SignOff) -> None:
    text = (
        f"{hold.by} held {checkout.card.label} for {hold.unit.title} ({hold.remarks}), and "
        f"{checkout.released_by} released it. Neither knew of the other. It stays released."
    )
    back = conflicts.remedy("Undo the release", "demob.undo", **fields_for(checkout))
    conflicts.show(context, topic(checkout), checkout.card.id, text, back)


@kind("demob.sign", forms.SignOff, write=staff, read=STAFF, news=News.STAFF)
def sign(context: Context, form: forms.SignOff) -> None:
    _answer(context, form, form.unit.data, form.remarks.data, form.signature.data)


@kind("demob.hold", forms.Hold, write=staff, read=STAFF, news=News.STAFF)
def hold(context: Context, form: forms.Hold) -> None:
    _answer(context, form, form.unit.data, form.reason.data, None)


def _answer(
    context: Context, form: forms.OnCheckout, key: str, remarks: str, mark: Mark | None
) -> None:
    actor, checkout = context.actor, find(context, form)
    unit = CheckoutUnit.get_or_none(CheckoutUnit.checkout == checkout, CheckoutUnit.key == key)
    if unit is None:
        raise Premature("unit", "That unit is not on this check-out")
    if not (holds_unit(actor, unit) or demobilizes(actor)):
        raise Premature("unit", f"Only {unit.title}, or Demob on its behalf, can answer for it")
    too_late = context.recall("finished", not checkout.open)
    context.mark_late(context.entry.late or too_late)
    record = f"221:{checkout.id}:{unit.id}"
    title = TITLES[unit.position] if holds_unit(actor, unit) else ""
    lifts, saved_at = "", context.server_time
    if mark is not None and not (too_late or holds_unit(actor, unit)):
        lifted = _hold_to_lift(context, checkout, unit, remarks)
        lifts = context.recall("lifts", ANY_HOLD if context.proven else lifted.id if lifted else "")
        saved_at = (
            max(saved_at, lifted.saved_at + timedelta(microseconds=1))
            if lifted and lifts == lifted.id
            else saved_at
        )
    answer = SignOff.create(
        id=context.entry.id,
        unit=unit,
        signature=None if mark is None else signatures.sign(context, mark, record, title=title),
        by=actor.member.shown_name,
        remarks=remarks,
        on_behalf=not holds_unit(actor, unit),
        at=context.entry.made_at,
        lifts=lifts,
        saved_at=saved_at,
        late=too_late,
        seq=context.entry.seq,
    )
    if mark is None and too_late and checkout.released_at and not knew_last_word(context, checkout):
        show_late_hold(context, checkout, answer)


def _is_their_own(actor: Actor, hold: SignOff) -> bool:
    return actor.is_(Entry.get_by_id(hold.id).author_id)


def _hold_to_lift(
    context: Context, checkout: Checkout, unit: CheckoutUnit, remarks: str
) -> SignOff | None:
    """Demob must have seen someone else's hold, and must say why, to sign over it."""
    held = next(row.hold for row in progress.load_progress(checkout).all_rows if row.unit == unit)
    if held is None or context.proven or _is_their_own(context.actor, held):
        return held
    seen = context.knew_of(held.seq)
    if not seen and held.saved_at > context.server_time:
        return None
    if not (remarks and (seen or context.known is None)):
        raise Refused(
            "remarks", f"{held.by} has a hold on this: “{held.remarks}”. Say why you sign over it"
        )
    return held
