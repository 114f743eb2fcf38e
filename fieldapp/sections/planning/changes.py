"""What differs between two versions of a plan, in words."""

from collections.abc import Iterator
from zoneinfo import ZoneInfo

from fieldapp.desk import answers
from fieldapp.desk.contents import FormContents
from fieldapp.desk.parts import Blocks, Row, Table, first

_LISTED = 60
_QUOTED = 60


def between(
    old: list[tuple[str, FormContents]], new: list[tuple[str, FormContents]], zone: ZoneInfo
) -> list[str]:
    before, after = ({(p.definition.number, sheet): p for sheet, p in each} for each in (old, new))
    found = [f"{page.title} was taken out." for key, page in before.items() if key not in after]
    for key, page in after.items():
        if key not in before:
            found.append(f"{page.title} was added.")
        else:
            found += [f"{page.title}: {what}." for what in _in_form(before[key], page, zone)]
    more = len(found) - _LISTED
    return [*found[:_LISTED], f"And {more:,} more changes."] if more > 1 else found


def _in_form(old: FormContents, new: FormContents, zone: ZoneInfo) -> Iterator[str]:
    if any(
        old.about.get(name) != new.about.get(name)
        for name in ("incident", "number", "from", "to", "sheet")
    ):
        yield "its heading changed"
    for part in new.definition.parts:
        if isinstance(part, Blocks):
            rows = first(old.content, part.name), first(new.content, part.name)
            names = [name for block in part.blocks for name in block.fields]
            yield from _in_row(part, names, *rows, zone)
        elif isinstance(part, Table):
            before, after = (
                {r["key"]: r for r in f.content.get(part.name, ())} for f in (old, new)
            )
            yield from (
                f"{part.label(r)} was taken off" for k, r in before.items() if k not in after
            )
            for key, row in after.items():
                if key not in before:
                    yield f"{part.label(row)} was added"
                elif told := list(_in_row(part, list(part.shown), before[key], row, zone)):
                    yield f"for {part.label(before[key])}, {'; '.join(told)}"
                elif part.chart and row["under"] != before[key]["under"]:
                    yield f"{part.label(row)} was moved"


def _in_row(
    part: Blocks | Table, names: list[str], old: Row, new: Row, zone: ZoneInfo
) -> Iterator[str]:
    for field in (part.inputs[name] for name in names):
        was, now = (answers.said(field, row, zone) for row in (old, new))
        if was == now:
            continue
        if max(len(was), len(now)) > _QUOTED or "\n" in was + now:
            yield f"“{field.label.text}” was rewritten"
        else:
            yield f"“{field.label.text}” is now {now or 'empty'} (it was {was or 'empty'})"
