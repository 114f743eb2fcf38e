"""Binding several forms and attached files into one PDF.

The PDF has bookmarks, and if it has a cover, its pages are numbered throughout.
"""

import io
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import chain
from typing import IO, TYPE_CHECKING

from fieldapp.web.printing import engine, inserts
from fieldapp.web.printing.sheets import Sheet

if TYPE_CHECKING:
    from pypdf import PageObject


@dataclass(frozen=True)
class Insert:
    """An attached picture or PDF, to be bound in among the forms."""

    title: str
    # Returns the file's content, or None if it is lost, in which case `stand_in` is printed.
    load: Callable[[], bytes | None]
    stand_in: Sheet


@dataclass(frozen=True)
class Binder:
    """Sheets and inserts that make one PDF."""

    title: str
    parts: list[Sheet | Insert]
    # The cover's template is also given "contents", which has each part's title and first page.
    cover: Sheet | None = None


def write(items: Iterable[Sheet | Binder], out: IO[bytes]) -> None:
    """Write one PDF from `items`, which is either a single binder or any number of sheets."""
    rest = iter(items)
    found = next(rest, None)
    if isinstance(found, Binder):
        _write_binder(found, out)
    else:
        engine.write((s for s in chain([found], rest) if isinstance(s, Sheet)), out)


def _write_binder(binder: Binder, out: IO[bytes]) -> None:
    from pypdf import PdfWriter

    writer, starts = PdfWriter(), []
    # The cover's length does not depend on the page numbers in it, so a trial run measures it.
    before = len(_render_cover(binder, [0] * len(binder.parts)))
    for part in binder.parts:
        starts.append(before + len(writer.pages) + 1)
        data = part.load() if isinstance(part, Insert) else None
        if data:
            added = [inserts.add(writer, page) for page in inserts.read(data)[1]]
            if binder.cover:
                _stamp_page_numbers(added, binder.cover, starts[-1])
        else:
            sheet = part.stand_in if isinstance(part, Insert) else part
            for page in _render_pages(sheet, plan_page=starts[-1] if binder.cover else None):
                writer.add_page(page)
    for place, page in enumerate(_render_cover(binder, starts)):
        writer.insert_page(page, place)
    if binder.cover:
        writer.add_outline_item(title="Cover", page_number=0)
    for part, start in zip(binder.parts, starts, strict=True):
        writer.add_outline_item(title=part.title[:120], page_number=start - 1)
    writer.add_metadata({"/Title": binder.title, "/Author": "fieldapp"})
    writer.page_mode = "/UseOutlines"
    writer.write(out)


def _render_cover(binder: Binder, starts: list[int]) -> list["PageObject"]:
    contents = [[p.title[:120], str(n)] for p, n in zip(binder.parts, starts, strict=True)]
    return _render_pages(binder.cover, contents=contents, plan_page=1) if binder.cover else []


def _render_pages(sheet: Sheet, **more: object) -> list["PageObject"]:
    from pypdf import PdfReader

    made = io.BytesIO()
    engine.write([replace(sheet, data=sheet.data | more)], made)
    return list(PdfReader(made).pages)


def _stamp_page_numbers(pages: list["PageObject"], cover: Sheet, start: int) -> None:
    """Number inserted pages at the bottom left as they are shown, however they are rotated."""
    from pypdf import Transformation

    labels = _render_pages(replace(cover, template="page-numbers"), first=start, count=len(pages))
    for page, label in zip(pages, labels, strict=True):
        box, rotation = page.cropbox, page.rotation % 360
        corner = {90: box.lower_right, 180: box.upper_right, 270: box.upper_left}
        x, y = corner.get(rotation, box.lower_left)
        scale = max(min(abs(box.width), abs(box.height)) / 612, 0.5)
        page.merge_transformed_page(
            label, Transformation().scale(scale).rotate(rotation).translate(x, y)
        )
        # Merging leaves the page unpacked, and a detailed map can be a hundred times its size.
        page.compress_content_streams()
