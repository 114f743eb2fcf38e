"""The ICS 309, Communications Log. Each radio operator keeps their own for each period."""

from collections.abc import Iterator

from fieldapp.core.access.permissions import CHIEFS
from fieldapp.desk.actions_parts import define
from fieldapp.desk.definitions import Definition, Per, Signer
from fieldapp.desk.drafts import Draft
from fieldapp.desk.parts import Block, Blocks, Row, Table, by_time
from fieldapp.forms import LongText, Text, When

_OPERATORS = ("communications", "radio_operator")
_CALL_SIGN = {"autocapitalize": "characters", "autocomplete": "off"}


def _derive_station(draft: Draft) -> Iterator[Row]:
    """Fill in the station from the operator's latest earlier log on which one was typed."""
    earlier = draft.workspace.before(draft)
    while earlier and not earlier.typed("station"):
        earlier = draft.workspace.before(earlier)
    yield {"station": earlier.typed("station").get("station", "") if earlier else ""}


def _fill_own_station(draft: Draft, line: Row) -> Row:
    """Fill in the operator's station as From or To, when a new line gives only the other one."""
    station = draft.rows(STATION)[0]["station"]
    has_one_end = bool(line["sender"]) != bool(line["receiver"])
    return line | {"receiver" if line["sender"] else "sender": station} if has_one_end else line


STATION = Blocks(
    "station",
    "Your station",
    (Block("Station I.D.", {"station": Text("Station ID or call sign", attrs=_CALL_SIGN)}),),
    derive=_derive_station,
)
LOG = Table(
    "log",
    "Log",
    {
        "at": (When("Time", hint="If empty, the time you save", fold="Another time"), 1.6),
        "sender": (Text("From", attrs=_CALL_SIGN), 1.3),
        "receiver": (Text("To", attrs=_CALL_SIGN), 1.3),
        "subject": (LongText("Subject", need="Type what was said", attrs={"rows": "2"}), 5.5),
    },
    add="Add to log",
    log=True,
    complete=_fill_own_station,
    order=by_time,
    hint="Leave your own end empty.",
)
RADIO_LOG = define(
    Definition(
        "309",
        "Radio log",
        "COMMUNICATIONS LOG",
        "logistics",
        (STATION, LOG),
        preparers=_OPERATORS,
        signers=(Signer("prepared", "Prepared by", "Sign and hand in"),),
        per=Per.KEEPER,
        readers=(*_OPERATORS, "documentation", "service_director", "logistics_chief", *CHIEFS),
        kept_by=r"rado|radio|ham|auxc\w*|net control|comt|comms?",
        header=(
            ("Task Name", "incident"),
            ("Task #", "number"),
            ("Radio Operator Name", "sheet"),
            ("For Operational Period", "period"),
        ),
    )
)
