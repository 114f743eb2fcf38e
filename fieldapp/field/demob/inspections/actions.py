"""The rules for inspecting a vehicle and recording its repair."""

from fieldapp.core.access.actor import able
from fieldapp.core.access.permissions import Can
from fieldapp.field.demob.inspections import forms
from fieldapp.field.demob.inspections.items import ITEMS
from fieldapp.field.demob.inspections.models import Inspection
from fieldapp.forms import SignatureMark
from fieldapp.journal import STAFF, Context, News, kind, signatures
from fieldapp.journal.models import Signature
from fieldapp.resources import lookup

inspects = able(Can.INSPECT)


@kind("inspection", forms.Inspect, write=inspects, read=STAFF, news=News.STAFF)
def inspect(context: Context, form: forms.Inspect) -> None:
    """Record and sign a vehicle safety inspection (ICS 212). A failed safety item holds Ground
    Support's sign-off and the release, until the vehicle is repaired or passes that item in a later
    inspection. The Ground Support Unit Leader, the Logistics and Planning Section Chiefs and the
    Incident Commander may send this.
    """
    resource = lookup.resolve_checked_in_card(context, form.resource.data)
    record = f"212:{context.entry.id}"
    header = {
        "incident": context.incident.name,
        "name": resource.name,
        "order_number": resource.order_number,
        "agency": resource.agency,
        "unit": resource.home_unit,
        "operator": resource.person,
        "licence": form.licence.data or resource.licence,
        "type": form.vehicle_type.data
        or ("" if resource.kind in {"person", "crew"} else resource.described),
        "vehicle_id": form.vehicle_id.data or resource.radio_id,
        "odometer": form.odometer.data,
    }
    header = context.recall("header", header)
    results = {str(n): form[f"item_{n}"].data for n in ITEMS}
    Inspection.create(
        id=context.entry.id,
        incident=context.incident,
        resource=lookup.meant_check_in_id(context, resource),
        header=header,
        results=results,
        comments={str(n): form[f"comment_{n}"].data for n in ITEMS},
        remarks=form.remarks.data,
        signature=signatures.sign(context, form.signature.data, record),
        operator=_operator_signature(
            context, form.their_signature.data, record, header["operator"]
        ),
        saved_at=context.server_time,
        late=context.entry.late,
    )


@kind("inspection.repair", forms.Repair, write=inspects, read=STAFF, news=News.STAFF)
def repair(context: Context, form: forms.Repair) -> None:
    """Sign that a vehicle which failed its inspection has been repaired, which lifts the hold on
    its check-out. Whoever may inspect vehicles may send this.
    """
    named = form.inspection.data
    found = Inspection.get_or_none(Inspection.id == named, Inspection.incident == context.incident)
    inspection = found or context.missing("inspection", named, "an inspection")
    lookup.set_subject(context, inspection.resource, inspection.resource_id)
    if context.prevails(f"repair:{named}"):
        record = f"212:{named}"
        name = inspection.header["operator"]
        inspection.repair = signatures.sign(context, form.signature.data, record)
        inspection.repair_note = form.note.data
        inspection.operator = (
            _operator_signature(context, form.their_signature.data, record, name)
            or inspection.operator
        )
        inspection.save()


def _operator_signature(
    context: Context, mark: SignatureMark, record: str, name: str
) -> Signature | None:
    """Store and return the operator's signature, or return None if they did not sign."""
    return None if mark == SignatureMark() else signatures.witness(context, mark, record, name)
