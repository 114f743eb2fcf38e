"""Fields that are typed into."""

import re
from collections.abc import Collection
from datetime import date, datetime
from typing import Any

import wtforms
from wtforms.validators import StopValidation

from fieldapp.core import clock
from fieldapp.forms.base import EntryForm, clean

# Attributes for a field of numbers and capitals, like a licence.
CAPITALS = {"autocapitalize": "characters", "autocomplete": "off", "spellcheck": "false"}
TEXT_LIMIT = 10_000
REFERENCE_LIMIT = 500
TOO_LONG = f"Shorten this to {TEXT_LIMIT:,} characters or fewer"
ID = re.compile(r"[A-Za-z0-9_-]{1,64}")

# The name of another field, or the start of several names, and the answers that count.
Condition = tuple[str, Collection[str]]


class Input(wtforms.Field):
    """What every field shares.

    `need` is the message for leaving it empty, and makes it required: always, or only under
    `need_when`. `when` shows it only for certain answers, and `fold` tucks it under a heading.
    """

    # Which macro draws it.
    control = "text"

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
        self.need, self.need_when = need, need_when
        self.hint, self.when, self.fold = hint, when, fold
        self.attrs = attrs or {}
        self.typed = ""
        self.sent: Any = None

    @property
    def form(self) -> EntryForm:
        form: EntryForm = vars(self.meta)["entry_form"]
        return form

    def process(self, formdata: Any, *args: Any, **kwargs: Any) -> None:
        self.sent = formdata
        self.process_errors = []
        self.data = self.blank()
        try:
            self.read()
        except ValueError as error:
            self.process_errors.append(str(error))

    def read(self) -> None:
        self.typed = self.value_of(self.name) or self.default or ""
        if len(self.typed) > TEXT_LIMIT:
            raise ValueError(TOO_LONG)
        if self.typed:
            self.data = self.parse(self.typed)

    def parse(self, typed: str) -> Any:
        return typed

    def blank(self) -> Any:
        return ""

    def values_of(self, name: str) -> list[str]:
        return [clean(value).strip() for value in self.sent.getlist(name)] if self.sent else []

    def value_of(self, name: str) -> str:
        if not self.sent or name not in self.sent:
            return ""
        values = [value for value in self.values_of(name) if value]
        if len(values) > 1:
            raise ValueError("Give one answer here, not several")
        return values[0] if values else ""

    def as_values(self, data: Any) -> dict[str, str]:
        """The strings that would be read back as `data`."""
        return {self.name: "" if data is None else str(data)}

    def shown(self, kept: str) -> str:
        """How an answer that is kept as text is read out."""
        return kept

    def pre_validate(self, form: wtforms.form.BaseForm) -> None:
        if self.errors:
            raise StopValidation
        required = self.need and self.applies(form) and holds(self.need_when, form)
        if self.data == self.blank():
            raise StopValidation(self.need if required else "")

    def applies(self, form: wtforms.form.BaseForm) -> bool:
        return holds(self.when, form)


def holds(condition: Condition | None, form: wtforms.form.BaseForm) -> bool:
    if condition is None:
        return True
    name, answers = condition
    fields = [form[name]] if name in form else [f for f in form if f.name.startswith(name)]
    return any(field.data in answers for field in fields)


class Text(Input):
    data: str

    def parse(self, typed: str) -> str:
        return " ".join(typed.split())


class LongText(Input):
    control = "textarea"
    data: str


class Password(Input):
    control = "password"
    data: str


class Hidden(Input):
    control = "hidden"
    data: str


class Reference(Hidden):
    """Names the record that a form is about. Its draft is kept apart from other records'."""

    control = "reference"


class References(Input):
    """Names several records: as a list, or in one string with spaces between."""

    control = "reference"
    data: list[str]

    def blank(self) -> list[str]:
        return []

    def read(self) -> None:
        self.data = list(dict.fromkeys(" ".join(self.values_of(self.name)).split()))
        self.typed = " ".join(self.data)
        if len(self.data) > REFERENCE_LIMIT:
            raise ValueError(f"Choose {REFERENCE_LIMIT} or fewer at a time")


class Day(Input):
    control = "date"
    data: date | None

    def blank(self) -> None:
        return None

    def parse(self, typed: str) -> date:
        today = typed.lower() == "today"
        return clock.day_of(self.form.saved, self.form.zone) if today else clock.parse_date(typed)


class Count(Input):
    control = "count"
    data: int | None

    def __init__(self, label: str = "", *, least: int = 0, most: int = 9999, **options: Any):
        super().__init__(label, **options)
        self.least, self.most = least, most
        self.invalid = f"Enter a whole number from {least} to {most:,}"

    def blank(self) -> None:
        return None

    def parse(self, typed: str) -> int:
        if not re.fullmatch(r"[0-9]{1,9}", typed) or not self.least <= int(typed) <= self.most:
            raise ValueError(self.invalid)
        return int(typed)


class When(Input):
    """A typed time, with an optional date in `<name>_date`.

    A bare time lies in the past, or in the future if `ahead`: after the field `after`, if given.
    """

    control = "when"
    invalid = clock.HOW_TO_TYPE
    data: datetime | None

    def __init__(self, label: str = "", *, ahead: bool = False, after: str = "", **options: Any):
        super().__init__(label, **options)
        self.ahead, self.after = ahead, after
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


class PeriodKey(When):
    """Any moment in the period meant; by default, the period in which the entry was saved."""

    control = "reference"
