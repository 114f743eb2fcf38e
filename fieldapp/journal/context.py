"""What a rule knows about the entry in its hands."""

import uuid
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NoReturn

from fieldapp.access.actor import Actor
from fieldapp.forms.fields import ID
from fieldapp.incidents.models import Incident
from fieldapp.journal.models import Entry, SetAside
from fieldapp.journal.outcomes import Refused, Waiting

_PARTS = uuid.UUID("6f1d3c0e-8a55-4a39-9c0b-2f6a1f0d7b11")


@dataclass
class Context:
    """A rule may set the entry's `subject`, `happened_at` and `late`; it is stored afterwards."""

    actor: Actor
    entry: Entry
    resent: bool = False
    # Entries that were held, to be applied as their own authors' once this one is stored.
    release: list[SetAside] = field(default_factory=list)

    @property
    def incident(self) -> Incident:
        return self.actor.incident

    @property
    def server_time(self) -> datetime:
        """When it was saved, by the server's clock: for putting two phones' entries in order."""
        ahead = self.entry.clock_ahead if self.entry.clock_flagged else 0
        return min(self.entry.made_at - timedelta(seconds=ahead), self.entry.received_at)

    def happened(self, typed: datetime | None) -> datetime:
        self.entry.happened_at = typed or self.entry.made_at
        return self.entry.happened_at

    def part_id(self, label: str) -> str:
        """The id of one of several things that this entry creates, the same on every replay."""
        return str(uuid.uuid5(_PARTS, f"{self.entry.id} {label}"))

    def missing(self, field: str, named: str, what: str) -> NoReturn:
        """Wait for the entry that creates `named`, unless it has come and made no such thing."""
        if ID.fullmatch(named) and not _settled(named):
            raise Waiting(f"It is about {what} that has not reached the server yet.")
        raise Refused(field, f"That is not {what} on this incident")

    def seen(self, version: str) -> int:
        """The journal position of the version a signer saw: its last entry's id, or "none"."""
        if not version:
            return self.entry.seq
        if version == "none":
            return 0
        last = Entry.get_or_none(Entry.id == version, Entry.incident == self.incident.id)
        return last.seq if last else self.missing("version", version, "a version of this record")


def _settled(entry_id: str) -> bool:
    refused = SetAside.select().where(SetAside.id == entry_id, ~SetAside.held)
    return bool(Entry.select().where(Entry.id == entry_id).exists() or refused.exists())
