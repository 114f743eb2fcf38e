"""A valid entry of every kind, and who may write and read it."""

from tests.support import access, desk
from tests.support.access import Example


def examples(cast):
    """An `Example` for each kind, from the features' access.py files."""
    found, forms = access.merged("kinds", cast), desk.expected_forms()
    for definition, part in desk.parts():
        kind, form = definition.kind(part), forms[definition.number]
        fields = cast.forms.fields(definition, part)
        found[kind] = Example(
            fields,
            form.part_editors.get(kind, form.editors),
            form.readers,
            names_a_record=bool(fields.keys() & {"sheet", "file"}),
        )
    return found
