"""Describes the kinds that `define` makes for the parts of desk forms.

They all share one rule, so each one's meaning comes from its definition and not from a docstring.
"""

from dataclasses import replace

from fieldapp.core.access.permissions import CHIEFS, TITLES
from fieldapp.desk.definitions import SECTIONS, Definition, Per
from fieldapp.desk.part_forms import PartForm
from fieldapp.desk.parts import PICK, Part, Table
from fieldapp.forms.wire import join_sentences
from fieldapp.site.reference.descriptions import (
    Clause,
    FieldDescription,
    KindDescription,
    Requirement,
    join_words,
)

UNUSED = "This kind does not use it. Leave it out."
_HOW_MANY = {
    Per.INCIDENT: "There is one for the whole incident.",
    Per.PERIOD: "There is one for each operational period.",
    Per.PLACE: "There is one for each division, group or other place in each operational period.",
    Per.KEEPER: "Each member who keeps this log has one for each operational period.",
    Per.START: "A new one is started each time that it is needed, and they are numbered.",
}
_SHEETS = {
    Per.PLACE: "The id of the division, group or other place that the form is for.",
    Per.KEEPER: "The id of the member whose log it is. It has to be the sender, as by default.",
    Per.START: "The id of the entry that started the form.",
}
_PICK = (
    "It chooses a row from the incident's data, which then answers for the fields that are left "
    "empty."
)
_ADDS_A_ROW = Clause(names=("row",), answers=("",), met_by_default=True, text="it adds a row")


def describe_part(kind: KindDescription, form: PartForm) -> KindDescription:
    """Add what only the definition and the part can say to the description made from the form."""
    definition, part = form.definition, form.part
    meaning = join_sentences(
        f"{summarize_part(part)} of the form “{form_title(definition)}”",
        part.hint,
        _HOW_MANY[definition.per],
        describe_editors(definition, part),
    )
    fields = tuple(_describe_field(field, definition, part) for field in kind.fields)
    return replace(kind, meaning=meaning, fields=fields)


def form_title(definition: Definition) -> str:
    return f"{definition.title} ({definition.name})" if definition.name else definition.title


def describe_form(definition: Definition) -> str:
    """Say how many of a form there are, and who edits the parts that name no editors."""
    return join_sentences(_HOW_MANY[definition.per], describe_editors(definition))


def summarize_part(part: Part) -> str:
    """Say what an entry does to a part. The result has no full stop, so that it can be added to."""
    title = f"“{part.title}”"
    if not isinstance(part, Table):
        return f"Edits the part {title}"
    if part.log:
        return f"Adds or corrects a line in the table {title}"
    return f"{'Adds or edits' if part.add else 'Edits'} a row in the table {title}"


def describe_editors(definition: Definition, part: Part | None = None) -> str:
    """Put `Definition.may_edit` into words."""
    if definition.per is Per.KEEPER:
        return "Any confirmed member may keep one."
    named = definition.preparers if part is None or part.editors is None else part.editors
    positions = dict.fromkeys((*named, SECTIONS[definition.section][1], *CHIEFS) if named else ())
    readers = definition.readers
    titles = [TITLES[key] for key in positions if readers is None or key in readers]
    return f"It may be edited by the {join_words(titles, 'or')}." if titles else ""


def _describe_field(
    field: FieldDescription, definition: Definition, part: Part
) -> FieldDescription:
    if field.name == "period":
        return _with_meaning(field, _describe_period(definition, part))
    if field.name == "sheet":
        is_required = definition.per in {Per.PLACE, Per.START}
        field = replace(field, requirements=(Requirement(),) if is_required else ())
        return _with_meaning(field, _SHEETS.get(definition.per, UNUSED))
    if field.name == "row":
        return _describe_row(field, part)
    if field.name == PICK and not part.inputs[PICK].description:
        field = _with_meaning(field, join_sentences(field.wire_fields[0].meaning, _PICK))
    return _describe_column(field, part) if isinstance(part, Table) else field


def _describe_period(definition: Definition, part: Part) -> str:
    if not definition.by_period:
        return UNUSED
    if isinstance(part, Table) and part.log:
        return (
            "Any moment in the operational period of the line that `row` corrects. By default it "
            "is the entry's `made_at`. A new line goes in the period of its `at`."
        )
    return "Any moment in the form's operational period. By default it is the entry's `made_at`."


def _describe_row(field: FieldDescription, part: Part) -> FieldDescription:
    if not isinstance(part, Table):
        return _with_meaning(field, UNUSED)
    if part.log:
        return _with_meaning(
            field,
            "The id of the entry that added a wrong line. That line is struck through, and this "
            "entry takes its place.",
        )
    if part.add:
        derived = ", or the key of a row that comes from the incident's data" if part.derive else ""
        return _with_meaning(
            field,
            f"The row to change: the id of the entry that added it{derived}. Leave it out to add "
            "a row.",
        )
    keys = [f"`{row['key']}`" for row in part.preprinted]
    listed = f": {join_words(keys, 'or')}" if keys else ""
    field = replace(field, requirements=(Requirement(),))
    return _with_meaning(field, f"The key of the row to change{listed}. No row can be added.")


def _describe_column(field: FieldDescription, table: Table) -> FieldDescription:
    """Apply the rules of `PartForm.validate`, and say what a new row has by default."""
    if default := table.defaults.get(field.name):
        note = f"In a new row it is `{default}` by default."
        field = _with_meaning(field, join_sentences(field.wire_fields[0].meaning, note))
    requirements = []
    for requirement in field.requirements:
        if table.log:
            requirements.append(Requirement(requirement.clauses))
            continue
        if table.add:
            requirements.append(Requirement((_ADDS_A_ROW, *requirement.clauses)))
        # In an existing row, a field that is needed only without a pick can be emptied.
        if not table.inputs[field.name].need_when:
            requirements.append(requirement)
    return replace(field, requirements=tuple(requirements))


def _with_meaning(field: FieldDescription, meaning: str) -> FieldDescription:
    first, *others = field.wire_fields
    return replace(field, wire_fields=(replace(first, meaning=meaning), *others))
