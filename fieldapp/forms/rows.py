"""A table in a form. Each column is sent as one list, named `<field>_<column>`."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from fieldapp.forms.fields import Input
from fieldapp.forms.wire import ValueType, WireField, join_sentences

ROW_LIMIT = 200
Row = dict[str, str]


@dataclass(frozen=True)
class Column:
    """One column of a `Rows` table. By default its cells take any text."""

    label: str
    # Makes each cell a drop-down list: the label of each choice, by the key that is sent.
    options: Mapping[str, str] | None = None
    # Makes each cell a whole number of up to four digits.
    count: bool = False
    # Whether the column is hidden until "More columns" is tapped. A table that has such columns
    # shows each row on one line.
    further: bool = False
    # What the API reference says about the column, where its label is not enough.
    description: str = ""


class Rows(Input):
    """A table to which people add rows. It takes four options besides those of `Input`:

    columns      Each `Column`, by its key. Every row has to fill in the first one.
    add          The label of the button that adds a row.
    starts_open  Whether an empty table shows one empty row to begin with.
    least_rows   How many rows a phone shows, counting empty ones.

    Its `data` has a dictionary of strings for each row. A row with nothing typed in it is
    dropped. Drop-down lists do not count as typed, because a browser always sends their value.
    """

    control = "rows"
    value_type = ValueType(
        "Column",
        "One column of a table, as a list with a value for each row, or as a string if there is "
        "one row. A row with nothing in it but choices is dropped, and every other row needs a "
        "value in the table's first column. Choices have to be spelled exactly.",
        is_list=True,
        max_items=ROW_LIMIT,
    )
    data: list[Row]

    def __init__(
        self,
        label: str,
        columns: dict[str, Column],
        *,
        add: str,
        starts_open: bool = False,
        least_rows: int = 1,
        **options: Any,
    ):
        super().__init__(label, **options)
        self.columns = columns
        self.add = add
        self.starts_open = starts_open
        self.least_rows = least_rows

    def blank(self) -> list[Row]:
        return []

    def read(self) -> None:
        lists = [self.values_of(f"{self.name}_{key}") for key in self.columns]
        if max(map(len, lists)) > ROW_LIMIT:
            raise ValueError(f"List {ROW_LIMIT} rows or fewer")
        rows = [dict(zip(self.columns, r, strict=True)) for r in zip_longest(*lists, fillvalue="")]
        typed_keys = [key for key, column in self.columns.items() if column.options is None]
        self.data = [row for row in rows if any(row[key] for key in typed_keys)]
        for number, row in enumerate(self.data, 1):
            if problem := self._find_problem(row):
                raise ValueError(f"Row {number}: {problem}")

    def as_lists(self, rows: Iterable[Mapping[str, str]]) -> dict[str, list[str]]:
        """Return the lists to send so that the field reads them as `rows`."""
        rows = list(rows)
        return {f"{self.name}_{key}": [row[key] for row in rows] for key in self.columns}

    def describe(self) -> list[WireField]:
        [table] = super().describe()
        columns = []
        for index, (key, column) in enumerate(self.columns.items()):
            meaning = join_sentences(column.label, column.description)
            if index == 0:
                place = f"This is the first column of the table `{self.name}`: {table.meaning}"
            else:
                place = f"This is a column of the table `{self.name}`."
            columns.append(
                WireField(
                    f"{self.name}_{key}",
                    self.value_type,
                    join_sentences(meaning, place.rstrip(": ")),
                    choices=column.options,
                    bounds=(0, 9999) if column.count else None,
                    satisfies_need=index == 0,
                )
            )
        return columns

    def _find_problem(self, row: Row) -> str:
        """Return the message for the first thing that is wrong with a row, or ""."""
        for index, (key, column) in enumerate(self.columns.items()):
            if index == 0 and not row[key]:
                return f"fill in “{column.label}”"
            if row[key] and column.count and not re.fullmatch(r"[0-9]{1,4}", row[key]):
                return f"enter a whole number for “{column.label}”"
            if row[key] and column.options is not None and row[key] not in column.options:
                return f"choose “{column.label}” from: {', '.join(filter(None, column.options))}"
        return ""
