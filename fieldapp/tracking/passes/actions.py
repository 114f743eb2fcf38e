"""The rules for the arrival of a resource that checked in on the road, or with no signal."""

from fieldapp.core.access.actor import anyone
from fieldapp.core.incidents.models import Station
from fieldapp.field.checkin import actions_recorder, records
from fieldapp.field.checkin.actions import AUTOMATIC, resolve_station_code
from fieldapp.journal import STAFF, Context, News, Premature, Refused, kind
from fieldapp.journal.bundles import actions as bundle_actions
from fieldapp.journal.models import Entry, UnappliedEntry
from fieldapp.resources import lookup, signals
from fieldapp.resources.models import Resource
from fieldapp.tracking.orders import en_route
from fieldapp.tracking.passes import forms


@kind(
    "pass.accept",
    forms.Accept,
    write=actions_recorder.may_record_arrivals,
    read=STAFF,
    first=bundle_actions.apply_carried_entries,
)
def accept(context: Context, form: forms.Accept) -> None:
    """Confirm an arrival from its sealed pass, which holds the check-in that was made on the crew's
    own phone. The entries inside are applied first, as their author's, and this entry waits for as
    long as any of them does. Staff who run check-in, such as a Check-in Recorder, may send it.
    """
    bundle = bundle_actions.open_bundle(context, form)
    check_in_id = bundle.check_in
    device_id = bundle.claim.device_id
    inside = any(each.id == check_in_id and each.kind == "checkin" for each in bundle.envelopes)
    if (
        not inside
        or Entry.select().where(Entry.id == check_in_id, Entry.device_id != device_id).exists()
    ):
        raise Refused("sealed", "That pass holds no check-in of its own")
    if refused := UnappliedEntry.get_or_none(
        UnappliedEntry.id == check_in_id, ~UnappliedEntry.held
    ):
        why = ". ".join(each for messages in refused.errors.values() for each in messages)
        raise Refused("sealed", f"The check-in on that pass was refused. {why}")
    actions_recorder.confirm_resource(context, check_in_id, form.station.data, in_person=True)
    en_route.backdate_arrival(context, lookup.resolve_card(context, check_in_id))


@kind("checkin.arrive", forms.Arrive, write=anyone, read=STAFF, news=News.STAFF)
def arrive(context: Context, form: forms.Arrive) -> None:
    """Record that the sender has reached a check-in station, after a `checkin` whose `station` was
    the code for the road. If the incident confirms check-ins automatically and the poster's code is
    current, this also confirms it. Anyone may send it, for their own card.
    """
    station, current_code, for_the_road = resolve_station_code(context, form.station.data)
    if for_the_road:
        raise Premature("station", "Scan the poster at your check-in station")
    resource = lookup.resolve_card(context, "")
    if not resource.on_the_road:
        en_route.backdate_arrival(context, resource)
    elif resource.gone:
        raise Premature("station", "The desk has you as not coming. Show a recorder your pass")
    else:
        _scan_in(context, resource, station, current_code)


@signals.scanned_in.connect
def _scan_in(context: Context, resource: Resource, station: Station, trusted: bool) -> None:
    """Check in a crew from the road. `trusted` says whether the poster's code is current."""
    if context.recall("confirmed", trusted and context.incident.auto_confirm):
        records.confirm(context, resource.id, AUTOMATIC)
    en_route.arrive(context, resource, station)
