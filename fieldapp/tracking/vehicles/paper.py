"""The 218: every vehicle and machine, with a sheet for each category."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from fieldapp.core.access.actor import Actor, staff
from fieldapp.core.incidents.models import Incident
from fieldapp.tracking.vehicles.inventory import HEADINGS, listing, vehicles
from fieldapp.web.printing import signed_lists
from fieldapp.web.printing.printed_forms import PrintedForm
from fieldapp.web.printing.sheets import Sheet


def sheets(actor: Actor, signed: int | None = None) -> Iterator[Sheet]:
    """Yield the 218 as it is now, or as it was signed if `signed` is a signature's id."""
    for sheet, _, _ in listing(actor.incident).sheets(
        Sheet(actor.incident, "218", "ICS 218"), signed
    ):
        grouped = [
            (name, list(rows)) for name, rows in groupby(sheet.data["rows"], lambda row: row[0])
        ]
        for name, rows in grouped or [("", [])]:
            part = replace(sheet, notes=list(sheet.notes))
            part.data = sheet.data | {
                "category": part.short("Category", name, 60),
                "heads": HEADINGS,
                "rows": [row[1:] for row in rows],
            }
            yield part


def blank(incident: Incident) -> Sheet:
    sheet = signed_lists.blank(incident, "218")
    sheet.data |= {"category": "", "heads": HEADINGS}
    return sheet


def _files(actor: Actor, _record: str) -> Iterator[Iterable[Sheet]]:
    return (sheets(actor, signed) for signed in listing(actor.incident).versions())


FORM = PrintedForm(
    "218",
    "Support vehicle/equipment inventory",
    blank,
    lambda actor: [""] if staff(actor) and vehicles(actor.incident) else [],
    _files,
)
