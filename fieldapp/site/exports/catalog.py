"""Every printed form and list that the features register. The incident package has them all."""

from fieldapp.desk import paper
from fieldapp.desk.definitions import DEFINITIONS
from fieldapp.web import features
from fieldapp.web.printing.printed_forms import PrintedForm
from fieldapp.web.printing.tables import Table


def printed_forms() -> dict[str, PrintedForm]:
    """Return the features' own printed forms and the desk forms, by number and in that order."""
    forms = [form for feature in features.load() for form in feature.printed_forms]
    forms += map(paper.printed_form, DEFINITIONS.values())
    return {form.number: form for form in sorted(forms, key=lambda form: form.number)}


def tables() -> dict[str, Table]:
    """Return the lists that can be downloaded, by name."""
    ordered = sorted(features.load(), key=lambda feature: feature.tables_order)
    return {table.name: table for feature in ordered for table in feature.tables}
