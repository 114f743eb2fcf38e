"""Turns a release list into a sheet for the printed 223."""

from collections.abc import Iterator

from fieldapp.core import clock
from fieldapp.core.access.actor import Actor
from fieldapp.core.incidents.models import Incident
from fieldapp.field.demob.releases import forms, lists
from fieldapp.field.demob.releases.models import ReleaseList
from fieldapp.web.printing.printed_forms import PrintedForm
from fieldapp.web.printing.sheets import Sheet


def sheets(actor: Actor, release_list: str) -> Iterator[Sheet]:
    found = ReleaseList.get_by_id(release_list)
    function, prepared_at = forms.FUNCTIONS[found.function], found.prepared.signed_at
    sheet = blank(actor.incident)
    sheet.title = (
        f"ICS 223 {function} {clock.format_for_filename(prepared_at, actor.incident.zone)}"
    )
    lines = lists.lines_by_list([found])[found.id]
    approved = found.approval.content["lines"] if found.approval else []
    flags = {
        f"TURNED DOWN {sheet.when(found.declined_at)}": found.declined_at,
        "NOT APPROVED": not (found.approval or found.declined_at),
        "AMENDED since it was approved": any(
            line.struck_at and line.id in approved for line in lines
        ),
    }
    sheet.status += [flag for flag, applies in flags.items() if applies]
    remarks = (
        found.planned_at and f"Free to go from {sheet.when(found.planned_at)}.",
        found.remarks,
        found.declined_for and f"Turned down: {found.declined_for}",
    )
    sheet.data |= {
        "function": function,
        "prepared_at": sheet.when(prepared_at),
        "lines": [
            [
                line.name,
                line.order_number,
                line.position,
                f"Taken off by {line.struck_by}, {sheet.when(line.struck_at)}"
                if line.struck_at
                else "",
            ]
            for line in lines
        ],
        "remarks": "\n".join(each for each in remarks if isinstance(each, str) and each),
        "signed": sheet.signed(found.prepared),
        "approved": sheet.signed(found.approval),
    }
    yield sheet


def blank(incident: Incident) -> Sheet:
    sheet = Sheet(incident, "223", "ICS 223 blank")
    sheet.data = {**sheet.header(), "function": "", "prepared_at": "", "lines": [], "remarks": ""}
    sheet.data |= dict.fromkeys(("signed", "approved"), sheet.signed(None))
    return sheet


def _record_ids(actor: Actor) -> list[str]:
    return [each.id for each in lists.visible_lists(actor)]


def _package_files(actor: Actor, list_id: str) -> Iterator[Iterator[Sheet]]:
    yield sheets(actor, list_id)


FORM = PrintedForm("223", "Tentative release list", blank, _record_ids, _package_files)
