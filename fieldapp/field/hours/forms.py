"""The entry forms for shifts, and for the limits that warn."""

from fieldapp.core import clock
from fieldapp.forms import (
    Count,
    EntryForm,
    Reference,
    References,
    Text,
    Tick,
    Undo,
    ValueType,
    When,
)
from fieldapp.forms.fields import CLOCK_PATTERN
from fieldapp.journal.edits import EditForm


class TimeOfDay(Text):
    """A time of day with no date. Its `data` is four digits, like "2200"."""

    value_type = ValueType(
        "TimeOfDay",
        "A time with no date, like `2200`, `22:00` or `10 pm`.",
        pattern=CLOCK_PATTERN,
    )

    def parse(self, typed: str) -> str:
        minutes = int(clock.parse_time_of_day(typed).total_seconds()) // 60
        return f"{minutes // 60:02}{minutes % 60:02}"


class Start(EntryForm):
    title = button = "Start a shift"
    undo = Undo("shift.strike", "mark", acts_as="shift.end")
    resource = References(
        description=(
            "The ids of the resources whose shift it is. By default, the sender's own card."
        )
    )
    at = When(
        "Time",
        hint="If empty, the time you save",
        description=(
            "When the shift started or ended. By default, the entry's `made_at`. A time that is "
            "still to come is refused."
        ),
    )
    operator = Text("Operator", hint="For a machine, if not its usual one", fold="Operator")
    alone = Tick(
        "Not for the people and units listed in it",
        fold="Only a part of a crew",
        description=(
            "Whether it is only for the resources named. By default, it is also for the people and "
            "units in them."
        ),
    )


class End(Start):
    title = button = "End a shift"
    undo = Undo("shift.strike", "mark", acts_as="shift.start")
    intro = "Going off shift is not a release. You stay on the incident."


class Strike(EntryForm):
    title = "Cross out a time"
    intro = "It is kept, crossed out, for everyone whom it was saved for. Add the right time."
    button = "Cross it out"
    mark = Reference(
        need="Name the time",
        description=(
            "The id of the `shift.start` or `shift.end` entry to strike. If that entry named "
            "several resources, send the id of one resource's mark, which its Shifts page has."
        ),
    )
    reason = Text("Reason", hint="Optional")


class SetLimits(EditForm):
    title = "Change the warnings"
    intro = "These only warn. They never stop anyone from saving."
    editable = ("work_per_rest", "longest_shift", "home_by", "notice_days", "usual_days", "span")
    work_per_rest = Count(
        "Hours of work for each hour of rest", least=1, most=24, need="Enter the hours of work"
    )
    longest_shift = Count(
        "Longest shift, in hours", least=1, most=168, need="Enter the longest shift"
    )
    home_by = TimeOfDay(
        "Home by",
        hint="Like 2200",
        need="Enter a time",
        attrs={"inputmode": "numeric"},
        description=(
            "The time of day after which a released resource's arrival home gets a warning."
        ),
    )
    notice_days = Count(
        "Days of notice before a last work day", most=60, need="Enter the days of notice"
    )
    usual_days = Count(
        "Usual days in an assignment",
        hint="For those who gave none. It can be empty",
        least=1,
        most=999,
    )
    span = Count(
        "Most resources for one supervisor",
        least=1,
        most=99,
        need="Enter the span of control",
        description="The span of control.",
    )
