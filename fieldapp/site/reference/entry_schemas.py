"""The JSON Schema of each kind of entry, and of the types of value that their fields share."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from fieldapp.forms import TEXT_LIMIT, ValueType
from fieldapp.forms.wire import WireField, join_sentences
from fieldapp.journal.envelope import FIELD_LIMIT
from fieldapp.site.reference.descriptions import (
    Clause,
    FieldDescription,
    KindDescription,
    Requirement,
)

Schema = dict[str, Any]


def ref(name: str, description: str = "") -> Schema:
    """Refer to a schema in the document's components."""
    schema = {"$ref": f"#/components/schemas/{name}"}
    return schema | {"description": description} if description else schema


def build_schemas(kinds: list[KindDescription]) -> dict[str, Schema]:
    """Return `Entry`, which is any one of the kinds, and every schema that it is made from."""
    entries = {kind.name: ref(f"{_schema_name(kind)}Entry") for kind in kinds}
    schemas: dict[str, Schema] = {
        "Entry": {
            "description": "One thing that someone did. Its `kind` says which `fields` it takes.",
            "oneOf": list(entries.values()),
            "discriminator": {
                "propertyName": "kind",
                "mapping": {name: entry["$ref"] for name, entry in entries.items()},
            },
        }
    }
    for value_type in list_value_types(kinds):
        schemas[value_type.name] = _type_schema(value_type)
    for kind in kinds:
        schemas[f"{_schema_name(kind)}Entry"] = _entry_schema(kind)
        schemas[f"{_schema_name(kind)}Fields"] = _fields_schema(kind)
    return schemas


def list_value_types(kinds: Iterable[KindDescription]) -> list[ValueType]:
    """Return the types that the kinds' fields use, in order of name."""
    fields = (field for kind in kinds for field in kind.fields)
    used = {each.value_type for field in fields for each in field.wire_fields}
    return sorted(used, key=lambda value_type: value_type.name)


def range_pattern(least: int, most: int) -> str:
    """Return a regular expression for the whole numbers from `least` to `most`.

    Counts are sent as strings, to which JSON Schema's `minimum` and `maximum` do not apply.
    """
    return "|".join(_range_alternatives(least, most))


def _range_alternatives(least: int, most: int) -> Iterator[str]:
    """Cover the range with runs like 120 to 169, each of which is a pattern like 1[2-6][0-9]."""
    while least <= most:
        # A run ends in as many digits that can be anything as will fit in the range.
        free = 0
        while least and least % 10 ** (free + 1) == 0 and least + 10 ** (free + 1) - 1 <= most:
            free += 1
        step = 10**free
        prefix, low = divmod(least // step, 10)
        high = min(9, low + (most + 1 - least) // step - 1)
        yield f"{prefix or ''}{low if low == high else f'[{low}-{high}]'}{'[0-9]' * free}"
        least += (high - low + 1) * step


def _schema_name(kind: KindDescription) -> str:
    """Make a name that suits a generated class: "LogCorrect", or "Ics206Hospitals"."""
    name = "".join(word.capitalize() for word in re.split("[^a-zA-Z0-9]", kind.name))
    return f"Ics{name}" if name[0].isdigit() else name


def _entry_schema(kind: KindDescription) -> Schema:
    needs_fields = any(
        not requirement.only_if_sent and all(each.met_by_default for each in requirement.clauses)
        for field in kind.fields
        for requirement in field.requirements
    )
    return {
        "description": kind.meaning,
        "type": "object",
        "allOf": [ref("Envelope")],
        "properties": {
            "kind": {"type": "string", "enum": [kind.name]},
            "fields": ref(f"{_schema_name(kind)}Fields"),
        },
        "required": ["kind", "fields"] if needs_fields else ["kind"],
    }


def _fields_schema(kind: KindDescription) -> Schema:
    properties = {
        each.name: _property_schema(each) for field in kind.fields for each in field.wire_fields
    }
    required: list[str] = []
    rules: list[Schema] = []
    for field in kind.fields:
        names = [each.name for each in field.wire_fields if each.satisfies_need]
        for requirement in field.requirements:
            if requirement.clauses or len(names) > 1:
                rules.append(_requirement_schema(field, requirement))
            else:
                # This is the usual case, so it is written the way that client generators read.
                properties[names[0]] = _without_empty(properties[names[0]], field)
                required += [] if requirement.only_if_sent else names
    edit = "It is an edit, which changes only the fields that it sends." if kind.is_edit else ""
    schema = {
        "description": join_sentences(f"The fields of a `{kind.name}` entry", edit),
        "type": "object",
        "properties": properties,
        "required": required,
        "allOf": rules,
        "additionalProperties": ref("Value"),
        "maxProperties": FIELD_LIMIT,
    }
    return {key: value for key, value in schema.items() if value}


def _type_schema(value_type: ValueType) -> Schema:
    text: Schema = {"type": "string", "maxLength": value_type.max_length or TEXT_LIMIT}
    if value_type.pattern:
        text["pattern"] = f"^({value_type.pattern})?$"
    return {"description": value_type.description, **_allow_list(text, value_type)}


def _property_schema(field: WireField) -> Schema:
    """Refer to the field's type, or spell the schema out if the field has limits of its own."""
    if field.choices is not None:
        # An empty string is no answer. In an edit it clears the field.
        text = {"type": "string", "enum": list(dict.fromkeys((*field.choices, "")))}
        schema = _allow_list(text, field.value_type)
        labels = label_choices(field)
        note = f"The choices are {labels}." if "(" in labels else ""
    elif field.bounds:
        least, most = field.bounds
        text = {"type": "string", "pattern": f"^({range_pattern(least, most)})?$"}
        schema = _allow_list(text, field.value_type) | {"x-minimum": least, "x-maximum": most}
        note = f"It is a whole number from {least:,} to {most:,}, sent as a string."
    else:
        schema, note = ref(field.value_type.name), ""
    if field.default:
        schema["default"] = field.default
    return schema | {"description": field.meaning and join_sentences(field.meaning, note)}


def label_choices(field: WireField) -> str:
    """List a field's choices, each with its label unless that only repeats the key."""

    def letters(text: str) -> str:
        return re.sub("[^a-z0-9]", "", text.lower())

    return ", ".join(
        f"`{key}`" if letters(label) in {letters(key), ""} else f"`{key}` ({label})"
        for key, label in (field.choices or {}).items()
        if key
    )


def _allow_list(text: Schema, value_type: ValueType) -> Schema:
    if not value_type.is_list:
        return text
    limit = {"maxItems": value_type.max_items} if value_type.max_items else {}
    return {"oneOf": [{"type": "array", "items": text, **limit}, text]}


def _without_empty(schema: Schema, field: FieldDescription) -> Schema:
    if "enum" in schema:
        return schema | {"enum": [key for key in schema["enum"] if key]}
    return schema | _not_empty(field)


def _not_empty(field: FieldDescription) -> Schema:
    is_list = field.wire_fields[0].value_type.is_list
    return {"minLength": 1, "minItems": 1} if is_list else {"minLength": 1}


def _requirement_schema(field: FieldDescription, requirement: Requirement) -> Schema:
    names = [each.name for each in field.wire_fields if each.satisfies_need]
    filled_in = _combine(
        "anyOf",
        [
            {"properties": {name: _not_empty(field)}}
            | ({} if requirement.only_if_sent else {"required": [name]})
            for name in names
        ],
    )
    if not requirement.clauses:
        return filled_in
    return {
        "description": f"`{field.name}` is needed if {describe_clauses(requirement)}.",
        "if": _combine("allOf", [_clause_schema(clause) for clause in requirement.clauses]),
        "then": filled_in,
    }


def describe_clauses(requirement: Requirement) -> str:
    return " and ".join(clause.text for clause in requirement.clauses)


def _clause_schema(clause: Clause) -> Schema:
    return _combine(
        "anyOf",
        [
            {"properties": {name: {"enum": list(clause.answers)}}}
            | ({} if clause.met_by_default else {"required": [name]})
            for name in clause.names
        ],
    )


def _combine(keyword: str, schemas: list[Schema]) -> Schema:
    return schemas[0] if len(schemas) == 1 else {keyword: schemas}
