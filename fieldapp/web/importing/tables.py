"""Finding a grid's headings, and matching them to the columns that an import wants."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from fieldapp.web.importing import grids
from fieldapp.web.importing.problems import Problem, Unreadable, quoted

SKIP = "skip"


@dataclass(frozen=True)
class Column:
    label: str
    # Other headings that mean it, the surest first.
    spellings: str = ""


@dataclass(frozen=True)
class Choices:
    """What a person has said about a file, where it would otherwise be worked out."""

    encoding: str = ""
    sheet: str = ""
    heading_row: int | None = None
    # By a column's letter or heading: a key of the wanted columns, or SKIP.
    columns: Mapping[str, str] = field(default_factory=dict)
    dates: str = ""
    day: str = ""


@dataclass
class Table:
    grid: grids.Grid
    # Its place in the grid's rows.
    heading: int
    # The index of each wanted column that was found.
    found: dict[str, int]
    problems: list[Problem]

    @property
    def heading_row(self) -> int:
        return self.grid.rows[self.heading][0]

    @property
    def heads(self) -> list[str]:
        return self.grid.rows[self.heading][1]

    @property
    def titles(self) -> list[grids.Row]:
        return self.grid.rows[: self.heading]

    @property
    def body(self) -> list[grids.Row]:
        return [row for row in self.grid.rows[self.heading + 1 :] if row[1] != self.heads]

    def name(self, key: str) -> str:
        """How a message names a column."""
        index = self.found[key]
        head = self.heads[index] if index < len(self.heads) else ""
        return f"{grids.letter(index)} ({head[:40]})" if head else grids.letter(index)

    def examples(self, index: int) -> list[str]:
        first = self.grid.rows[self.heading + 1 : self.heading + 21]
        return list(
            dict.fromkeys(cells[index] for _, cells in first if cells[index:] and cells[index])
        )[:2]

    def records(self) -> Iterator[tuple[int, dict[str, str]]]:
        for number, cells in self.body:
            yield (
                number,
                {key: cells[n] for key, n in self.found.items() if n < len(cells) and cells[n]},
            )


def heading_key(head: str) -> str:
    """The same for "Request #", "REQUEST NO." and "request_number"."""
    words = unicodedata.normalize("NFKD", re.sub(r"\(.*?\)", "", head).casefold()).replace(
        "#", " no "
    )
    return (
        "".join(filter(str.isalnum, words))
        .replace("number", "no")
        .replace("nbr", "no")
        .replace("num", "no")
    )


def read(data: bytes, wanted: Mapping[str, Column], choices: Choices) -> Table:
    known = {
        heading_key(spelling): (key, rank)
        for key, column in wanted.items()
        for rank, spelling in enumerate((column.label, *column.spellings.split(",")))
        if spelling.strip()
    }

    def score(cells: Sequence[str]) -> int:
        # "Date:" above a table labels a value, and heads no column.
        labels = sum(cell.endswith(":") for cell in cells) * 2 <= len(cells) and len(cells) > 1
        heads = (heading_key(cell[:80]) for cell in cells if not (labels and cell.endswith(":")))
        return len({known[each][0] for each in heads if each in known})

    grid = grids.read(data, score, encoding=choices.encoding, sheet=choices.sheet)
    table = Table(grid, _heading(grid, score, choices.heading_row), {}, [])
    if len(table.body) > grids.ROW_LIMIT:
        raise Unreadable(grids.TOO_MANY)
    _match(table, known, choices.columns)
    spilled = (
        "it has more cells than there are headings. Put a value that has a separator in it in "
        "quotation marks, or add a heading"
    )
    # A last column may be headed in a row further up, off to the right of a title.
    raised = (len(cells) for _, cells in table.titles if "" in cells)
    width = max([len(table.heads), *raised, *(n + 1 for n in table.found.values())])
    if not grid.sheet:
        table.problems += [
            Problem(spilled, number, grids.letter(width))
            for number, cells in table.body
            if len(cells) > width
        ]
    return table


def _heading(grid: grids.Grid, score: grids.Score, chosen: int | None) -> int:
    first = grid.rows[: grids.TITLE_ROWS]
    if chosen is None:
        most = max(len(cells) for _, cells in first)
        return max(range(len(first)), key=lambda n: (score(first[n][1]), len(first[n][1]) == most))
    for n, (number, _) in enumerate(grid.rows):
        if number == chosen:
            return n
    raise Unreadable(Problem("it is empty, so it cannot hold the headings", chosen))


def _match(table: Table, known: dict[str, tuple[str, int]], chosen: Mapping[str, str]) -> None:
    said: dict[int, str] = {}
    by_letter = {grids.letter(n): n for n in range(max(len(cells) for _, cells in table.grid.rows))}
    by_head = {heading_key(head): n for n, head in reversed(list(enumerate(table.heads)))}
    for name, key in chosen.items():
        index = by_letter.get(name, by_head.get(heading_key(name)))
        if index is None:
            table.problems.append(Problem(f"The file has no column {quoted(name)}"))
        else:
            said[index] = key
    guessed = (
        (known.get(heading_key(head)), n) for n, head in enumerate(table.heads) if n not in said
    )
    ranked = [(-1, n, key) for n, key in said.items() if key != SKIP]
    ranked += [(match[1], n, match[0]) for match, n in guessed if match]
    ranks: dict[str, int] = {}
    for rank, index, key in sorted(ranked):
        if key not in table.found:
            table.found[key], ranks[key] = index, rank
        elif rank == ranks[key]:
            cause = f"it is for the same thing as column {table.name(key)}. Skip one of the two"
            table.problems.append(Problem(cause, table.heading_row, grids.letter(index)))
