"""The ICS 230, Daily Meeting Schedule, and the ICS 233, Incident Open Action Tracker.

Read this module first to learn how a desk form is written. A form is one `Definition` passed to
`define`, and needs no view, template or database table. From it the engine in fieldapp/desk makes a
kind of entry for each part, an editor, a reading view, a PDF and a blank form.

The 230 is the simplest case: one table, filled in once for each operational period. The 233 adds a
calculated column, a default, a one-tap button and a warning flag. Every option is described in
desk/definitions.py and desk/parts.py.
"""

from datetime import date

from fieldapp.desk.actions_parts import define
from fieldapp.desk.definitions import SECTIONS, Definition, Per, Signer
from fieldapp.desk.drafts import Draft
from fieldapp.desk.parts import Computed, Content, Row, Table, by_time
from fieldapp.forms import Day, LongText, Text, Tick, When

_STAFF = "Command, Command Staff, General Staff"
# The meetings of the planning cycle. A row is a dictionary of strings, by column name. Whatever
# people type in one of these rows is stored under its "key", so a key must never change.
_USUAL_MEETINGS: tuple[Row, ...] = (
    {
        "key": "objectives",
        "name": "Objectives Meeting",
        "purpose": "Set the next period’s objectives",
        "attendees": "Command",
    },
    {
        "key": "staff",
        "name": "Command and General Staff Meeting",
        "purpose": "Give direction",
        "attendees": f"{_STAFF}, DOCL, SITL",
    },
    {
        "key": "tactics",
        "name": "Tactics Meeting",
        "purpose": "Choose strategies and resources",
        "attendees": "PSC, OSC, LSC, RESL, SITL, SOF, COML",
    },
    {
        "key": "planning",
        "name": "Planning Meeting",
        "purpose": "Agree the tactics and assignments",
        "attendees": f"{_STAFF}, SITL, DOCL",
    },
    {
        "key": "briefing",
        "name": "Operations Briefing",
        "purpose": "Present the plan",
        "attendees": f"{_STAFF}, supervisors and leaders",
    },
)

_MEETINGS = Table(
    # With the form's number, this names the kind of entry that edits the table: `230.meetings`.
    name="meetings",
    title="3. Meeting Schedule",
    # Each column has a field and a share of the width, in the order shown on screen and on paper.
    # `need` makes a field required, and is the error message for leaving it empty.
    columns={
        "at": (When("Date/Time", ahead=True), 1.7),
        "name": (Text("Meeting Name", need="Name the meeting"), 2),
        "purpose": (Text("Purpose"), 2.4),
        "attendees": (Text("Attendees"), 2.4),
        "location": (Text("Location"), 1.6),
    },
    # The label of the button that adds a row.
    add="Add a meeting",
    # Every schedule starts with these rows.
    preprinted=_USUAL_MEETINGS,
    order=by_time,
    # Copying the last period's schedule brings its meetings, but not their times.
    not_carried=("at",),
)

define(
    Definition(
        number="230",
        # The title is in plain words, for the screen. The heading is the official one, for paper.
        title="Meetings",
        heading="DAILY MEETING SCHEDULE",
        section="planning",
        parts=(_MEETINGS,),
        # The positions that fill it in. The chief of its section, the Planning Section Chief and
        # the Incident Commander may edit a form even if they are not listed.
        preparers=("situation", "planning_chief"),
        # One signature line. A signer that names no positions is signed by whoever may edit.
        signers=(Signer(role="prepared", title="4. Prepared by (Situation Unit Leader)"),),
        # It can be included in the Incident Action Plan.
        in_plan=True,
    )
)


def _due_flag(row: Row, today: date) -> tuple[str, str] | None:
    """Return the words and tone that flag an open action whose target date is near or past."""
    if row.get("actual") or not row.get("target"):
        return None
    days_left = (date.fromisoformat(row["target"]) - today).days
    if days_left < 0:
        return "Overdue", "bad"
    if days_left == 0:
        return "Due today", "warn"
    if days_left == 1:
        return "Due tomorrow", "warn"
    return None


def _number_actions(draft: Draft, content: Content) -> None:
    """Number the actions in the order that they were added, and list the open ones first.

    `content` has the rows that the form shows, and is changed in place. The numbers are counted
    over the stored rows, which include removed ones, so that removing an action renumbers nothing.
    """
    added_keys = (key for key, stored in draft.written("items").items() if stored.added)
    numbers = {key: str(number) for number, key in enumerate(added_keys, 1)}
    for row in content["items"]:
        row["serial"] = numbers[row["key"]]
    content["items"].sort(key=lambda row: bool(row["actual"]))


_ACTIONS = Table(
    name="items",
    title="Actions",
    columns={
        # Nobody types in a `Computed` field. `_number_actions` fills this one.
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
    # What a new row gets for a field that is left empty.
    defaults={"start": "today"},
    # Each open action has a Done button, which fills in its actual date.
    taps={"Done": {"actual": "today"}},
    flag=_due_flag,
)

define(
    Definition(
        number="233",
        title="Open actions",
        heading="INCIDENT OPEN ACTION TRACKER",
        section="planning",
        parts=(_ACTIONS,),
        preparers=("documentation", "safety", *(chief for _, chief in SECTIONS.values())),
        signers=(Signer(role="prepared", title="Prepared by"),),
        # There is one tracker for the whole incident. The default is one for each period.
        per=Per.INCIDENT,
        # This runs whenever the form is read, after the typed answers have been loaded.
        calculate=_number_actions,
        # The blocks at the top of each printed page. The default also shows the period.
        header=(("1. Incident Name", "incident"),),
        landscape=True,
    )
)
