"""Laying out a desk form for print, as the data that templates/desk/desk.typ draws.

A printed page is a stack of bands. A band spans the page, and is a line of blocks, a table, a
chart, a banner, or a pair of bands side by side.
"""

from datetime import datetime
from typing import Any

from fieldapp.core import clock
from fieldapp.desk import answers, charts
from fieldapp.desk.contents import FormContents
from fieldapp.desk.parts import Block, Blocks, Grid, Part, Row, Table, first
from fieldapp.forms import Choice, Choices, Input, Sketch, Tick
from fieldapp.journal.models import Signature
from fieldapp.web.printing.sheets import Sheet

Band = dict[str, Any]

# Typst's memory grows with a sheet, so a longer table goes on further sheets.
ROWS_PER_SHEET = 300
_BOXES_PER_COLUMN = 9
_SKETCH_SVG = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 600 450"><path d="{}" fill="none" '
    'stroke="#012" stroke-width="2" stroke-linecap="round" stroke-linejoin="round"/></svg>'
)


def signature_data(sheet: Sheet, mark: Row | None) -> dict[str, str]:
    """Return the data for a signature line, from the row that `signature_as_row` makes."""
    if not mark:
        return sheet.signed(None)
    who = {name: mark[name] for name in ("name", "title", "strokes")}
    return sheet.signed(Signature(signed_at=datetime.fromisoformat(mark["at"]), **who))


class SheetLayout:
    """The layout of one printed sheet, whose tables begin at the row numbered `start`.

    Blocks, charts and grids are printed only on the first sheet, where `start` is 0.
    """

    def __init__(self, sheet: Sheet, contents: FormContents, start: int) -> None:
        self.sheet = sheet
        self.contents = contents
        self.start = start
        self.definition = contents.definition
        self.zone = sheet.incident.zone

    def data(self) -> dict[str, Any]:
        """Return all that the Typst template needs to draw the sheet."""
        definition = self.definition
        parts = [(part, self.bands(part)) for part in definition.parts]
        pages: list[list[Band]] = [[]]
        for part, bands in parts:
            if part.new_page and bands and pages[-1]:
                pages.append([])
            if isinstance(part, Table) and part.beside and bands and pages[-1]:
                bands = [{"type": "pair", "stretch": 0, "bands": [pages[-1].pop(), *bands]}]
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
                {"title": t, "fact": self.header_fact(t, name), "large": name == "sheet"}
                for t, name in definition.header
            ],
            "pages": pages,
            "signers": [
                {"title_line": signer.title, **self.signed(signer.role)}
                for signer in definition.signers
                if signer.role not in inline
            ],
        }

    def header_fact(self, title: str, name: str) -> Any:
        """Return what a block of the header shows. `Definition.header` lists the names."""
        sheet, about = self.sheet, self.contents.about
        if name == "period":
            ends = (clock.parse_instant(about.get(end, "")) for end in ("from", "to"))
            return [{"day": sheet.day(end), "time": sheet.time(end)} for end in ends]
        if name in {"started", "prepared"}:
            signed = next(iter(self.contents.signed.values()), {}).get("at", "")
            return sheet.when(
                clock.parse_instant(signed if name == "prepared" else about.get(name, ""))
            )
        return sheet.short(title, about.get(name, ""), 70)

    def signed(self, role: str) -> dict[str, str]:
        return signature_data(self.sheet, self.contents.signed.get(role))

    def bands(self, part: Part) -> list[Band]:
        rows = self.contents.content.get(part.name, [])
        found: list[Band] = []
        if isinstance(part, Blocks) and not self.start:
            for block in part.blocks:
                if not (block.beside and found):
                    found.append({"type": "blocks", "stretch": 0, "blocks": []})
                found[-1]["blocks"].append(self.block(part, block))
                found[-1]["stretch"] = max(found[-1]["stretch"], block.stretch)
        elif isinstance(part, Table) and part.chart:
            found = [] if self.start else [self.chart(part, rows)]
        elif isinstance(part, Table):
            sheet_rows = rows[self.start : self.start + ROWS_PER_SHEET]
            if part.printed and (sheet_rows or (part.printed_empty and not self.start)):
                found = [self.table(part, sheet_rows)]
            if part.grids and not self.start:
                found += map(self.grid, part.grids(self.contents.content))
        banner = [{"type": "banner", "title": part.banner, "stretch": 0}]
        return banner + found if part.banner and found else found

    def block(self, part: Blocks, block: Block) -> Band:
        row = first(self.contents.content, part.name)
        alone = len(block.fields) == 1
        lines = [
            {"label": "" if alone or isinstance(field, Tick) else field.label.text}
            | {"long": field.control in {"textarea", "sketch"}}
            | self.answer(field, row)
            for field in (part.inputs[name] for name in block.fields)
        ]
        signed = self.signed(block.signer) if block.signer else None
        return {"title": block.title, "width": block.width, "lines": lines, "signed": signed}

    def table(self, part: Table, rows: list[Row]) -> Band:
        fields = [part.inputs[name] for name in part.shown]
        return {
            "type": "table",
            "title": part.title,
            "stretch": part.stretch,
            "heads": [field.label.text for field in fields],
            "widths": list(part.shown.values()),
            "blank": [self.answer(field, {}, labelled=False) for field in fields],
            "rows": [self.row(part, row) for row in rows if not row.get("total")],
            "totals": [self.row(part, row) for row in rows if row.get("total")],
        }

    def row(self, part: Table, row: Row) -> Band:
        cells = [self.answer(part.inputs[name], row, labelled=False) for name in part.shown]
        today = clock.day_of(self.contents.as_of or clock.now(), self.zone)
        words, tone = (part.flag and part.flag(row, today)) or ("", "")
        marks = {"struck": row.get("struck", ""), "heads": bool(row.get("heads"))}
        return {"cells": cells, "flag": words, "tone": tone, **marks}

    def grid(self, grid: Grid) -> Band:
        plain = {"struck": "", "heads": False, "flag": "", "tone": ""}
        rows = [{"cells": [{"text": each} for each in row], **plain} for row in grid.rows]
        body = len(rows) - grid.totals
        return {
            "type": "table",
            "title": grid.title,
            "stretch": grid.stretch,
            "heads": [self.sheet.short("Heading", each, 90) for each in grid.heads],
            "widths": grid.widths,
            "blank": [{"text": ""} for _ in grid.heads],
            "rows": rows[:body],
            "totals": rows[body:],
        }

    def answer(self, field: Input, row: Row, *, labelled: bool = True) -> Band:
        """Return an answer as a sketch, text or, like the official form's choices, tick boxes."""
        given = row.get(field.name, "")
        if isinstance(field, Sketch):
            return {"sketch": given and _SKETCH_SVG.format(given)}
        if isinstance(field, Tick):
            return {"ticks": [[field.label.text if labelled else "", bool(given)]]}
        if isinstance(field, Choice | Choices) and field.fixed and field.style != "select":
            chosen = given.split()
            return {
                "ticks": [[label, key in chosen] for key, label in field.options.items() if key]
            }
        return {"text": answers.format_answer(field, row, self.zone, on_paper=True)}

    def chart(self, part: Table, rows: list[Row]) -> Band:
        def box_data(box: charts.Box, depth: int = 0) -> Band:
            position = self.sheet.short("Position", box.position, 50)
            return {
                "position": position,
                "name": self.sheet.short(position, box.name, 70),
                "depth": min(depth, 2),
            }

        chart, sections = charts.build_chart(rows), []
        for head in chart.sections:
            below = [box_data(box, depth) for depth, box in head.outline()]
            starts = range(0, len(below), _BOXES_PER_COLUMN)
            columns = [below[start : start + _BOXES_PER_COLUMN] for start in starts]
            sections.append({"head": box_data(head), "columns": columns})
        about = {"type": "chart", "title": part.title, "stretch": part.stretch}
        staff = list(map(box_data, chart.staff))
        return about | {"top": box_data(chart.top), "staff": staff, "sections": sections}
