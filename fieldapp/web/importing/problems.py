"""Why a file cannot be imported, in words that say where to look and what to do."""

from dataclasses import dataclass

_MAX_LISTED = 20


@dataclass(frozen=True)
class Problem:
    """One thing that is wrong with a file, and where."""

    cause: str
    # The row's number as a spreadsheet shows it, counted from 1.
    row: int | None = None
    column: str = ""

    def __str__(self) -> str:
        where = (self.row and f"Row {self.row}", self.column and f"column {self.column}")
        place = ", ".join(each for each in where if isinstance(each, str) and each)
        return f"{place[0].upper()}{place[1:]}: {self.cause}." if place else f"{self.cause}."


class Unreadable(Exception):
    """A file cannot be imported. `messages` lists the first few reasons for the user."""

    def __init__(self, *problems: Problem | str) -> None:
        listed = [
            str(each if isinstance(each, Problem) else Problem(each))
            for each in problems[:_MAX_LISTED]
        ]
        more = len(problems) - _MAX_LISTED
        self.messages = [*listed, f"And {more:,} more."] if more > 0 else listed
        super().__init__("\n".join(self.messages))


def quoted(text: str) -> str:
    """Return a cell's text in quotation marks for a message, shortened if it is long."""
    return f"“{text[:40]}…”" if len(text) > 40 else f"“{text}”"
