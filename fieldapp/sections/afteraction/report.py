"""The seven parts that the regional policy asks of an after-action report."""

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


def _facts(draft: Draft) -> Iterator[Row]:
    incident, workspace = draft.incident, draft.workspace
    handed = (
        each.typed("transfer")
        for each in workspace.list_ever(BRIEFING)
        if ACCEPTED in dict(each.signatures)
    )
    names = [name for each in handed for name in (each.get("outgoing"), each.get("incoming"))]
    names += [each.name for each in facts.withdrawn(workspace)[COMMANDER]]
    names += [each.name for each in facts.ever_held(workspace)[COMMANDER]]
    yield {
        "began": clock.iso(incident.created_at),
        "ended": clock.iso(incident.closed_at) if incident.closed_at else "",
        "commanders": joined(*dict.fromkeys(names)),
        "nature": joined(incident.definition, incident.agency, by="; "),
    }


@cached_until_board_changes
def _roster(incident: Incident) -> list[Row]:
    """A crew is one line, with the same person-hours as on the time sheet."""
    minutes = overview.person_minutes(incident)
    return [
        {
            **{"key": resource.id, "name": resource.label, "agency": resource.agency},
            "people": str(resource.total),
            "hours": figures.as_hours(minutes.get(resource.id, 0)),
            "arrived": clock.iso(resource.checked_in_at),
            "released": clock.iso(resource.released_at) if resource.released_at else "",
        }
        for resource in card_cache.listed(incident)
        if not resource.parent_id
    ]


def _used(content: Content) -> Iterator[Grid]:
    rows = content["resources"]
    sums = [str(total(rows, name) or "") for name in ("units", "people")]
    yield Grid("In all", ["Resources", "Personnel"], [1, 1], [sums], stretch=0)


def _hours(content: Content) -> Iterator[Grid]:
    people, minutes = Counter[str](), Counter[str]()
    for row in content["roster"]:
        people[row["agency"]] += int(row["people"] or 0)
        minutes[row["agency"]] += figures.minutes(row["hours"])
    rows = [
        [agency, str(people[agency]), figures.as_hours(minutes[agency])]
        for agency in sorted(people)
    ]
    rows.append(
        ["Total", str(people.total() or ""), figures.as_hours(minutes.total()) if rows else ""]
    )
    yield Grid(
        "Hours by agency", ["Agency", "People", "Person-hours"], [4, 1, 1.4], rows, stretch=0
    )


def _logged(draft: Draft) -> Iterator[Row]:
    yield {"lines": f"{draft.incident.log_lines:,}", "through": str(draft.incident.log_seq)}


def _prose(name: str, title: str, hint: str = "") -> Blocks:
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
                derive=_facts,
            ),
            Table(
                "resources",
                "2. Resources/Equipment Used",
                commitment.COMMITMENT.columns,
                add="Add what never checked in",
                derive=lambda draft: commitment.ever_by_agency(draft.incident),
                grids=_used,
                stretch=0.5,
            ),
            _prose("strategies", "3. Strategies Employed"),
            _prose(
                "evaluation",
                "4. Evaluation of Resources and Strategies",
                "What worked, and what did not",
            ),
            _prose(
                "recommendations",
                "5. Recommendations for Improvement",
                "Including training and policy",
            ),
            _prose(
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
                derive=lambda draft: _roster(draft.incident),
                grids=_hours,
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
                derive=_logged,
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
