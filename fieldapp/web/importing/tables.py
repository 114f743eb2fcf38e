"""Finding a grid's headings, and matching them to the columns that an import wants."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from fieldapp.web.importing import grids
from fieldapp.web.importing.problems import Problem, Unreadable, quoted

# The choice that leaves a column of the file out of the import.
SKIP = "skip"


@dataclass(frozen=True)
class Column:
    """A column that an import wants."""

    label: str
    # Other headings that mean this column, with commas between and the surest first.
    spellings: str = ""


@dataclass(frozen=True)
class Choices:
    """What the user has chosen about a file. Whatever is left empty is detected."""

    encoding: str = ""
    sheet: str = ""
    heading_row: int | None = None
    # By the letter or heading of a column in the file: the key of a wanted column, or `SKIP`.
    columns: Mapping[str, str] = field(default_factory=dict)
    # The order of day and month, as a key of `times.ORDERS`.
    dates: str = ""
    # The date for times that have none.
    day: str = ""


@dataclass
class Table:
    """A grid whose headings have been found and matched to the wanted columns."""

    grid: grids.Grid
    # The index of the row of headings in `grid.rows`.
    heading: int
    # By its key, the index in the file of each wanted column that was found.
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
        """The rows above the headings."""
        return self.grid.rows[: self.heading]

    @property
    def body(self) -> list[grids.Row]:
        """The rows below the headings, except any that repeat the headings."""
        return [row for row in self.grid.rows[self.heading + 1 :] if row[1] != self.heads]

    def name(self, key: str) -> str:
        """Return how a message names a wanted column: its letter and heading in the file."""
        index = self.found[key]
        head = self.heads[index] if index < len(self.heads) else ""
        return f"{grids.column_letter(index)} ({head[:40]})" if head else grids.column_letter(index)

    def examples(self, index: int) -> list[str]:
        """Return up to two different values from the top of a column."""
        first = self.grid.rows[self.heading + 1 : self.heading + 21]
        return list(
            dict.fromkeys(cells[index] for _, cells in first if cells[index:] and cells[index])
        )[:2]

    def records(self) -> Iterator[tuple[int, dict[str, str]]]:
        """Yield each row's number, and its non-empty cells by the key of the wanted column."""
        for number, cells in self.body:
            yield (
                number,
                {key: cells[n] for key, n in self.found.items() if n < len(cells) and cells[n]},
            )


def heading_key(head: str) -> str:
    """Normalize a heading, so that "Request #", "REQUEST NO." and "request_number" are equal."""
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
    """Read a file as a table of the wanted columns.

    Raise `Unreadable` if that is impossible. Lesser faults are listed in the table's `problems`.
    """
    known = {
        heading_key(spelling): (key, rank)
        for key, column in wanted.items()
        for rank, spelling in enumerate((column.label, *column.spellings.split(",")))
        if spelling.strip()
    }

    def score(cells: Sequence[str]) -> int:
        # Among mostly other cells, one like "Date:" labels a value above the table, and is not a
        # column's heading.
        labels = sum(cell.endswith(":") for cell in cells) * 2 <= len(cells) and len(cells) > 1
        heads = (heading_key(cell[:80]) for cell in cells if not (labels and cell.endswith(":")))
        return len({known[each][0] for each in heads if each in known})

    grid = grids.read(data, score, encoding=choices.encoding, sheet=choices.sheet)
    table = Table(grid, _find_heading_row(grid, score, choices.heading_row), {}, [])
    if len(table.body) > grids.ROW_LIMIT:
        raise Unreadable(grids.TOO_MANY)
    _match_columns(table, known, choices.columns)
    too_many_cells = (
        "it has more cells than there are headings. Put a value that has a separator in it in "
        "quotation marks, or add a heading"
    )
    # The last column's heading may be in a higher row, to the right of a title.
    title_widths = (len(cells) for _, cells in table.titles if "" in cells)
    width = max([len(table.heads), *title_widths, *(n + 1 for n in table.found.values())])
    if not grid.sheet:
        table.problems += [
            Problem(too_many_cells, number, grids.column_letter(width))
            for number, cells in table.body
            if len(cells) > width
        ]
    return table


def _find_heading_row(grid: grids.Grid, score: grids.Score, chosen: int | None) -> int:
    first = grid.rows[: grids.TITLE_ROWS]
    if chosen is None:
        most = max(len(cells) for _, cells in first)
        return max(range(len(first)), key=lambda n: (score(first[n][1]), len(first[n][1]) == most))
    for n, (number, _) in enumerate(grid.rows):
        if number == chosen:
            return n
    raise Unreadable(Problem("it is empty, so it cannot hold the headings", chosen))


def _match_columns(
    table: Table, known: dict[str, tuple[str, int]], chosen: Mapping[str, str]
) -> None:
    """Fill in `table.found`. The user's choices win, and then the surest spelling."""
    assigned: dict[int, str] = {}
    by_letter = {
        grids.column_letter(n): n for n in range(max(len(cells) for _, cells in table.grid.rows))
    }
    by_head = {heading_key(head): n for n, head in reversed(list(enumerate(table.heads)))}
    for name, key in chosen.items():
        index = by_letter.get(name, by_head.get(heading_key(name)))
        if index is None:
            table.problems.append(Problem(f"The file has no column {quoted(name)}"))
        else:
            assigned[index] = key
    guessed = (
        (known.get(heading_key(head)), n) for n, head in enumerate(table.heads) if n not in assigned
    )
    ranked = [(-1, n, key) for n, key in assigned.items() if key != SKIP]
    ranked += [(match[1], n, match[0]) for match, n in guessed if match]
    ranks: dict[str, int] = {}
    for rank, index, key in sorted(ranked):
        if key not in table.found:
            table.found[key], ranks[key] = index, rank
        elif rank == ranks[key]:
            cause = f"it is for the same thing as column {table.name(key)}. Skip one of the two"
            table.problems.append(Problem(cause, table.heading_row, grids.column_letter(index)))
