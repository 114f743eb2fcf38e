"""A table in a form. Each column is sent as one list, named `<field>_<column>`."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from fieldapp.forms.fields import Input

ROW_LIMIT = 200
Row = dict[str, str]


@dataclass(frozen=True)
class Column:
    label: str
    options: Mapping[str, str] | None = None
    count: bool = False
    # What the API reference says about it, where its label is not enough.
    description: str = ""


class Rows(Input):
    """Every row needs its first column. Rows with nothing typed in them are passed over."""

    control = "rows"
    data: list[Row]

    def __init__(
        self,
        label: str,
        columns: dict[str, Column],
        *,
        add: str,
        starts_open: bool = False,
        **options: Any,
    ):
        super().__init__(label, **options)
        self.columns = columns
        self.add = add
        # It shows one empty row to begin with.
        self.starts_open = starts_open

    def blank(self) -> list[Row]:
        return []

    def read(self) -> None:
        lists = [self.values_of(f"{self.name}_{key}") for key in self.columns]
        if max(map(len, lists)) > ROW_LIMIT:
            raise ValueError(f"List {ROW_LIMIT} rows or fewer")
        rows = [dict(zip(self.columns, r, strict=True)) for r in zip_longest(*lists, fillvalue="")]
        typed = [key for key, column in self.columns.items() if column.options is None]
        self.data = [row for row in rows if any(row[key] for key in typed)]
        for number, row in enumerate(self.data, 1):
            if problem := self._problem(row):
                raise ValueError(f"Row {number}: {problem}")

    def as_lists(self, rows: Iterable[Mapping[str, str]]) -> dict[str, list[str]]:
        rows = list(rows)
        return {f"{self.name}_{key}": [row[key] for row in rows] for key in self.columns}

    def _problem(self, row: Row) -> str:
        for index, (key, column) in enumerate(self.columns.items()):
            if index == 0 and not row[key]:
                return f"fill in “{column.label}”"
            if row[key] and column.count and not re.fullmatch(r"[0-9]{1,4}", row[key]):
                return f"enter a whole number for “{column.label}”"
            if row[key] and column.options is not None and row[key] not in column.options:
                return f"choose “{column.label}” from: {', '.join(filter(None, column.options))}"
        return ""
