"""What a rule knows about the entry in its hands."""

import uuid
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NoReturn, TypeVar, cast

from peewee import Expression

from fieldapp.core.access.actor import Actor
from fieldapp.core.incidents.models import Incident
from fieldapp.forms.fields import ID
from fieldapp.journal.models import LONGEST_WAIT, Entry, EntryBase, Latest, UnappliedEntry
from fieldapp.journal.outcomes import Premature, Refused, Waiting

_PARTS = uuid.UUID("6f1d3c0e-8a55-4a39-9c0b-2f6a1f0d7b11")
# A difference between clocks as small as this may only be the time that the request took.
_IN_TRANSIT_SECONDS = 5
_A_MOMENT = timedelta(seconds=3)

T = TypeVar("T")


@dataclass
class Context:
    """A rule may set the entry's `subject` and `happened_at`; it is stored afterwards."""

    actor: Actor
    entry: Entry
    resent: bool = False
    # It carries a stamp: this server applied it once, before it was restored from a backup.
    proven: bool = False
    # Entries that were held, to be applied as their own authors' once this one is stored.
    release: list[UnappliedEntry] = field(default_factory=list)
    # Every record that has been its `subject`. With more than one, it is news to everybody.
    subjects: set[str] = field(default_factory=set)
    # As `Envelope.known`.
    known: int | None = None
    # For each card that it is about, which of the check-ins merged into that card it means.
    meant: dict[str, str] = field(default_factory=dict)

    @property
    def incident(self) -> Incident:
        return self.actor.incident

    @property
    def server_time(self) -> datetime:
        """When it was saved, by the server's clock: for putting two phones' entries in order."""
        entry, saved = self.entry, server_time(self.entry)
        # A time in whole seconds would put what was sent at once before what it answers.
        at_once = not entry.made_at.microsecond and entry.received_at - saved < _A_MOMENT
        return min(saved + timedelta(microseconds=999_999), entry.received_at) if at_once else saved

    def knew_of(self, seq: int) -> bool:
        """Whether the author had seen, or had made, the entry at that position in the journal."""
        if seq == self.entry.seq:
            return True
        if self.proven:
            # After a restore, the answer is what it first was.
            other = _entry_at(self.entry, seq)
            unseen = other and other.id in self.entry.basis.get("unseen", ())
            return other is None or not (unseen or other.received_at > self.entry.received_at)
        knew = knew_of(self.entry, self.known, seq, self.server_time)
        if not knew and (other := _entry_at(self.entry, seq)):
            self.entry.basis["unseen"] = sorted({*self.entry.basis.get("unseen", ()), other.id})
        return knew

    def require(self, allowed: object, field: str, message: str) -> None:
        """Refuse unless the author is `allowed`, or was when the entry first arrived."""
        if not (allowed or self.proven):
            raise Premature(field, message)

    def mark_late(self, late: bool) -> None:
        if not self.proven:
            self.entry.late = late

    def recall(self, name: str, fact: T) -> T:
        """Note a fact, fit for JSON, that other phones' entries could change.

        After a restore this gives the fact as it first was, whichever phone has returned first.
        """
        return cast("T", self.entry.basis.setdefault(name, fact))

    def recall_if(self, name: str, facts: list[T]) -> list[T]:
        """As `recall`, for a list that is nearly always empty. An empty one is not stored."""
        if self.proven:
            return cast("list[T]", self.entry.basis.get(name, []))
        return self.recall(name, facts) if facts else []

    def after(self, *matching: Expression) -> None:
        """After a restore, wait for the matching entries that came before it the first time."""
        earlier = [entry.id for entry in Entry.select(Entry.id).where(*matching)]
        if not all(map(_settled, self.recall("after", earlier))):
            raise Waiting("An entry that came before it is not back from its phone yet.")

    def prevails(self, key: str, *, informed: bool = False) -> bool:
        """Whether this is the last word on `key`: by when each was saved, not by arrival.

        An author who is `informed` of the current answer, or gave it, overrules it.
        """
        last, at = Latest.get_or_none(Latest.key == key), self.server_time
        device = self.actor.device_id
        if last and not self.resent and (informed or last.device_id == device):
            at = max(at, last.at + timedelta(microseconds=1))
        at = datetime.fromisoformat(self.recall(key, at.isoformat()))
        if last and at < last.at:
            return False
        Latest(key=key, at=at, device_id=device).save(force_insert=last is None)
        return True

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


def server_time(entry: EntryBase) -> datetime:
    ahead = entry.clock_ahead if abs(entry.clock_ahead) > _IN_TRANSIT_SECONDS else 0
    saved = entry.made_at - timedelta(seconds=ahead)
    plausible = entry.received_at - LONGEST_WAIT < saved < entry.received_at
    return saved if plausible else entry.received_at


def knew_of(entry: EntryBase, known: int | None, seq: int, saved: datetime) -> bool:
    """A sender that does not say what it knew is taken to know all that was in when it saved."""
    if known is not None and seq <= known:
        return True
    other = _entry_at(entry, seq)
    if other is None or (other.device_id and other.device_id == entry.device_id):
        return True
    return known is None and other.received_at <= saved


def _entry_at(beside: EntryBase, seq: int) -> Entry | None:
    found: Entry | None = Entry.get_or_none(Entry.incident == beside.incident_id, Entry.seq == seq)
    return found


def _settled(entry_id: str) -> bool:
    refused = UnappliedEntry.select().where(UnappliedEntry.id == entry_id, ~UnappliedEntry.held)
    return bool(Entry.select().where(Entry.id == entry_id).exists() or refused.exists())
