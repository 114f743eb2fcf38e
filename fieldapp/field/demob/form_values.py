"""The values that the forms for starting and changing a check-out open with."""

from dataclasses import asdict

from fieldapp.core.access.guards import current
from fieldapp.field.demob import forms, progress, units
from fieldapp.forms import Values
from fieldapp.forms.rows import Row


def unit_values(ticked: list[str], extras: list[Row]) -> Values:
    """Return the form values that tick these standard units and list these extra ones."""
    table = forms.UnitFields({}, current().incident.zone).extra
    return {"units": ticked or [""], **table.as_lists(extras)}


def change_values(found: progress.Progress) -> Values:
    """Return the values that `demob.change` opens with for a check-out."""
    checkout, ticked = found.checkout, [row.unit for row in found.rows]
    extras = [
        asdict(units.Unit(each.key, each.title, each.section, each.position, each.where))
        for each in ticked
        if each.key not in units.CHOICES
    ]
    return {
        **unit_values([each.key for each in ticked if each.key in units.CHOICES], extras),
        **forms.Change({}, current().incident.zone).planned_at.as_values(checkout.planned_at),
        "remarks": checkout.remarks,
    }
