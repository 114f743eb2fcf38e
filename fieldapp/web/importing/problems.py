"""Why a file cannot be imported, in words that say where to look and what to do."""

from dataclasses import dataclass

_LISTED = 20


@dataclass(frozen=True)
class Problem:
    cause: str
    # As a spreadsheet numbers its rows.
    row: int | None = None
    column: str = ""

    def __str__(self) -> str:
        where = (self.row and f"Row {self.row}", self.column and f"column {self.column}")
        place = ", ".join(each for each in where if isinstance(each, str) and each)
        return f"{place[0].upper()}{place[1:]}: {self.cause}." if place else f"{self.cause}."


class Unreadable(Exception):
    def __init__(self, *problems: Problem | str) -> None:
        told = [
            str(each if isinstance(each, Problem) else Problem(each)) for each in problems[:_LISTED]
        ]
        more = len(problems) - _LISTED
        self.messages = [*told, f"And {more:,} more."] if more > 0 else told
        super().__init__("\n".join(self.messages))


def quoted(text: str) -> str:
    return f"“{text[:40]}…”" if len(text) > 40 else f"“{text}”"
