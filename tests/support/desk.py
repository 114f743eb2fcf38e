"""Answers for any desk form."""

from fieldapp.desk.definitions import DEFINITIONS, Per
from fieldapp.forms import Choice, Choices, Count, Day, Sketch, Tick, When
from fieldapp.sections.planning.frequencies import Frequency
from tests.support import access
from tests.support.people import STROKES, now
from tests.support.planning import attach, column, picture


def expected_forms():
    """The `DeskForm` that an access.py gives for each form number."""
    forms = access.merged("desk_forms")
    how = 'add "{name}": DeskForm(editors) to `desk_forms`'
    access.assert_complete(forms, dict.fromkeys(DEFINITIONS), how)
    return forms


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
