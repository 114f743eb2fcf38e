"""The 221 on paper."""

from collections.abc import Iterator
from typing import Any

from fieldapp.core.access.actor import Actor, staff
from fieldapp.core.incidents.models import Incident
from fieldapp.field.demob import forms, progress, units
from fieldapp.field.demob.models import Checkout, SignOff
from fieldapp.web.printing.printed_forms import PrintedForm
from fieldapp.web.printing.sheets import Sheet

# Each section's head, and how many rows the official form gives it.
_SECTIONS = {
    "logistics": ("LOGISTICS SECTION", "Unit/Manager", 6),
    "finance": ("FINANCE/ADMINISTRATION SECTION", "Unit/Leader", 3),
    "other": ("OTHER SECTION/STAFF", "Unit/Other", 2),
    "planning": ("PLANNING SECTION", "Unit/Leader", 3),
}


def sheets(actor: Actor, checkout: str, signed: bool = False) -> Iterator[Sheet]:
    yield _sheet(actor.incident, Checkout.get_by_id(checkout), as_signed=signed)


def is_amended(checkout: Checkout) -> bool:
    """Whether its name or travel has changed since the release was signed."""
    return checkout.release is not None and checkout.release.content != _as_it_stands(checkout)


def blank(incident: Incident) -> Sheet:
    sheet = Sheet(incident, "221", "ICS 221 blank")
    sheet.data = {
        **sheet.header(),
        **dict.fromkeys(("name", "order_number", "remarks", "released"), ""),
        "planned": {"day": "", "time": ""},
        "sections": _sections(sheet, None),
        "travel": _travel(sheet, {}),
        "signed": sheet.signed(None),
    }
    return sheet


def _as_it_stands(checkout: Checkout) -> dict[str, Any]:
    return progress.as_signed(checkout.card, checkout.incident)


def _sheet(incident: Incident, checkout: Checkout, *, as_signed: bool) -> Sheet:
    as_signed = as_signed and checkout.release is not None
    content = (
        checkout.release.content if checkout.release and as_signed else _as_it_stands(checkout)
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
        "sections": _sections(sheet, checkout),
        "remarks": "\n".join(filter(None, (checkout.remarks, *checkout.undone, cancelled))),
        "released": sheet.when(checkout.released_at),
        "travel": _travel(sheet, content["travel"]),
        "signed": sheet.signed(checkout.prepared),
    }
    return sheet


def _sections(sheet: Sheet, checkout: Checkout | None) -> list[dict[str, Any]]:
    def empty(title: str = "") -> dict[str, Any]:
        return {"ticked": False, "unit": title, "remarks": "", "signed": sheet.signed(None)}

    rows = {key: {u.key: empty(u.title) for u in units.of_section(key)} for key in _SECTIONS}
    for row in progress.load_progress(checkout).all_rows if checkout else []:
        if row.unit.ticked or row.answers:
            rows[row.unit.section][row.unit.key] = {
                "ticked": row.unit.ticked,
                "unit": row.unit.title,
                "remarks": "\n".join(
                    filter(
                        None,
                        (
                            *(_said(sheet, a, row) for a in row.answers),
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


def _said(sheet: Sheet, answer: SignOff, row: progress.Row) -> str:
    """The standing signature has columns of its own. Every other answer is told here."""
    behalf = "on the unit’s behalf" if answer.on_behalf else ""
    if answer == row.current_answer and answer.signature_id:
        what = behalf and f"Signed {behalf}"
    else:
        verb = "Signed" if answer.signature_id else "Held"
        late = "(late)" if answer.late else ""
        what = " ".join(filter(None, (verb, behalf, "by", answer.by, sheet.when(answer.at), late)))
    return ": ".join(filter(None, (what, answer.remarks)))


def _travel(sheet: Sheet, values: dict[str, str]) -> dict[str, str]:
    form, shown = forms.TravelPlan(values, sheet.incident.zone), {}
    for field in form.inputs():
        applies = not field.when or form[field.when[0]].data != "no"
        text = sheet.when(field.data) if field.name.endswith("_at") else field.data
        shown[field.name] = sheet.short(str(field.label.text), text if applies else "")
    return shown


def _records(actor: Actor) -> list[str]:
    every = progress.checkouts(actor.incident).select(Checkout.id).order_by(Checkout.seq)
    return [each.id for each in every] if staff(actor) else []


def _files(actor: Actor, checkout_id: str) -> Iterator[Iterator[Sheet]]:
    yield sheets(actor, checkout_id)
    if is_amended(Checkout.get_by_id(checkout_id)):
        yield sheets(actor, checkout_id, signed=True)


FORM = PrintedForm("221", "Demobilization check-out", blank, _records, _files)
