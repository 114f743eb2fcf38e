from fieldapp.access.actor import Actor, able, anyone, staff
from fieldapp.access.permissions import Can
from fieldapp.checkin import records
from fieldapp.forms import Mark
from fieldapp.journal import Context, News, edits, kind, readers, signatures
from fieldapp.journal.models import Signature
from fieldapp.resources import lookup
from fieldapp.resources.models import Resource
from fieldapp.settings.actions import find_station
from fieldapp.vehicles import forms, inventory
from fieldapp.vehicles.items import ITEMS
from fieldapp.vehicles.models import Inspection

inspects = able(Can.INSPECT)
keeps_vehicles = able(Can.INSPECT, Can.TRACK)
STAFF = readers(staff)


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
    records.look_for_twin(vehicle)
    records.confirm(context, vehicle, context.actor.member.shown_name)
    context.entry.subject = vehicle.id


@kind("vehicle.edit", forms.Edit, write=anyone, read=STAFF, news=News.STAFF)
def edit(context: Context, form: forms.Edit) -> None:
    resource = lookup.named(context, form.resource.data)
    allowed = may_describe(context.actor, resource)
    context.require(allowed, "resource", "Only its operator or Ground Support can change that")
    kind_before = resource.kind_detail
    edits.merge(context, form, resource, f"resource:{resource.id}")
    resource.save()
    if resource.kind_detail != kind_before:
        records.changed(context, resource)


@kind("vehicle.sign", forms.Sign, write=inspects, read=STAFF)
def sign(context: Context, form: forms.Sign) -> None:
    inventory.listing(context.incident).sign(context, form)


@kind("inspection", forms.Inspect, write=inspects, read=STAFF, news=News.STAFF)
def inspect(context: Context, form: forms.Inspect) -> None:
    r, record = lookup.named(context, form.resource.data), f"212:{context.entry.id}"
    header = {
        **{"incident": context.incident.name, "name": r.name, "order_number": r.order_number},
        **{"agency": r.agency, "unit": r.home_unit, "operator": r.person},
        "licence": form.licence.data or r.licence,
        "type": form.vehicle_type.data or ("" if r.kind in {"person", "crew"} else r.described),
        "vehicle_id": form.vehicle_id.data or r.radio_id,
        "odometer": form.odometer.data,
    }
    header = context.recall("header", header)
    results = {str(n): form[f"item_{n}"].data for n in ITEMS}
    Inspection.create(
        id=context.entry.id,
        incident=context.incident,
        resource=r,
        header=header,
        results=results,
        comments={str(n): form[f"comment_{n}"].data for n in ITEMS},
        remarks=form.remarks.data,
        signature=signatures.sign(context, form.signature.data, record),
        operator=_operator(context, form.their_signature.data, record, header["operator"]),
        saved_at=context.server_time,
        late=context.entry.late,
    )


@kind("inspection.repair", forms.Repair, write=inspects, read=STAFF, news=News.STAFF)
def repair(context: Context, form: forms.Repair) -> None:
    named = form.inspection.data
    found = Inspection.get_or_none(Inspection.id == named, Inspection.incident == context.incident)
    inspection = found or context.missing("inspection", named, "an inspection")
    lookup.about(context, inspection.resource)
    if context.prevails(f"repair:{named}"):
        record, name = f"212:{named}", inspection.header["operator"]
        inspection.repair = signatures.sign(context, form.signature.data, record)
        inspection.repair_note = form.note.data
        inspection.operator = (
            _operator(context, form.their_signature.data, record, name) or inspection.operator
        )
        inspection.save()


def _operator(context: Context, mark: Mark, record: str, name: str) -> Signature | None:
    return None if mark == Mark() else signatures.witness(context, mark, record, name)
