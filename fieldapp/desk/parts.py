"""What a desk form is made of: groups of numbered blocks, and tables.

Every answer is kept as a string. A group of blocks is a table with one row, whose key is empty.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, Generic
from zoneinfo import ZoneInfo

from typing_extensions import TypeVar

from fieldapp.desk.models import FormRow
from fieldapp.forms import EntryForm, Input, Text

# The type of the draft that a part's callbacks are given. `define` requires `drafts.Draft`, which
# cannot be named here, because a draft is built from parts.
D = TypeVar("D", default=Any)

# A row has its "key", an answer for each field, and any further facts that were derived with it.
Row = dict[str, str]
# A form's rows, by the name of their part. Its header is the part "about".
Content = dict[str, list[Row]]
# The field by which a row is chosen from a list.
PICK = "pick"
# For a field that is needed unless the row is picked.
UNPICKED = (PICK, ("",))
# It starts the name of a kept answer that shows only where nothing is derived or typed.
BENEATH = "beneath "


def first(content: Content, part: str) -> Row:
    return next(iter(content.get(part, ())), {})


def by_time(row: Row) -> tuple[bool, str]:
    """An order for rows, by `at`. Those with no time come last."""
    return not row["at"], row["at"].rstrip("Z")


class Computed(Input):
    """It is derived or calculated, and is never typed."""


@dataclass(frozen=True)
class Grid:
    """Figures that are calculated from a form's rows. Its columns may depend on them."""

    title: str
    heads: list[str]
    widths: list[float]
    rows: list[list[str]]
    # How many of the last rows are totals.
    totals: int = 1
    stretch: float = 1


def listed(labels: Mapping[str, str], column: str = "label") -> tuple[Row, ...]:
    """The set rows of a table, from their keys and labels."""
    return tuple({"key": key, column: label} for key, label in labels.items())


@dataclass(frozen=True)
class Block:
    """A ruled box on the page. It holds fields, or the signature line of a `signer`."""

    title: str
    fields: Mapping[str, Input] = field(default_factory=dict)
    _: KW_ONLY
    # It shares a line with the block before it, in proportion to `width`.
    beside: bool = False
    width: float = 1
    # Its share of the room that is left over on the page.
    stretch: float = 0
    signer: str = ""


def side_by_side(
    stretch: float = 0, /, **titles: str | tuple[str, Callable[[str], Input]]
) -> tuple[Block, ...]:
    """A line of blocks, by the name of each one's field: a title, and its type if not `Text`."""
    asked = ((each, Text) if isinstance(each, str) else each for each in titles.values())
    return tuple(
        Block(title, {name: kind(title.lstrip("*"))}, beside=n > 0, stretch=stretch)
        for n, (name, (title, kind)) in enumerate(zip(titles, asked, strict=True))
    )


@dataclass(frozen=True, eq=False)
class Part(Generic[D]):
    """What one dialog edits, as one kind of entry."""

    name: str
    title: str
    _: KW_ONLY
    # What the incident's data says. Whatever is typed lies over it.
    derive: Callable[[D], Iterable[Row]] | None = None
    # Choices that depend on the incident, by field.
    options: Mapping[str, Callable[[D], Mapping[str, str]]] = field(default_factory=dict)
    # The rows that the `PICK` field stands for, by its choices.
    offers: Callable[[D], Mapping[str, Row]] | None = None
    # Derived facts that belong to a field's derived answer, and go if another is typed over it.
    tied: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # Positions that edit it, if not the form's preparers.
    editors: tuple[str, ...] | None = None
    # No signature covers it or fixes it.
    live: bool = False
    # Whether a copy of the form takes it along, and any fields that the copy leaves behind.
    carried: bool = True
    not_carried: tuple[str, ...] = ()
    carries: Callable[[FormRow], bool] = lambda _written: True
    # What is copied into it gives way to whatever is derived.
    yields: bool = False
    hint: str = ""
    # Fields that its editor asks first.
    leading: tuple[str, ...] = ()
    # On paper: a heading above it, and a page break before that.
    banner: str = ""
    new_page: bool = False
    # The rows that the blank form shows. With nothing to `derive`, every form starts with them.
    preprinted: tuple[Row, ...] = ()

    @property
    def declared(self) -> Mapping[str, Input]:
        raise NotImplementedError

    def derived(self, draft: D) -> list[Row]:
        return list(self.derive(draft) if self.derive else self.preprinted)

    @cached_property
    def inputs(self) -> dict[str, Input]:
        """Its fields as a form has them, with their labels and choices."""
        blank = type("Blank", (EntryForm,), dict(self.declared))({}, ZoneInfo("UTC"))
        return {name: blank[name] for name in self.declared}

    @cached_property
    def typed(self) -> tuple[str, ...]:
        return tuple(name for name, each in self.inputs.items() if not isinstance(each, Computed))


@dataclass(frozen=True, eq=False)
class Blocks(Part[D]):
    blocks: tuple[Block, ...]
    _: KW_ONLY
    # Fields that steer the form, and are not printed on it.
    settings: Mapping[str, Input] = field(default_factory=dict)

    @property
    def declared(self) -> Mapping[str, Input]:
        return {k: v for each in self.blocks for k, v in each.fields.items()} | dict(self.settings)


@dataclass(frozen=True, eq=False)
class Table(Part[D]):
    # Each column's field, and its share of the width. One with no width is only in the editor.
    columns: Mapping[str, tuple[Input, float]]
    _: KW_ONLY
    # The button that adds a row. With none, the rows are those derived, and stay.
    add: str = ""
    order: Callable[[Row], Any] | None = None
    # Its rows have a time, `at`, that says which period they are in. A wrong one is struck.
    log: bool = False
    # Each row is an uploaded `file`.
    files: bool = False
    # Its rows are the boxes of an organization chart. See `workspace.charts`.
    chart: bool = False
    stretch: float = 1
    printed_empty: bool = True
    # Fields of a derived row that are kept once it is typed on, so that it outlasts its source.
    anchors: tuple[str, ...] = ()
    # What a new row has for a field that is left empty.
    defaults: Mapping[str, str] = field(default_factory=dict)
    # Finishes a new row from what the form says at that moment.
    complete: Callable[[D, Row], Row] | None = None
    # One-tap buttons for a row: their words, and the answers that they give while those are empty.
    taps: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    # A row's flag on a given day: its words, and "warn" or "bad".
    flag: Callable[[Row, date], tuple[str, str] | None] | None = None
    # The same facts summed up. With `printed` false, paper has these in place of the rows.
    grids: Callable[[Content], Iterable["Grid"]] | None = None
    printed: bool = True
    # On paper it stands beside the band before it. Both are short.
    beside: bool = False
    # The endpoint of a page that fills it from a file.
    importer: str = ""

    @property
    def declared(self) -> Mapping[str, Input]:
        return {name: each for name, (each, _) in self.columns.items()}

    @cached_property
    def shown(self) -> dict[str, float]:
        return {name: width for name, (_, width) in self.columns.items() if width}

    @cached_property
    def naming(self) -> tuple[str, ...]:
        """The two fields that best say which row is meant. A required one comes first."""
        words = (name for name in self.typed if self.inputs[name].control in {"text", "textarea"})
        ranked = sorted(words, key=lambda name: not self.inputs[name].need)
        return (PICK, *ranked[:1]) if PICK in self.inputs else tuple(ranked[:2] or self.typed[:1])

    def label(self, row: Row) -> str:
        names = (name for name in (*self.naming, *self.shown) if name != PICK)
        return next(filter(None, map(row.get, names)), "a row")[:80]
