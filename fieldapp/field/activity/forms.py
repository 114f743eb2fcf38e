"""The entry forms of the activity log, one for each kind of entry in `actions`.

The same class validates an entry on the server and renders its form on a page. A field's
`description` is published in the API reference, and is not shown on screens.
"""

from fieldapp.core.access.actor import Actor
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
    Undo,
    Values,
    When,
)
from fieldapp.resources import actor_cards

# The log page has a button for each of these, which adds it as a line in one tap.
COMMON_ACTIVITIES = (
    "En route",
    "On scene",
    "Started work",
    "Briefing",
    "Break",
    "Work complete",
    "Back at base",
    "Off shift",
)
# In someone's own log, these lines also start or end their shift, if it needs that.
SHIFT_LINES = {"started work": "shift.start", "off shift": "shift.end"}
# This has the phone ask "Did you mean…" about an unlikely time. See static/js/doubtful-time.js.
_QUESTIONED = {"data-doubts": ""}
# The heading of the fold that hides a line's optional fields.
_EXTRAS = "Time, place"
_WHOSE_LOG = "The id of the resource whose log this is. By default, it is the sender's own."
_WHICH_LINE = "The id of the `log` or `log.correct` entry that added the line."


class Line(EntryForm):
    title = "Log line"
    button = "Add to log"
    undo = Undo("log.strike", "line")
    resource = Reference(description=_WHOSE_LOG)
    text = LongText(
        "What happened",
        need="Type what happened",
        attrs={"rows": "1", "placeholder": "What happened", "autocapitalize": "sentences"},
    )
    at = When(
        "Time",
        hint="If empty, the time you save",
        fold=_EXTRAS,
        attrs=_QUESTIONED,
        description="When it happened. By default, this is the entry's `made_at`.",
    )
    place = Text("Place", fold=_EXTRAS)

    @classmethod
    def companions(cls, actor: Actor, values: Values) -> list[tuple[str, Values]]:
        kind = SHIFT_LINES.get(str(values.get("text", "")).strip().lower())
        card = actor_cards.main_card(actor) if kind and not values.get("resource") else None
        if not (kind and card) or card.gone or card.off_shift != (kind == "shift.start"):
            return []
        return [(kind, {name: values.get(name, "") for name in ("at", "at_date")})]


class Correct(EntryForm):
    title = "Correct a line"
    intro = "The old line stays, crossed out. A shift’s times do not change with it."
    undo = Undo("log.correct", "line", restores=True)
    instead = ("log.strike", "Cross this line out")
    button = "Save the correction"
    line = Reference(need="Name the line", description=_WHICH_LINE)
    text = LongText("Corrected line", need="Type the line as it should read")
    at = When(
        "Corrected time",
        attrs=_QUESTIONED,
        description="When it happened. By default, the time of the old line is kept.",
    )
    place = Text(
        "Corrected place",
        description=(
            "Where it happened. Leave the field out to keep the old line's place, or "
            "send it empty to clear the place."
        ),
    )


class Strike(EntryForm):
    title = "Cross out a line"
    intro = (
        "It stays in the log, crossed out, with your name and the time. A shift’s times stay too."
    )
    button = "Cross it out"
    line = Reference(need="Name the line", description=_WHICH_LINE)
    reason = Text("Reason", hint="Optional")


class Redact(EntryForm):
    title = "Redact a line"
    intro = (
        "Its text and place are removed for good, with those of its corrections. This cannot be "
        "undone. Your name, the time and your reason take their place."
    )
    button = "Redact it for good"
    line = Reference(
        need="Name the line", description=f"{_WHICH_LINE} It may be a refused or held entry."
    )
    reason = Text(
        "Reason",
        need="Say why the line has to go",
        hint="Everyone who reads the log sees this, so do not repeat the line",
    )


class SetRoster(EntryForm):
    title = "Who is assigned this period"
    revises = True
    resource = Reference(description=_WHOSE_LOG)
    period = PeriodKey()
    roster = Rows(
        "Resources assigned (block 6)",
        {"name": Column("Name"), "position": Column("ICS position"), "agency": Column("Home unit")},
        add="Add a name",
        description=("Everyone assigned in the period. It replaces the whole of the earlier list."),
    )


class Sign(EntryForm):
    title = "Sign this period’s log"
    intro = "Signing hands it to your supervisor and to Documentation."
    button = "Sign and hand in"
    resource = Reference(description=_WHOSE_LOG)
    period = PeriodKey()
    version = Hidden(
        description=(
            "The id of the last entry that had changed the log when the signer saw it, "
            "or `none` if the log was empty. By default, the signature covers the log "
            "as it is when the entry arrives."
        )
    )
    signature = SignatureField()
