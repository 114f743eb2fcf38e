"""One form to print: the name of its Typst template, and the text that the template is given."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from fieldapp.core import clock
from fieldapp.core.incidents.models import Incident
from fieldapp.core.incidents.periods import Period
from fieldapp.journal.models import Signature
from fieldapp.web.printing.text_metrics import printable

_SHORT_LIMIT = 120
_MIN_SIGNATURE_SIZE = 10


@dataclass
class Sheet:
    """One filled-in form, which may run to several pages. Its methods format values for paper."""

    incident: Incident
    # The name of its Typst template, with no folder or suffix.
    template: str
    # Its bookmark in the PDF, and the name of its file.
    title: str
    # What a reader must know first, like "UNSIGNED". It is printed on every page.
    status: list[str] = field(default_factory=list)
    # What the template draws. It must be fit for JSON.
    data: dict[str, Any] = field(default_factory=dict)
    # The label and full text of each answer that `short` has cut, to be printed at the end.
    notes: list[tuple[str, str]] = field(default_factory=list)

    def short(self, label: str, text: str, limit: int = _SHORT_LIMIT) -> str:
        """Return text as one line, for a header, a footer or a block that cannot span pages.

        Text that is longer than `limit` is cut, and printed whole in a note under `label`.
        """
        line = " ".join(printable(text).split())
        if len(line) <= limit:
            return line
        if (label, text) not in self.notes:
            self.notes.append((label, text))
        return f"{line[: limit - 16]}… (see note {self.notes.index((label, text)) + 1})"

    def day(self, moment: datetime | None) -> str:
        return f"{moment.astimezone(self.incident.zone):%m/%d/%Y}" if moment else ""

    def time(self, moment: datetime | None) -> str:
        return clock.show_time(moment, self.incident.zone) if moment else ""

    def when(self, moment: datetime | None) -> str:
        return f"{self.day(moment)} {self.time(moment)}".strip()

    def edges(self, period: Period | None) -> list[dict[str, str]]:
        """Return the day and time of a period's start and of its end, or blanks for no period."""
        both = (period.start, period.end) if period else (None, None)
        return [{"day": self.day(edge), "time": self.time(edge)} for edge in both]

    def signed(self, signature: Signature | None, limit: int = 80) -> dict[str, str]:
        """Return the data for a signature line, which is blank if there is no signature."""
        if signature is None:
            return dict.fromkeys(("name", "title", "when", "drawing"), "")
        return {
            "name": self.short("Signed by", signature.name, limit),
            "title": self.short("Signer’s position", signature.title, limit),
            "when": self.when(signature.signed_at),
            "drawing": _signature_svg(signature.strokes) if signature.strokes else "",
        }

    def header(self, limit: int = _SHORT_LIMIT) -> dict[str, str]:
        """Return the incident's name and number, shortened to fit a header."""
        return {
            "incident": self.short("Incident name", self.incident.name, limit),
            "number": self.short("Incident number", self.incident.number, limit // 2),
        }


def official_name(number: str) -> str:
    """Return a name like "ICS 205A", or "" for a non-ICS form, whose number is a word."""
    return f"ICS {number.upper()}" if number[0].isdigit() else ""


def _signature_svg(strokes: str) -> str:
    """Return an SVG of the strokes, cropped to the ink, or "" for a dot too small to show."""
    numbers = [int(each) for each in strokes.replace("M", " ").split()]
    xs, ys = numbers[::2], numbers[1::2]
    if max(max(xs) - min(xs), max(ys) - min(ys)) < _MIN_SIGNATURE_SIZE:
        return ""
    width, height = max(xs) - min(xs) + 12, max(max(ys) - min(ys) + 12, 60)
    box = f"{min(xs) - 6} {(min(ys) + max(ys) - height) // 2} {width} {height}"
    pen = f'fill="none" stroke="#012" stroke-width="{max(height, width / 4) / 28:.1f}"'
    round_ = 'stroke-linecap="round" stroke-linejoin="round"'
    path = f'<path d="{strokes}" {pen} {round_}/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}">{path}</svg>'
