"""The ICS 228, which multiplies rates by recorded hours, and the ICS 229, which sums it up."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from fieldapp.core.cache import memoized
from fieldapp.core.incidents.periods import Period
from fieldapp.desk.actions_parts import define
from fieldapp.desk.definitions import Definition, Signer
from fieldapp.desk.drafts import Draft, Workspace
from fieldapp.desk.parts import Block, Blocks, Computed, Content, Grid, Row, Table, first, listed
from fieldapp.forms import Choice, Count, Text
from fieldapp.sections.finance import figures, usage
from fieldapp.sections.finance.figures import Hours, Money, Sum
from fieldapp.sections.finance.usage import CATEGORIES

_PREPARERS = ("cost", "finance_chief")
_HEADER = (("Incident Name", "incident"), ("Date and Operational Period", "period"))
_ZERO = Decimal("0.00")


@memoized
def _load_cost_forms(workspace: Workspace) -> list[Draft]:
    """Load every 228 and 229 that has been written, together, and return them oldest first."""
    return workspace.list_ever(WORKSHEET, SUMMARY)


@memoized
def _typed_rates(workspace: Workspace) -> dict[str, list[tuple[Period, str]]]:
    """Return every rate that has been typed on a 228, by the line's key, oldest first."""
    found = defaultdict(list)
    for draft in (each for each in _load_cost_forms(workspace) if each.definition is WORKSHEET):
        for key, row in draft.written("lines").items():
            if rate := row.answers.get("rate"):
                found[key].append((draft.period, rate))
    return found


def _derive_lines(draft: Draft) -> Iterator[Row]:
    """Give each kind of resource that worked in the period a line, with its hours and rate.

    A rate applies until another is typed. The first rate typed also applies to earlier periods.
    """
    lines = usage.load_usage(draft.workspace).lines.get(draft.period, {})
    for key, used in sorted(lines.items(), key=lambda each: each[1].item):
        others = [
            each for each in _typed_rates(draft.workspace).get(key, []) if each[0] != draft.period
        ]
        earlier = [rate for period, rate in others if period < draft.period]
        typed_here = len(others) < len(_typed_rates(draft.workspace).get(key, []))
        rate = earlier[-1] if earlier else others[0][1] if others and not typed_here else ""
        yield {
            "key": key,
            "category": used.category,
            "item": used.item,
            "rate": rate,
            "units": str(used.units),
            "hours": figures.format_hours(used.minutes),
        }


def _line_cost(row: Row) -> Decimal | None:
    """Return a line's cost, or None if it has no rate.

    The rate is multiplied by the number times the hours each if those are given, or else by the
    hours in all, or else by the number.
    """
    if not row["rate"]:
        return None
    number = Fraction(row["units"] or 1)
    if row["each"]:
        return figures.round_to_cents(
            number * figures.parse_hours(row["each"]) * Fraction(row["rate"])
        )
    return figures.round_to_cents(
        (figures.parse_hours(row["hours"]) if row["hours"] else number) * Fraction(row["rate"])
    )


def _calculate_costs(_draft: Draft, content: Content) -> None:
    """Sort the lines by category, fill in their costs, and count those that have no rate."""
    order = list(CATEGORIES)
    content["lines"].sort(key=lambda row: order.index(row["category"] or order[-1]))
    for row in content["lines"]:
        row["cost"] = "" if (cost := _line_cost(row)) is None else str(cost)
    unrated = sum(not row["rate"] for row in content["lines"])
    first(content, "caveats")["unrated"] = str(unrated)


def _sum_by_category(content: Content) -> dict[str, Decimal]:
    sums = dict.fromkeys(CATEGORIES, _ZERO)
    for row in content["lines"]:
        sums[row["category"] or "miscellaneous"] += Decimal(row["cost"] or 0)
    return sums


def _subtotals_grid(content: Content) -> Iterator[Grid]:
    sums = _sum_by_category(content)
    blank = not content["lines"]
    rows = [*((CATEGORIES[key], cost) for key, cost in sums.items()), ("TOTAL", sum(sums.values()))]
    shown = [[label, "" if blank else figures.format_dollars(str(cost))] for label, cost in rows]
    yield Grid("Totals", ["Category", "Est. Cost"], [4, 1], shown, stretch=0)


WORKSHEET = define(
    Definition(
        "228",
        "Cost worksheet",
        "INCIDENT COST WORKSHEET, ADAPTED",
        "finance",
        (
            Table(
                "lines",
                "Costs",
                {
                    "category": (
                        Choice("Category", CATEGORIES, style="select", need="Choose a category"),
                        1.8,
                    ),
                    "item": (Text("Item", need="Say what it is"), 3),
                    "units": (Count("Number", most=99_999_999), 1),
                    "each": (
                        Hours(
                            "Hours each", hint="If given, this counts in place of the hours in all"
                        ),
                        1,
                    ),
                    "hours": (Hours("Hours in all"), 1),
                    "rate": (
                        Money("Rate", hint="For an hour or, with no hours, for each one"),
                        1.3,
                    ),
                    "cost": (Sum("Est. Cost"), 1.6),
                },
                add="Add a cost",
                derive=_derive_lines,
                leading=("rate",),
                carries=lambda written: bool(written.added),
                grids=_subtotals_grid,
            ),
            Blocks(
                "caveats",
                "Left out of these totals",
                (
                    Block("Lines with no rate", {"unrated": Computed()}),
                    Block(
                        "Shifts with no start or no end yet",
                        {"unfinished": Computed()},
                        beside=True,
                    ),
                ),
                derive=lambda d: [
                    {"unfinished": str(usage.load_usage(d.workspace).unfinished.get(d.period, 0))}
                ],
            ),
        ),
        preparers=_PREPARERS,
        signers=(Signer("prepared", "Prepared by"),),
        calculate=_calculate_costs,
        header=_HEADER,
        footnote="Hours are from finished shifts. Each line is rounded to the cent.",
    )
)


def _derive_category_costs(draft: Draft) -> Iterator[Row]:
    """Fill the 229 with the 228's total for each category.

    If the periods were redrawn, one period may contain several worksheets. Recorded hours are then
    taken from only one of them, and the lines that people added are taken from all.
    """
    # Called for its effect: it loads all the worksheets at once, which saves a query for each.
    _load_cost_forms(draft.workspace)
    own = draft.beside(WORKSHEET)
    workspace = draft.workspace
    lines = list(own.for_its_period().content["lines"])
    for other in (
        workspace.draft_for(WORKSHEET, each)
        for each in workspace.documents(WORKSHEET, draft.period)
    ):
        added = {key for key, row in other.written("lines").items() if row.added}
        lines += [row for row in other.content["lines"] if other is not own and row["key"] in added]
    for key, cost in _sum_by_category({"lines": lines}).items():
        yield {"key": key, "label": CATEGORIES[key], "cost": str(cost)}


def _period_total(draft: Draft) -> Decimal:
    return sum((Decimal(row["cost"] or 0) for row in draft.rows(_COSTS)), _ZERO)


def _total_until(workspace: Workspace, last: Period, *, inclusive: bool) -> Decimal:
    """Add up the costs of the periods before `last` that have hours or a form.

    With `inclusive`, `last` counts too.
    """
    periods = {
        *usage.load_usage(workspace).lines,
        *(each.period for each in _load_cost_forms(workspace)),
    }
    counted = sorted(each for each in periods if each < last or (inclusive and each == last))
    summaries = (workspace.open(SUMMARY, each.middle).for_its_period() for each in counted)
    return sum(map(_period_total, summaries), _ZERO)


def to_date(draft: Draft) -> str:
    """Return the costs to the end of any draft's period, or "" until a 228 or 229 is written."""
    if not _load_cost_forms(draft.workspace):
        return ""
    return figures.format_dollars(str(_total_until(draft.workspace, draft.period, inclusive=True)))


def _calculate_totals(draft: Draft, content: Content) -> None:
    totals = first(content, "totals")
    period = _period_total(draft)
    totals |= {"this_period": str(period), "in_all": str(period + Decimal(totals["earlier"] or 0))}


_COSTS = Table(
    "costs",
    "Estimated costs",
    {"label": (Computed("Category"), 4), "cost": (Money("Cost"), 1.5)},
    derive=_derive_category_costs,
    preprinted=listed(CATEGORIES),
    carried=False,
    hint="These come from the cost worksheet, ICS 228.",
    stretch=0,
)
SUMMARY = define(
    Definition(
        "229",
        "Cost summary",
        "INCIDENT COST WORK SUMMARY",
        "finance",
        (
            _COSTS,
            Blocks(
                "totals",
                "Totals",
                (
                    Block("Est. Oper. Period Total", {"this_period": Sum()}),
                    Block("Earlier Periods", {"earlier": Sum()}, beside=True),
                    Block("Est. Incident Total", {"in_all": Sum()}, beside=True),
                ),
                derive=lambda d: [
                    {"earlier": str(_total_until(d.workspace, d.period, inclusive=False))}
                ],
            ),
        ),
        preparers=_PREPARERS,
        signers=(Signer("prepared", "Prepared by"),),
        calculate=_calculate_totals,
        implied=lambda workspace: (each.document.at for each in _load_cost_forms(workspace)),
        header=_HEADER,
    )
)
