"""The 202, which also says what the plan holds."""

from collections.abc import Iterator

from fieldapp.desk.actions_parts import define
from fieldapp.desk.definitions import DEFINITIONS, Definition, Signer
from fieldapp.desk.drafts import Draft, read_together
from fieldapp.desk.parts import Block, Blocks, Computed, Content, Row, Table, first
from fieldapp.forms import Choice, Choices, Hidden, LongText, Text
from fieldapp.sections.planning.safety import SAFETY, site_safety

APPROVED = "approved"
# What the 202 has a box for, and what else can go in a plan.
USUAL = ("203", "204", "205", "205a", "206", "207", "208")
_FURTHER = ("208hm", "215a", "217a", "220", "230")
# These come whole from the incident's data, so a plan has them with nothing typed. So does the
# 205A, but everyone's telephone number goes out only once someone has signed or typed in it.
_DERIVED = ("203", "204", "207")
# A team's whole channel list is for the radio desk. It goes in a plan only if that is ticked.
_ON_REQUEST = ("217a",)
_ATTACHED = {"map": "Map/Chart", "weather": "Weather Forecast/Tides/Currents", "other": "Other"}


def _included(draft: Draft) -> Iterator[Row]:
    offered = [DEFINITIONS[number] for number in (*USUAL, *_FURTHER) if number not in _ON_REQUEST]
    written = draft.workspace.list_all(offered, draft.period)
    read_together(written)
    wanted = {
        *_DERIVED,
        *(each.definition.number for each in written if each.has_words or each.signatures),
    }
    yield {"forms": " ".join(each.number for each in offered if each.number in wanted)}


def _site_plan(draft: Draft) -> Iterator[Row]:
    said = draft.beside(SAFETY).typed("message")
    yield {name: said.get(name, "") for name in ("site_plan", "site_plan_at")}


def _list_attachments(_draft: Draft, content: Content) -> None:
    attached = content["attachments"]
    kinds = {row["kind"] or "other" for row in attached}
    first(content, "contents")["attached"] = ", ".join(
        v for k, v in _ATTACHED.items() if k in kinds
    )


def attachments(title: str, *, live: bool = False, printed_empty: bool = True) -> Table:
    return Table(
        "attachments",
        title,
        {
            "caption": (Text("Title", need="Give it a title"), 3),
            "kind": (Choice("What it is", _ATTACHED, style="select"), 2),
            "file": (Hidden(), 0),
        },
        add="Attach a map or another page",
        files=True,
        carries=lambda written: written.answers.get("kind") != "weather",
        live=live,
        printed_empty=printed_empty,
        stretch=0,
    )


OBJECTIVES = define(
    Definition(
        "202",
        "Objectives",
        "INCIDENT OBJECTIVES",
        "planning",
        (
            Blocks(
                "objectives",
                "Objectives",
                (
                    Block(
                        "3. Objective(s)",
                        {
                            "text": LongText(
                                "Objectives",
                                hint="One to a line, the most important first",
                                attrs={"rows": "8"},
                            )
                        },
                        stretch=5,
                    ),
                    Block(
                        "4. Operational Period Command Emphasis",
                        {"emphasis": LongText("Command emphasis")},
                        stretch=2,
                    ),
                    Block(
                        "General Situational Awareness",
                        {
                            "awareness": LongText(
                                "General situational awareness", hint="Weather and conditions"
                            )
                        },
                        stretch=1.5,
                    ),
                    *site_safety(5),
                ),
                derive=_site_plan,
            ),
            Blocks(
                "contents",
                "What the plan holds",
                (
                    Block(
                        "6. Incident Action Plan (the items checked are included)",
                        {
                            "forms": Choices(
                                "Forms",
                                {n: f"ICS {n.upper()}" for n in (*USUAL, *_FURTHER)},
                                style="chips",
                            ),
                            "attached": Computed("Attached"),
                        },
                    ),
                ),
                derive=_included,
                live=True,
            ),
            attachments("Attachments", live=True),
        ),
        preparers=("planning_chief",),
        signers=(
            Signer("prepared", "7. Prepared by"),
            Signer(APPROVED, "8. Approved by Incident Commander", positions=()),
        ),
        calculate=_list_attachments,
        in_plan=True,
    )
)
