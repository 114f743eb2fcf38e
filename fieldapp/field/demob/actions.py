"""The rules for starting and changing check-outs, and for a resource's travel plan.

Sign-offs are in `actions_sign_off`. Releasing, cancelling and undoing are in `actions_release`.
"""

from dataclasses import asdict
from datetime import datetime

from fieldapp.core.access.actor import Actor, able, confirmed
from fieldapp.core.access.permissions import Can
from fieldapp.field.demob import forms, progress, units
from fieldapp.field.demob.models import Checkout, CheckoutUnit, DemobDefaults
from fieldapp.forms.rows import Row
from fieldapp.journal import (
    STAFF,
    Context,
    News,
    Premature,
    Refused,
    edits,
    kind,
    signatures,
)
from fieldapp.journal.models import Entry
from fieldapp.resources import actor_cards, lookup, signals, spelling
from fieldapp.resources.models import Resource

demobilizes = able(Can.DEMOBILIZE)


def may_plan_travel(actor: Actor, resource: Resource) -> bool:
    return demobilizes(actor) or actor_cards.answers_for(actor, resource)


@kind("demob.defaults", forms.Defaults, write=demobilizes, read=STAFF)
def set_defaults(context: Context, form: forms.Defaults) -> None:
    """Set the units that new check-outs (ICS 221) start with, and where crews find each unit. It
    replaces all the earlier defaults, and the entry that was saved last counts. Demob may send
    this.
    """
    if not context.prevails(f"demob defaults:{context.incident.id}"):
        return
    DemobDefaults.delete().where(DemobDefaults.incident == context.incident).execute()
    DemobDefaults.create(
        incident=context.incident,
        ticked=form.units.data,
        extras=form.extra.data,
        places={key: form[f"where_{key}"].data for key in (*units.STANDARD, "demob")},
    )


@kind("demob.start", forms.Start, write=demobilizes, read=STAFF, news=News.STAFF)
def start(context: Context, form: forms.Start) -> None:
    """Start a check-out (ICS 221) for each of one or more resources. Any that has left or is
    already checking out is skipped, and the entry is refused if that leaves none. Demob may send
    this.
    """
    start_checkouts(context, form, form.resource.data, form.planned_at.data)


def start_checkouts(
    context: Context, form: forms.Starting, ids: list[str], planned_at: datetime | None
) -> None:
    """Start a check-out for each of the resources that has not left and has none open."""
    named = {each.id: each for each in (lookup.resolve_checked_in_card(context, i) for i in ids)}
    unhindered = [
        lookup.meant_check_in_id(context, r)
        for r in named.values()
        if not _reason_not_to_start(context, r)
    ]
    free = context.recall("free", unhindered)
    leaving = {
        each.id: each for each in (lookup.resolve_checked_in_card(context, key) for key in free)
    }.values()
    if not leaving:
        # This is not a final refusal: after a restore, the cancellation of the earlier check-out
        # may not be back yet.
        raise Premature("resource", _reason_not_to_start(context, next(iter(named.values()))))
    context.mark_late(context.incident.closed_at is not None)
    usual = progress.load_defaults(context.incident)
    chosen: tuple[list[str], list[Row]] = (form.units.data, [])
    wanted = chosen if "units" in form.given else (usual.ticked, usual.extras)
    ticked, extras = context.recall("units", wanted)
    prepared = signatures.sign(context, form.signature.data, f"221:{context.entry.id}")
    for resource in leaving:
        checkout = Checkout.create(
            id=context.part_id(lookup.meant_check_in_id(context, resource)),
            incident=context.incident,
            resource=lookup.meant_check_in_id(context, resource),
            start=context.entry.id,
            planned_at=planned_at,
            remarks=form.remarks.data,
            prepared=prepared,
            seq=context.entry.seq,
        )
        _set_ticked_units(checkout, ticked, [*extras, *form.extra.data])


@kind("demob.change", forms.Change, write=demobilizes, read=STAFF)
def change(context: Context, form: forms.Change) -> None:
    """Change an open check-out's units, planned release or remarks. What is not sent stays as it
    is, and so do signatures already given. Demob may send this.
    """
    checkout = find_checkout(context, form)
    if not (checkout.open or context.proven):
        raise Refused("checkout", "This check-out is finished, so it can no longer be changed")
    context.after(Entry.subject << checkout.card.ids, Entry.kind == "demob.change")
    for field in (form.planned_at, form.remarks):
        if field.name in form.given:
            setattr(checkout, field.name, field.data)
    checkout.save()
    if "units" in form.given:
        _set_ticked_units(checkout, form.units.data, form.extra.data)


@kind("demob.travel", forms.TravelPlan, write=confirmed, read=STAFF, news=News.STAFF)
def plan_travel(context: Context, form: forms.TravelPlan) -> None:
    """Fill in or change a resource's travel and reassignment (ICS 221, blocks 8 and 9), which needs
    no check-out to have started. Only the fields that are sent change. Demob may send this for any
    resource, and a confirmed member for their own card, its parts, and anyone with no phone whom
    they checked in.
    """
    resource = lookup.resolve_checked_in_card(context, form.resource.data)
    allowed = may_plan_travel(context.actor, resource)
    context.require(allowed, "resource", "Only its leader or Demob can fill in that travel")
    travel = progress.load_travel(resource)
    if not travel.version:
        travel.resource_id = lookup.meant_check_in_id(context, resource)
        for name in ("destination", "method", "contact"):
            setattr(travel, name, context.recall(name, getattr(travel, name)))
    edits.merge(context, form, travel, f"travel:{resource.id}")
    backwards = travel.departs_at and travel.arrives_at and travel.arrives_at < travel.departs_at
    if backwards and not context.proven:
        raise Refused("arrives_at", "Enter an arrival that is after the departure")
    travel.seq, travel.version = context.entry.seq, context.entry.id
    travel.save()


def find_checkout(context: Context, form: forms.OnCheckout) -> Checkout:
    """Return the check-out that the author saw, or by default the resource's current one."""
    resource = lookup.resolve_checked_in_card(context, form.resource.data)
    start_id = form.checkout.data or context.entry.basis.get("checkout")
    if start_id:
        seen = find_checkout_by_start(resource, start_id)
        return seen or context.missing("checkout", start_id, "a check-out of that resource")
    latest = _checkout_when_saved(context, resource)
    if latest is None:
        raise Premature("resource", f"{resource.name} has no check-out open")
    context.recall("checkout", latest.start)
    return latest


def knew_last_outcome(context: Context, checkout: Checkout) -> bool:
    """Return whether the author knew of the last entry to cancel, release or reopen a check-out."""
    last = Entry.with_key(checkout.last_word)
    return last is None or context.knew_of(last.seq)


def find_checkout_by_start(resource: Resource, start_id: str) -> Checkout | None:
    """Return the resource's check-out that the entry `start_id` started, if any.

    That entry may have started one for each of two check-ins that have been merged since. A
    released one is then preferred, and next an open one.
    """
    started = list(
        progress.checkouts_of(resource).where(Checkout.start == start_id).order_by(Checkout.id)
    )
    return min(started, key=lambda each: (not each.released_at, not each.open), default=None)


@signals.merging.connect
def _allow_one_open_checkout(context: Context, duplicate: Resource, kept: Resource) -> None:
    """Refuse to merge two cards if the recorder knew that both were checking out."""
    open_checkouts = progress.still_open(context.incident).where(
        Resource.id << [*duplicate.ids, *kept.ids]
    )
    if sum(context.knew_of(each.seq) for each in open_checkouts) > 1 and not context.proven:
        raise Premature("into", "Both are checking out. Ask Demob to cancel one check-out first")


def _reason_not_to_start(context: Context, resource: Resource) -> str:
    """Return why the resource cannot start a check-out, or an empty string if it can."""
    latest = progress.latest_checkout(resource)
    if context.resent and latest and latest.prepared.signed_at > context.entry.made_at:
        # After a restore, a check-out that was started later has come back before this one.
        return ""
    if resource.gone:
        return f"{resource.name} has already left the incident"
    return f"{resource.name} is already checking out" if latest and latest.open else ""


def _checkout_when_saved(context: Context, resource: Resource) -> Checkout | None:
    """Return the check-out that was current for the entry's author, or None if there was none.

    An entry that is sent again after a restore means the check-out that was open when it was saved,
    not today's.
    """
    saved = context.entry.made_at
    latest = progress.latest_checkout(resource)
    if not context.resent:
        known_to_be_over = latest and latest.cancelled_at and knew_last_outcome(context, latest)
        return None if known_to_be_over else latest
    checkouts = progress.checkouts_of(resource).order_by(Checkout.seq)
    ordered = sorted(checkouts, key=lambda each: each.prepared.signed_at)
    begun = [each for each in ordered if each.prepared.signed_at <= saved]
    over = begun and begun[-1].cancelled_at and begun[-1].cancelled_at < saved
    return begun[-1] if begun and not over else None


def _set_ticked_units(checkout: Checkout, keys: list[str], extras: list[Row]) -> None:
    """Tick exactly these units on a check-out. The others keep their rows, unticked."""
    wanted = [*(units.CHOICES[key] for key in keys), *map(_extra_unit, extras)]
    on_checkout = CheckoutUnit.checkout == checkout
    CheckoutUnit.update(ticked=False).where(on_checkout).execute()
    for unit in wanted:
        row = CheckoutUnit.update(**asdict(unit), ticked=True)
        if not row.where(on_checkout, CheckoutUnit.key == unit.key).execute():
            CheckoutUnit.create(checkout=checkout, **asdict(unit))


def _extra_unit(row: Row) -> units.Unit:
    key = f"extra_{spelling.text_key(row['title']) or row['title'][:50]}"
    return units.Unit(key, row["title"], row["section"] or "other", row["position"], row["where"])
