"""One printed form: the template that draws it, and its words."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from fieldapp.core import clock
from fieldapp.core.incidents.models import Incident
from fieldapp.core.incidents.periods import Period
from fieldapp.journal.models import Signature
from fieldapp.web.printing.text_metrics import printable

_SHORT = 120
_A_DOT = 10


@dataclass
class Sheet:
    incident: Incident
    template: str
    # Its bookmark, and the name of its file.
    title: str
    # What a reader must know first, like "UNSIGNED". It is on every page.
    status: list[str] = field(default_factory=list)
    data: dict[str, Any] = field(default_factory=dict)
    notes: list[tuple[str, str]] = field(default_factory=list)

    def short(self, label: str, text: str, limit: int = _SHORT) -> str:
        """For a place that cannot run on to another page. Long text is given whole in a note."""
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
        both = (period.start, period.end) if period else (None, None)
        return [{"day": self.day(edge), "time": self.time(edge)} for edge in both]

    def signed(self, signature: Signature | None, limit: int = 80) -> dict[str, str]:
        if signature is None:
            return dict.fromkeys(("name", "title", "when", "drawing"), "")
        return {
            "name": self.short("Signed by", signature.name, limit),
            "title": self.short("Signer’s position", signature.title, limit),
            "when": self.when(signature.signed_at),
            "drawing": _drawing(signature.strokes) if signature.strokes else "",
        }

    def header(self, limit: int = _SHORT) -> dict[str, str]:
        return {
            "incident": self.short("Incident name", self.incident.name, limit),
            "number": self.short("Incident number", self.incident.number, limit // 2),
        }


def official_name(number: str) -> str:
    """Like "ICS 205A". What is not an ICS form has a word for its number, and no such name."""
    return f"ICS {number.upper()}" if number[0].isdigit() else ""


def _drawing(strokes: str) -> str:
    """An SVG of the strokes, trimmed to where the ink is. A mere dot would not show."""
    numbers = [int(each) for each in strokes.replace("M", " ").split()]
    xs, ys = numbers[::2], numbers[1::2]
    if max(max(xs) - min(xs), max(ys) - min(ys)) < _A_DOT:
        return ""
    width, height = max(xs) - min(xs) + 12, max(max(ys) - min(ys) + 12, 60)
    box = f"{min(xs) - 6} {(min(ys) + max(ys) - height) // 2} {width} {height}"
    pen = f'fill="none" stroke="#012" stroke-width="{max(height, width / 4) / 28:.1f}"'
    round_ = 'stroke-linecap="round" stroke-linejoin="round"'
    path = f'<path d="{strokes}" {pen} {round_}/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}">{path}</svg>'
