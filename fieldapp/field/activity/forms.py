from fieldapp.forms import (
    Column,
    EntryForm,
    Hidden,
    LongText,
    PeriodKey,
    Reference,
    Rows,
    SignatureField,
    Text,
    When,
)

COMMON = (
    *("Briefing", "Break", "En route", "On scene"),
    *("Started work", "Work complete", "Back at base", "Off shift"),
)
_EXTRAS = "Another time, or a place"


class Line(EntryForm):
    title = "Log line"
    button = "Add to log"
    resource = Reference()
    text = LongText("What happened", need="Type what happened", attrs={"rows": "2"})
    at = When("Time", hint="If empty, the time you save", fold=_EXTRAS)
    place = Text("Place", fold=_EXTRAS)


class Correct(EntryForm):
    title = "Correct a line"
    intro = "The old line stays, struck through."
    button = "Save the correction"
    line = Reference(need="Name the line")
    text = LongText("Corrected line", need="Type the line as it should read")
    at = When("Corrected time")
    place = Text("Corrected place")


class Strike(EntryForm):
    title = "Strike a line"
    intro = "It stays in the log, struck through, with your name and the time."
    button = "Strike it"
    line = Reference(need="Name the line")
    reason = Text("Reason", hint="Optional")


class SetRoster(EntryForm):
    title = "Who is assigned this period"
    revises = True
    resource = Reference()
    period = PeriodKey()
    roster = Rows(
        "Resources assigned (block 6)",
        {"name": Column("Name"), "position": Column("ICS position"), "agency": Column("Home unit")},
        add="Add a name",
    )


class Sign(EntryForm):
    title = "Sign this period’s log"
    intro = "Signing hands it to your supervisor and to Documentation."
    button = "Sign and hand in"
    resource = Reference()
    period = PeriodKey()
    version = Hidden()
    signature = SignatureField()
