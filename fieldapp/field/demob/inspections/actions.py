from fieldapp.core.access.actor import able
from fieldapp.core.access.permissions import Can
from fieldapp.field.demob.inspections import forms
from fieldapp.field.demob.inspections.items import ITEMS
from fieldapp.field.demob.inspections.models import Inspection
from fieldapp.forms import Mark
from fieldapp.journal import STAFF, Context, News, kind, signatures
from fieldapp.journal.models import Signature
from fieldapp.resources import lookup

inspects = able(Can.INSPECT)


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
        resource=lookup.meant(context, r),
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
    lookup.about(context, inspection.resource, inspection.resource_id)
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
