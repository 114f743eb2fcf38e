"""The ICS 209, Incident Status Summary. Each report starts as a copy of the one before.

A title that starts with "*" marks a block that the official form requires when applicable.
"""

from collections.abc import Iterator

from fieldapp.core import clock
from fieldapp.core.access.permissions import CHIEFS
from fieldapp.desk.actions_parts import define
from fieldapp.desk.answers import joined, total
from fieldapp.desk.definitions import Definition, Per, Signer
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
from fieldapp.forms import Choices, Count, Day, LongText, Text, When
from fieldapp.sections.finance import costs
from fieldapp.sections.planning import facts
from fieldapp.sections.situation import approval
from fieldapp.sections.situation.commitment import COMMITMENT

_VERSIONS = {"initial": "Initial", "update": "Update", "final": "Final"}
_STRUCTURES = {
    "homes": "E. Single Residences",
    "commercial": "F. Nonresidential Commercial Property",
    "minor": "Other Minor Structures",
    "other": "Other",
}
_HARMED = {
    "dead": "D. Fatalities",
    "injured": "E. With Injuries/Illness",
    "trapped": "F. Trapped/In Need of Rescue",
    "missing": "G. Missing",
}
_PUBLIC = {
    **_HARMED,
    "evacuated": "H. Evacuated",
    "sheltering": "I. Sheltering in Place",
    "shelters": "J. In Temporary Shelters",
    "immunized": "K. Have Received Mass Immunizations",
    "to_immunize": "L. Require Immunizations",
    "quarantined": "M. In Quarantine",
}
_RESPONDERS = {
    **_HARMED,
    "sheltering": "H. Sheltering in Place",
    "immunized": "I. Have Received Immunizations",
    "to_immunize": "J. Require Immunizations",
    "quarantined": "K. In Quarantine",
}
# The tick boxes of block 34. They are stored by letter, from "a", so their order must not change.
_THREATS = (
    "No Likely Threat",
    "Potential Future Threat",
    "Mass Notifications in Progress",
    "Mass Notifications Completed",
    "No Evacuation(s) Imminent",
    "Planning for Evacuation",
    "Planning for Shelter-in-Place",
    "Evacuation(s) in Progress",
    "Shelter-in-Place in Progress",
    "Repopulation in Progress",
    "Mass Immunization in Progress",
    "Mass Immunization Complete",
    "Quarantine in Progress",
    "Area Restriction in Effect",
)
_MAX_COUNT = 99_999_999
_SUPPORT_BANNER = "Additional Incident Decision Support Information"


def _time_frames_block(name: str, title: str) -> Block:
    """Return a block with a field for each of the form's time frames, from 12 hours on."""
    spans = {f"{name}_{hours}": Text(f"{hours} hours") for hours in (12, 24, 48, 72)}
    return Block(title, {**spans, f"{name}_after": Text("Anticipated after 72 hours")}, stretch=1)


def _people_table(name: str, title: str, labels: dict[str, str], *, beside: bool) -> Table:
    """Return the table of block 31 or 32, which counts the people affected."""
    return Table(
        name,
        title,
        {
            "label": (Computed("C. Indicate number"), 4),
            "period_count": (Count("A. # This Reporting Period", most=_MAX_COUNT), 1.4),
            "to_date": (Count("B. Total # to Date", most=_MAX_COUNT), 1.2),
        },
        preprinted=listed(labels),
        not_carried=("period_count",),
        hint="Never estimate fatalities. Explain any estimate in block 33.",
        beside=beside,
        banner="" if beside else _SUPPORT_BANNER,
        new_page=not beside,
    )


def _derive_report(draft: Draft) -> Iterator[Row]:
    """Fill blocks 3 to 11. A report covers the time from the end of the previous one."""
    incident = draft.incident
    last = draft.workspace.before(draft)
    commanders = facts.in_charge(draft.workspace, "incident_commander")
    since = (last.typed("report").get("until") or clock.iso(last.document.at)) if last else ""
    yield {
        "version": "update" if last else "initial",
        "serial": str(draft.document.serial),
        "commanders": " / ".join(joined(each.display_name, each.agency) for each in commanders),
        "began": clock.iso(incident.created_at),
        "time_zone": incident.timezone,
        "defined_as": incident.definition,
        "complexity": incident.complexity and f"Type {incident.complexity}",
        "since": since or draft.typed("report").get("began") or clock.iso(incident.created_at),
        "until": clock.iso(draft.document.at),
    }


def _add_totals(_draft: Draft, content: Content) -> None:
    """Add the row of totals to blocks 31 and 32."""
    for name, who in (("public", "Civilians (Public)"), ("responders", "Responders")):
        sums = {column: str(total(content[name], column)) for column in ("period_count", "to_date")}
        content[name].append(
            {"key": "total", "label": f"N. Total # {who} Affected", "total": "yes", **sums}
        )


def _faults(content: Content) -> Iterator[str]:
    """Yield a message for each required block that stops the report from being signed."""
    report = first(content, "report")
    versions = set(report["version"].split())
    if not versions or ("update" in versions and len(versions) > 1):
        yield "In block 3, tick Initial, Update or Final. An only report is both Initial and Final"
    if not first(content, "location")["area"]:
        yield "Say where the incident is (25)"
    if not first(content, "summary")["events"]:
        yield "Give the significant events (28)"


def _describe(draft: Draft) -> tuple[str, str]:
    usual = "update" if draft.document.serial > 1 else "initial"
    versions = draft.typed("report").get("version", usual).split()
    signed = dict(draft.signatures)
    state = (
        "Approved" if "approved" in signed else approval.AWAITS_APPROVAL if signed else "Not signed"
    )
    return " and ".join(_VERSIONS[each] for each in versions), state


_PARTS = (
    Blocks(
        "report",
        "This report",
        (
            Block(
                "*3. Report Version",
                {
                    "version": Choices("Version", _VERSIONS, style="chips"),
                    "serial": Computed("Rpt #"),
                },
            ),
            Block(
                "*4. Incident Commander(s) & Agency or Organization",
                {"commanders": Text("4. Incident Commander(s) & Agency or Organization")},
                beside=True,
            ),
            Block(
                "5. Incident Management Organization",
                {"organization": Text("5. Incident Management Organization")},
                beside=True,
            ),
            Block(
                "*6. Incident Start",
                {"began": When("Incident began"), "time_zone": Computed("Time Zone")},
                beside=True,
                width=1.2,
            ),
            *side_by_side(size="7. Current Incident Size or Area Involved"),
            Block(
                "8. Percent (%)",
                {
                    "contained": Count("Contained", most=100),
                    "completed": Count("Completed", most=100),
                },
                beside=True,
                width=0.7,
            ),
            Block(
                "*9. Incident Definition",
                {"defined_as": Text("9. Incident Definition")},
                beside=True,
            ),
            Block(
                "10. Incident Complexity Level",
                {"complexity": Text("10. Complexity Level")},
                beside=True,
                width=0.8,
            ),
            Block(
                "*11. For Time Period",
                {"since": When("From"), "until": When("To")},
                beside=True,
                width=1.1,
            ),
        ),
        derive=_derive_report,
        not_carried=("version", "since", "until"),
    ),
    Blocks(
        "routing",
        "Routing",
        (
            Block("*12. Prepared By", signer="prepared", width=2.4),
            Block("*13. Date/Time Submitted", {"submitted": When("13. Submitted at")}, beside=True),
            Block("*14. Approved By", signer="approved", width=2.4),
            Block(
                "*15. Primary Location, Organization, or Agency Sent To",
                {"sent_to": Text("15. Sent to")},
                beside=True,
            ),
        ),
        not_carried=("submitted",),
        banner="Approval & Routing Information",
    ),
    Blocks(
        "location",
        "Location",
        (
            *side_by_side(
                state="*16. State", county="*17. County/Parish/Borough", city="*18. City"
            ),
            *side_by_side(
                unit="19. Unit or Other",
                jurisdiction="*20. Incident Jurisdiction",
                ownership="21. Incident Location Ownership",
            ),
            Block(
                "22. Position (indicate format)",
                {"longitude": Text("Longitude"), "latitude": Text("Latitude")},
            ),
            Block(
                "23. US National Grid Reference",
                {"grid": Text("23. US National Grid Reference")},
                beside=True,
            ),
            Block(
                "24. Legal Description",
                {"legal": Text("24. Township, section, range")},
                beside=True,
            ),
            *side_by_side(
                area="*25. Short Location or Area Description", utm="26. UTM Coordinates"
            ),
            *side_by_side(geospatial="27. Electronic Geospatial Data Included or Attached"),
        ),
        derive=lambda draft: [{"jurisdiction": draft.incident.agency}],
        banner="Incident Location Information",
    ),
    Blocks(
        "summary",
        "Summary",
        (
            *side_by_side(
                2, events=("*28. Significant Events for the Time Period Reported", LongText)
            ),
            *side_by_side(
                1,
                hazards=("29. Primary Materials or Hazards Involved", LongText),
                damage=("30. Damage Assessment Information", LongText),
            ),
        ),
        not_carried=("events",),
        banner="Incident Summary",
    ),
    Table(
        "structures",
        "30A. Structural Summary",
        {
            "label": (Computed("Structures"), 3),
            "threatened": (Count("B. # Threatened (72 hrs)", most=_MAX_COUNT), 2),
            "damaged": (Count("C. # Damaged", most=_MAX_COUNT), 1.5),
            "destroyed": (Count("D. # Destroyed", most=_MAX_COUNT), 1.5),
        },
        preprinted=listed(_STRUCTURES),
        stretch=0,
    ),
    _people_table("public", "*31. Public Status Summary", _PUBLIC, beside=False),
    _people_table("responders", "*32. Responder Status Summary", _RESPONDERS, beside=True),
    Blocks(
        "threats",
        "Threats and outlook",
        (
            *side_by_side(
                1, remarks=("33. Life, Safety, and Health Status/Threat Remarks", LongText)
            ),
            Block(
                "*34. Life, Safety, and Health Threat Management",
                {
                    "active": Choices(
                        "Active",
                        {chr(97 + n): f"{chr(65 + n)}. {each}" for n, each in enumerate(_THREATS)},
                    ),
                    "others": Text("Others"),
                },
                beside=True,
                width=1.3,
            ),
            *side_by_side(1, weather=("35. Weather Concerns", LongText)),
            _time_frames_block(
                "activity",
                "36. Projected Incident Activity, Potential, Movement, Escalation, or Spread",
            ),
            *side_by_side(1, objectives=("37. Strategic Objectives", LongText)),
        ),
    ),
    Blocks(
        "risks",
        "Threats to come",
        (_time_frames_block("threat", "38. Current Incident Threat Summary and Risk Information"),),
        banner=f"{_SUPPORT_BANNER} (continued)",
        new_page=True,
    ),
    Blocks("needs", "Critical needs", (_time_frames_block("need", "39. Critical Resource Needs"),)),
    Blocks(
        "outlook",
        "Strategy, projections and remarks",
        (
            *side_by_side(3, discussion=("40. Strategic Discussion", LongText)),
            *side_by_side(1, planned=("41. Planned Actions for Next Operational Period", LongText)),
            *side_by_side(final_size="42. Projected Final Incident Size/Area"),
            *side_by_side(completion=("43. Anticipated Incident Management Completion Date", Day)),
            *side_by_side(
                demobilization=("44. Projected Significant Resource Demobilization Start Date", Day)
            ),
            *side_by_side(costs="45. Estimated Incident Costs to Date"),
            *side_by_side(final_cost="46. Projected Final Incident Cost Estimate"),
            *side_by_side(1, remarks=("47. Remarks", LongText)),
        ),
        derive=lambda draft: [{"costs": costs.to_date(draft)}],
        not_carried=("costs", "planned"),
    ),
    COMMITMENT,
    Blocks(
        "cooperators",
        "Other organizations",
        side_by_side(
            0.5,
            others=(
                "53. Additional Cooperating and Assisting Organizations Not Listed Above",
                LongText,
            ),
        ),
    ),
)
define(
    Definition(
        "209",
        "Status summary",
        "INCIDENT STATUS SUMMARY",
        "planning",
        _PARTS,
        preparers=("situation",),
        signers=(
            Signer("prepared", "12. Prepared By", skips=("routing",)),
            Signer(
                "approved",
                "14. Approved By",
                "Approve",
                positions=CHIEFS,
                after="prepared",
                skips=("routing",),
            ),
        ),
        per=Per.START,
        start="Start a report",
        continues=True,
        describe=_describe,
        concerns=approval.approvers,
        calculate=_add_totals,
        faults=_faults,
        header=(("*1. Incident Name", "incident"), ("2. Incident Number", "number")),
        footnote="* Required when applicable.",
    )
)
