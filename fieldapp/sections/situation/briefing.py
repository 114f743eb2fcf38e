"""The ICS 201, Incident Briefing.

One is started for the initial response, and another for each transfer of command.
"""

from collections.abc import Iterator

from fieldapp.core import clock
from fieldapp.desk import contents
from fieldapp.desk.actions_parts import define
from fieldapp.desk.answers import joined
from fieldapp.desk.definitions import COMMANDER, Definition, Per, Signer
from fieldapp.desk.drafts import Draft, Workspace
from fieldapp.desk.parts import Block, Blocks, Content, Row, Table, by_time, first
from fieldapp.desk.workspaces import cached
from fieldapp.forms import Choices, LongText, Sketch, Text, Tick, When
from fieldapp.resources import census, spelling
from fieldapp.resources.card_cache import CachedCard
from fieldapp.sections.planning import facts
from fieldapp.sections.planning.objectives import OBJECTIVES, attachments_table
from fieldapp.sections.planning.organization import chart_table
from fieldapp.tracking.board.models import Place

# The role of the signature by which the incoming commander accepts command.
ACCEPTED = "accepted"
# The topics on which the regional policy requires the outgoing commander to brief.
_BRIEFING_TOPICS = {
    "conditions": "Incident conditions",
    "plan": "The plan and its status",
    "deployment": "Deployment and assignments",
    "needs": "Need for more resources",
    "requested": "Resources requested",
    "safety": "Safety",
}


@cached
def _resource_rows(workspace: Workspace) -> list[Row]:
    """Return a row of block 10 for each card on the board, expected resources included."""
    places = facts.all_places(workspace)
    return [
        _resource_row(card.resource, places.get(card.resource.place_id))
        for card in facts.cards(workspace)
    ]


def _resource_row(resource: CachedCard, place: Place | None) -> Row:
    return {
        "key": resource.id,
        "resource": census.ordered_as(resource),
        "identifier": resource.label,
        "ordered": clock.iso(resource.order_placed) if resource.order_placed else "",
        "eta": clock.iso(resource.eta) if resource.eta and resource.expected else "",
        "arrived": "" if resource.expected else "yes",
        "notes": joined(
            place.name if place else "", "" if resource.expected else resource.status_label
        ),
    }


def _acceptance_faults(content: Content) -> Iterator[str]:
    """Yield whatever must still be done before the incoming commander can accept command."""
    transfer = first(content, "transfer")
    if not (transfer["outgoing"] and transfer["incoming"] and transfer["at"]):
        yield "Say who hands command to whom, and when"
    if missed := [
        words for key, words in _BRIEFING_TOPICS.items() if key not in transfer["briefed"].split()
    ]:
        yield f"Still to brief: {', '.join(missed).lower()}"


def _bar_outgoing_commander(content: Content, name: str) -> Iterator[str]:
    """Stop the outgoing commander, who holds the same position, from signing the acceptance."""
    transfer = first(content, "transfer")
    key = spelling.name_key(name)
    if key and key == spelling.name_key(transfer["outgoing"]) != spelling.name_key(
        transfer["incoming"]
    ):
        yield "The incoming commander signs this, on their own phone"


def _describe(draft: Draft) -> tuple[str, str]:
    transfer = draft.typed("transfer")
    lines = contents.signature_lines(draft)
    handed = joined(transfer.get("outgoing"), transfer.get("incoming"), by=" to ")
    state = "Signed" if lines["prepared"].signature else "Not signed"
    return handed[:200], "Command transferred" if lines[ACCEPTED].signature else state


BRIEFING = define(
    Definition(
        "201",
        "Incident briefing",
        "INCIDENT BRIEFING",
        "command",
        (
            Blocks(
                "map",
                "Map or sketch",
                (
                    Block(
                        "4. Map/Sketch",
                        {"sketch": Sketch("Sketch, with north at the top")},
                        stretch=2,
                    ),
                ),
            ),
            attachments_table("Attached maps", printed_empty=False),
            Blocks(
                "situation",
                "Situation",
                (
                    Block(
                        "5. Situation Summary and Health and Safety Briefing",
                        {
                            "text": LongText(
                                "Situation, hazards and precautions", attrs={"rows": "8"}
                            )
                        },
                        stretch=1.5,
                    ),
                ),
            ),
            Blocks(
                "objectives",
                "Objectives",
                (
                    Block(
                        "7. Current and Planned Objectives",
                        {"text": LongText("Objectives")},
                        stretch=0.5,
                    ),
                ),
                derive=lambda d: [
                    {"text": d.beside(OBJECTIVES).typed("objectives").get("text", "")}
                ],
                yields=True,
                new_page=True,
            ),
            Table(
                "actions",
                "8. Current and Planned Actions, Strategies, and Tactics",
                {
                    "at": (
                        When(
                            "Time",
                            hint="If empty, the time you save. For a plan, give the date too",
                        ),
                        1,
                    ),
                    "text": (LongText("Actions", need="Say what was done or is planned"), 5),
                },
                add="Add an action",
                defaults={"at": "now"},
                order=by_time,
            ),
            chart_table("9. Current Organization", new_page=True),
            Blocks(
                "transfer",
                "Transfer of command",
                (
                    Block("Outgoing Commander", {"outgoing": Text("Outgoing commander")}),
                    Block(
                        "Incoming Commander", {"incoming": Text("Incoming commander")}, beside=True
                    ),
                    Block("Effective", {"at": When("Takes effect at")}, beside=True),
                    Block("Briefed on", {"briefed": Choices("Briefed on", _BRIEFING_TOPICS)}),
                    Block(
                        "Notice", {"announced": Tick("Dispatch and all personnel have been told")}
                    ),
                    Block("Command accepted by", signer=ACCEPTED),
                ),
                carried=False,
                banner="Transfer of command (added to the official form)",
                hint="The incoming commander needs that position, to sign that they accept it.",
            ),
            Table(
                "resources",
                "10. Resource Summary",
                {
                    "resource": (Text("Resource", need="Say what it is"), 2.3),
                    "identifier": (Text("Resource Identifier"), 2.3),
                    "ordered": (When("Date/Time Ordered"), 1.3),
                    "eta": (When("ETA", ahead=True), 1.3),
                    "arrived": (Tick("Arrived"), 0.9),
                    "notes": (Text("Notes (location/assignment/status)"), 3),
                },
                add="Add a resource",
                derive=lambda draft: _resource_rows(draft.workspace),
                new_page=True,
            ),
        ),
        preparers=(COMMANDER, "situation", "resources"),
        signers=(
            Signer("prepared", "6. Prepared by", skips=("transfer",)),
            Signer(
                ACCEPTED,
                "Command accepted by",
                "Accept command",
                positions=(COMMANDER,),
                after="prepared",
                skips=("transfer.announced",),
                faults=_acceptance_faults,
                bars=_bar_outgoing_commander,
            ),
        ),
        per=Per.START,
        start="Start a briefing",
        continues=True,
        describe=_describe,
        actions="sections/situation/transfer.html",
        header=(
            ("1. Incident Name", "incident"),
            ("2. Incident Number", "number"),
            ("3. Date/Time Initiated", "started"),
        ),
    )
)
