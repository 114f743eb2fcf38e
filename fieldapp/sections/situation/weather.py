"""Weather observations from the field, and the ICS 222 that sends them to the forecaster."""

from collections.abc import Iterator
from datetime import timedelta

from fieldapp.core import clock, db
from fieldapp.desk.actions_parts import define
from fieldapp.desk.definitions import Definition, Per, Signer
from fieldapp.desk.drafts import Draft, preload_drafts
from fieldapp.desk.models import Document
from fieldapp.desk.parts import Block, Blocks, Row, Table, by_time, side_by_side
from fieldapp.forms import Choice, Input, LongText, Text, When

_RECENT = timedelta(hours=24)
# The most observations that a request lists by itself.
_MAX_OBSERVATIONS = 12
_FOLD_HEADING = "Another time, humidity or remarks"


def _observation_columns(*, folded: bool) -> dict[str, tuple[Input, float]]:
    """Return an observation's columns. `folded` collapses the less used ones in the editor."""
    fold = _FOLD_HEADING if folded else ""
    return {
        "place": (Text("Place", need="Say where you are"), 1.6),
        "elevation": (Text("Elevation"), 1.2),
        "at": (When("Time", hint="If empty, the time you save", fold=fold), 1.4),
        "wind": (Text("Eye-level wind", attrs={"placeholder": "NW 16"}), 1.1),
        "wind_aloft": (Text("20 ft wind"), 1.1),
        "dry": (Text("Dry bulb"), 0.8),
        "wet": (Text("Wet bulb"), 0.8),
        "humidity": (Text("RH", fold=fold), 0.7),
        "dew_point": (Text("DP", fold=fold), 0.7),
        "remarks": (LongText("Remarks", hint="Like clouds, gusts or storms", fold=fold), 3),
    }


_LOG = Table(
    "log",
    "Observations",
    _observation_columns(folded=True),
    add="Add the observation",
    log=True,
    order=by_time,
    hint="The Situation Unit sends these with its next request for a forecast.",
)
OBSERVATIONS = define(
    Definition(
        "weather",
        "Weather observations",
        "WEATHER OBSERVATIONS",
        "planning",
        (_LOG,),
        preparers=("situation", "safety", "supervisor", "specialist"),
        signers=(Signer("prepared", "Observed by", "Sign and hand in"),),
        per=Per.KEEPER,
        kept_by="fobs|femo|fban|imet|lookout|observer|weather",
        header=(
            ("Incident Name", "incident"),
            ("Observer", "sheet"),
            ("Operational Period", "period"),
        ),
    )
)


def _derive_conditions(draft: Draft) -> Iterator[Row]:
    """Yield the latest observations from everyone's logs.

    They date from a day before the request was started to the end of its period.
    """
    since = draft.document.at - _RECENT
    until = draft.period.end
    workspace = draft.workspace
    near = Document.at.between(workspace.incident.schedule.at(since).start, until)
    logs = [
        workspace.draft_for(OBSERVATIONS, d)
        for d in workspace.written().where(Document.number == OBSERVATIONS.number, near)
    ]
    preload_drafts(logs)
    db.load_related([log.document for log in logs], Document.owner)
    rows = sorted((row for log in logs for row in log.rows(_LOG) if not row["struck"]), key=by_time)
    recent = (row for row in rows if since <= (clock.parse_instant(row["at"]) or since) < until)
    yield from [{name: row[name] for name in ("key", *_LOG.typed)} for row in recent][
        -_MAX_OBSERVATIONS:
    ]


def _describe(draft: Draft) -> tuple[str, str]:
    answered = draft.typed("forecast").get("text")
    state = "Forecast received" if answered else "Requested" if draft.signatures else "Not signed"
    return draft.typed("request").get("location", "")[:200], state


define(
    Definition(
        "222",
        "Weather forecast request",
        "INCIDENT WEATHER FORECAST REQUEST, ADAPTED",
        "planning",
        (
            Blocks(
                "request",
                "The request",
                (
                    *side_by_side(agency="2. Control Agency", location="4. Location"),
                    *side_by_side(drainage="5. Drainage", exposure="6. Exposure", size="7. Size"),
                    Block("8. Elevation", {"top": Text("Top"), "bottom": Text("Bottom")}),
                    Block("9. Fuel Type", {"fuel": Text("Fuel type")}, beside=True),
                    Block(
                        "10. Fire is",
                        {
                            "burning": Choice(
                                "The fire is",
                                {"ground": "On the ground", "crowning": "Crowning"},
                                style="chips",
                            )
                        },
                        beside=True,
                    ),
                    *side_by_side(send_to="12. Send Forecast To, and How"),
                ),
                derive=lambda draft: [{"agency": draft.incident.agency}],
                banner="Section I. Request",
            ),
            Table(
                "conditions",
                "11. Weather Conditions",
                _observation_columns(folded=False),
                add="Add an observation",
                derive=_derive_conditions,
                defaults={"at": "now"},
                order=by_time,
                carried=False,
                hint="The field’s latest are listed for you. The forecaster fills in RH and DP.",
            ),
            Blocks(
                "forecast",
                "The forecast",
                (
                    Block(
                        "13. Forecast and Outlook",
                        {"text": LongText("Forecast and outlook", attrs={"rows": "10"})},
                        stretch=2,
                    ),
                    Block(
                        "14. Forecaster and Office", {"forecaster": Text("Forecaster and office")}
                    ),
                    Block("Received By", {"receiver": Text("Received by")}, beside=True),
                    Block("Received At", {"received": When("Received at")}, beside=True),
                ),
                carried=False,
                banner="Sections II and III. Forecast, and its receipt",
            ),
        ),
        preparers=("situation", "specialist"),
        signers=(
            Signer(
                "prepared",
                "Requested by",
                "Sign the request",
                skips=("forecast", "conditions.humidity", "conditions.dew_point"),
            ),
        ),
        per=Per.START,
        start="Start a request",
        continues=True,
        describe=_describe,
        header=(("1. Incident Name", "incident"), ("3. Request Made", "started")),
    )
)
