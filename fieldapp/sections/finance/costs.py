"""The 228, which multiplies rates by recorded hours, and the 229 that sums it up."""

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
_NOTHING = Decimal("0.00")


@memoized
def _written(workspace: Workspace) -> list[Draft]:
    return workspace.list_ever(WORKSHEET, SUMMARY)


@memoized
def _rates(workspace: Workspace) -> dict[str, list[tuple[Period, str]]]:
    """Every rate that has been typed for each line, oldest first."""
    found = defaultdict(list)
    for draft in (each for each in _written(workspace) if each.definition is WORKSHEET):
        for key, row in draft.written("lines").items():
            if rate := row.answers.get("rate"):
                found[key].append((draft.period, rate))
    return found


def _recorded(draft: Draft) -> Iterator[Row]:
    """A rate holds until it is changed. The first that is given also goes for earlier periods."""
    lines = usage.load_usage(draft.workspace).lines.get(draft.period, {})
    for key, used in sorted(lines.items(), key=lambda each: each[1].item):
        others = [each for each in _rates(draft.workspace).get(key, []) if each[0] != draft.period]
        earlier = [rate for period, rate in others if period < draft.period]
        own = len(others) < len(_rates(draft.workspace).get(key, []))
        rate = earlier[-1] if earlier else others[0][1] if others and not own else ""
        yield {
            **{"key": key, "category": used.category, "item": used.item, "rate": rate},
            **{"units": str(used.units), "hours": figures.as_hours(used.minutes)},
        }


def _cost(row: Row) -> Decimal | None:
    if not row["rate"]:
        return None
    number = Fraction(row["units"] or 1)
    if row["each"]:
        return figures.cents(number * figures.hours(row["each"]) * Fraction(row["rate"]))
    return figures.cents(
        (figures.hours(row["hours"]) if row["hours"] else number) * Fraction(row["rate"])
    )


def _multiply(_draft: Draft, content: Content) -> None:
    order = list(CATEGORIES)
    content["lines"].sort(key=lambda row: order.index(row["category"] or order[-1]))
    for row in content["lines"]:
        row["cost"] = "" if (cost := _cost(row)) is None else str(cost)
    unrated = sum(not row["rate"] for row in content["lines"])
    first(content, "caveats")["unrated"] = str(unrated)


def _by_category(content: Content) -> dict[str, Decimal]:
    sums = dict.fromkeys(CATEGORIES, _NOTHING)
    for row in content["lines"]:
        sums[row["category"] or "miscellaneous"] += Decimal(row["cost"] or 0)
    return sums


def _subtotals(content: Content) -> Iterator[Grid]:
    sums, blank = _by_category(content), not content["lines"]
    rows = [*((CATEGORIES[key], cost) for key, cost in sums.items()), ("TOTAL", sum(sums.values()))]
    shown = [[label, "" if blank else figures.dollars(str(cost))] for label, cost in rows]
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
                derive=_recorded,
                leading=("rate",),
                carries=lambda written: bool(written.added),
                grids=_subtotals,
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
        calculate=_multiply,
        header=_HEADER,
        footnote="Hours are from finished shifts. Each line is rounded to the cent.",
    )
)


def _categories(draft: Draft) -> Iterator[Row]:
    """If the periods were redrawn, this one may hold several worksheets. Hours count once."""
    _written(draft.workspace)
    own, workspace = draft.beside(WORKSHEET), draft.workspace
    lines = list(own.for_its_period().content["lines"])
    for other in (
        workspace.draft_for(WORKSHEET, each)
        for each in workspace.documents(WORKSHEET, draft.period)
    ):
        added = {key for key, row in other.written("lines").items() if row.added}
        lines += [row for row in other.content["lines"] if other is not own and row["key"] in added]
    for key, cost in _by_category({"lines": lines}).items():
        yield {"key": key, "label": CATEGORIES[key], "cost": str(cost)}


def _period_total(draft: Draft) -> Decimal:
    return sum((Decimal(row["cost"] or 0) for row in draft.rows(_COSTS)), _NOTHING)


def _until(workspace: Workspace, last: Period, *, inclusive: bool) -> Decimal:
    """Over every period that has hours or a form, oldest first."""
    periods = {*usage.load_usage(workspace).lines, *(each.period for each in _written(workspace))}
    counted = sorted(each for each in periods if each < last or (inclusive and each == last))
    summaries = (workspace.open(SUMMARY, each.middle).for_its_period() for each in counted)
    return sum(map(_period_total, summaries), _NOTHING)


def to_date(draft: Draft) -> str:
    """For another form. Empty until Finance has begun on costs."""
    if not _written(draft.workspace):
        return ""
    return figures.dollars(str(_until(draft.workspace, draft.period, inclusive=True)))


def _add_up(draft: Draft, content: Content) -> None:
    totals, period = first(content, "totals"), _period_total(draft)
    totals |= {"this_period": str(period), "in_all": str(period + Decimal(totals["earlier"] or 0))}


_COSTS = Table(
    "costs",
    "Estimated costs",
    {"label": (Computed("Category"), 4), "cost": (Money("Cost"), 1.5)},
    derive=_categories,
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
                derive=lambda d: [{"earlier": str(_until(d.workspace, d.period, inclusive=False))}],
            ),
        ),
        preparers=_PREPARERS,
        signers=(Signer("prepared", "Prepared by"),),
        calculate=_add_up,
        implied=lambda workspace: (each.document.at for each in _written(workspace)),
        header=_HEADER,
    )
)
