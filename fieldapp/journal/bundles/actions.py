"""The rule for a carried bundle, and the steps that it shares with the rule for a pass."""

from contextlib import suppress

from fieldapp.core.access import devices
from fieldapp.core.access.actor import Actor, anyone, staff
from fieldapp.journal import Context, Refused, Waiting, kind, readers, redaction
from fieldapp.journal.apply import apply
from fieldapp.journal.bundles import carried_stamps, forms, sealing, sifting
from fieldapp.journal.bundles.sealing import Bundle
from fieldapp.journal.models import Entry, UnappliedEntry
from fieldapp.journal.stamps import Stamp

# A carrier can hand a bundle on inside a bundle of their own, up to this many carriers in all.
_MAX_CARRIERS = 4

redaction.register_container(forms.Carry, sifting.sift_bundle)


def apply_carried_entries(carrier: Actor, form: forms.Carry, stamp: Stamp | None) -> None:
    """Apply the entries in the bundle as their author's. This runs before the kind's rule.

    A bundle that cannot be opened is ignored here, and the rule then refuses it.
    """
    with suppress(sealing.BrokenBundle):
        bundle = sealing.unseal(form.sealed.data, carrier.incident)
        device = devices.find(bundle.claim)
        if device and len(carrier.carried_by) < _MAX_CARRIERS:
            carriers = (carrier.member.shown_name, *carrier.carried_by)
            author = Actor.for_device(device)
            author.carried_by = carriers
            apply(author, carried_stamps.with_stamps(bundle, stamp), clock_ahead=device.clock_ahead)


@kind("carry", forms.Carry, write=anyone, read=readers(staff), first=apply_carried_entries)
def carry(context: Context, form: forms.Carry) -> None:
    """Deliver a sealed bundle of entries from another person's phone. The entries inside are
    applied as their author's own, and this entry waits until each of them has been applied, refused
    or held. Any device that has joined the incident may send it.

    `apply_carried_entries` has already applied the entries when this rule runs. Waiting makes the
    carrier's phone keep the bundle and send it again.
    """
    if waiting := count_outcomes(open_bundle(context, form))["waiting"]:
        raise Waiting(f"Of the entries in it, {waiting} wait for others that have not arrived.")


def open_bundle(context: Context, form: forms.Carry) -> Bundle:
    """Return the form's bundle, or refuse it, and record its entries' stamps in this entry."""
    if len(context.actor.carried_by) >= _MAX_CARRIERS:
        raise Refused("sealed", "This has passed through too many hands. Have its author send it")
    try:
        bundle = sealing.unseal(form.sealed.data, context.incident)
    except sealing.BrokenBundle as broken:
        raise Refused("sealed", str(broken)) from None
    carried_stamps.record(context, bundle)
    return bundle


def count_outcomes(bundle: Bundle) -> dict[str, int]:
    """Count the bundle's entries that are applied, refused, held and still waiting."""
    ids = {each.id for each in bundle.envelopes}
    unapplied = UnappliedEntry.select().where(UnappliedEntry.id << ids)
    found = {
        "applied": Entry.select().where(Entry.id << ids).count(),
        "refused": unapplied.where(~UnappliedEntry.held).count(),
        "held": unapplied.where(UnappliedEntry.held).count(),
    }
    return found | {"waiting": len(ids) - sum(found.values())}
