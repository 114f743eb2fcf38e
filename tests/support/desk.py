"""Answers for any desk form, and who the manuals give each one to."""

from fieldapp.desk.definitions import DEFINITIONS, Per
from fieldapp.forms import Choice, Choices, Count, Day, Sketch, Tick, When
from fieldapp.sections.planning.frequencies import Frequency
from tests.support.people import STROKES, now
from tests.support.planning import attach, column, picture

CHIEFS = {"planning_chief", "incident_commander"}
OPERATIONS, LOGISTICS, FINANCE = (
    CHIEFS | {f"{s}_chief"} for s in ("operations", "logistics", "finance")
)
_SUPPLIERS = LOGISTICS | {"supply", "support_director"}
_BUYERS = {"finance_chief", "procurement", "cost"}
_CLAIMS = {"incident_commander", "finance_chief", "claims", "safety", "medical"}
# By form, or by kind where a part has editors of its own. None is any member.
EDITORS = {
    "202": CHIEFS,
    **dict.fromkeys(("203", "207"), CHIEFS | {"resources"}),
    "204": OPERATIONS | {"resources"},
    **dict.fromkeys(("205", "205a", "217a"), LOGISTICS | {"communications"}),
    "206": LOGISTICS | {"medical"},
    "208": CHIEFS | {"safety"},
    "213rr": _SUPPLIERS | _BUYERS | OPERATIONS,
    "213rr.logistics": _SUPPLIERS,
    "213rr.finance": LOGISTICS | _BUYERS | {"supply"},
    **dict.fromkeys(("309", "weather")),
    "201": CHIEFS | {"situation", "resources"},
    "208hm": OPERATIONS | {"safety", "supervisor"},
    **dict.fromkeys(("209", "230"), CHIEFS | {"situation"}),
    "215": OPERATIONS | {"resources"},
    "215a": OPERATIONS | {"safety"},
    **dict.fromkeys(("216", "217"), LOGISTICS | {"communications"}),
    **dict.fromkeys(
        ("219-9", "219-9a"),
        LOGISTICS | {"supply", "communications", "ground_support", "facilities"},
    ),
    "220": OPERATIONS | {"air_operations"},
    "222": CHIEFS | {"situation", "specialist"},
    **dict.fromkeys(("226", "227"), _CLAIMS),
    **dict.fromkeys(("228", "229"), FINANCE | {"cost"}),
    "233": OPERATIONS | LOGISTICS | FINANCE | {"documentation", "safety"},
    "308": LOGISTICS | {"supply", "procurement", "resources"},
    "after-action": CHIEFS | {"documentation"},
}
# Any other is read by all staff.
READERS = {
    **dict.fromkeys(("226", "227"), _CLAIMS | {"time", "cost", "procurement"}),
    "after-action": CHIEFS | {"documentation"},
    "309": LOGISTICS | {"communications", "radio_operator", "documentation", "service_director"},
}
# How many pages the blank has, if more than one.
PAGES = {"201": 4, "208hm": 2, "209": 4, "220": 2, "after-action": 2}


def parts():
    return [(d, part) for d in DEFINITIONS.values() for part in d.parts if part.typed]


def answer(field, text):
    if isinstance(field, Choice | Choices):
        return next(filter(None, field.options), "") if field.fixed else ""
    for kind, value in ((Tick, "yes"), (When, now()), (Day, "2026-08-23")):
        if isinstance(field, kind):
            return value
    if isinstance(field, Sketch):
        return STROKES
    if isinstance(field, Frequency) and not text[0].isalpha():
        return "154.28"
    if isinstance(field, Count) or field.attrs.get("inputmode") == "decimal":
        return "7"
    return text if field.control in {"text", "textarea"} else ""


class Forms:
    """One of each desk form on an incident. `person` holds every position that they need."""

    def __init__(self, person, place, camp):
        self.person, self.place, self.sheets = person, place, {}
        for number, definition in DEFINITIONS.items():
            if definition.start:
                self.sheets[number] = person.do("form.start", number=number)
            elif definition.per is Per.PLACE:
                self.sheets[number] = place
        self.sheets["213rr"] = person.do("request", item_description="Hose", location="DP-4")
        attach(person, picture((40, 30)))
        [self.file] = column(camp, "202", "attachments", "file")

    def fields(self, definition, part, text=lambda _name: "Sample"):
        given = {name: answer(part.inputs[name], text(name)) for name in part.typed}
        given |= {"sheet": self.sheets.get(definition.number, "")}
        if "where" in given:
            given["where"] = self.place
        if getattr(part, "files", False):
            given["file"] = self.file
        elif not getattr(part, "add", True):
            given["row"] = part.preprinted[0]["key"] if part.preprinted else "any"
        return {name: value for name, value in given.items() if value and name != "left_out"}

    def path(self, number, suffix=""):
        sheet = (
            self.person.id if DEFINITIONS[number].per is Per.KEEPER else self.sheets.get(number, "")
        )
        return f"forms/{number}{suffix}?sheet={sheet}"
