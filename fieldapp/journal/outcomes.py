"""What a rule raises when it cannot apply an entry, and what the sender is told."""

from dataclasses import dataclass, field
from typing import Literal

from fieldapp.journal.models import Entry

Errors = dict[str, list[str]]


class Refused(Exception):
    """The entry is wrong, and the refusal is final. The message says how to fix it."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.errors: Errors = {field: [message]}

    @classmethod
    def for_all(cls, errors: Errors) -> "Refused":
        """Return a refusal with the errors of several fields."""
        refusal = cls("", "; ".join(errors))
        refusal.errors = errors
        return refusal


class Premature(Refused):
    """The entry lacks a right or an earlier step.

    It is normally refused. But a resent entry waits, since after a restore what it lacks may be on
    its way back. And an entry whose author lost the right without knowing is held.
    """


class Waiting(Exception):
    """The entry depends on another that has not arrived. Its sender will try again."""


@dataclass(frozen=True)
class Receipt:
    """The server's answer for one entry. `entry` is the journal's row, if it was applied."""

    id: str | None
    status: Literal["applied", "waiting", "refused"]
    errors: Errors = field(default_factory=dict)
    reason: str = ""
    entry: Entry | None = None

    def as_json(self) -> dict[str, object]:
        extras = {"errors": self.errors, "reason": self.reason}
        return {"id": self.id, "status": self.status} | {k: v for k, v in extras.items() if v}
