"""What a rule is given about the entry that it is applying.

Phones send their entries in any order, and send them all again after a restore. The methods of
`Context` let a rule give the same result regardless.
"""

import uuid
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NoReturn, TypeVar, cast

from peewee import Expression

from fieldapp.core.access.actor import Actor
from fieldapp.core.incidents.models import Incident
from fieldapp.forms.fields import ID_PATTERN
from fieldapp.journal.models import LONGEST_WAIT, Entry, EntryBase, Latest, UnappliedEntry
from fieldapp.journal.outcomes import Premature, Refused, Waiting

# The UUID namespace of `Context.part_id`. Stored ids depend on it.
_PART_NAMESPACE = uuid.UUID("6f1d3c0e-8a55-4a39-9c0b-2f6a1f0d7b11")
# A difference between clocks as small as this may only be the time that the request took.
_IN_TRANSIT_SECONDS = 5
_SENT_AT_ONCE = timedelta(seconds=3)

T = TypeVar("T")


@dataclass
class Context:
    """The entry being applied, its author, and the means to replay it faithfully.

    A rule may set the entry's `subject` and `happened_at`, because the entry is stored afterwards.
    """

    actor: Actor
    entry: Entry
    # The sender says that the entry dates from before a restore. Nothing proves that.
    resent: bool = False
    # The entry has a valid stamp: this server applied it before being restored from a backup.
    proven: bool = False
    # Held entries that this entry accepts. Once it is stored, each is applied as its own author's.
    accepted_entries: list[UnappliedEntry] = field(default_factory=list)
    # The ids of the records that the entry is about. If there is any besides the entry's `subject`,
    # the entry is news to everybody.
    subjects: set[str] = field(default_factory=set)
    # The length of the journal as the author's page knew it, if the sender says.
    known: int | None = None
    # For each card that the entry is about, the id of the check-in that its author meant, out of
    # those that are merged into the card.
    meant: dict[str, str] = field(default_factory=dict)

    @property
    def incident(self) -> Incident:
        return self.actor.incident

    @property
    def server_time(self) -> datetime:
        """When the entry was saved, by the server's clock. It orders entries from two phones."""
        entry = self.entry
        saved = server_time(entry)
        # A time in whole seconds has been rounded down, which could put an entry that was sent at
        # once before the entry that it answers. So it counts as the end of that second.
        at_once = not entry.made_at.microsecond and entry.received_at - saved < _SENT_AT_ONCE
        return min(saved + timedelta(microseconds=999_999), entry.received_at) if at_once else saved

    def knew_of(self, seq: int) -> bool:
        """Return whether the author had seen, or had made, the entry at journal position `seq`."""
        if seq == self.entry.seq:
            return True
        if self.proven:
            # Give the same answer as the first time, when unseen entries were noted in `basis`. An
            # entry that first arrived after this one was not seen either.
            other = _entry_at(self.entry, seq)
            unseen = other and other.id in self.entry.basis.get("unseen", ())
            return other is None or not (unseen or other.received_at > self.entry.received_at)
        knew = knew_of(self.entry, self.known, seq, self.server_time)
        if not knew and (other := _entry_at(self.entry, seq)):
            self.entry.basis["unseen"] = sorted({*self.entry.basis.get("unseen", ()), other.id})
        return knew

    def require(self, allowed: object, field: str, message: str) -> None:
        """Raise `Premature` unless `allowed` is true.

        An entry with a stamp always passes, because it was allowed when it first arrived.
        """
        if not (allowed or self.proven):
            raise Premature(field, message)

    def mark_late(self, late: bool) -> None:
        """Set whether the entry is late. An entry with a stamp stays as it was first marked."""
        if not self.proven:
            self.entry.late = late

    def recall(self, name: str, fact: T) -> T:
        """Record a fact that other phones' entries could change, and return it.

        The fact must be JSON. It is stored under `name` in the entry's `basis`, and so in its
        stamp. After a restore, this returns the fact as it first was, whichever phones have resent
        so far.
        """
        return cast("T", self.entry.basis.setdefault(name, fact))

    def recall_if(self, name: str, facts: list[T]) -> list[T]:
        """Do as `recall` does for a list that is nearly always empty, storing no empty list."""
        if self.proven:
            return cast("list[T]", self.entry.basis.get(name, []))
        return self.recall(name, facts) if facts else []

    def after(self, *matching: Expression) -> None:
        """Make the entry wait, after a restore, for the matching entries that first preceded it.

        The ids are recorded under one name, so only a rule's first call counts.
        """
        earlier = [entry.id for entry in Entry.select(Entry.id).where(*matching)]
        if not all(map(_is_decided, self.recall("after", earlier))):
            raise Waiting("An entry that came before it is not back from its phone yet.")

    def prevails(self, key: str, *, informed: bool = False) -> bool:
        """Return whether this entry has the last word on `key`, and if so record that it has.

        The entry that was saved last wins, in whatever order they arrive. But an author who is
        `informed` of the current value, or whose phone set it, overrules it whatever the clocks
        say. That exception does not hold for a resent entry. With a stamp, an entry has the same
        place in the order as it had the first time.
        """
        last = Latest.get_or_none(Latest.key == key)
        at = self.server_time
        device = self.actor.device_id
        if last and not self.resent and (informed or last.device_id == device):
            at = max(at, last.at + timedelta(microseconds=1))
        at = datetime.fromisoformat(self.recall(key, at.isoformat()))
        if last and at < last.at:
            return False
        Latest(key=key, at=at, device_id=device).save(force_insert=last is None)
        return True

    def happened(self, typed: datetime | None) -> datetime:
        """Set and return when the event happened: the typed time, or else the time of saving."""
        self.entry.happened_at = typed or self.entry.made_at
        return self.entry.happened_at

    def part_id(self, label: str) -> str:
        """Return an id for one of several things that the entry creates, the same on any replay."""
        return str(uuid.uuid5(_PART_NAMESPACE, f"{self.entry.id} {label}"))

    def missing(self, field: str, named: str, what: str) -> NoReturn:
        """Raise because the record with the id `named` does not exist.

        A record has the id of the entry that creates it. So this raises `Waiting` if that entry may
        yet arrive, and `Refused` if it has come and made no such record. `what` describes the
        record for the message, like "a resource".
        """
        if ID_PATTERN.fullmatch(named) and not _is_decided(named):
            raise Waiting(f"It is about {what} that has not reached the server yet.")
        raise Refused(field, f"That is not {what} on this incident")

    def seen(self, version: str) -> int:
        """Return the journal position of the version of a record that a signer saw.

        `version` is the id of the last entry that had changed the record, or "none" if no entry
        had. If it is empty, the signature covers the record as it is now.
        """
        if not version:
            return self.entry.seq
        if version == "none":
            return 0
        last = Entry.get_or_none(Entry.id == version, Entry.incident == self.incident.id)
        return last.seq if last else self.missing("version", version, "a version of this record")


def server_time(entry: EntryBase) -> datetime:
    """Return when an entry was saved, corrected for the error of its sender's clock.

    If the result is implausible, return when the entry was received.
    """
    ahead = entry.clock_ahead if abs(entry.clock_ahead) > _IN_TRANSIT_SECONDS else 0
    saved = entry.made_at - timedelta(seconds=ahead)
    plausible = entry.received_at - LONGEST_WAIT < saved < entry.received_at
    return saved if plausible else entry.received_at


def knew_of(entry: EntryBase, known: int | None, seq: int, saved: datetime) -> bool:
    """Return whether the author of `entry` knew of the entry at journal position `seq`.

    Authors know of their own phone's entries, and of the first `known` in the journal. If the
    sender did not give `known`, they are taken to know of all that had arrived by the time `saved`.
    """
    if known is not None and seq <= known:
        return True
    other = _entry_at(entry, seq)
    if other is None or (other.device_id and other.device_id == entry.device_id):
        return True
    return known is None and other.received_at <= saved


def _entry_at(entry: EntryBase, seq: int) -> Entry | None:
    """Return the entry at position `seq` in the journal of the same incident as `entry`."""
    found: Entry | None = Entry.get_or_none(Entry.incident == entry.incident_id, Entry.seq == seq)
    return found


def _is_decided(entry_id: str) -> bool:
    """Return whether the entry has been applied or finally refused. A held one has not."""
    refused = UnappliedEntry.select().where(UnappliedEntry.id == entry_id, ~UnappliedEntry.held)
    return bool(Entry.select().where(Entry.id == entry_id).exists() or refused.exists())
