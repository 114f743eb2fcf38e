"""Any desk form as the bands that templates/paper/desk.typ draws."""

from collections.abc import Iterator
from datetime import datetime
from functools import partial
from typing import Any

from fieldapp import clock
from fieldapp.access.actor import Actor
from fieldapp.desk import answers, charts, files, filled
from fieldapp.desk.definitions import DEFINITIONS, Definition
from fieldapp.desk.drafts import Desk
from fieldapp.desk.filled import Filled
from fieldapp.desk.models import Document
from fieldapp.desk.parts import Block, Blocks, Part, Row, Table, first
from fieldapp.forms import Choice, Choices, Input, Tick
from fieldapp.incidents.models import Incident
from fieldapp.journal.models import Signature
from fieldapp.printing.binders import Binder, Insert
from fieldapp.printing.sheets import Form, Sheet

Band = dict[str, Any]

# Typst's memory grows with a sheet, so a longer table goes on further sheets.
_ROWS_ON_A_SHEET = 300
_BOXES_IN_A_COLUMN = 9


def form(definition: Definition) -> Form:
    """For the page of blanks and the package."""
    return Form(
        definition.number,
        definition.title,
        lambda incident: next(sheets(incident, _blank(incident, definition))),
        partial(_records, definition),
        partial(_files, definition),
    )


def one(actor: Actor, number: str, at: str, sheet: str, signed: str) -> Iterator[Sheet | Binder]:
    draft = Desk(actor.incident).open(DEFINITIONS[number], datetime.fromisoformat(at), sheet)
    wanted = next((each for _, each in draft.signatures if each.entry_id == signed), None)
    shown = filled.as_signed(draft, wanted) if wanted else filled.as_it_stands(draft)
    return iter(bound(actor.incident, shown))


def bound(incident: Incident, shown: Filled, title: str = "") -> list[Sheet | Binder]:
    """Its sheets, and after them whatever is attached to it."""
    made, attached = list(sheets(incident, shown, title)), list(inserts(incident, shown))
    return [Binder(made[0].title, [*made, *attached])] if attached else [*made]


def inserts(incident: Incident, shown: Filled) -> Iterator[Insert]:
    lost = "This file is not on the server, which was restored from a backup. Attach it again."
    for part in shown.definition.parts:
        for row in (
            shown.content.get(part.name, ()) if isinstance(part, Table) and part.files else ()
        ):
            stand_in = Sheet(incident, "notice", row["caption"], data={"notice": lost})
            yield Insert(row["caption"], partial(files.whole, row["file"]), stand_in)


def sheets(incident: Incident, shown: Filled, title: str = "") -> Iterator[Sheet]:
    definition = shown.definition
    longest = max(map(len, shown.content.values()))
    starts = range(0, longest, _ROWS_ON_A_SHEET)
    for number, start in enumerate(starts, 1):
        several = f"Sheet {number} of {len(starts)}" if len(starts) > 1 else ""
        status = list(filter(None, (definition.caution.upper(), shown.status, several)))
        sheet = Sheet(incident, definition.layout, title or shown.title, status)
        sheet.data = _Page(sheet, shown, start).data()
        yield sheet


def signed(sheet: Sheet, mark: Row | None) -> dict[str, str]:
    if not mark:
        return sheet.signed(None)
    who = {name: mark[name] for name in ("name", "title", "strokes")}
    return sheet.signed(Signature(signed_at=datetime.fromisoformat(mark["at"]), **who))


class _Page:
    def __init__(self, sheet: Sheet, shown: Filled, start: int) -> None:
        self.sheet, self.shown, self.start = sheet, shown, start
        self.definition, self.zone = shown.definition, sheet.incident.zone

    def data(self) -> dict[str, Any]:
        definition = self.definition
        parts = [(part, self.bands(part)) for part in definition.parts]
        pages: list[list[Band]] = [[]]
        for part, bands in parts:
            if part.new_page and bands and pages[-1]:
                pages.append([])
            pages[-1] += [band | {"part": part.name} for band in bands]
        inline = {b.signer for p in definition.parts if isinstance(p, Blocks) for b in p.blocks}
        return {
            "heading": answers.joined(
                definition.heading, definition.name and f"({definition.name})", by=" "
            ),
            "form": definition.name or definition.title,
            "landscape": definition.landscape,
            "footnote": definition.footnote,
            "in_plan": definition.in_plan,
            "header": [
                {"title": t, "fact": self.fact(t, name), "large": name == "sheet"}
                for t, name in definition.header
            ],
            "pages": pages,
            "signers": [
                {"title_line": signer.title, **self.signed(signer.role)}
                for signer in definition.signers
                if signer.role not in inline
            ],
            "own": definition.arrange(self.shown.content) if definition.arrange else None,
        }

    def fact(self, title: str, name: str) -> Any:
        sheet, about = self.sheet, self.shown.about
        if name == "period":
            ends = (clock.parse_instant(about.get(end, "")) for end in ("from", "to"))
            return [{"day": sheet.day(end), "time": sheet.time(end)} for end in ends]
        if name in {"started", "prepared"}:
            signed = next(iter(self.shown.signed.values()), {}).get("at", "")
            return sheet.when(
                clock.parse_instant(signed if name == "prepared" else about.get(name, ""))
            )
        return sheet.short(title, about.get(name, ""), 70)

    def signed(self, role: str) -> dict[str, str]:
        return signed(self.sheet, self.shown.signed.get(role))

    def bands(self, part: Part) -> list[Band]:
        rows = self.shown.content.get(part.name, [])
        found: list[Band] = []
        if isinstance(part, Blocks) and not self.start:
            for block in part.blocks:
                if not (block.beside and found):
                    found.append({"type": "blocks", "stretch": 0, "blocks": []})
                found[-1]["blocks"].append(self.block(part, block))
                found[-1]["stretch"] = max(found[-1]["stretch"], block.stretch)
        elif isinstance(part, Table) and part.chart:
            found = [] if self.start else [self.chart(part, rows)]
        elif isinstance(part, Table) and (
            rows[self.start :] or (part.printed_empty and not self.start)
        ):
            found = [self.table(part, rows[self.start : self.start + _ROWS_ON_A_SHEET])]
        banner = [{"type": "banner", "title": part.banner, "stretch": 0}]
        return banner + found if part.banner and found else found

    def block(self, part: Blocks, block: Block) -> Band:
        row, alone = first(self.shown.content, part.name), len(block.fields) == 1
        lines = [
            {"label": "" if alone or isinstance(field, Tick) else field.label.text}
            | {"long": field.control == "textarea"}
            | self.answer(field, row)
            for field in (part.inputs[name] for name in block.fields)
        ]
        signed = self.signed(block.signer) if block.signer else None
        return {"title": block.title, "width": block.width, "lines": lines, "signed": signed}

    def table(self, part: Table, rows: list[Row]) -> Band:
        fields = [part.inputs[name] for name in part.shown]
        return {
            **{"type": "table", "title": part.title, "stretch": part.stretch},
            "heads": [field.label.text for field in fields],
            "widths": list(part.shown.values()),
            "blank": [self.answer(field, {}, labelled=False) for field in fields],
            "rows": [
                {
                    "cells": [self.answer(field, row, labelled=False) for field in fields],
                    "struck": row.get("struck", ""),
                    "heads": bool(row.get("heads")),
                }
                for row in rows
            ],
        }

    def answer(self, field: Input, row: Row, *, labelled: bool = True) -> Band:
        """What is tapped prints as boxes, as on the official page."""
        given = row.get(field.name, "")
        if isinstance(field, Tick):
            return {"ticks": [[field.label.text if labelled else "", bool(given)]]}
        if isinstance(field, Choice | Choices) and field.fixed and field.style != "select":
            chosen = given.split()
            return {
                "ticks": [[label, key in chosen] for key, label in field.options.items() if key]
            }
        return {"text": answers.said(field, row, self.zone, on_paper=True)}

    def chart(self, part: Table, rows: list[Row]) -> Band:
        def words(box: charts.Box, depth: int = 0) -> Band:
            position = self.sheet.short("Position", box.position, 50)
            return {
                "position": position,
                "name": self.sheet.short(position, box.name, 70),
                "depth": min(depth, 2),
            }

        chart, sections = charts.of(rows), []
        for head in chart.sections:
            below = [words(box, depth) for depth, box in head.outline()]
            starts = range(0, len(below), _BOXES_IN_A_COLUMN)
            columns = [below[start : start + _BOXES_IN_A_COLUMN] for start in starts]
            sections.append({"head": words(head), "columns": columns})
        about = {"type": "chart", "title": part.title, "stretch": part.stretch}
        staff = list(map(words, chart.staff))
        return about | {"top": words(chart.top), "staff": staff, "sections": sections}


def _blank(incident: Incident, definition: Definition) -> Filled:
    content = {part.name: [dict(row) for row in part.preprinted] for part in definition.parts}
    content["about"] = [{"incident": incident.name, "number": incident.number}]
    return Filled(definition, content)


def _records(definition: Definition, actor: Actor) -> list[str]:
    written = Desk(actor.incident).written().where(Document.number == definition.number)
    listed = written.select(Document.id, Document.owner)
    return [each.id for each in listed if definition.may_read(actor, each.owner_id)]


def _files(definition: Definition, actor: Actor, key: str) -> Iterator[list[Sheet | Binder]]:
    draft = Desk(actor.incident).of(definition, Document.get_by_id(key))
    shown, start = filled.as_it_stands(draft), draft.period.start.astimezone(actor.incident.zone)
    title = f"{shown.title[:60]} {start:%Y-%m-%d %H%M}" if definition.by_period else shown.title
    yield bound(actor.incident, shown, title)
    for signature in filled.superseded(draft):
        yield bound(actor.incident, filled.as_signed(draft, signature), f"{title} as signed")
