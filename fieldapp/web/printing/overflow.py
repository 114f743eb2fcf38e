"""Moving the long answers of a very wordy sheet to pages of notes, where each is printed once.

Typst lays a sheet out all at once, and needs about 400 bytes for each character, or far more in a
narrow column. The pages of notes are wrapped here instead, so they can be compiled a few at a time.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from fieldapp.web.printing.sheets import Sheet
from fieldapp.web.printing.text_metrics import printable, wrap

# Answers longer than the first figure are moved if together they are longer than the second.
_LIMITS = ((200, 250_000), (1000, 100_000))
_MOST_IN_NOTES = 100_000
_KEPT_IN_PLACE = 24
# These templates get their text in parts already, or are mostly pictures.
_EXEMPT = {"211", "timeline", "badges", "poster"}
# The keys of a sheet's data that hold pictures.
_NOT_TEXT = {"drawing", "sketch"}
# These match notes.typ. The width and the size are in points.
_WIDTH, _TYPE_SIZE, _LINES_ON_A_PAGE = 528, 8, 68
_PAGES_IN_A_PART = 4


def spill(sheet: Sheet) -> Iterator[Sheet]:
    """Yield the sheet as it is or, if it is very wordy, a shorter one followed by its notes."""
    if sheet.template in _EXEMPT:
        yield sheet
        return
    texts = list(_texts(sheet.data))
    length = {text: len(printable(text)) for text in set(texts)}
    lengths = [length[text] for text in texts]
    over = (each for each, most in _LIMITS if sum(n for n in lengths if n > each) > most)
    longest = next(over, None)
    if not longest and sum(len(printable(text)) for _, text in sheet.notes) <= _MOST_IN_NOTES:
        yield sheet
        return
    notes = list(sheet.notes)
    numbers = {text: number for number, (_, text) in enumerate(notes, 1)}
    stubs = {}
    for text in dict.fromkeys(each for each in texts if longest and length[each] > longest):
        if text not in numbers:
            notes.append(("", text))
            numbers[text] = len(notes)
        start = " ".join(printable(text[:_KEPT_IN_PLACE]).split())[:_KEPT_IN_PLACE]
        stubs[text] = f"{start}… (see note {numbers[text]})"
    status = [*sheet.status, "Its notes are on the pages that follow it"]
    yield replace(sheet, data=_with_stubs(sheet.data, stubs), notes=[], status=status)
    yield from _note_sheets(sheet, notes)


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict):
        yield from _texts([each for key, each in value.items() if key not in _NOT_TEXT])
    elif isinstance(value, list | tuple):
        for each in value:
            yield from _texts(each)


def _with_stubs(value: Any, stubs: dict[str, str]) -> Any:
    if isinstance(value, str):
        return stubs.get(value, value)
    if isinstance(value, dict):
        return {
            key: each if key in _NOT_TEXT else _with_stubs(each, stubs)
            for key, each in value.items()
        }
    return (
        [_with_stubs(each, stubs) for each in value] if isinstance(value, list | tuple) else value
    )


def _note_sheets(sheet: Sheet, notes: list[tuple[str, str]]) -> Iterator[Sheet]:
    lines = []
    for number, (label, text) in enumerate(notes, 1):
        note = f"Note {number}{label and ', '}{label}: {text}"
        lines += [*wrap(printable(note), _WIDTH, _TYPE_SIZE), ""]
    starts = range(0, len(lines) - 1, _LINES_ON_A_PAGE)
    pages = ["\n".join(lines[start : start + _LINES_ON_A_PAGE]) for start in starts]
    title = f"Notes to {sheet.title}"
    for first in range(0, len(pages), _PAGES_IN_A_PART):
        part = pages[first : first + _PAGES_IN_A_PART]
        data = {"pages": part, "first_page": first + 1, "pages_in_all": len(pages)}
        yield Sheet(sheet.incident, "notes", title, sheet.status, data)
