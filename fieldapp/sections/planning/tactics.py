"""The ICS 215, Operational Planning Worksheet, and the ICS 215A, its safety analysis.

The 215's work assignments and needs fill the same period's 204s. The 215A has a row for each of the
215's places.
"""

from collections import Counter
from collections.abc import Iterator

from peewee import chunked

from fieldapp.core.access.permissions import CHIEFS
from fieldapp.desk.actions_parts import define
from fieldapp.desk.answers import joined
from fieldapp.desk.definitions import COMMANDER, Definition, Signer
from fieldapp.desk.derived_ids import digest
from fieldapp.desk.drafts import Draft
from fieldapp.desk.parts import PICK, UNPICKED, Computed, Content, Grid, Row, Table
from fieldapp.forms import Choice, Count, LongText, Text, When
from fieldapp.resources import census, spelling
from fieldapp.resources.vocabulary import UNFIT
from fieldapp.sections.planning import facts
from fieldapp.sections.planning.organization import ORGANIZATION
from fieldapp.tracking.board.rack import Card

_KINDS_ON_A_PAGE = 8
_LINES = {"wanted": "Req.", "have": "Have", "need": "Need"}
_TOTALS = {
    "wanted": "11. Total Resources Required",
    "have": "12. Total Resources Have on Hand",
    "need": "13. Total Resources Need To Order",
}


def kind_of(card: Card) -> str:
    """Return a card's kind of resource. A strike team formed here is named after its units."""
    resource = card.resource
    units = {each.described for each in card.behind if each.team_id and each.kind != "person"}
    if resource.formed and resource.kind == "strike_team" and len(units) == 1:
        return f"{units.pop()} strike team"
    return census.kind_and_type(resource)


def _places_on_203(draft: Draft) -> dict[str, Row]:
    """Return the name and branch of each place on the 203 that is not itself a branch, by id."""
    listed = draft.beside(ORGANIZATION).content["places"]
    branches = {row["key"]: row["place"] for row in listed if row["heads"]}
    return {
        row["key"]: {"place": row["place"], "branch": branches.get(row["branch"], "")}
        for row in listed
        if not row["heads"]
    }


def _derive_assignments(draft: Draft) -> Iterator[Row]:
    """Give each place a row, with the positions of the individuals that the board has there."""
    for key, place in _places_on_203(draft).items():
        alone = (
            c.resource for c in facts.cards_at(draft.workspace)[key] if c.resource.kind == "person"
        )
        jobs = Counter(each.position for each in alone if each.position)
        overhead = joined(*(f"{n} {job}" if n > 1 else job for job, n in sorted(jobs.items())))
        yield {"key": key, "overhead": overhead, **place}


def _derive_resources(draft: Draft) -> Iterator[Row]:
    """Count the resources in each place that are fit to work, with a row for each kind.

    `board` marks a row as derived, and keeps the board's count if `have` is typed over.
    """
    for key in _places_on_203(draft):
        there = (c for c in facts.cards_at(draft.workspace)[key] if c.resource.kind != "person")
        kinds = [kind_of(card) for card in there if card.resource.status not in UNFIT]
        names = {spelling.text_key(each): each for each in reversed(kinds)}
        for kind, count in sorted(Counter(map(spelling.text_key, kinds)).items()):
            row = {"where": key, "kind": names[kind], "have": str(count), "board": str(count)}
            yield {"key": digest([key, kind]), **row}


def _kind_offers(draft: Draft) -> dict[str, Row]:
    """Return the kinds of resource that are on the board, as rows that can be picked."""
    kinds = {
        kind_of(card) for card in facts.cards(draft.workspace) if card.resource.kind != "person"
    }
    return {digest(spelling.text_key(each)): {"kind": each} for each in sorted(kinds)}


def _calculate_needs(_draft: Draft, content: Content) -> None:
    """Compute what each row requires and needs, and sort the rows by place.

    A row that someone added replaces the derived row for the same place and kind.
    """
    names = {row["key"]: row["place"] for row in content["assignments"]}
    derived = {
        (r["where"], spelling.text_key(r["kind"])): r for r in content["resources"] if "board" in r
    }
    for row in (each for each in list(content["resources"]) if "board" not in each):
        if twin := derived.pop((row["where"], spelling.text_key(row["kind"])), None):
            row["have"], row["required"] = (
                row["have"] or twin["have"],
                row["required"] or twin["required"],
            )
            content["resources"].remove(twin)
    for row in content["resources"]:
        have = int(row["have"] or 0)
        wanted = int(row["required"] or have)
        row |= {"place": names.get(row["where"], ""), "have": str(have)}
        row |= {"wanted": str(wanted), "need": str(wanted - have)}
    order = {key: n for n, key in enumerate(names)}
    content["resources"].sort(key=lambda row: order.get(row["where"], len(order)))


def _resource_grids(content: Content) -> Iterator[Grid]:
    """Lay out block 6 as on the official form, with places down the side and kinds across."""
    rows = content["resources"]
    kinds = {spelling.text_key(row["kind"]): row["kind"] for row in reversed(rows)}
    places = {row["where"]: row["place"] for row in rows}
    sums = Counter[tuple[str, str, str]]()
    for row in rows:
        for line in _LINES:
            for where in (row["where"], "all"):
                sums[where, spelling.text_key(row["kind"]), line] += int(row[line])
    for page_kinds in chunked(sorted(kinds) or [""] * _KINDS_ON_A_PAGE, _KINDS_ON_A_PAGE):

        def figures(where: str, line: str, page_kinds: list[str] = page_kinds) -> list[str]:
            return [
                str(sums[where, k, line]) if (where, k, line) in sums else "" for k in page_kinds
            ]

        body = [
            [name if line == "wanted" else "", words, *figures(where, line)]
            for where, name in places.items()
            for line, words in _LINES.items()
        ]
        body += [[words, _LINES[line], *figures("all", line)] for line, words in _TOTALS.items()]
        heads = ["4. Division, Group, or Other", "", *(kinds.get(each, "") for each in page_kinds)]
        yield Grid(
            "6. Resources, by kind", heads, [2.6, 0.6, *[1.0] * len(page_kinds)], body, totals=3
        )


ASSIGNED = Table(
    "assignments",
    "Work assignments",
    {
        "branch": (Text("3. Branch"), 1),
        "place": (Text("4. Division, Group, or Other", need="Name the place"), 1.4),
        "work": (LongText("5. Work Assignment"), 3),
        "instructions": (LongText("Special Instructions"), 2.4),
        "overhead": (Text("7. Overhead Position(s)"), 1.4),
        "equipment": (Text("8. Special Equipment & Supplies"), 1.6),
        "reporting": (Text("9. Reporting Location"), 1.4),
        "arrival": (When("10. Requested Arrival Time", ahead=True), 1.3),
    },
    add="Add another place",
    derive=_derive_assignments,
    not_carried=("arrival",),
    hint="This starts the place’s assignment list, ICS 204, for the same period.",
)
TACTICS = define(
    Definition(
        "215",
        "Tactics worksheet",
        "OPERATIONAL PLANNING WORKSHEET",
        "operations",
        (
            ASSIGNED,
            Table(
                "resources",
                "6. Resources",
                {
                    "where": (
                        Choice(
                            "Where",
                            style="select",
                            need="Choose the place",
                            description=(
                                "The key of a row of `215.assignments`. For a place on "
                                "the board, that is its id."
                            ),
                        ),
                        0,
                    ),
                    "place": (Computed("Where"), 2),
                    PICK: (
                        Choice(
                            "A kind that is on the board",
                            style="select",
                            description=(
                                "The key of one of the kinds of resource on the board. It "
                                "supplies `kind` if that is left empty."
                            ),
                        ),
                        0,
                    ),
                    "kind": (
                        Text(
                            "Resource",
                            hint="Or type another kind",
                            need="Choose or type a kind",
                            need_when=UNPICKED,
                        ),
                        3,
                    ),
                    "required": (Count("Required", hint="If empty, as many as are there"), 0),
                    "wanted": (Computed("Required"), 1),
                    "have": (Count("Have", hint="Leave it to the board"), 1),
                    "need": (Computed("Need"), 1),
                },
                add="Require a resource",
                derive=_derive_resources,
                options={
                    "where": lambda d: {row["key"]: row["place"] for row in d.rows(ASSIGNED)},
                    PICK: lambda d: {key: row["kind"] for key, row in _kind_offers(d).items()},
                },
                offers=_kind_offers,
                anchors=("where", "kind"),
                not_carried=("have",),
                grids=_resource_grids,
                printed=False,
            ),
        ),
        preparers=("operations_chief", "resources"),
        signers=(
            Signer("prepared", "14. Prepared by"),
            Signer("approved", "Approved by", "Approve", positions=(COMMANDER,)),
        ),
        calculate=_calculate_needs,
        ahead=True,
        landscape=True,
        footnote="Need is required less have. A need below zero is a surplus.",
    )
)


def _derive_areas(draft: Draft) -> Iterator[Row]:
    for row in draft.beside(TACTICS).rows(ASSIGNED):
        yield {"key": row["key"], "area": joined(row["branch"], row["place"])}


define(
    Definition(
        "215a",
        "Safety analysis",
        "INCIDENT ACTION PLAN SAFETY ANALYSIS",
        "command",
        (
            Table(
                "areas",
                "Hazards and mitigations",
                {
                    "area": (Text("5. Incident Area", need="Name the area"), 1.3),
                    "hazards": (LongText("6. Hazards/Risks"), 3),
                    "mitigations": (LongText("7. Mitigations"), 3),
                },
                add="Add an area or a hazard",
                derive=_derive_areas,
                anchors=("area",),
            ),
        ),
        preparers=("safety", "operations_chief"),
        signers=(
            Signer(
                "prepared",
                "8. Prepared by (Safety Officer)",
                "Sign as Safety Officer",
                positions=("safety", *CHIEFS),
            ),
            Signer(
                "agreed",
                "Prepared by (Operations Section Chief)",
                "Sign for Operations",
                positions=("operations_chief", *CHIEFS),
            ),
        ),
        ahead=True,
        in_plan=True,
        header=(
            ("1. Incident Name", "incident"),
            ("2. Incident Number", "number"),
            ("3. Date/Time Prepared", "prepared"),
            ("4. Operational Period", "period"),
        ),
    )
)
