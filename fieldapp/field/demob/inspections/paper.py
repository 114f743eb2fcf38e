"""Turns an inspection into a sheet for the printed 212."""

from collections.abc import Iterator

from fieldapp.core.access.actor import Actor, staff
from fieldapp.core.incidents.models import Incident
from fieldapp.field.demob.inspections.items import ITEMS, SAFETY
from fieldapp.field.demob.inspections.models import Inspection
from fieldapp.web.printing.printed_forms import PrintedForm
from fieldapp.web.printing.sheets import Sheet

_HEADER = {
    "incident": "Incident name",
    "order_number": "Order number",
    "licence": "License number",
    "agency": "Agency",
    "unit": "Region or unit",
    "type": "Type",
    "odometer": "Odometer",
    "vehicle_id": "Vehicle ID number",
    "name": "Resource",
}


def sheets(actor: Actor, inspection: str) -> Iterator[Sheet]:
    found = Inspection.get_by_id(inspection)
    sheet = Sheet(
        actor.incident,
        "212",
        f"ICS 212 {found.resource.label[:60]} {found.header['licence'][:20]}".strip(),
    )
    _fill_sheet(sheet, found.header, found.results, found.comments)
    released = not found.unsafe or found.repair is not None
    flags = {
        "HELD FOR REPAIRS": not released,
        "LATE": found.late,
        "UNSIGNED by the operator": not found.operator,
    }
    sheet.status += [flag for flag, applies in flags.items() if applies]
    repaired_by = (
        f"{found.repair.name}, {sheet.when(found.repair.signed_at)}" if found.repair else ""
    )
    repair = repaired_by and f"Repaired: {found.repair_note} ({repaired_by})"
    cleared = (found.repair or found.signature).signed_at
    sheet.data |= {
        "remarks": "\n".join(filter(None, (found.remarks, repair))),
        "held": bool(found.unsafe),
        "released": released,
        "released_at": sheet.when(cleared) if released else "",
        "signed": sheet.signed(found.signature),
        "operator": sheet.signed(found.operator),
    }
    yield sheet


def blank(incident: Incident) -> Sheet:
    sheet = _fill_sheet(
        Sheet(incident, "212", "ICS 212 blank"), {"incident": incident.name}, {}, {}
    )
    sheet.data |= {"remarks": "", "held": False, "released": False, "released_at": ""}
    sheet.data |= dict.fromkeys(("signed", "operator"), sheet.signed(None))
    return sheet


def _fill_sheet(
    sheet: Sheet, header: dict[str, str], results: dict[str, str], comments: dict[str, str]
) -> Sheet:
    sheet.data = {
        key: sheet.short(label, header.get(key, ""), 80) for key, label in _HEADER.items()
    }
    sheet.data["items"] = [
        [
            f"{n}. {title}{'*' if n in SAFETY else ''}",
            results.get(str(n), ""),
            comments.get(str(n), ""),
        ]
        for n, title in ITEMS.items()
    ]
    return sheet


def _record_ids(actor: Actor) -> list[str]:
    inspections = Inspection.select(Inspection.id).where(Inspection.incident == actor.incident)
    return [each.id for each in inspections.order_by(Inspection.saved_at)] if staff(actor) else []


def _package_files(actor: Actor, inspection_id: str) -> Iterator[Iterator[Sheet]]:
    yield sheets(actor, inspection_id)


FORM = PrintedForm("212", "Vehicle safety inspection", blank, _record_ids, _package_files)
