"""The rules for a unit's answer on a check-out: a sign-off or a hold."""

from datetime import timedelta

from fieldapp.core.access.actor import Actor, staff
from fieldapp.core.access.permissions import TITLES
from fieldapp.field.demob import forms, progress, units
from fieldapp.field.demob.actions import demobilizes, find_checkout, knew_last_outcome
from fieldapp.field.demob.models import ANY_HOLD, Checkout, CheckoutUnit, SignOff
from fieldapp.forms import SignatureMark
from fieldapp.journal import STAFF, Context, News, Premature, Refused, conflicts, kind, signatures
from fieldapp.journal.models import Entry
from fieldapp.resources import actor_cards
from fieldapp.resources.models import Resource


def signs_for_unit(actor: Actor, unit: CheckoutUnit, card: Resource | None = None) -> bool:
    """Return whether the actor is the one to sign this unit's row on the check-out of `card`."""
    if unit.key == units.SUPERVISOR.key:
        return actor_cards.supervises(actor, card or unit.checkout.card)
    return unit.position in actor.positions


def may_be_a_signer(actor: Actor) -> bool:
    """Allow staff and supervisors. The rules check the row, and any right that was lost since."""
    return staff(actor) or actor_cards.is_supervisor(actor) or bool(actor.former_rights)


def checkout_key(checkout: Checkout) -> str:
    """Return the key under which a check-out's outcome is decided and its conflict is shown."""
    return f"checkout:{checkout.id}"


def checkout_fields(checkout: Checkout) -> dict[str, str]:
    """Return the form values by which an entry names this check-out."""
    return {"resource": checkout.resource_id, "checkout": checkout.start}


def flag_late_hold(context: Context, checkout: Checkout, hold: SignOff) -> None:
    """Show a conflict between a hold and a release whose authors did not know of each other."""
    text = (
        f"{hold.by} held {checkout.card.label} for {hold.unit.title} ({hold.remarks}), and "
        f"{checkout.released_by} released it. Neither knew of the other. It stays released."
    )
    remedy = conflicts.remedy("Undo the release", "demob.undo", **checkout_fields(checkout))
    conflicts.record_conflict(context, checkout_key(checkout), checkout.card.id, text, remedy)


@kind("demob.sign", forms.SignOff, write=may_be_a_signer, read=STAFF, news=News.STAFF)
def sign(context: Context, form: forms.SignOff) -> None:
    """Sign off one unit's row of a check-out (ICS 221, block 6), which lifts that unit's hold.
    Whoever has the unit's position may send this, or for `supervisor` whoever supervises the
    resource, and so may Demob on the unit's behalf. A sign-off that arrives after the release or
    cancellation is kept and marked late.
    """
    _record_answer(context, form, form.unit.data, form.remarks.data, form.signature.data)


@kind("demob.hold", forms.Hold, write=may_be_a_signer, read=STAFF, news=News.STAFF)
def hold(context: Context, form: forms.Hold) -> None:
    """Hold a check-out for one unit, with a reason that the crew sees. The resource cannot be
    released until that unit's row is signed. Whoever may sign that row may send this.
    """
    _record_answer(context, form, form.unit.data, form.reason.data, None)


def _record_answer(
    context: Context, form: forms.OnCheckout, key: str, remarks: str, mark: SignatureMark | None
) -> None:
    """Store a unit's answer: a sign-off with the signature `mark`, or a hold if that is None."""
    actor = context.actor
    checkout = find_checkout(context, form)
    unit = CheckoutUnit.get_or_none(CheckoutUnit.checkout == checkout, CheckoutUnit.key == key)
    if unit is None:
        raise Premature("unit", "That unit is not on this check-out")
    is_own_row = signs_for_unit(actor, unit, checkout.card)
    if unit.key == units.SUPERVISOR.key:
        is_own_row = context.recall("supervises", is_own_row)
    if not (is_own_row or demobilizes(actor)):
        raise Premature("unit", f"Only {unit.title}, or Demob on its behalf, can answer for it")
    too_late = context.recall("finished", not checkout.open)
    context.mark_late(context.entry.late or too_late)
    record = f"221:{checkout.id}:{unit.id}"
    title = TITLES.get(unit.position, "") if is_own_row else ""
    lifts, saved_at = "", context.server_time
    if mark is not None and not (too_late or is_own_row):
        lifted = _hold_to_lift(context, checkout, unit, remarks)
        lifts = context.recall("lifts", ANY_HOLD if context.proven else lifted.id if lifted else "")
        # Order the signature after the hold that it lifts, whatever the two phones' clocks say.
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
        on_behalf=not is_own_row,
        at=context.entry.made_at,
        lifts=lifts,
        saved_at=saved_at,
        late=too_late,
        seq=context.entry.seq,
    )
    if (
        mark is None
        and too_late
        and checkout.released_at
        and not knew_last_outcome(context, checkout)
    ):
        flag_late_hold(context, checkout, answer)


def _is_own_hold(actor: Actor, hold: SignOff) -> bool:
    return actor.is_(Entry.get_by_id(hold.id).author_id)


def _hold_to_lift(
    context: Context, checkout: Checkout, unit: CheckoutUnit, remarks: str
) -> SignOff | None:
    """Return the hold that a signature on the unit's behalf lifts, if there is one.

    To sign over someone else's hold, Demob must have seen it and must say why. A hold that was
    saved after the signature is not lifted.
    """
    unit_hold = next(
        row.hold for row in progress.load_progress(checkout).all_rows if row.unit == unit
    )
    if unit_hold is None or context.proven or _is_own_hold(context.actor, unit_hold):
        return unit_hold
    seen = context.knew_of(unit_hold.seq)
    if not seen and unit_hold.saved_at > context.server_time:
        return None
    if not (remarks and (seen or context.known is None)):
        raise Refused(
            "remarks",
            f"{unit_hold.by} has a hold on this: “{unit_hold.remarks}”. Say why you sign over it",
        )
    return unit_hold
