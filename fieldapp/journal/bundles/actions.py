from contextlib import suppress

from fieldapp.core.access import devices
from fieldapp.core.access.actor import Actor, anyone, staff
from fieldapp.journal import Context, Refused, Waiting, kind, readers
from fieldapp.journal.apply import apply
from fieldapp.journal.bundles import carried_stamps, forms, sealing
from fieldapp.journal.bundles.sealing import Bundle
from fieldapp.journal.models import Entry, UnappliedEntry
from fieldapp.journal.stamps import Stamp

# A phone can hand over what it is carrying for another, and so on, but not without end.
_MOST_HANDS = 4


def unload(carrier: Actor, form: forms.Carry, stamp: Stamp | None) -> None:
    """Apply what is inside as its author's. A bundle that is broken is left for the rule."""
    with suppress(sealing.Broken):
        bundle = sealing.unseal(form.sealed.data, carrier.incident)
        device = devices.find(bundle.claim)
        if device and len(carrier.carried_by) < _MOST_HANDS:
            hands = (carrier.member.shown_name, *carrier.carried_by)
            author = Actor.on(device)
            author.carried_by = hands
            apply(author, carried_stamps.stamped(bundle, stamp), clock_ahead=device.clock_ahead)


@kind("carry", forms.Carry, write=anyone, read=readers(staff), first=unload)
def carry(context: Context, form: forms.Carry) -> None:
    """The carrier keeps it until all that is in it has got in."""
    if waiting := tally(opened(context, form))["waiting"]:
        raise Waiting(f"Of the entries in it, {waiting} wait for others that have not arrived.")


def opened(context: Context, form: forms.Carry) -> Bundle:
    if len(context.actor.carried_by) >= _MOST_HANDS:
        raise Refused("sealed", "This has passed through too many hands. Have its author send it")
    try:
        bundle = sealing.unseal(form.sealed.data, context.incident)
    except sealing.Broken as broken:
        raise Refused("sealed", str(broken)) from None
    carried_stamps.keep(context, bundle)
    return bundle


def tally(bundle: Bundle) -> dict[str, int]:
    """How its entries stand on the server."""
    ids = {each.id for each in bundle.envelopes}
    aside = UnappliedEntry.select().where(UnappliedEntry.id << ids)
    found = {
        "applied": Entry.select().where(Entry.id << ids).count(),
        "refused": aside.where(~UnappliedEntry.held).count(),
        "held": aside.where(UnappliedEntry.held).count(),
    }
    return found | {"waiting": len(ids) - sum(found.values())}
