"""The ICS 202, Incident Objectives. Its block 6 decides which forms the plan includes."""

from collections.abc import Iterator

from fieldapp.desk.actions_parts import define
from fieldapp.desk.definitions import DEFINITIONS, Definition, Signer
from fieldapp.desk.drafts import Draft, preload_drafts
from fieldapp.desk.parts import Block, Blocks, Computed, Content, Row, Table, first
from fieldapp.forms import Choice, Choices, Hidden, LongText, Text
from fieldapp.sections.planning.safety import SAFETY, site_safety_blocks

APPROVED = "approved"
# `USUAL_FORMS` have a tick box on the official 202. `_FURTHER_FORMS` can also go in a plan.
USUAL_FORMS = ("203", "204", "205", "205a", "206", "207", "208")
_FURTHER_FORMS = ("208hm", "215a", "217a", "220", "230")
# These forms are filled entirely from the incident's data, so they are ticked even if nothing is
# typed on them. The 205A is filled in the same way, but it lists everyone's telephone number, so it
# is ticked only once someone has signed it or typed on it.
_DERIVED = ("203", "204", "207")
# A team's whole channel list is for the Communications Unit, so it is never ticked by default.
_ON_REQUEST = ("217a",)
_ATTACHMENT_KINDS = {
    "map": "Map/Chart",
    "weather": "Weather Forecast/Tides/Currents",
    "other": "Other",
}


def _derive_contents(draft: Draft) -> Iterator[Row]:
    """Tick the forms that are derived, and those that have been typed on or signed."""
    offered = [
        DEFINITIONS[number]
        for number in (*USUAL_FORMS, *_FURTHER_FORMS)
        if number not in _ON_REQUEST
    ]
    written = draft.workspace.list_all(offered, draft.period)
    preload_drafts(written)
    wanted = {
        *_DERIVED,
        *(each.definition.number for each in written if each.has_words or each.signatures),
    }
    yield {"forms": " ".join(each.number for each in offered if each.number in wanted)}


def _derive_site_plan(draft: Draft) -> Iterator[Row]:
    """Copy the answers about the site safety plan from the 208."""
    safety = draft.beside(SAFETY).typed("message")
    yield {name: safety.get(name, "") for name in ("site_plan", "site_plan_at")}


def _list_attachments(_draft: Draft, content: Content) -> None:
    """Fill in block 6's list of the kinds of file that are attached."""
    attached = content["attachments"]
    kinds = {row["kind"] or "other" for row in attached}
    first(content, "contents")["attached"] = ", ".join(
        v for k, v in _ATTACHMENT_KINDS.items() if k in kinds
    )


def attachments_table(title: str, *, live: bool = False, printed_empty: bool = True) -> Table:
    """Return a table of uploaded maps and other pages, for any form that takes them.

    Copying the form brings its attachments along, except weather forecasts, which go stale.
    """
    return Table(
        "attachments",
        title,
        {
            "caption": (Text("Title", need="Give it a title"), 3),
            "kind": (Choice("What it is", _ATTACHMENT_KINDS, style="select"), 2),
            "file": (
                Hidden(description="The id of a file that has been uploaded to the server."),
                0,
            ),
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
                    *site_safety_blocks(5),
                ),
                derive=_derive_site_plan,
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
                                {n: f"ICS {n.upper()}" for n in (*USUAL_FORMS, *_FURTHER_FORMS)},
                                style="chips",
                            ),
                            "attached": Computed("Attached"),
                        },
                    ),
                ),
                derive=_derive_contents,
                live=True,
            ),
            attachments_table("Attachments", live=True),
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
