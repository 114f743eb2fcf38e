"""A filled-in example of every desk form that is not in the plan. All of it is sample data."""

from fieldapp.core import clock
from fieldapp.desk.definitions import DEFINITIONS
from fieldapp.desk.drafts import Workspace
from fieldapp.forms import Values
from fieldapp.site.practice.stage import Stage

_SKETCH = (
    "M150 160 260 110 380 150 430 250 350 350 200 320 150 160"
    "M20 90 200 60 400 75 580 40M520 70 490 230 520 430M560 140 560 100 550 115M560 100 570 115"
)
_RATES = {"engines": "185", "crews": "620", "dozers": "210", "aircraft": "2400", "overhead": "55"}
_HAZARDS = {
    "Division A": ("Fire-weakened trees", "Post a lookout. Flag snags, and fell them first."),
    "Division B": ("Narrow road, with dozers on it", "One-way traffic. Call before you pass."),
    "Division F": ("Propane tanks and power lines", "Stay 100 feet clear. Treat lines as live."),
}


class _Writer:
    """Sends desk form entries as one person, saved `hours_ago`. Call it to send one.

    They go on the forms of the period that was running `period_ago` hours ago.
    """

    def __init__(self, stage: Stage, who: str, hours_ago: float, period_ago: float = 0) -> None:
        self.stage = stage
        self.who = who
        self.hours_ago = hours_ago
        self.address = {"period": clock.iso(stage.ago(period_ago))}

    def start(self, number: str) -> None:
        self.address["sheet"] = self("form.start", number=number)

    def __call__(self, kind: str, /, **fields: str | list[str]) -> str:
        return self.stage.do(self.who, self.hours_ago, kind, {**self.address, **fields})

    def sign(self, number: str, role: str = "", who: str = "") -> None:
        fields: Values = {**self.address, "number": number, "role": role}
        self.stage.do(who or self.who, self.hours_ago, "form.sign", fields)

    def rows(self, number: str, part: str) -> list[dict[str, str]]:
        at = clock.parse_instant(self.address["period"]) or self.stage.now
        return Workspace(self.stage.incident).open(DEFINITIONS[number], at).content[part]

    def at(self, hours_ago: float) -> str:
        return clock.iso(self.stage.ago(hours_ago))


def briefing(stage: Stage) -> None:
    write = _Writer(stage, "incident_commander", 28)
    write.start("201")
    write("201.map", sketch=_SKETCH)
    write(
        "201.situation",
        text="About 300 acres of timber, moving toward the ridge road. Snags, and one way in.",
    )
    write("201.objectives", text="Keep the fire south of the ridge road. Protect the houses on it.")
    write(
        "201.actions", at=write.at(46), text="Anchored at the road, and began line on both flanks"
    )
    write("201.actions", at=write.at(29), text="Engines sent to the ridge road")
    briefed = ["conditions", "plan", "deployment", "needs", "requested", "safety"]
    handed = {"outgoing": "First Sample", "incoming": "Ira Sample", "at": write.at(28)}
    write("201.transfer", briefed=briefed, announced="yes", **handed)
    write.sign("201", who="resources")
    write.sign("201", "accepted")


def operations(stage: Stage) -> None:
    """Fill in the 215 and 215A for the next period, the 220 for this one, and an earlier 208HM."""
    write, ids = _Writer(stage, "operations_chief", 0.45, -12), stage.ids
    for place in _HAZARDS:
        task = f"Hold and mop up in {place}. Report spots at once."
        write(
            "215.assignments",
            row=ids[place],
            work=task,
            reporting="Incident Base",
            arrival=write.at(-12),
        )
    write("215.resources", where=ids["Division A"], kind="Crew, Type 1", required="2")
    write("215.resources", where=ids["Division F"], kind="Water tender, Type 2", required="1")
    write.sign("215")
    write.sign("215", "approved", "incident_commander")
    for place, (hazards, mitigations) in _HAZARDS.items():
        write("215a.areas", row=ids[place], hazards=hazards, mitigations=mitigations)
    write.sign("215a", who="safety")
    write.sign("215a", "agreed")

    write = _Writer(stage, "operations_chief", 0.04)
    write(
        "220.summary",
        sunrise="0640",
        sunset="2025",
        medivac="Helicopter 601",
        remarks="Power lines on the ridge.",
    )
    mission = {"function": "Helicopter 601, bucket work", "load": "Support Division F"}
    write(
        "220.missions", at=write.at(-1), origin="Bear Helibase", destination="Division F", **mission
    )
    write(
        "220.helicopters",
        tail="N-SAMPLE",
        kind="Helicopter, Type 3",
        make="Bell 407",
        base="Bear Helibase",
    )
    write.sign("220")
    _hazmat(_Writer(stage, "safety", 20, 20))


def _hazmat(write: _Writer) -> None:
    write("208hm.site", location="A farm shed on the ridge road")
    write(
        "208hm.organization",
        supervisor="Oz Sample",
        assistant="Saf Sample",
        entry_leader="A. Sample",
    )
    for row, letter in zip("1234", "ABCD", strict=True):
        write("208hm.teams", row=row, entrant=f"{letter}. Sample", entrant_ppe="B")
    write("208hm.teams", row="1", decon="E. Sample", decon_ppe="C")
    write("208hm.materials", material="UNK", container="Drum", quantity="2", physical="Liquid")
    write("208hm.monitoring", lel="Four-gas meter", oxygen="Four-gas meter")
    write(
        "208hm.protection",
        standard="yes",
        monitored="yes",
        treatment="yes",
        command="Sample Command",
    )
    write("208hm.map", sketch=_SKETCH, shows=["weather", "post", "zones", "assembly", "escape"])
    write(
        "208hm.entry",
        objectives="Read the labels, and overpack the drums.",
        modified="no",
        emergency="Three horn blasts: leave upwind.",
    )
    write("208hm.briefing", briefed=write.at(20.1))
    for role, who in (
        ("reviewed", "safety"),
        ("prepared", "operations_chief"),
        ("approved", "incident_commander"),
    ):
        write.sign("208hm", role, who)


def logistics(stage: Stage) -> None:
    write = _Writer(stage, "communications", 0.4)
    write.sign("216")
    write("217.agencies", agency="Sample Forest District", function="Dispatch", frequency="151.9")
    write.sign("217")

    write = _Writer(stage, "supply", 40)
    pump = write("219-9.issues", item="Portable pump", serial="P-101", pick=stage.ids["crew"])
    lights = write("219-9.issues", item="Light kit", serial="L-7", pick=stage.ids["dozer"])
    write("219-9.issues", item="Radio", serial="K-22", pick=stage.ids["dozer"])
    write = _Writer(stage, "supply", 2.1)
    write("219-9.issues", row=lights, returned="now")
    write.start("219-9a")
    write(
        "219-9a.transfer",
        destination="Second Sample Fire",
        taker="C. Johnson",
        owner="Sample Cache",
    )
    write("219-9a.items", pick=pump)
    write.sign("219-9a")
    write.sign("219-9a", "approved")
    write = _Writer(stage, "supply", 0.4)
    write(
        "308.heading",
        area="Sample Creek",
        office="Sample Dispatch",
        base="Incident Base, 406-555-0170",
    )
    write(
        "308.relayed",
        request="E-21",
        receiver="Sample Dispatch",
        sender="Sue Sample",
        taken="Placed",
    )


def finance(stage: Stage) -> None:
    write = _Writer(stage, "finance_chief", 0.4, 20)
    write(
        "226.entries",
        at=write.at(20),
        name="Invented Sample",
        agency="Sample",
        nature="Sprained ankle",
        medical="FS",
        status="Pending",
    )
    write(
        "227.entries",
        at=write.at(20),
        claim="Fence cut by a dozer",
        owner="Owner Sample",
        location="Division B",
        status="Pending",
    )
    for row in write.rows("228", "lines"):
        write("228.lines", row=row["key"], rate=_RATES.get(row["category"], "90"))
    write("228.lines", category="aircraft", item="Retardant, gallons", units="2400", rate="3.15")
    write("228.lines", category="miscellaneous", item="Caterer", rate="1,850")
    for number in ("226", "227", "228", "229"):
        write.sign(number)


def situation(stage: Stage) -> None:
    for who, place, wind, dry, wet in (
        ("supervisor", "DP-2", "SW 8", "85", "62"),
        ("crew", "Div A ridge", "SW 12", "83", "60"),
    ):
        observed = {"place": place, "elevation": "4,200 ft", "wind": wind, "dry": dry, "wet": wet}
        stage.do(who, 0.3, "weather.log", observed)
    write = _Writer(stage, "planning_chief", 0.2)
    write.start("222")
    write(
        "222.request",
        location="Sample Creek",
        size="450 acres",
        top="4,600 ft",
        bottom="3,300 ft",
        fuel="Timber",
        burning="ground",
        send_to="Planning, by phone",
    )
    write.sign("222")
    write(
        "222.forecast",
        text="Sample forecast: hot and dry, with gusts to 20 after 1400.",
        forecaster="Sample Office",
        received=write.at(0.2),
    )

    write.start("209")
    write("209.report", organization="Type 3 team", size="450 acres", contained="35")
    write("209.routing", submitted=write.at(0.2), sent_to="Sample Dispatch")
    write("209.location", state="MT", county="Sample", area="Sample Creek, south of the ridge road")
    write(
        "209.summary",
        events="The line is tied in on Division A.",
        hazards="Timber with heavy dead fuel",
    )
    write("209.structures", row="homes", threatened="14", damaged="0", destroyed="0")
    write("209.public", row="evacuated", period_count="30", to_date="30")
    write(
        "209.threats",
        active=["b", "h"],
        weather="Afternoon wind.",
        activity_12="Creeping, with some torching",
    )
    write("209.needs", need_24="One Type 1 crew")
    write("209.outlook", planned="Mop up 100 feet inside the line.", final_size="500 acres")
    write.sign("209")
    write.sign("209", "approved", "incident_commander")


def records(stage: Stage) -> None:
    write = _Writer(stage, "planning_chief", 0.03)
    for hours, row in enumerate(("objectives", "staff", "tactics", "planning", "briefing"), 1):
        write("230.meetings", row=row, at=write.at(-hours), location="Planning tent")
    write.sign("230")
    for item, contact, days in (
        ("Get the landowner’s agreement", "Finance", -1),
        ("Order a second tender", "Logistics", 1),
        ("Draft the demob plan", "Demob", 4),
    ):
        target, start = (
            clock.day_of(stage.ago(-24 * n), stage.incident.zone).isoformat() for n in (days, -2)
        )
        write(
            "233.items",
            item=item,
            contact=contact,
            briefed="yes",
            start=start,
            target=target,
            status="Under way",
        )
    for part, text in (
        (
            "synopsis",
            "A sample report, begun early: a timber fire was held south of the ridge road.",
        ),
        ("strategies", "Direct line on the flanks, and engines at the houses."),
        ("evaluation", "The line held. Water was short when the only tender broke down."),
        ("recommendations", "Order two tenders from the start."),
        ("injuries", "One minor injury, and no deaths."),
    ):
        write(f"after-action.{part}", text=text)
