"""Compares two versions of a plan, and describes the differences in sentences."""

from collections.abc import Iterator
from zoneinfo import ZoneInfo

from fieldapp.desk import answers
from fieldapp.desk.contents import FormContents
from fieldapp.desk.parts import Blocks, Row, Table, first

# Past this many changes, the rest are only counted.
_MAX_CHANGES = 60
# An answer with more characters than this is reported as rewritten, and is not quoted.
_MAX_QUOTED_LENGTH = 60


def describe_changes(
    old: list[tuple[str, FormContents]], new: list[tuple[str, FormContents]], zone: ZoneInfo
) -> list[str]:
    """Return a sentence for each change between two lists of (sheet, form) pages."""
    before, after = ({(p.definition.number, sheet): p for sheet, p in each} for each in (old, new))
    found = [f"{page.title} was taken out." for key, page in before.items() if key not in after]
    for key, page in after.items():
        if key not in before:
            found.append(f"{page.title} was added.")
        else:
            found += [f"{page.title}: {what}." for what in _form_changes(before[key], page, zone)]
    more = len(found) - _MAX_CHANGES
    return [*found[:_MAX_CHANGES], f"And {more:,} more changes."] if more > 1 else found


def _form_changes(old: FormContents, new: FormContents, zone: ZoneInfo) -> Iterator[str]:
    if any(
        old.about.get(name) != new.about.get(name)
        for name in ("incident", "number", "from", "to", "sheet")
    ):
        yield "its heading changed"
    for part in new.definition.parts:
        if isinstance(part, Blocks):
            rows = first(old.content, part.name), first(new.content, part.name)
            names = [name for block in part.blocks for name in block.fields]
            yield from _row_changes(part, names, *rows, zone)
        elif isinstance(part, Table):
            before, after = (
                {r["key"]: r for r in f.content.get(part.name, ())} for f in (old, new)
            )
            yield from (f"{part.label(r)} was removed" for k, r in before.items() if k not in after)
            for key, row in after.items():
                if key not in before:
                    yield f"{part.label(row)} was added"
                elif row_changes := list(
                    _row_changes(part, list(part.shown), before[key], row, zone)
                ):
                    yield f"for {part.label(before[key])}, {'; '.join(row_changes)}"
                elif part.chart and row["under"] != before[key]["under"]:
                    yield f"{part.label(row)} was moved"


def _row_changes(
    part: Blocks | Table, names: list[str], old: Row, new: Row, zone: ZoneInfo
) -> Iterator[str]:
    for field in (part.inputs[name] for name in names):
        was, now = (answers.format_answer(field, row, zone) for row in (old, new))
        if was == now:
            continue
        if max(len(was), len(now)) > _MAX_QUOTED_LENGTH or "\n" in was + now:
            yield f"“{field.label.text}” was rewritten"
        else:
            yield f"“{field.label.text}” is now {now or 'empty'} (it was {was or 'empty'})"
