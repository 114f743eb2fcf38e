"""Fields that are tapped."""

from collections.abc import Mapping
from typing import Any

from fieldapp.forms.fields import Input

_YES = {"yes", "y", "true", "on", "1"}
_NO = {"no", "n", "false", "off", "0"}


class _Options(Input):
    """With no `options` of its own, the form's `prepare` offers some and the rule checks them."""

    def __init__(
        self,
        label: str = "",
        options: Mapping[str, str] | None = None,
        *,
        style: str = "",
        **others: Any,
    ) -> None:
        super().__init__(label, **others)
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


class Choice(_Options):
    """One answer. `style` is "chips", "scale", "select", or by default a list."""

    control = "choice"
    data: str


class Choices(_Options):
    control = "choices"
    data: list[str]

    def blank(self) -> list[str]:
        return []

    def read(self) -> None:
        values = [self.parse(value) for value in self.values_of(self.name) if value]
        self.data = list(dict.fromkeys(values))


class YesNo(Choice):
    """Yes, no, or not said."""

    def __init__(self, label: str = "", **others: Any) -> None:
        super().__init__(label, {"yes": "Yes", "no": "No"}, style="chips", **others)

    def parse(self, typed: str) -> str:
        if typed.lower() not in _YES | _NO:
            raise ValueError("Answer yes or no")
        return "yes" if typed.lower() in _YES else "no"


class Tick(Input):
    control = "tick"
    data: bool

    def blank(self) -> bool:
        return False

    def parse(self, typed: str) -> bool:
        return typed.lower() in _YES

    def as_values(self, data: bool) -> dict[str, str]:
        return {self.name: "yes" if data else ""}
