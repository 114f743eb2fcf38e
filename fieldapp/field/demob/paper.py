"""Turns a check-out into a sheet for the printed 221."""

from collections.abc import Iterator
from typing import Any

from fieldapp.core.access.actor import Actor, staff
from fieldapp.core.incidents.models import Incident
from fieldapp.field.demob import forms, progress, units
from fieldapp.field.demob.models import Checkout, SignOff
from fieldapp.web.printing.printed_forms import PrintedForm
from fieldapp.web.printing.sheets import Sheet

# Each section's title, the heading of its first column, and its number of rows on the official
# form.
_SECTIONS = {
    "logistics": ("LOGISTICS SECTION", "Unit/Manager", 6),
    "finance": ("FINANCE/ADMINISTRATION SECTION", "Unit/Leader", 3),
    "other": ("OTHER SECTION/STAFF", "Unit/Other", 2),
    "planning": ("PLANNING SECTION", "Unit/Leader", 3),
}


def sheets(actor: Actor, checkout: str, signed: bool = False) -> Iterator[Sheet]:
    """Yield the sheet of the check-out with this id. With `signed`, as the release was signed."""
    yield _checkout_sheet(actor.incident, Checkout.get_by_id(checkout), as_signed=signed)


def is_amended(checkout: Checkout) -> bool:
    """Return whether the name, request number or travel changed after the release was signed."""
    return checkout.release is not None and checkout.release.content != _current_content(checkout)


def blank(incident: Incident) -> Sheet:
    sheet = Sheet(incident, "221", "ICS 221 blank")
    sheet.data = {
        **sheet.header(),
        **dict.fromkeys(("name", "order_number", "remarks", "released"), ""),
        "planned": {"day": "", "time": ""},
        "sections": _section_data(sheet, None),
        "travel": _travel_data(sheet, {}),
        "signed": sheet.signed(None),
    }
    return sheet


def _current_content(checkout: Checkout) -> dict[str, Any]:
    return progress.content_to_sign(checkout.card, checkout.incident)


def _checkout_sheet(incident: Incident, checkout: Checkout, *, as_signed: bool) -> Sheet:
    as_signed = as_signed and checkout.release is not None
    content = (
        checkout.release.content if checkout.release and as_signed else _current_content(checkout)
    )
    kind = " as signed" if as_signed else " cancelled" if checkout.cancelled_at else ""
    sheet = Sheet(incident, "221", f"ICS 221 {checkout.card.label[:60]}{kind}")
    if checkout.cancelled_at:
        sheet.status.append(f"CANCELLED {sheet.when(checkout.cancelled_at)}")
    elif checkout.open:
        sheet.status.append("NOT RELEASED: unsigned by the Demobilization Leader")
    elif as_signed or is_amended(checkout):
        sheet.status.append("AS SIGNED" if as_signed else "AMENDED since the release was signed")
    cancelled = checkout.cancelled_for and f"Cancelled: {checkout.cancelled_for}"
    sheet.data = {
        **sheet.header(),
        "name": sheet.short("Resource released", content["name"]),
        "order_number": sheet.short("Order request number", content["order_number"], 50),
        "planned": {"day": sheet.day(checkout.planned_at), "time": sheet.time(checkout.planned_at)},
        "sections": _section_data(sheet, checkout),
        "remarks": "\n".join(filter(None, (checkout.remarks, *checkout.undone, cancelled))),
        "released": sheet.when(checkout.released_at),
        "travel": _travel_data(sheet, content["travel"]),
        "signed": sheet.signed(checkout.prepared),
    }
    return sheet


def _section_data(sheet: Sheet, checkout: Checkout | None) -> list[dict[str, Any]]:
    """Return block 6 by section, padded with empty rows to match the official form."""

    def empty(title: str = "") -> dict[str, Any]:
        return {"ticked": False, "unit": title, "remarks": "", "signed": sheet.signed(None)}

    rows = {key: {u.key: empty(u.title) for u in units.units_in_section(key)} for key in _SECTIONS}
    for row in progress.load_progress(checkout).all_rows if checkout else []:
        if row.unit.ticked or row.answers:
            rows[row.unit.section][row.unit.key] = {
                "ticked": row.unit.ticked,
                "unit": row.unit.title,
                "remarks": "\n".join(
                    filter(
                        None,
                        (
                            *(_describe_answer(sheet, a, row) for a in row.answers),
                            row.unsafe and f"Held: {row.unsafe}",
                        ),
                    )
                ),
                "signed": sheet.signed(
                    row.current_answer.signature if row.current_answer else None
                ),
            }
    last = rows["planning"]["demob"] = empty("Demobilization Leader")
    if checkout:
        last |= {"ticked": True, "remarks": checkout.release_remarks}
        last["signed"] = sheet.signed(checkout.release)
    sections = []
    for key, (title, head, size) in _SECTIONS.items():
        listed = list(rows[key].values())
        spare = [empty()] * (size - len(listed))
        padded = spare + listed if key == "planning" else listed + spare
        sections.append({"title": title, "head": head, "rows": padded})
    return sections


def _describe_answer(sheet: Sheet, answer: SignOff, row: progress.Row) -> str:
    """Return an answer as text for the Remarks column.

    The signature that counts has columns of its own, so its name and time are not repeated.
    """
    behalf = "on the unit’s behalf" if answer.on_behalf else ""
    if answer == row.current_answer and answer.signature_id:
        what = behalf and f"Signed {behalf}"
    else:
        verb = "Signed" if answer.signature_id else "Held"
        late = "(late)" if answer.late else ""
        what = " ".join(filter(None, (verb, behalf, "by", answer.by, sheet.when(answer.at), late)))
    return ": ".join(filter(None, (what, answer.remarks)))


def _travel_data(sheet: Sheet, values: dict[str, str]) -> dict[str, str]:
    form = forms.TravelPlan(values, sheet.incident.zone)
    shown = {}
    for field in form.inputs():
        applies = not field.when or form[field.when[0]].data != "no"
        text = sheet.when(field.data) if field.name.endswith("_at") else field.data
        shown[field.name] = sheet.short(str(field.label.text), text if applies else "")
    return shown


def _record_ids(actor: Actor) -> list[str]:
    checkouts = progress.checkouts(actor.incident).select(Checkout.id).order_by(Checkout.seq)
    return [each.id for each in checkouts] if staff(actor) else []


def _package_files(actor: Actor, checkout_id: str) -> Iterator[Iterator[Sheet]]:
    """Yield the check-out as it is now and, if it has been amended, as it was signed."""
    yield sheets(actor, checkout_id)
    if is_amended(Checkout.get_by_id(checkout_id)):
        yield sheets(actor, checkout_id, signed=True)


FORM = PrintedForm("221", "Demobilization check-out", blank, _record_ids, _package_files)
