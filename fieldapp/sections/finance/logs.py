"""The 226 and the 227. The Planning chief, who runs every other desk, does not see them."""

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


def _steps(first: int, **labels: str) -> dict[str, tuple[Input, float]]:
    numbered = enumerate(labels.items(), first)
    steps: dict[str, tuple[Input, float]] = {
        name: (Text(f"{n}. {label}"), 1.25) for n, (name, label) in numbered
    }
    status = Text(f"{first + len(labels)}. Status", hint="Like pending, dropped or completed")
    return steps | {"status": (status, 1.3)}


def _log(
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


_log(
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
        **_steps(
            9,
            advised="Agency Reps Advised",
            medical="Medical Unit Advised",
            investigated="Investigation Started",
            initiated="Injury Report Initiated",
            completed="Injury Report Completed",
        ),
    },
)
_log(
    "227",
    "Claims log",
    "CLAIMS LOG",
    "Add a claim",
    {
        "at": (When("4. Time", hint="When you were told. If empty, the time you save"), 1.3),
        "claim": (LongText("5. Claim", need="Say what the claim is"), 2.8),
        "owner": (Text("6. Property Owner"), 1.7),
        "location": (Text("7. Location on Incident"), 1.5),
        **_steps(
            8,
            initiated="Claims Form Initiated",
            advised="Agency Reps Advised",
            contacted="Property Owner Contacted",
            investigated="Investigation Started",
            completed="Claims Form Completed",
        ),
    },
)
