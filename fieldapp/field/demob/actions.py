"""The Demobilization Unit's entries, and the crew's travel plan."""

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
from fieldapp.resources import lookup, signals, spelling
from fieldapp.resources.models import Resource

demobilizes = able(Can.DEMOBILIZE)


def may_plan_travel(actor: Actor, resource: Resource) -> bool:
    return demobilizes(actor) or lookup.answers_for(actor, resource)


@kind("demob.defaults", forms.Defaults, write=demobilizes, read=STAFF)
def set_defaults(context: Context, form: forms.Defaults) -> None:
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
    begin(context, form, form.resource.data, form.planned_at.data)


def begin(
    context: Context, form: forms.Starting, ids: list[str], planned_at: datetime | None
) -> None:
    """Start a check-out for each that is free to have one."""
    named = {each.id: each for each in (lookup.named(context, i) for i in ids)}
    unhindered = [lookup.meant(context, r) for r in named.values() if not _obstacle(context, r)]
    free = context.recall("free", unhindered)
    leaving = {each.id: each for each in (lookup.named(context, key) for key in free)}.values()
    if not leaving:
        # After a restore, the cancellation that cleared the way may still be coming.
        raise Premature("resource", _obstacle(context, next(iter(named.values()))))
    context.mark_late(context.incident.closed_at is not None)
    usual = progress.defaults(context.incident)
    chosen: tuple[list[str], list[Row]] = (form.units.data, [])
    wanted = chosen if "units" in form.given else (usual.ticked, usual.extras)
    ticked, extras = context.recall("units", wanted)
    prepared = signatures.sign(context, form.signature.data, f"221:{context.entry.id}")
    for resource in leaving:
        checkout = Checkout.create(
            id=context.part_id(lookup.meant(context, resource)),
            incident=context.incident,
            resource=lookup.meant(context, resource),
            start=context.entry.id,
            planned_at=planned_at,
            remarks=form.remarks.data,
            prepared=prepared,
            seq=context.entry.seq,
        )
        _tick(checkout, ticked, [*extras, *form.extra.data])


@kind("demob.change", forms.Change, write=demobilizes, read=STAFF)
def change(context: Context, form: forms.Change) -> None:
    checkout = find(context, form)
    if not (checkout.open or context.proven):
        raise Refused("checkout", "This check-out is finished, so it can no longer be changed")
    context.after(Entry.subject << checkout.card.ids, Entry.kind == "demob.change")
    for field in (form.planned_at, form.remarks):
        if field.name in form.given:
            setattr(checkout, field.name, field.data)
    checkout.save()
    if "units" in form.given:
        _tick(checkout, form.units.data, form.extra.data)


@kind("demob.travel", forms.TravelPlan, write=confirmed, read=STAFF, news=News.STAFF)
def plan_travel(context: Context, form: forms.TravelPlan) -> None:
    resource = lookup.named(context, form.resource.data)
    allowed = may_plan_travel(context.actor, resource)
    context.require(allowed, "resource", "Only its leader or Demob can fill in that travel")
    travel = progress.travel(resource)
    if not travel.version:
        travel.resource_id = lookup.meant(context, resource)
        for name in ("destination", "method", "contact"):
            setattr(travel, name, context.recall(name, getattr(travel, name)))
    edits.merge(context, form, travel, f"travel:{resource.id}")
    backwards = travel.departs_at and travel.arrives_at and travel.arrives_at < travel.departs_at
    if backwards and not context.proven:
        raise Refused("arrives_at", "Enter an arrival that is after the departure")
    travel.seq, travel.version = context.entry.seq, context.entry.id
    travel.save()


def find(context: Context, form: forms.OnCheckout) -> Checkout:
    """The check-out that the author saw, or by default the resource's current one."""
    resource = lookup.named(context, form.resource.data)
    start_id = form.checkout.data or context.entry.basis.get("checkout")
    if start_id:
        seen = started_by(resource, start_id)
        return seen or context.missing("checkout", start_id, "a check-out of that resource")
    latest = _current_when_saved(context, resource)
    if latest is None:
        raise Premature("resource", f"{resource.name} has no check-out open")
    context.recall("checkout", latest.start)
    return latest


def knew_last_word(context: Context, checkout: Checkout) -> bool:
    last = Entry.with_key(checkout.last_word)
    return last is None or context.knew_of(last.seq)


def started_by(resource: Resource, start_id: str) -> Checkout | None:
    """One entry may have started one for each of two check-ins that have been merged since."""
    theirs = list(progress.on(resource).where(Checkout.start == start_id).order_by(Checkout.id))
    return min(theirs, key=lambda each: (not each.released_at, not each.open), default=None)


@signals.merging.connect
def _allow_one_open_checkout(context: Context, duplicate: Resource, kept: Resource) -> None:
    going = progress.still_open(context.incident).where(Resource.id << [*duplicate.ids, *kept.ids])
    if sum(context.knew_of(each.seq) for each in going) > 1 and not context.proven:
        raise Premature("into", "Both are checking out. Ask Demob to cancel one check-out first")


def _obstacle(context: Context, resource: Resource) -> str:
    latest = progress.latest(resource)
    if context.resent and latest and latest.prepared.signed_at > context.entry.made_at:
        # A later check-out has come back first.
        return ""
    if resource.gone:
        return f"{resource.name} has already left the incident"
    return f"{resource.name} is already checking out" if latest and latest.open else ""


def _current_when_saved(context: Context, resource: Resource) -> Checkout | None:
    """An entry that is sent again means the check-out of its own day, not today's."""
    saved, latest = context.entry.made_at, progress.latest(resource)
    if not context.resent:
        known_to_be_over = latest and latest.cancelled_at and knew_last_word(context, latest)
        return None if known_to_be_over else latest
    every = progress.on(resource).order_by(Checkout.seq)
    ordered = sorted(every, key=lambda each: each.prepared.signed_at)
    begun = [each for each in ordered if each.prepared.signed_at <= saved]
    over = begun and begun[-1].cancelled_at and begun[-1].cancelled_at < saved
    return begun[-1] if begun and not over else None


def _tick(checkout: Checkout, keys: list[str], extras: list[Row]) -> None:
    wanted = [*(units.STANDARD[key] for key in keys), *map(_extra_unit, extras)]
    mine = CheckoutUnit.checkout == checkout
    CheckoutUnit.update(ticked=False).where(mine).execute()
    for unit in wanted:
        row = CheckoutUnit.update(**asdict(unit), ticked=True)
        if not row.where(mine, CheckoutUnit.key == unit.key).execute():
            CheckoutUnit.create(checkout=checkout, **asdict(unit))


def _extra_unit(row: Row) -> units.Unit:
    key = f"extra_{spelling.letters(row['title']) or row['title'][:50]}"
    return units.Unit(key, row["title"], row["section"] or "other", row["position"], row["where"])
