"""The 230 and the 233."""

from datetime import date

from fieldapp.desk.actions_parts import define
from fieldapp.desk.definitions import SECTIONS, Definition, Per, Signer
from fieldapp.desk.drafts import Draft
from fieldapp.desk.parts import Computed, Content, Row, Table, by_time
from fieldapp.forms import Day, LongText, Text, Tick, When

_STAFF = "Command, Command Staff, General Staff"
_USUAL = {
    "objectives": ("Objectives Meeting", "Set the next period’s objectives", "Command"),
    "staff": ("Command and General Staff Meeting", "Give direction", f"{_STAFF}, DOCL, SITL"),
    "tactics": (
        "Tactics Meeting",
        "Choose strategies and resources",
        "PSC, OSC, LSC, RESL, SITL, SOF, COML",
    ),
    "planning": ("Planning Meeting", "Agree the tactics and assignments", f"{_STAFF}, SITL, DOCL"),
    "briefing": ("Operations Briefing", "Present the plan", f"{_STAFF}, supervisors and leaders"),
}

define(
    Definition(
        "230",
        "Meetings",
        "DAILY MEETING SCHEDULE",
        "planning",
        (
            Table(
                "meetings",
                "3. Meeting Schedule",
                {
                    "at": (When("Date/Time", ahead=True), 1.7),
                    "name": (Text("Meeting Name", need="Name the meeting"), 2),
                    "purpose": (Text("Purpose"), 2.4),
                    "attendees": (Text("Attendees"), 2.4),
                    "location": (Text("Location"), 1.6),
                },
                add="Add a meeting",
                preprinted=tuple(
                    {"key": key, "name": name, "purpose": purpose, "attendees": attendees}
                    for key, (name, purpose, attendees) in _USUAL.items()
                ),
                order=by_time,
                not_carried=("at",),
            ),
        ),
        preparers=("situation", "planning_chief"),
        signers=(Signer("prepared", "4. Prepared by (Situation Unit Leader)"),),
        in_plan=True,
    )
)


def _due(row: Row, today: date) -> tuple[str, str] | None:
    if row.get("actual") or not row.get("target"):
        return None
    days = (date.fromisoformat(row["target"]) - today).days
    if days < 0:
        return "Overdue", "bad"
    return (("Due today", "Due tomorrow")[days], "warn") if days <= 1 else None


def _number(draft: Draft, content: Content) -> None:
    """An item keeps its number when one before it is taken off. Those still open come first."""
    added = (key for key, row in draft.written("items").items() if row.added)
    numbers = {key: str(n) for n, key in enumerate(added, 1)}
    for row in content["items"]:
        row["serial"] = numbers[row["key"]]
    content["items"].sort(key=lambda row: bool(row["actual"]))


define(
    Definition(
        "233",
        "Open actions",
        "INCIDENT OPEN ACTION TRACKER",
        "planning",
        (
            Table(
                "items",
                "Actions",
                {
                    "serial": (Computed("2. No."), 0.6),
                    "item": (LongText("3. Item", need="Say what is to be done"), 4),
                    "contact": (Text("4. For/POC"), 1.6),
                    "briefed": (Tick("5. Briefed POC"), 0.9),
                    "start": (Day("6. Start Date", hint="Leave it empty for today"), 1.2),
                    "status": (Text("7. Status"), 2.6),
                    "target": (Day("8. Target Date"), 1.2),
                    "actual": (Day("9. Actual Date"), 1.4),
                },
                add="Add an action",
                defaults={"start": "today"},
                taps={"Done": {"actual": "today"}},
                flag=_due,
            ),
        ),
        preparers=("documentation", "safety", *(chief for _, chief in SECTIONS.values())),
        signers=(Signer("prepared", "Prepared by"),),
        per=Per.INCIDENT,
        calculate=_number,
        header=(("1. Incident Name", "incident"),),
        landscape=True,
    )
)
