"""Each unit's answer on a check-out."""

from fieldapp.access.actor import Actor, staff
from fieldapp.access.permissions import TITLES
from fieldapp.demob import forms
from fieldapp.demob.actions import demobilizes, find
from fieldapp.demob.models import CheckoutUnit, SignOff
from fieldapp.forms import Mark
from fieldapp.journal import STAFF, Context, News, Premature, kind, signatures


def holds_unit(actor: Actor, unit: CheckoutUnit) -> bool:
    return unit.position in actor.positions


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
    SignOff.create(
        id=context.entry.id,
        unit=unit,
        signature=None if mark is None else signatures.sign(context, mark, record, title=title),
        by=actor.member.shown_name,
        remarks=remarks,
        on_behalf=not holds_unit(actor, unit),
        at=context.entry.made_at,
        saved_at=context.server_time,
        late=too_late,
        seq=context.entry.seq,
    )
