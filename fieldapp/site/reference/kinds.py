"""Describes each registered kind, from its rule's docstring and from its form's fields."""

import inspect
from dataclasses import replace
from zoneinfo import ZoneInfo

from fieldapp.desk.part_forms import PartForm
from fieldapp.forms import EntryForm, Input
from fieldapp.forms.wire import join_sentences
from fieldapp.journal.edits import EditForm
from fieldapp.journal.kinds import KINDS, Kind
from fieldapp.site.reference import desk_parts
from fieldapp.site.reference.descriptions import (
    Clause,
    FieldDescription,
    KindDescription,
    Requirement,
)
from fieldapp.web import features


def describe_kinds() -> dict[str, KindDescription]:
    """Describe every kind, in order of name, which does not depend on the order of imports."""
    features.load()
    return {name: _describe_kind(KINDS[name]) for name in sorted(KINDS)}


def first_paragraph(documented: object) -> str:
    """Return the first paragraph of a function's or a module's docstring, on one line."""
    return " ".join((inspect.getdoc(documented) or "").partition("\n\n")[0].split())


def _describe_kind(kind: Kind) -> KindDescription:
    # `prepare` is not called, so the form holds no choices or defaults from any incident.
    form = kind.form({}, ZoneInfo("UTC"))
    inputs = (each for _, fields in form.sections() for each in fields if isinstance(each, Input))
    described = KindDescription(
        name=kind.name,
        title=form.title,
        meaning=first_paragraph(kind.rule),
        fields=tuple(_describe_field(field, form) for field in inputs),
        is_edit=isinstance(form, EditForm),
    )
    return desk_parts.describe_part(described, form) if isinstance(form, PartForm) else described


def _describe_field(field: Input, form: EntryForm) -> FieldDescription:
    first, *others = field.describe()
    if field.when and not field.need:
        shown = f"The app asks for it only if {Clause.from_condition(field.when, form).text}."
        # A field with no meaning of its own is left with none, so that the tests point it out.
        first = replace(first, meaning=first.meaning and join_sentences(first.meaning, shown))
    return FieldDescription(field.name, (first, *others), _list_requirements(field, form))


def _list_requirements(field: Input, form: EntryForm) -> tuple[Requirement, ...]:
    if not field.need or field.default:
        return ()
    conditions = filter(None, (field.when, field.need_when))
    clauses = tuple(Clause.from_condition(condition, form) for condition in conditions)
    is_edited = isinstance(form, EditForm) and field.name in form.editable
    return (Requirement(clauses, only_if_sent=is_edited),)
