"""What a rule raises when it cannot apply an entry, and what the sender is told."""

from dataclasses import dataclass, field
from typing import Literal

from fieldapp.journal.models import Entry

Errors = dict[str, list[str]]


class Refused(Exception):
    """Final. The message says how to fix it."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.errors: Errors = {field: [message]}

    @classmethod
    def for_all(cls, errors: Errors) -> "Refused":
        refusal = cls("", "; ".join(errors))
        refusal.errors = errors
        return refusal


class Premature(Refused):
    """A grant or an earlier step is missing. After a restore it may be on its way back."""


class Waiting(Exception):
    """The entry names another that has not arrived."""


@dataclass(frozen=True)
class Receipt:
    id: str | None
    status: Literal["applied", "waiting", "refused"]
    errors: Errors = field(default_factory=dict)
    reason: str = ""
    entry: Entry | None = None

    def as_json(self) -> dict[str, object]:
        extras = {"errors": self.errors, "reason": self.reason}
        return {"id": self.id, "status": self.status} | {k: v for k, v in extras.items() if v}
