"""Turns sheets into a PDF. Their words reach Typst as JSON, so none is ever read as markup."""

import io
import json
import threading
from collections.abc import Iterable, Iterator
from functools import cache
from typing import IO, TYPE_CHECKING, Any

from fieldapp.core import clock
from fieldapp.core.config import FILES
from fieldapp.web.printing.sheets import Sheet
from fieldapp.web.printing.text_metrics import FONTS, STAND_IN, printable

if TYPE_CHECKING:
    import typst

# Typst's memory grows with the document, so a long one is made in parts of about this much JSON.
_PART_SIZE = 40_000
_TEMPLATES = FILES / "templates"
_REMEMBERED = 10
_STAND_INS = "[U+…] gives the Unicode number of a character that this font cannot print."
_one_at_a_time = threading.Lock()


def write(sheets: Iterable[Sheet], out: IO[bytes]) -> None:
    parts = map(_compile, _in_parts(sheets))
    first, second = next(parts), next(parts, None)
    if second is None:
        out.write(first)
        return
    # Loaded only when needed, as are Typst and the font: most commands never print.
    from pypdf import PdfWriter

    whole = PdfWriter(clone_from=io.BytesIO(first))
    whole.append(io.BytesIO(second))
    for part in parts:
        whole.append(io.BytesIO(part))
    whole.write(out)


def _in_parts(sheets: Iterable[Sheet]) -> Iterator[list[str]]:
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
    made = f"Times are {incident.timezone}. Printed from fieldapp {sheet.when(clock.now())}."
    data["colophon"] = f"{made} {_STAND_INS}" if STAND_IN.search(json.dumps(data)) else made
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
            _forget()
    if not isinstance(pdf, bytes):
        raise TypeError("Typst gave no PDF")
    return pdf


def _forget() -> None:
    """Typst keeps what it worked out for its last few documents, and only more of them age it."""
    for _ in range(_REMEMBERED + 1):
        _compiler().compile(sys_inputs={"sheets": "[]"}, pdf_tags=False)


@cache
def _compiler() -> "typst.Compiler":
    import typst

    ours = typst.Fonts(include_system_fonts=False, include_embedded_fonts=False, font_paths=[FONTS])
    main = _TEMPLATES / "web" / "printing" / "main.typ"
    return typst.Compiler(main, root=_TEMPLATES, font_paths=ours)


@cache
def _template_paths() -> dict[str, str]:
    """A sheet names its template without a folder, so no two templates may share a name."""
    found = _TEMPLATES.rglob("*.typ")
    return {path.stem: f"/{path.relative_to(_TEMPLATES).as_posix()}" for path in found}
