from fieldapp.core.access.actor import Actor, able, anyone
from fieldapp.core.access.permissions import Can
from fieldapp.field.checkin import records
from fieldapp.journal import STAFF, Context, News, kind
from fieldapp.resources import lookup
from fieldapp.resources.models import Resource
from fieldapp.setup.settings.actions import find_station
from fieldapp.tracking.vehicles import forms, inventory

keeps_vehicles = able(Can.INSPECT, Can.TRACK)


def may_describe(actor: Actor, resource: Resource) -> bool:
    return keeps_vehicles(actor) or lookup.answers_for(actor, resource)


@kind("vehicle.add", forms.Add, write=keeps_vehicles, read=STAFF, news=News.STAFF)
def add(context: Context, form: forms.Add) -> None:
    stations = context.incident.stations()
    base = next((each for each in stations if each.kind == "base"), stations[0])
    vehicle = records.create(
        context,
        context.entry.id,
        **{field.name: field.data for field in form},
        kind="equipment",
        personnel=0,
        station=find_station(context, context.recall("station", base.id)),
        checked_in_at=context.entry.made_at,
        timed=False,
    )
    records.confirm(context, vehicle.id, context.actor.member.shown_name)
    records.settled(context, vehicle.id)
    records.offer_twins([vehicle.id])
    context.entry.subject = vehicle.id


@kind("vehicle.edit", forms.Edit, write=anyone, read=STAFF, news=News.STAFF)
def edit(context: Context, form: forms.Edit) -> None:
    resource = lookup.named(context, form.resource.data)
    allowed = may_describe(context.actor, resource)
    context.require(allowed, "resource", "Only its operator or Ground Support can change that")
    records.edit(
        context, resource, records.edits_in(context, form, resource, f"resource:{resource.id}")
    )
    if records.settled(context, resource.id).kind_detail != resource.kind_detail:
        records.write(context, resource.id)


@kind("vehicle.sign", forms.Sign, write=able(Can.INSPECT), read=STAFF)
def sign(context: Context, form: forms.Sign) -> None:
    inventory.listing(context.incident).sign(context, form)
