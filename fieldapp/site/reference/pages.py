"""Writes docs/kinds.md and docs/fields.md. `make docs` runs it:

python -m fieldapp.site.reference.pages [--check]
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

import click

from fieldapp.core.config import PACKAGE
from fieldapp.desk.definitions import DEFINITIONS, Definition
from fieldapp.desk.part_forms import PartForm
from fieldapp.forms import TEXT_LIMIT, ValueType
from fieldapp.forms.wire import WireField, join_sentences
from fieldapp.journal.kinds import KINDS
from fieldapp.site.reference import desk_parts
from fieldapp.site.reference.descriptions import FieldDescription, KindDescription, join_words
from fieldapp.site.reference.entry_schemas import describe_clauses, label_choices, list_value_types
from fieldapp.site.reference.kinds import describe_kinds, first_paragraph

DOCS = PACKAGE.parent / "docs"
_NOTICE = "*This page is generated from the code by `make docs`. Do not edit it by hand.*"
_KINDS_INTRODUCTION = """\
These are the kinds of entry that the [HTTP API](api.md#kinds-of-entry) takes, grouped by the \
folder of the feature that they belong to. The parts of desk forms are kinds too, and have \
[their own page](fields.md). `GET /api/v1/openapi.json` gives all of this as JSON Schema."""
_FIELDS_INTRODUCTION = """\
Each part of a [desk form](forms.md) is a kind of entry named `NUMBER.PART`, and \
[the API page](api.md#desk-forms) explains how to send one. Each is an [edit](kinds.md#edits), so \
it also takes `seen` and `settles`. The [types of value](kinds.md#types-of-value) are the same as \
for other kinds. A form takes `period` and `sheet` only where they are listed under its heading."""
_EDIT_FIELDS = ("seen", "settles")
# A longer list of choices is left to the OpenAPI document. The time zones are such a list, and
# they also differ between machines.
_MOST_CHOICES_LISTED = 100
# When a kind repeats this many of an earlier kind's fields, it links to them instead.
_LEAST_FIELDS_SHARED = 3

# The cells of one row of a table of fields: its names, type, whether required, and meaning.
Row = tuple[str, str, str, str]


def render_pages() -> dict[Path, str]:
    """Return the text that each generated page should have."""
    kinds = describe_kinds()
    pages = {"kinds.md": _kinds_page(kinds), "fields.md": _fields_page(kinds)}
    return {DOCS / name: "\n\n".join(filter(None, blocks)) + "\n" for name, blocks in pages.items()}


def find_stale_pages() -> list[Path]:
    return [
        path
        for path, text in render_pages().items()
        if not path.exists() or path.read_text(encoding="utf-8") != text
    ]


@click.command()
@click.option("--check", is_flag=True, help="Write nothing, and fail if a page is out of date.")
def main(check: bool) -> None:
    """Generate docs/kinds.md and docs/fields.md from the kinds of entry and their forms."""
    if not check:
        for path, text in render_pages().items():
            path.write_text(text, encoding="utf-8", newline="\n")
    elif stale := [f"docs/{path.name}" for path in find_stale_pages()]:
        raise click.ClickException(f"Run `make docs` to update {join_words(stale, 'and')}.")


def _kinds_page(kinds: dict[str, KindDescription]) -> Iterator[str]:
    by_feature: dict[str, list[KindDescription]] = defaultdict(list)
    for name, kind in kinds.items():
        if not issubclass(KINDS[name].form, PartForm):
            by_feature[KINDS[name].rule.__module__.rpartition(".")[0]].append(kind)
    features = {
        package: package.removeprefix("fieldapp.").replace(".", "/")
        for package in sorted(by_feature)
    }
    yield from ("# Kinds of entry", _NOTICE, _KINDS_INTRODUCTION)
    yield _table(
        ("Feature", "Kinds"),
        (
            (_link(folder), ", ".join(_link(f"`{kind.name}`") for kind in by_feature[package]))
            for package, folder in features.items()
        ),
    )
    yield from _shared_sections(kinds)
    for package, folder in features.items():
        yield from (f"## {folder}", _summarize_package(package))
        listed: dict[str, list[Row]] = {}
        for kind in by_feature[package]:
            yield from _kind_section(kind, listed)


def _summarize_package(package: str) -> str:
    """Return the first sentence of a package's docstring. The rest is for its maintainers."""
    return join_sentences(first_paragraph(sys.modules[package]).partition(". ")[0])


def _shared_sections(kinds: dict[str, KindDescription]) -> Iterator[str]:
    yield "## Types of value"
    yield (
        "Every value is a string, or for some types a list of strings. A string has at most "
        f"{TEXT_LIMIT:,} characters unless its type says otherwise. An empty string is no answer."
    )
    types = list_value_types(kinds.values())
    yield _table(("Type", "What to send"), ((_type_name(each), _type_text(each)) for each in types))
    yield "## Edits"
    yield (
        "An edit changes only the fields that it sends, and an empty string clears a field. "
        "Every edit also takes these two fields."
    )
    edit = next(
        k for k in kinds.values() if k.is_edit and not issubclass(KINDS[k.name].form, PartForm)
    )
    yield _fields_table(_rows(field for field in edit.fields if field.name in _EDIT_FIELDS))


def _kind_section(kind: KindDescription, listed: dict[str, list[Row]]) -> Iterator[str]:
    """Describe one kind. `listed` has the rows shown for earlier kinds, and gains this one's."""
    yield f"### `{kind.name}`"
    yield join_sentences(kind.meaning, "It is an [edit](#edits)." if kind.is_edit else "")
    rows = _rows(f for f in kind.fields if not (kind.is_edit and f.name in _EDIT_FIELDS))
    if not rows:
        yield "It has no fields."
        return
    overlaps = {name: [row for row in rows if row in earlier] for name, earlier in listed.items()}
    closest = max(overlaps, key=lambda name: len(overlaps[name]), default="")
    shared = overlaps[closest] if closest and len(overlaps[closest]) >= _LEAST_FIELDS_SHARED else []
    listed[kind.name] = [row for row in rows if row not in shared]
    yield _fields_table(listed[kind.name])
    if shared:
        names = ", ".join(row[0] for row in shared)
        takes = "also takes" if listed[kind.name] else "takes"
        yield f"It {takes} these fields, which are as in {_link(f'`{closest}`')}: {names}."


def _fields_page(kinds: dict[str, KindDescription]) -> Iterator[str]:
    definitions = [DEFINITIONS[number] for number in sorted(DEFINITIONS)]
    yield from ("# Fields of the desk forms", _NOTICE, _FIELDS_INTRODUCTION)
    yield " · ".join(
        f"[{each.number}](#{_anchor(desk_parts.form_title(each))})" for each in definitions
    )
    for definition in definitions:
        yield from _desk_form_section(definition, kinds)


def _desk_form_section(definition: Definition, kinds: dict[str, KindDescription]) -> Iterator[str]:
    parts = [(part, kinds[definition.kind(part)]) for part in definition.parts if part.typed]
    used = {
        kind.name: _rows(
            field
            for field in kind.fields
            if field.name not in _EDIT_FIELDS and field.wire_fields[0].meaning != desk_parts.UNUSED
        )
        for _, kind in parts
    }
    # These name the form, so its parts have them in common.
    naming = [
        row for rows in used.values() for row in rows if row[0].startswith(("`period`", "`sheet`"))
    ]
    common = [row for row in dict.fromkeys(naming) if all(row in rows for rows in used.values())]
    yield f"## {desk_parts.form_title(definition)}"
    yield desk_parts.describe_form(definition)
    yield _fields_table(common)
    for part, kind in parts:
        has_own_editors = part.editors is not None
        editors = desk_parts.describe_editors(definition, part) if has_own_editors else ""
        yield f"### `{kind.name}`"
        yield join_sentences(desk_parts.summarize_part(part), part.hint, editors)
        yield _fields_table([row for row in used[kind.name] if row not in common])


def _rows(fields: Iterable[FieldDescription]) -> list[Row]:
    """Make a row for each name, except that a name like `at_date` shares the row of its field."""
    rows: list[Row] = []
    for field in fields:
        companions = [each.name for each in field.wire_fields if each.is_companion]
        for each in field.wire_fields:
            if not each.is_companion:
                names = ", ".join(f"`{name}`" for name in (each.name, *companions))
                required = _required_text(field) if each.satisfies_need else "No"
                is_untold = each.default and f"`{each.default}`" not in each.meaning
                default = f"By default it is `{each.default}`." if is_untold else ""
                meaning = join_sentences(each.meaning, default)
                rows.append((names, _field_type_text(each), required, meaning))
    return rows


def _required_text(field: FieldDescription) -> str:
    if not field.requirements:
        return "No"
    requirement = field.requirements[0]
    clauses = describe_clauses(requirement)
    if requirement.only_if_sent:
        return f"Cannot be cleared if {clauses}" if clauses else "Cannot be cleared"
    return f"If {clauses}" if clauses else "Yes"


def _field_type_text(field: WireField) -> str:
    name = _type_name(field.value_type)
    if field.bounds:
        return f"{name}: {field.bounds[0]:,} to {field.bounds[1]:,}"
    choices = field.choices or {}
    if not choices or set(choices) == {"yes", "no"} or len(choices) > _MOST_CHOICES_LISTED:
        return name
    return f"{name}: {label_choices(field)}"


def _type_name(value_type: ValueType) -> str:
    """Turn "FutureTime" into "Future time"."""
    return re.sub("(?<=.)(?=[A-Z])", " ", value_type.name).capitalize()


def _type_text(value_type: ValueType) -> str:
    length, items = value_type.max_length, value_type.max_items
    return join_sentences(
        value_type.description,
        f"It has at most {length:,} characters." if length else "",
        f"The list has at most {items:,} values." if items else "",
    )


def _fields_table(rows: list[Row]) -> str:
    """Lay out fields, giving a long list of choices only for the first field that has it."""
    first_with_type: dict[str, str] = {}
    shortened = []
    for names, type_text, required, meaning in rows:
        first = first_with_type.setdefault(type_text, names)
        is_repeat = first != names and "(" in type_text
        shortened.append((names, f"As {first}" if is_repeat else type_text, required, meaning))
    return _table(("Field", "Type", "Required", "Meaning"), shortened) if rows else ""


def _table(headings: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    head, *body = (
        "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"
        for cells in (headings, *rows)
    )
    return "\n".join((head, "|---" * len(headings) + "|", *body))


def _link(heading: str) -> str:
    return f"[{heading}](#{_anchor(heading)})"


def _anchor(heading: str) -> str:
    """Return the anchor that GitHub gives a heading."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


if __name__ == "__main__":
    main()
