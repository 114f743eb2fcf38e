"""The parts that a desk form is made of: groups of numbered blocks, and tables.

Every part holds rows, and every answer in a row is stored as a string. A `Table` has any number of
rows, each with a key. A `Blocks` has one row, whose key is empty.

A row is built in layers, each of which hides the ones before it:

1. fallback answers (see `BENEATH`);
2. what the part's `derive` computes from the incident's data;
3. the row that was picked from the part's `offers`, if any;
4. what people typed.

The definition's `calculate` then fills in totals. Signing a form freezes layers 2 and 3.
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

# A row holds its "key", an answer for each field, and any further facts that were derived with it.
# In a table, a row with a true "heads" is shown as a subheading, and one with a true "total" as a
# total.
Row = dict[str, str]
# All of a form's rows, by the name of their part. The extra part "about" has one row, with the
# facts that head the form: see `Definition.header`.
Content = dict[str, list[Row]]
# The name of the field in which a person picks one of the part's `offers`.
PICK = "pick"
# Pass this as a field's `need_when` to require the field only if nothing is picked.
UNPICKED = (PICK, ("",))
# The prefix of the name of a stored fallback answer, which shows only if nothing is derived or
# typed for its field. `Part.yields` and `Table.anchors` store such answers.
BENEATH = "beneath "


def first(content: Content, part: str) -> Row:
    """Return a part's first row, or an empty row. For a group of blocks, that is its only row."""
    return next(iter(content.get(part, ())), {})


def by_time(row: Row) -> tuple[bool, str]:
    """Return a sort key that orders rows by their field `at`, with untimed rows last."""
    return not row["at"], row["at"].rstrip("Z")


class Computed(Input):
    """A field that is never typed. `derive`, `offers` or `calculate` supplies its answer."""


@dataclass(frozen=True)
class Grid:
    """A read-only table of figures calculated from a form's rows. See `Table.grids`.

    Unlike a `Table`, its columns can depend on what the rows hold.
    """

    title: str
    # Each column's heading.
    heads: list[str]
    # Each column's share of the printed width.
    widths: list[float]
    # The text of each cell, row by row.
    rows: list[list[str]]
    # How many of the last rows are totals.
    totals: int = 1
    # Its share of the height that is left over on the printed page.
    stretch: float = 1


def listed(labels: Mapping[str, str], column: str = "label") -> tuple[Row, ...]:
    """Return the fixed rows of a table, for `preprinted`, from a mapping of keys to labels.

    Each label goes in the field that `column` names.
    """
    return tuple({"key": key, column: label} for key, label in labels.items())


@dataclass(frozen=True)
class Block:
    """One ruled box on the form. It holds fields, a signature line, or both."""

    # The title as the official form has it, like "3. Objectives".
    title: str
    # Its fields by name. The names must be unique within the part.
    fields: Mapping[str, Input] = field(default_factory=dict)
    _: KW_ONLY
    # Print the block on the same line as the block before it.
    beside: bool = False
    # Its share of the width of that line.
    width: float = 1
    # Its share of the height that is left over on the printed page. With 0, it fits its text.
    stretch: float = 0
    # The role of a `Signer` whose line is printed in this block, and not at the foot of the page.
    signer: str = ""


def side_by_side(
    stretch: float = 0, /, **titles: str | tuple[str, Callable[[str], Input]]
) -> tuple[Block, ...]:
    """Return blocks that share one line and hold one field each.

    Each keyword is a field's name. Its value is the block's title, or a pair of the title and the
    field's class if that is not `Text`. The title also labels the field, less any leading asterisk.
    """
    specs = ((each, Text) if isinstance(each, str) else each for each in titles.values())
    return tuple(
        Block(title, {name: field_class(title.lstrip("*"))}, beside=n > 0, stretch=stretch)
        for n, (name, (title, field_class)) in enumerate(zip(titles, specs, strict=True))
    )


@dataclass(frozen=True, eq=False)
class Part(Generic[D]):
    """A section of a desk form that one dialog edits. `Blocks` and `Table` share these options.

    Each part that has a field to type in becomes the kind of entry `NUMBER.NAME`. Its callbacks are
    given the form's `Draft`, unless their comment says otherwise.
    """

    # The key of its rows in the form's content. It is stored, so it must not change once released.
    name: str
    # Its heading on the form's page and in its dialog. A table also has it on paper.
    title: str
    _: KW_ONLY
    # Computes rows from the incident's data. Whatever is typed overrides them, field by field. Give
    # each row of a table a "key" that stays the same, since typing is attached to that key.
    derive: Callable[[D], Iterable[Row]] | None = None
    # For each `Choice` or `Choices` field whose options depend on the incident, a function that
    # returns those options as labels by key.
    options: Mapping[str, Callable[[D], Mapping[str, str]]] = field(default_factory=dict)
    # Returns the row that each option of the `PICK` field stands for, by the option's key. The
    # picked row supplies the answer to every field that is left empty.
    offers: Callable[[D], Mapping[str, Row]] | None = None
    # For a field, the other derived values that describe its derived answer, like a person's phone
    # number beside their name. They are blanked if the typed answer no longer contains the derived
    # one.
    tied: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # The positions that may edit this part, in place of the form's `preparers`. The chiefs may too:
    # see `Definition.may_edit`. With an empty tuple, nobody may.
    editors: tuple[str, ...] | None = None
    # The part stays current: no signature covers it, and signing does not freeze what it derives.
    live: bool = False
    # Whether what was typed here is taken along when the form is copied from the previous one.
    carried: bool = True
    # Fields that such a copy leaves out, like the time of a meeting.
    not_carried: tuple[str, ...] = ()
    # Given a stored row, returns whether such a copy includes it.
    carries: Callable[[FormRow], bool] = lambda _row: True
    # For a group of blocks: a copy takes all that the previous form showed, typed or derived, but
    # only as fallback answers, which give way to whatever the new form derives. This replaces the
    # three options above.
    yields: bool = False
    # Guidance that is shown at the top of its dialog.
    hint: str = ""
    # Fields that its dialog asks for first. The rest follow in the order declared.
    leading: tuple[str, ...] = ()
    # On paper, a shaded heading above the part.
    banner: str = ""
    # On paper, start a new page before the part and its banner.
    new_page: bool = False
    # The rows that are printed on the blank form. If the part has no `derive`, every form also
    # starts with them. `listed` builds them.
    preprinted: tuple[Row, ...] = ()

    @property
    def declared(self) -> Mapping[str, Input]:
        """The part's unbound fields by name, as its definition declares them."""
        raise NotImplementedError

    def derived(self, draft: D) -> list[Row]:
        """Return the part's rows before any typing: those derived, or else those preprinted."""
        return list(self.derive(draft) if self.derive else self.preprinted)

    @cached_property
    def inputs(self) -> dict[str, Input]:
        """The part's fields by name, bound to a form so that labels and choices can be read."""
        blank = type("Blank", (EntryForm,), dict(self.declared))({}, ZoneInfo("UTC"))
        return {name: blank[name] for name in self.declared}

    @cached_property
    def typed(self) -> tuple[str, ...]:
        """The names of the fields that people can type in, which is all but the `Computed`."""
        return tuple(name for name, each in self.inputs.items() if not isinstance(each, Computed))


@dataclass(frozen=True, eq=False)
class Blocks(Part[D]):
    """A group of blocks that are edited together, and stored as one row."""

    blocks: tuple[Block, ...]
    _: KW_ONLY
    # Further fields for its dialog, which steer what the form does and are not printed on it.
    settings: Mapping[str, Input] = field(default_factory=dict)

    @property
    def declared(self) -> Mapping[str, Input]:
        return {k: v for each in self.blocks for k, v in each.fields.items()} | dict(self.settings)


@dataclass(frozen=True, eq=False)
class Table(Part[D]):
    """A table, whose rows are added and edited one at a time."""

    # By name, each column's field and its share of the width. A field whose width is 0 is asked for
    # in the dialog, but is not shown as a column.
    columns: Mapping[str, tuple[Input, float]]
    _: KW_ONLY
    # The label of the button that adds a row. Without one, rows can be neither added nor taken off,
    # and the table has just its derived or preprinted rows.
    add: str = ""
    # Given a row, returns its sort key, as `by_time` does. By default derived rows come first, and
    # added rows follow in the order that they were saved.
    order: Callable[[Row], Any] | None = None
    # The table is a log. It must have a field `at`, whose time decides which period's form a new
    # row goes on. A row is never edited: it is struck through, and its correction is a new row.
    log: bool = False
    # Each row is an uploaded picture or PDF, which is printed after the form. The table must have
    # the fields `file` and `caption`.
    files: bool = False
    # Show the rows as an organization chart. The table must have the fields `position`, `name` and
    # `under`: see `desk.charts`.
    chart: bool = False
    # Its share of the height that is left over on the printed page, which blank rows fill.
    stretch: float = 1
    # Whether the table is printed when it has no rows. If not, and rows cannot be added, an empty
    # table is left off the form's page too.
    printed_empty: bool = True
    # Fields whose derived or picked answers are stored as fallbacks when someone types in the row
    # or picks it. The row then stays, with those answers, after its source has gone.
    anchors: tuple[str, ...] = ()
    # What a new row gets for a field that is left empty, written as a person would type it, like
    # "now".
    defaults: Mapping[str, str] = field(default_factory=dict)
    # Given the draft and a new row's answers, returns the answers to store. It runs once, as the
    # row is added, so the row keeps what the form said at that moment.
    complete: Callable[[D, Row], Row] | None = None
    # One-tap buttons on each row: by its label, the answers that a button sends, like `{"Returned":
    # {"returned": "now"}}`. A button shows only while all of its fields are empty.
    taps: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    # Given a row and today's date, returns None, or a label for the row and its tone, "warn" or
    # "bad". A form that is printed as it was signed uses the date of the signature.
    flag: Callable[[Row, date], tuple[str, str] | None] | None = None
    # Given the form's content, returns summaries to show after the table.
    grids: Callable[[Content], Iterable["Grid"]] | None = None
    # Whether the rows are printed. Turn it off if paper should have only the `grids`.
    printed: bool = True
    # On paper, put the table beside whatever comes before it. Use this only if both are short.
    beside: bool = False
    # The endpoint of a page that fills the table from a file. Its link passes `period`.
    importer: str = ""

    @property
    def declared(self) -> Mapping[str, Input]:
        return {name: each for name, (each, _) in self.columns.items()}

    @cached_property
    def shown(self) -> dict[str, float]:
        """The width of each column that is shown, by the name of its field."""
        return {name: width for name, (_, width) in self.columns.items() if width}

    @cached_property
    def naming(self) -> tuple[str, ...]:
        """The names of up to two fields that best identify a row, required fields first."""
        text_fields = (
            name for name in self.typed if self.inputs[name].control in {"text", "textarea"}
        )
        ranked = sorted(text_fields, key=lambda name: not self.inputs[name].need)
        return (PICK, *ranked[:1]) if PICK in self.inputs else tuple(ranked[:2] or self.typed[:1])

    def label(self, row: Row) -> str:
        """Return a few words that identify a row, for buttons and dialogs."""
        names = (name for name in (*self.naming, *self.shown) if name != PICK)
        return next(filter(None, map(row.get, names)), "a row")[:80]
