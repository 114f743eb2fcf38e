"""The fields that are answered by tapping: one choice, several, yes or no, and a tick box."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fieldapp.forms.fields import Input, Reference
from fieldapp.forms.wire import ValueType, WireField

_YES = {"yes", "y", "true", "on", "1"}
_NO = {"no", "n", "false", "off", "0"}


class _Options(Input):
    """The base of `Choice` and `Choices`. It takes two options besides those of `Input`:

    options  The label of each choice, by the key that is sent. A key is in lower case and has no
             spaces or slashes, because answers are reduced to that before they are compared.
             Leave `options` out if the choices depend on the incident. The form's `prepare`
             then sets them for display, any answer is accepted here, and the rule checks it.
    style    How the choices are laid out: "chips" for short ones side by side, "scale" for a
             rating, "select" for a drop-down list (`Choice` only), or by default one to a line.
    """

    # The `value_type` of a field whose choices depend on the incident.
    open_value_type = Reference.value_type

    def __init__(
        self,
        label: str = "",
        options: Mapping[str, str] | None = None,
        *,
        style: str = "",
        **others: Any,
    ) -> None:
        super().__init__(label, **others)
        # Whether the choices were declared with the field, and so are checked by it.
        self.fixed = options is not None
        self.options = options or {}
        self.style = style

    def parse(self, typed: str) -> Any:
        if not self.fixed:
            return typed
        key = typed.lower().replace("/", "").replace(" ", "_")
        if key not in self.options:
            raise ValueError(f"Choose one of: {', '.join(self.options)}")
        return key

    def describe(self) -> list[WireField]:
        [field] = super().describe()
        if self.fixed:
            return [replace(field, choices=self.options)]
        return [replace(field, value_type=self.open_value_type)]


class Choice(_Options):
    """One answer from a list. Its `data` is the key of that answer."""

    control = "choice"
    value_type = ValueType(
        "Choice",
        "One of the listed values. The server also forgives capitals, a space in place of an "
        "underscore, and slashes, so `Strike Team` is `strike_team` and `N/A` is `na`.",
    )
    data: str


class Choices(_Options):
    """Any number of answers from a list. Its `data` is their keys, with no repeats."""

    control = "choices"
    value_type = ValueType(
        "Choices",
        "Any of the listed values, as a list, or as a string if there is only one. Spelling is "
        "forgiven as it is for a single choice.",
        is_list=True,
    )
    open_value_type = ValueType(
        "ReferenceList", "A list of ids, or a string if there is only one.", is_list=True
    )
    data: list[str]

    def blank(self) -> list[str]:
        return []

    def read(self) -> None:
        values = [self.parse(value) for value in self.values_of(self.name) if value]
        self.data = list(dict.fromkeys(values))


class YesNo(Choice):
    """A question whose `data` is "yes", "no", or "" if it was not answered."""

    value_type = ValueType(
        "YesNo",
        "`yes` or `no`. The server also reads `y`, `true`, `on` and `1` as yes, and `n`, `false`, "
        "`off` and `0` as no, in capitals or not.",
    )

    def __init__(self, label: str = "", **others: Any) -> None:
        super().__init__(label, {"yes": "Yes", "no": "No"}, style="chips", **others)

    def parse(self, typed: str) -> str:
        if typed.lower() not in _YES | _NO:
            raise ValueError("Answer yes or no")
        return "yes" if typed.lower() in _YES else "no"


class Tick(Input):
    """A tick box. Its `data` is false unless it was ticked."""

    control = "tick"
    value_type = ValueType(
        "Tick",
        "A tick box: `yes` ticks it. So do `y`, `true`, `on` and `1`, in capitals or not. Any "
        "other value leaves it unticked.",
    )
    data: bool

    def blank(self) -> bool:
        return False

    def parse(self, typed: str) -> bool:
        return typed.lower() in _YES

    def as_values(self, data: bool) -> dict[str, str]:
        return {self.name: "yes" if data else ""}

    def describe(self) -> list[WireField]:
        [tick] = super().describe()
        return [replace(tick, choices={"yes": "Yes", "no": "No"})]
