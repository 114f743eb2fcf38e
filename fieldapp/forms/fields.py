"""`Input`, which is the base of every field, and the fields for text, ids, numbers and times."""

import re
from collections.abc import Collection
from dataclasses import replace
from datetime import date, datetime
from typing import Any

import wtforms
from wtforms.validators import StopValidation

from fieldapp.core import clock
from fieldapp.forms.base import EntryForm, clean
from fieldapp.forms.wire import ValueType, WireField, join_sentences

# The `attrs` that give a phone's keyboard capitals and no corrections, as for a licence plate.
CAPITALS_KEYBOARD = {"autocapitalize": "characters", "autocomplete": "off", "spellcheck": "false"}
# The most characters in one value.
TEXT_LIMIT = 10_000
# The most records that one `References` field can name.
REFERENCE_LIMIT = 500
TOO_LONG = f"Shorten this to {TEXT_LIMIT:,} characters or fewer"
# What the id of an entry looks like, and so the id of anything that an entry creates.
ID_PATTERN = re.compile(r"[A-Za-z0-9_-]{1,64}")

# A field's name and some answers, like ("kind", ("crew", "engine")). The condition is met when
# that field has one of those answers, where "" stands for no answer. If no field has that exact
# name, it is a prefix, and the condition is met when any field that starts with it has one.
Condition = tuple[str, Collection[str]]

_DATE_PATTERN = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
# A time of day as people type it, for the API reference. core/clock.py does the real parsing.
CLOCK_PATTERN = r"[0-9]{1,2}([:.h ]?[0-9]{2}(:[0-9]{2})?)? ?([AaPp]\.?( ?[Mm]\.?)?|h|hrs?|hours)?"
_TIME_PATTERN = (
    f"now|({_DATE_PATTERN}[T ])?{CLOCK_PATTERN}|{_DATE_PATTERN}[T ][0-9:.]+(Z|[+-][0-9:]+)"
)
_GRACE_MINUTES = int(clock.GRACE.total_seconds()) // 60
_TIME = ValueType(
    "Time",
    "ISO 8601 with an offset, like `2026-08-23T20:58:00Z`; `now`, which is the entry's `made_at`; "
    "or a time in the incident's zone as people type it, like `1430`, `14:30`, `2:30 pm` or "
    "`2026-08-23 1430`. The date of a typed time can also go in `<name>_date`. With no date, it "
    f"means its latest occurrence up to {_GRACE_MINUTES} minutes after `made_at`.",
    pattern=_TIME_PATTERN,
)
_FUTURE_TIME = ValueType(
    "FutureTime",
    "A time that is expected to lie ahead. It is written like any other time, but a typed time "
    f"with no date means its first occurrence from {_GRACE_MINUTES} minutes before `made_at`.",
    pattern=_TIME_PATTERN,
)
_DATE_OF_TIME = ValueType(
    "DateOfTime",
    "The date of a typed time, like `2026-08-23`. It is refused if it comes without the time.",
    pattern=_DATE_PATTERN,
)


class Input(wtforms.Field):
    """The base of every field. These options can be given to any of them:

    label        The words above the field.
    need         Makes the field required. It is the error message for leaving the field empty.
    need_when    A `Condition`. The field is then required only while the condition is met.
    when         A `Condition`. The field is shown, and its `need` applies, only while the
                 condition is met. A value that is sent anyway is still read and validated.
    hint         A line of help that is shown under the label.
    fold         The heading of a collapsed section to put the field in.
    attrs        HTML attributes for the control, such as `autocomplete` or `inputmode`.
    default      The text that is read when the field is left empty.
    description  What the API reference says about the field, after its label and hint. It is
                 not shown on screens.

    Once a form is built, a field's `typed` is the text that was sent, and its `data` is the
    parsed value. To make a new type of field, subclass the nearest one, override `parse`, and set
    `value_type` to say what `parse` accepts.
    """

    # Tells templates/web/parts/fields.html, and the scripts, which control to render.
    control = "text"
    # What the API reference says that the field accepts.
    value_type = ValueType("Text", "Any text. White space at either end is dropped.")
    # What the API reference says that the field means, if it is given no `description`.
    default_description = ""

    def __init__(
        self,
        label: str = "",
        *,
        need: str = "",
        need_when: Condition | None = None,
        hint: str = "",
        when: Condition | None = None,
        fold: str = "",
        attrs: dict[str, str] | None = None,
        **options: Any,
    ) -> None:
        super().__init__(label, **options)
        self.need = need
        self.need_when = need_when
        self.hint = hint
        self.when = when
        self.fold = fold
        self.attrs = attrs or {}
        self.typed = ""
        self._formdata: Any = None

    @property
    def form(self) -> EntryForm:
        """The entry form that this field is bound to. A field of an `OnlineForm` has none."""
        form: EntryForm = vars(self.meta)["entry_form"]
        return form

    def process(self, formdata: Any, *args: Any, **kwargs: Any) -> None:
        """Read the field from what was sent. WTForms calls this when the form is built."""
        self._formdata = formdata
        self.process_errors = []
        self.data = self.blank()
        try:
            self.read()
        except ValueError as error:
            self.process_errors.append(str(error))

    def read(self) -> None:
        """Set `typed` and `data`, or raise `ValueError` with a message for the sender.

        Override this in a field that is sent as a list, or under several names.
        """
        self.typed = self.value_of(self.name) or self.default or ""
        if len(self.typed) > TEXT_LIMIT:
            raise ValueError(TOO_LONG)
        if self.typed:
            self.data = self.parse(self.typed)

    def parse(self, typed: str) -> Any:
        """Turn text that is not empty into `data`, or raise `ValueError` saying how to fix it."""
        return typed

    def blank(self) -> Any:
        """Return the `data` of a field that was left empty."""
        return ""

    def values_of(self, name: str) -> list[str]:
        """Return every string that was sent under `name`, cleaned and trimmed."""
        sent = self._formdata.getlist(name) if self._formdata else []
        return [clean(value).strip() for value in sent]

    def value_of(self, name: str) -> str:
        """Return the one string that was sent under `name`, or "". Refuse several."""
        if not self._formdata or name not in self._formdata:
            return ""
        values = [value for value in self.values_of(name) if value]
        if len(values) > 1:
            raise ValueError("Give one answer here, not several")
        return values[0] if values else ""

    def as_values(self, data: Any) -> dict[str, str]:
        """Return the strings to send so that the field reads them as `data`."""
        return {self.name: "" if data is None else str(data)}

    def shown(self, stored: str, /) -> str:
        """Format an answer that a desk form has stored as text, for a page or a PDF."""
        return stored

    def describe(self) -> list[WireField]:
        """Describe each name that the field is sent under, for the API reference."""
        description = str(self.description) or self.default_description
        meaning = join_sentences(str(self.label.text), self.hint, description)
        return [WireField(self.name, self.value_type, meaning, default=self.default or "")]

    def pre_validate(self, form: wtforms.form.BaseForm) -> None:
        """Enforce `need`, and skip further validators if the field is unreadable or empty."""
        if self.errors:
            raise StopValidation
        required = self.need and self.applies(form) and _is_met(self.need_when, form)
        if self.data == self.blank():
            raise StopValidation(self.need if required else "")

    def applies(self, form: wtforms.form.BaseForm) -> bool:
        """Say whether the field's `when` condition is met, or it has none."""
        return _is_met(self.when, form)


def fields_named(name: str, form: wtforms.form.BaseForm) -> list[wtforms.Field]:
    """Return the fields that a `Condition` tests: the one with this name, or with this prefix."""
    return [form[name]] if name in form else [f for f in form if f.name.startswith(name)]


def _is_met(condition: Condition | None, form: wtforms.form.BaseForm) -> bool:
    if condition is None:
        return True
    name, answers = condition
    return any(field.data in answers for field in fields_named(name, form))


class Text(Input):
    """One line of text."""

    value_type = ValueType(
        "LineOfText", "One line of text. Each run of white space becomes one space."
    )
    data: str

    def parse(self, typed: str) -> str:
        return " ".join(typed.split())


class LongText(Input):
    """Text that keeps its line breaks."""

    control = "textarea"
    data: str


class Password(Input):
    """Text that is masked as it is typed, and is never written back into a page."""

    control = "password"
    data: str


class Hidden(Input):
    """A value that the page supplies, and that the person does not see."""

    control = "hidden"
    data: str


class Reference(Hidden):
    """A hidden value that names the record that the form is about.

    Unlike a plain `Hidden`, it makes the phone keep a separate draft of the form for each record.
    """

    control = "reference"
    value_type = ValueType(
        "Reference",
        "The id or key of something on the incident. Whatever an entry creates has that entry's "
        "id, even after a merge.",
    )


class References(Input):
    """A `Reference` to several records, sent as a list or as one string with spaces between."""

    control = "reference"
    value_type = ValueType(
        "References",
        "One or more ids, as a list or as one string with spaces between them.",
        is_list=True,
        max_items=REFERENCE_LIMIT,
    )
    data: list[str]

    def blank(self) -> list[str]:
        return []

    def read(self) -> None:
        self.data = list(dict.fromkeys(" ".join(self.values_of(self.name)).split()))
        self.typed = " ".join(self.data)
        if len(self.data) > REFERENCE_LIMIT:
            raise ValueError(f"Choose {REFERENCE_LIMIT} or fewer at a time")


class Day(Input):
    """A date. The word "today" is the incident's date at the moment that the entry was saved."""

    control = "date"
    value_type = ValueType(
        "Date",
        "A date like `2026-08-23`, or `today`, which is the date of the entry's `made_at` in the "
        "incident's time zone.",
        pattern=f"today|{_DATE_PATTERN}",
    )
    data: date | None

    def blank(self) -> None:
        return None

    def parse(self, typed: str) -> date:
        today = typed.lower() == "today"
        return clock.day_of(self.form.saved, self.form.zone) if today else clock.parse_date(typed)


class Count(Input):
    """A whole number from `least` to `most`, both included."""

    control = "count"
    value_type = ValueType("Count", "A whole number, sent as a string of digits like `12`.")
    data: int | None

    def __init__(self, label: str = "", *, least: int = 0, most: int = 9999, **options: Any):
        super().__init__(label, **options)
        self.least = least
        self.most = most
        # The phone shows this same message when it checks the field offline.
        self.invalid = f"Enter a whole number from {least} to {most:,}"

    def blank(self) -> None:
        return None

    def parse(self, typed: str) -> int:
        if not re.fullmatch(r"[0-9]{1,9}", typed) or not self.least <= int(typed) <= self.most:
            raise ValueError(self.invalid)
        return int(typed)

    def describe(self) -> list[WireField]:
        [count] = super().describe()
        return [replace(count, bounds=(self.least, self.most))]


class When(Input):
    """A time as people type it, with an optional date that is sent as `<name>_date`.

    A time with no date is taken to be its latest occurrence before the entry was saved, give or
    take `clock.GRACE`. Two options change that:

    ahead  Take its next occurrence instead, as for an expected arrival.
    after  The name of a `When` declared earlier. If that field is filled in, count from its
           time and not from the moment of saving.
    """

    control = "when"
    value_type = _TIME
    invalid = clock.HOW_TO_TYPE
    data: datetime | None

    def __init__(self, label: str = "", *, ahead: bool = False, after: str = "", **options: Any):
        super().__init__(label, **options)
        self.ahead = ahead
        self.after = after
        self.day = ""

    def blank(self) -> None:
        return None

    def read(self) -> None:
        self.day = self.value_of(f"{self.name}_date")
        super().read()
        if self.day and not self.typed:
            raise ValueError(self.invalid)

    def parse(self, typed: str) -> datetime:
        if typed.lower() == "now":
            return self.form.saved
        since = (self.after and self.form[self.after].data) or self.form.saved
        return clock.parse_typed(typed, self.form.zone, since, day=self.day, ahead=self.ahead)

    def as_values(self, data: datetime | None) -> dict[str, str]:
        local = data.astimezone(self.form.zone) if data else None
        return {
            self.name: f"{local:%H%M}" if local else "",
            f"{self.name}_date": local.date().isoformat() if local else "",
        }

    def describe(self) -> list[WireField]:
        [time] = super().describe()
        if self.ahead:
            time = replace(time, value_type=_FUTURE_TIME)
        if self.after:
            counted = f"With no date, it is counted from `{self.after}`, if that is sent."
            time = replace(time, meaning=join_sentences(time.meaning, counted))
        day = WireField(
            f"{self.name}_date",
            _DATE_OF_TIME,
            f"The date of `{self.name}`, if that is a typed time like `1430`.",
            satisfies_need=False,
            is_companion=True,
        )
        return [time, day]


class PeriodKey(When):
    """A hidden time that names an operational period: the one that contains that time."""

    control = "reference"
    default_description = (
        "Any moment in the operational period that is meant. By default it is the entry's "
        "`made_at`."
    )
