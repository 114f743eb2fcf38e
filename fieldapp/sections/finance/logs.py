"""The ICS 226, Compensation for Injury Log, and the ICS 227, Claims Log.

Both are confidential. The Planning Section Chief, who can open every other desk form, is
deliberately not among their readers.
"""

from fieldapp.desk.actions_parts import define
from fieldapp.desk.definitions import COMMANDER, Definition, Signer
from fieldapp.desk.parts import Table, by_time
from fieldapp.forms import Input, LongText, Text, When

_READERS = (
    COMMANDER,
    "safety",
    "medical",
    "finance_chief",
    "claims",
    "time",
    "cost",
    "procurement",
)
_INITIALS = "Put your initials against each step as it is done."


def _step_columns(first: int, **labels: str) -> dict[str, tuple[Input, float]]:
    """Return a column for each step and one for the status, numbered from block `first`."""
    numbered = enumerate(labels.items(), first)
    steps: dict[str, tuple[Input, float]] = {
        name: (Text(f"{n}. {label}"), 1.25) for n, (name, label) in numbered
    }
    status = Text(f"{first + len(labels)}. Status", hint="Like pending, dropped or completed")
    return steps | {"status": (status, 1.3)}


def _define_log(
    number: str, title: str, heading: str, add: str, columns: dict[str, tuple[Input, float]]
) -> None:
    table = Table(
        "entries",
        "Entries",
        columns,
        add=add,
        defaults={"at": "now"},
        order=by_time,
        carried=False,
        hint=_INITIALS,
    )
    define(
        Definition(
            number,
            title,
            heading,
            "finance",
            (table,),
            preparers=("claims", "finance_chief", "safety", "medical"),
            signers=(Signer("prepared", "Prepared by"),),
            readers=_READERS,
            caution="Confidential: for Finance, Safety, Medical and Command only",
            header=(("1. Incident", "incident"), ("2. Date, and 3. Operational Period", "period")),
            landscape=True,
        )
    )


_define_log(
    "226",
    "Injury log",
    "COMPENSATION FOR INJURY LOG",
    "Add an injury",
    {
        "at": (
            When("4. Date, and 5. Time", hint="When you were told. If empty, the time you save"),
            1.3,
        ),
        "name": (Text("6. Name", need="Name the person. Each has a line of their own"), 1.8),
        "agency": (Text("7. Agency"), 1.2),
        "nature": (LongText("8. Nature of Injury", hint="As first described"), 3),
        **_step_columns(
            9,
            advised="Agency Reps Advised",
            medical="Medical Unit Advised",
            investigated="Investigation Started",
            initiated="Injury Report Initiated",
            completed="Injury Report Completed",
        ),
    },
)
_define_log(
    "227",
    "Claims log",
    "CLAIMS LOG",
    "Add a claim",
    {
        "at": (When("4. Time", hint="When you were told. If empty, the time you save"), 1.3),
        "claim": (LongText("5. Claim", need="Say what the claim is"), 2.8),
        "owner": (Text("6. Property Owner"), 1.7),
        "location": (Text("7. Location on Incident"), 1.5),
        **_step_columns(
            8,
            initiated="Claims Form Initiated",
            advised="Agency Reps Advised",
            contacted="Property Owner Contacted",
            investigated="Investigation Started",
            completed="Claims Form Completed",
        ),
    },
)
