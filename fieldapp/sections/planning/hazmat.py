"""The ICS 208 HM, Site Safety and Control Plan, for an incident with hazardous materials."""

from collections.abc import Iterator

from fieldapp.desk.actions_parts import define
from fieldapp.desk.definitions import COMMANDER, Definition, Signer
from fieldapp.desk.drafts import Draft
from fieldapp.desk.parts import (
    Block,
    Blocks,
    Computed,
    Content,
    Row,
    Table,
    first,
    listed,
    side_by_side,
)
from fieldapp.forms import Choices, LongText, Sketch, Text, When, YesNo
from fieldapp.sections.planning.objectives import attachments_table
from fieldapp.sections.planning.organization import ORGANIZATION
from fieldapp.sections.planning.radio import channel_for_function

_POSITIONS = {
    "commander": "5. Incident Commander",
    "supervisor": "6. HM Group Supervisor",
    "specialist": "7. Tech. Specialist - HM Reference",
    "safety": "8. Safety Officer",
    "entry_leader": "9. Entry Leader",
    "access": "10. Site Access Control Leader",
    "assistant": "11. Asst. Safety Officer - HM",
    "decon_leader": "12. Decontamination Leader",
    "refuge": "13. Safe Refuge Area Mgr",
    "health": "14. Environmental Health",
    "other": "15. Other function",
    "another": "16. Other function",
}
_PROPERTIES = {
    "container": "Container type",
    "quantity": "Qty.",
    "physical": "Phys. State",
    "ph": "pH",
    "idlh": "IDLH",
    "flash": "F.P.",
    "ignition": "I.T.",
    "pressure": "V.P.",
    "density": "V.D.",
    "gravity": "S.G.",
    "lel": "LEL",
    "uel": "UEL",
}
_ON_THE_MAP = {
    "weather": "Weather",
    "post": "Command Post",
    "zones": "Zones",
    "assembly": "Assembly Areas",
    "escape": "Escape Routes",
    "other": "Other",
}
_TEAM_ROWS = listed({str(n): str(n) for n in range(1, 5)})


def _comment_block(name: str, label: str) -> Block:
    return Block("Comment", {name: LongText(label)}, stretch=0.3)


def _derive_organization(draft: Draft) -> Iterator[Row]:
    """Fill in the Incident Commander and the Safety Officer from the 203."""
    named = draft.beside(ORGANIZATION).first_row("command")
    yield {"commander": named["incident_commander"], "safety": named["safety"]}


def _faults(content: Content) -> Iterator[str]:
    """Yield a message for each mandatory block that is incomplete. Any of them stops signing."""
    people, protection, entry = (
        first(content, name) for name in ("organization", "protection", "entry")
    )
    missing = {
        "Give the incident’s location (4)": not first(content, "site")["location"],
        "Name the Incident Commander (5)": not people["commander"],
        "Name the Safety Officer (8)": not people["safety"],
        "Name all four of the entry team, with their PPE levels (17)": not all(
            row["entrant"] and row["entrant_ppe"] for row in content["teams"]
        ),
        "List the materials, or UNK (19)": not content["materials"],
        "Say how decontamination differs (24)": protection["standard"] == "no"
        and not protection["decon_notes"],
        "Explain the No under medical assistance (28, 29)": "no"
        in {protection["monitored"], protection["treatment"]}
        and not protection["medical_notes"],
        "Sketch or attach the site map (30)": not (
            first(content, "map")["sketch"] or content["attachments"]
        ),
        "Put on the map, and tick, each thing that is listed under it (30)": not (
            _ON_THE_MAP.keys() - {"other"} <= set(first(content, "map")["shows"].split())
        ),
        "List the entry objectives (31)": not entry["objectives"],
        "Describe the modifications (32)": entry["modified"] == "yes"
        and not entry["modifications"],
    }
    return (words for words, lacking in missing.items() if lacking)


def _briefing_faults(content: Content) -> list[str]:
    if first(content, "briefing")["briefed"]:
        return []
    return ["Note when the safety briefing was completed (34)"]


def _position_blocks() -> Iterator[Block]:
    """Lay out blocks 5 to 16, three to a line."""
    titles = list(_POSITIONS.items())
    for start in range(0, len(titles), 3):
        yield from side_by_side(**dict(titles[start : start + 3]))


define(
    Definition(
        "208hm",
        "Hazardous materials site plan",
        "SITE SAFETY AND CONTROL PLAN",
        "command",
        (
            Blocks(
                "site",
                "Site",
                side_by_side(location="4. Incident Location"),
                banner="Section I. Site Information",
            ),
            Blocks(
                "organization",
                "Organization",
                tuple(_position_blocks()),
                derive=_derive_organization,
                banner="Section II. Organization",
            ),
            Table(
                "teams",
                "17. Entry Team (Buddy System), and 18. Decontamination Element",
                {
                    "label": (Computed("No."), 0.5),
                    "entrant": (Text("Entry: Name"), 3),
                    "entrant_ppe": (Text("Entry: PPE Level"), 1.6),
                    "decon": (Text("Decon: Name"), 3),
                    "decon_ppe": (Text("Decon: PPE Level"), 1.6),
                },
                preprinted=_TEAM_ROWS,
                stretch=0,
            ),
            Table(
                "materials",
                "19. Material",
                {
                    "material": (Text("Material", need="Name the material, or enter UNK"), 2.6),
                    **{
                        name: (Text(label), 1.5 if name == "container" else 1)
                        for name, label in _PROPERTIES.items()
                    },
                    "notes": (Text("Comment"), 1.8),
                },
                add="Add a material",
                banner="Section III. Hazard/Risk Analysis",
            ),
            Blocks(
                "monitoring",
                "Hazard monitoring",
                (
                    *side_by_side(lel="20. LEL Instrument(s)", oxygen="21. O2 Instrument(s)"),
                    *side_by_side(
                        toxicity="22. Toxicity/PPM Instrument(s)",
                        radiation="23. Radiological Instrument(s)",
                    ),
                    _comment_block("notes", "Comment"),
                ),
                banner="Section IV. Hazard Monitoring",
            ),
            Blocks(
                "protection",
                "Decontamination, radio and medical",
                (
                    Block(
                        "24. Standard Decontamination Procedures",
                        {"standard": YesNo("Standard decontamination?")},
                    ),
                    _comment_block("decon_notes", "How decontamination differs"),
                    *side_by_side(
                        command="25. Command Frequency",
                        tactical="26. Tactical Frequency",
                        entry="27. Entry Frequency",
                    ),
                    Block("28. Medical Monitoring", {"monitored": YesNo("Medical monitoring?")}),
                    Block(
                        "29. Medical Treatment and Transport In-place",
                        {"treatment": YesNo("Treatment and transport in place?")},
                        beside=True,
                        width=1.5,
                    ),
                    _comment_block("medical_notes", "Comment on medical assistance"),
                ),
                derive=lambda draft: [{"command": channel_for_function(draft, "command")}],
                banner="Sections V to VII. Decontamination, Communications and Medical Assistance",
            ),
            Blocks(
                "map",
                "Site map",
                (
                    Block(
                        "30. Site Map",
                        {"sketch": Sketch("Sketch, with north at the top")},
                        stretch=4,
                    ),
                    Block("It shows", {"shows": Choices("The map shows", _ON_THE_MAP)}),
                ),
                banner="Section VIII. Site Map",
                new_page=True,
            ),
            attachments_table("Attached maps", printed_empty=False),
            Blocks(
                "entry",
                "Entry",
                (
                    Block(
                        "31. Entry Objectives",
                        {"objectives": LongText("Entry objectives")},
                        stretch=1,
                    ),
                    Block(
                        "32. Modifications to Documented SOPs or Work Practices",
                        {"modified": YesNo("Are procedures modified?")},
                    ),
                    _comment_block("modifications", "The modifications"),
                    Block(
                        "33. Emergency Procedures",
                        {"emergency": LongText("Emergency procedures")},
                        stretch=1,
                    ),
                ),
                banner="Sections IX to XI. Entry Objectives, Work Practices and Emergencies",
            ),
            Blocks(
                "briefing",
                "Safety briefing",
                (
                    Block("34. Asst. Safety Officer - HM", signer="reviewed", width=2),
                    Block(
                        "Safety Briefing Completed",
                        {"briefed": When("Briefing completed at")},
                        beside=True,
                    ),
                    Block("35. HM Group Supervisor", signer="prepared"),
                    Block("36. Incident Commander", signer="approved", beside=True),
                ),
                carried=False,
                banner="Section XII. Safety Briefing",
            ),
        ),
        preparers=("safety", "supervisor", "operations_chief"),
        signers=(
            Signer(
                "reviewed",
                "34. Asst. Safety Officer - HM",
                "Sign for Safety",
                positions=("safety",),
                faults=_briefing_faults,
            ),
            Signer(
                "prepared",
                "35. HM Group Supervisor",
                "Sign as group supervisor",
                positions=("supervisor", "operations_chief"),
                skips=("briefing",),
            ),
            Signer(
                "approved",
                "36. Incident Commander",
                "Sign as commander",
                positions=(COMMANDER,),
                skips=("briefing",),
            ),
        ),
        faults=_faults,
        in_plan=True,
        header=(
            ("1. Incident Name", "incident"),
            ("2. Date Prepared", "prepared"),
            ("3. Operational Period", "period"),
        ),
    )
)
