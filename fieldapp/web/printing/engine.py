"""Compiling sheets to a PDF with Typst.

A sheet's text reaches Typst as JSON, so nothing that people typed is ever read as markup.
"""

import io
import json
import threading
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain
from typing import IO, TYPE_CHECKING, Any

from fieldapp.core import clock
from fieldapp.core.config import FILES
from fieldapp.web.printing import overflow
from fieldapp.web.printing.sheets import Sheet
from fieldapp.web.printing.text_metrics import FONTS, STAND_IN, printable

if TYPE_CHECKING:
    import typst

# Typst's memory grows with the document, so a long one is made in parts of about this much JSON.
_PART_SIZE = 40_000
_TEMPLATES = FILES / "templates"
_TYPST_CACHE_AGE = 10
_STAND_IN_NOTE = "[U+…] gives the Unicode number of a character that this font cannot print."
_one_at_a_time = threading.Lock()


def write(sheets: Iterable[Sheet], out: IO[bytes]) -> None:
    """Write the sheets to `out` as one PDF."""
    parts = map(_compile, _split_into_parts(chain.from_iterable(map(overflow.spill, sheets))))
    first, second = next(parts), next(parts, None)
    if second is None:
        out.write(first)
        return
    # Like Typst and the font, pypdf is imported only when needed, since most commands never print.
    from pypdf import PdfWriter

    writer = PdfWriter(clone_from=io.BytesIO(first))
    writer.append(io.BytesIO(second))
    for part in parts:
        writer.append(io.BytesIO(part))
    writer.write(out)


def _split_into_parts(sheets: Iterable[Sheet]) -> Iterator[list[str]]:
    part: list[str] = []
    for sheet in sheets:
        if sum(map(len, part)) > _PART_SIZE:
            yield part
            part = []
        part.append(_as_json(sheet))
    yield part


def _as_json(sheet: Sheet) -> str:
    incident = sheet.incident
    status = [*(["EXERCISE"] if incident.exercise else []), *sheet.status]
    about = {"template": sheet.template, "title": sheet.title[:120], "status": status}
    data = _printable({**sheet.data, **about, "notes": sheet.notes})
    data["template_path"] = _template_paths()[sheet.template]
    colophon = f"Times are {incident.timezone}. Printed from fieldapp {sheet.when(clock.now())}."
    data["colophon"] = (
        f"{colophon} {_STAND_IN_NOTE}" if STAND_IN.search(json.dumps(data)) else colophon
    )
    return json.dumps(data, ensure_ascii=False, separators=(",", ":"))


def _printable(value: Any) -> Any:
    if isinstance(value, str):
        return printable(value)
    if isinstance(value, dict):
        return {key: _printable(each) for key, each in value.items()}
    return [_printable(each) for each in value] if isinstance(value, list | tuple) else value


def _compile(sheets: list[str]) -> bytes:
    with _one_at_a_time:
        pdf = _compiler().compile(sys_inputs={"sheets": f"[{','.join(sheets)}]"}, pdf_tags=False)
        if sum(map(len, sheets)) > _PART_SIZE // 2:
            _flush_typst_cache()
    if not isinstance(pdf, bytes):
        raise TypeError("Typst gave no PDF")
    return pdf


def _flush_typst_cache() -> None:
    """Free the memory that Typst holds for its last few documents.

    Only further compilations make its cache expire, so this compiles some empty documents.
    """
    for _ in range(_TYPST_CACHE_AGE + 1):
        _compiler().compile(sys_inputs={"sheets": "[]"}, pdf_tags=False)


@cache
def _compiler() -> "typst.Compiler":
    import typst

    fonts = typst.Fonts(
        include_system_fonts=False, include_embedded_fonts=False, font_paths=[FONTS]
    )
    main = _TEMPLATES / "web" / "printing" / "main.typ"
    return typst.Compiler(main, root=_TEMPLATES, font_paths=fonts)


@cache
def _template_paths() -> dict[str, str]:
    """Return each Typst template's path by its name, which no two templates may share."""
    found = _TEMPLATES.rglob("*.typ")
    return {path.stem: f"/{path.relative_to(_TEMPLATES).as_posix()}" for path in found}
