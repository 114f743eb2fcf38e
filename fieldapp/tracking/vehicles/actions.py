"""The rules for adding and describing vehicles, and for signing the 218."""

from fieldapp.core.access.actor import Actor, able, anyone
from fieldapp.core.access.permissions import Can
from fieldapp.field.checkin import records
from fieldapp.journal import STAFF, Context, News, kind
from fieldapp.resources import actor_cards, lookup
from fieldapp.resources.models import Resource
from fieldapp.setup.settings.actions import find_station
from fieldapp.tracking.vehicles import forms, inventory

may_keep_inventory = able(Can.INSPECT, Can.TRACK)


def may_edit_vehicle(actor: Actor, resource: Resource) -> bool:
    """Return whether the actor may edit this resource's vehicle details."""
    return may_keep_inventory(actor) or actor_cards.answers_for(actor, resource)


@kind("vehicle.add", forms.Add, write=may_keep_inventory, read=STAFF, news=News.STAFF)
def add(context: Context, form: forms.Add) -> None:
    """Add a vehicle or machine that came with no crew, such as a rental, to the inventory (ICS
    218). It is checked in and confirmed at the base, or at the first station if there is no base.
    The entry's id becomes its card's id. Staff who inspect vehicles, such as the Ground Support
    Unit Leader, or who run the board may send it.
    """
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
    records.settle_card(context, vehicle.id)
    records.find_duplicates([vehicle.id])
    context.entry.subject = vehicle.id


@kind("vehicle.edit", forms.Edit, write=anyone, read=STAFF, news=News.STAFF)
def edit(context: Context, form: forms.Edit) -> None:
    """Change a resource's vehicle details on the inventory (ICS 218). Only the fields that are sent
    change. Its operator or leader, and staff who inspect vehicles or run the board, may send it.
    """
    resource = lookup.resolve_checked_in_card(context, form.resource.data)
    allowed = may_edit_vehicle(context.actor, resource)
    context.require(allowed, "resource", "Only its operator or Ground Support can change that")
    records.edit(
        context,
        resource,
        records.prevailing_edits(context, form, resource, f"resource:{resource.id}"),
    )
    # The classification is on the 211 too, so changing it counts as a change to the check-in.
    if records.settle_card(context, resource.id).kind_detail != resource.kind_detail:
        records.write(context, resource.id)


@kind("vehicle.sign", forms.Sign, write=able(Can.INSPECT), read=STAFF)
def sign(context: Context, form: forms.Sign) -> None:
    """Sign the Support Vehicle/Equipment Inventory (ICS 218) as its preparer. Staff who inspect
    vehicles, such as the Ground Support Unit Leader, may send it.
    """
    inventory.listing(context.incident).sign(context, form)
