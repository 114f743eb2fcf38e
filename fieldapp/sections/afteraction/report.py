"""The after-action report, with the seven parts that the regional policy asks for."""

from collections import Counter
from collections.abc import Iterator

from fieldapp.core import clock
from fieldapp.core.access.permissions import CHIEFS
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.desk.actions_parts import define
from fieldapp.desk.answers import joined, total
from fieldapp.desk.definitions import COMMANDER, Definition, Per, Signer
from fieldapp.desk.drafts import Draft
from fieldapp.desk.parts import Block, Blocks, Computed, Content, Grid, Row, Table
from fieldapp.field.hours import overview
from fieldapp.forms import Count, LongText, Text, When
from fieldapp.resources import card_cache
from fieldapp.sections.afteraction import timeline
from fieldapp.sections.finance import figures
from fieldapp.sections.finance.figures import Hours
from fieldapp.sections.planning import facts
from fieldapp.sections.situation import commitment
from fieldapp.sections.situation.briefing import ACCEPTED, BRIEFING

_READERS = ("documentation", *CHIEFS)


def _derive_synopsis(draft: Draft) -> Iterator[Row]:
    """Fill in the synopsis. Its commanders come from accepted 201s and from grants, past or
    present.
    """
    incident = draft.incident
    workspace = draft.workspace
    transfers = (
        each.typed("transfer")
        for each in workspace.list_ever(BRIEFING)
        if ACCEPTED in dict(each.signatures)
    )
    names = [name for each in transfers for name in (each.get("outgoing"), each.get("incoming"))]
    names += [each.name for each in facts.former_holders(workspace)[COMMANDER]]
    names += [each.name for each in facts.all_holders(workspace)[COMMANDER]]
    yield {
        "began": clock.iso(incident.created_at),
        "ended": clock.iso(incident.closed_at) if incident.closed_at else "",
        "commanders": joined(*dict.fromkeys(names)),
        "nature": joined(incident.definition, incident.agency, by="; "),
    }


@cached_until_board_changes
def _roster_rows(incident: Incident) -> list[Row]:
    """Return a row for each resource. A crew has one row, with its time sheet's person-hours."""
    minutes = overview.person_minutes(incident)
    return [
        {
            "key": resource.id,
            "name": resource.label,
            "agency": resource.agency,
            "people": str(resource.total),
            "hours": figures.format_hours(minutes.get(resource.id, 0)),
            "arrived": clock.iso(resource.checked_in_at),
            "released": clock.iso(resource.released_at) if resource.released_at else "",
        }
        for resource in card_cache.listed(incident)
        if not resource.parent_id
    ]


def _resource_totals_grid(content: Content) -> Iterator[Grid]:
    rows = content["resources"]
    sums = [str(total(rows, name) or "") for name in ("units", "people")]
    yield Grid("In all", ["Resources", "Personnel"], [1, 1], [sums], stretch=0)


def _hours_grid(content: Content) -> Iterator[Grid]:
    people = Counter[str]()
    minutes = Counter[str]()
    for row in content["roster"]:
        people[row["agency"]] += int(row["people"] or 0)
        minutes[row["agency"]] += figures.parse_minutes(row["hours"])
    rows = [
        [agency, str(people[agency]), figures.format_hours(minutes[agency])]
        for agency in sorted(people)
    ]
    rows.append(
        ["Total", str(people.total() or ""), figures.format_hours(minutes.total()) if rows else ""]
    )
    yield Grid(
        "Hours by agency", ["Agency", "People", "Person-hours"], [4, 1, 1.4], rows, stretch=0
    )


def _derive_timeline(draft: Draft) -> Iterator[Row]:
    """Count the activity logs' lines for the timeline.

    `through` is the journal position of the count. Signing freezes it, so that a signed report
    always prints the same timeline.
    """
    yield {"lines": f"{draft.incident.log_lines:,}", "through": str(draft.incident.log_seq)}


def _text_part(name: str, title: str, hint: str = "") -> Blocks:
    """Return a part that is one block of free text."""
    words = title.partition(" ")[2]
    return Blocks(
        name,
        words,
        (Block(title, {"text": LongText(words, hint=hint, attrs={"rows": "10"})}, stretch=1),),
    )


define(
    Definition(
        "after-action",
        "After-action report",
        "AFTER-ACTION REPORT",
        "command",
        (
            Blocks(
                "synopsis",
                "Synopsis",
                (
                    Block("Began", {"began": When("Began")}),
                    Block("Ended", {"ended": When("Ended")}, beside=True),
                    Block(
                        "Incident Commanders",
                        {"commanders": Text("Incident Commanders")},
                        beside=True,
                        width=1.6,
                    ),
                    Block(
                        "Nature and Agency",
                        {"nature": Text("Nature and agency")},
                        beside=True,
                        width=1.6,
                    ),
                    Block(
                        "1. Synopsis of the Incident",
                        {
                            "text": LongText(
                                "Synopsis", hint="Who, what, where and when", attrs={"rows": "10"}
                            )
                        },
                        stretch=1,
                    ),
                ),
                derive=_derive_synopsis,
            ),
            Table(
                "resources",
                "2. Resources/Equipment Used",
                commitment.COMMITMENT.columns,
                add="Add what never checked in",
                derive=lambda draft: commitment.ever_by_agency(draft.incident),
                grids=_resource_totals_grid,
                stretch=0.5,
            ),
            _text_part("strategies", "3. Strategies Employed"),
            _text_part(
                "evaluation",
                "4. Evaluation of Resources and Strategies",
                "What worked, and what did not",
            ),
            _text_part(
                "recommendations",
                "5. Recommendations for Improvement",
                "Including training and policy",
            ),
            _text_part(
                "injuries",
                "6. Injuries/Deaths Sustained by Participating Agencies",
                "Nothing is taken from the confidential injury log. Leave out names",
            ),
            Table(
                "roster",
                "7. Rosters/Hours Recorded",
                {
                    "name": (Text("Resource", need="Name it"), 3),
                    "agency": (Text("Agency"), 2),
                    "people": (Count("People"), 0.8),
                    "arrived": (When("Checked in"), 1.7),
                    "released": (When("Released"), 1.7),
                    "hours": (Hours("Person-hours"), 1.2),
                },
                add="Add someone who never checked in",
                derive=lambda draft: _roster_rows(draft.incident),
                grids=_hours_grid,
                new_page=True,
            ),
            Blocks(
                "timeline",
                "Timeline",
                (
                    Block(
                        "Lines from all activity logs, printed after this report",
                        {"lines": Computed()},
                    ),
                ),
                derive=_derive_timeline,
            ),
        ),
        preparers=(COMMANDER, "planning_chief", "documentation"),
        signers=(
            Signer("prepared", "Prepared by"),
            Signer("approved", "Approved by Incident Commander", "Approve", positions=(COMMANDER,)),
        ),
        per=Per.INCIDENT,
        readers=_READERS,
        actions="sections/afteraction/search.html",
        appendix=timeline.sheets,
        header=(("Incident Name", "incident"), ("Incident Number", "number")),
        footnote="Hours are those of finished shifts, as hours:minutes.",
    )
)
