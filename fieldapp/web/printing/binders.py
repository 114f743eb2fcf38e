"""Several forms and attached pages as one PDF, with bookmarks and, under a cover, page numbers."""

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
    title: str
    # Gives a picture or a PDF, or None if it is lost. Then the `stand_in` is printed.
    load: Callable[[], bytes | None]
    stand_in: Sheet


@dataclass(frozen=True)
class Binder:
    title: str
    parts: list[Sheet | Insert]
    # It is given "contents": each part's title and first page.
    cover: Sheet | None = None


def write(items: Iterable[Sheet | Binder], out: IO[bytes]) -> None:
    """`items` is one binder, or any number of sheets."""
    rest = iter(items)
    found = next(rest, None)
    if isinstance(found, Binder):
        _bind(found, out)
    else:
        engine.write((s for s in chain([found], rest) if isinstance(s, Sheet)), out)


def _bind(binder: Binder, out: IO[bytes]) -> None:
    from pypdf import PdfWriter

    whole, starts = PdfWriter(), []
    # The cover's length does not depend on the numbers in it.
    before = len(_cover(binder, [0] * len(binder.parts)))
    for part in binder.parts:
        starts.append(before + len(whole.pages) + 1)
        data = part.load() if isinstance(part, Insert) else None
        if data:
            added = [inserts.add(whole, page) for page in inserts.read(data)[1]]
            if binder.cover:
                _number(added, binder.cover, starts[-1])
        else:
            sheet = part.stand_in if isinstance(part, Insert) else part
            for page in _pages(sheet, plan_page=starts[-1] if binder.cover else None):
                whole.add_page(page)
    for place, page in enumerate(_cover(binder, starts)):
        whole.insert_page(page, place)
    if binder.cover:
        whole.add_outline_item(title="Cover", page_number=0)
    for part, start in zip(binder.parts, starts, strict=True):
        whole.add_outline_item(title=part.title[:120], page_number=start - 1)
    whole.add_metadata({"/Title": binder.title, "/Author": "fieldapp"})
    whole.page_mode = "/UseOutlines"
    whole.write(out)


def _cover(binder: Binder, starts: list[int]) -> list["PageObject"]:
    contents = [[p.title[:120], str(n)] for p, n in zip(binder.parts, starts, strict=True)]
    return _pages(binder.cover, contents=contents, plan_page=1) if binder.cover else []


def _pages(sheet: Sheet, **more: object) -> list["PageObject"]:
    from pypdf import PdfReader

    made = io.BytesIO()
    engine.write([replace(sheet, data=sheet.data | more)], made)
    return list(PdfReader(made).pages)


def _number(pages: list["PageObject"], cover: Sheet, start: int) -> None:
    """In the corner that is bottom left as the page is shown, however it is stored."""
    from pypdf import Transformation

    labels = _pages(replace(cover, template="page-numbers"), first=start, count=len(pages))
    for page, label in zip(pages, labels, strict=True):
        box, turn = page.cropbox, page.rotation % 360
        corner = {90: box.lower_right, 180: box.upper_right, 270: box.upper_left}
        x, y = corner.get(turn, box.lower_left)
        scale = max(min(abs(box.width), abs(box.height)) / 612, 0.5)
        page.merge_transformed_page(
            label, Transformation().scale(scale).rotate(turn).translate(x, y)
        )
