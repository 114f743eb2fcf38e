from fieldapp.core.access.actor import anyone
from fieldapp.core.incidents.models import Station
from fieldapp.field.checkin import actions_recorder, records
from fieldapp.field.checkin.actions import AUTOMATIC, station_for
from fieldapp.journal import STAFF, Context, News, Premature, Refused, kind
from fieldapp.journal.bundles import actions as carrying
from fieldapp.journal.models import Entry, UnappliedEntry
from fieldapp.resources import lookup, signals
from fieldapp.resources.models import Resource
from fieldapp.tracking.orders import en_route
from fieldapp.tracking.passes import forms


@kind(
    "pass.accept",
    forms.Accept,
    write=actions_recorder.records_arrivals,
    read=STAFF,
    first=carrying.unload,
)
def accept(context: Context, form: forms.Accept) -> None:
    """The check-in inside is the crew's own entry, so the record is theirs."""
    bundle = carrying.opened(context, form)
    named, theirs = bundle.check_in, bundle.claim.device_id
    inside = any(each.id == named and each.kind == "checkin" for each in bundle.envelopes)
    if not inside or Entry.select().where(Entry.id == named, Entry.device_id != theirs).exists():
        raise Refused("sealed", "That pass holds no check-in of its own")
    if refused := UnappliedEntry.get_or_none(UnappliedEntry.id == named, ~UnappliedEntry.held):
        why = ". ".join(each for messages in refused.errors.values() for each in messages)
        raise Refused("sealed", f"The check-in on that pass was refused. {why}")
    actions_recorder.accept(context, named, form.station.data, in_person=True)
    en_route.seen_earlier(context, lookup.card(context, named))


@kind("checkin.arrive", forms.Arrive, write=anyone, read=STAFF, news=News.STAFF)
def arrive(context: Context, form: forms.Arrive) -> None:
    station, current_code, ahead = station_for(context, form.station.data)
    if ahead:
        raise Premature("station", "Scan the poster at your check-in station")
    resource = lookup.card(context, "")
    if not resource.on_the_road:
        en_route.seen_earlier(context, resource)
    elif resource.gone:
        raise Premature("station", "The desk has you as not coming. Show a recorder your pass")
    else:
        _scan_in(context, resource, station, current_code)


@signals.scanned_in.connect
def _scan_in(context: Context, resource: Resource, station: Station, trusted: bool) -> None:
    if context.recall("confirmed", trusted and context.incident.auto_confirm):
        records.confirm(context, resource.id, AUTOMATIC)
    en_route.arrive(context, resource, station)
