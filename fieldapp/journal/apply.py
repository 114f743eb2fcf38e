"""Applies entries. Every entry comes through here, from a sync, a plain form or a command.

Each entry ends in one of four ways. It is applied, and appended to the journal. It is refused, and
stored for staff to see. It is held, and stored for the Planning chief or commander to decide on. Or
it is not stored, and its sender tries again later. The last two both get a "waiting" receipt.
"""

import logging
import time
from collections.abc import Sequence
from datetime import datetime
from functools import partial
from typing import Any

from fieldapp.core import clock, db
from fieldapp.core.access import devices
from fieldapp.core.access.actor import Actor, confirmed
from fieldapp.core.incidents import board_cache
from fieldapp.forms import Values
from fieldapp.journal import chain, hold_reasons, lost_rights, news, redaction, stamps
from fieldapp.journal.context import Context
from fieldapp.journal.envelope import Envelope
from fieldapp.journal.kinds import KINDS
from fieldapp.journal.models import Entry, EntryBase, UnappliedEntry
from fieldapp.journal.news import News
from fieldapp.journal.outcomes import Premature, Receipt, Refused, Waiting
from fieldapp.journal.stamps import Stamp

# How many entries the server stores from a device whose check-in is not confirmed.
ALLOWANCE = 1000
# How many more it stores of the kinds by which someone gets confirmed. See `Kind.admits`.
_EXTRA_FOR_ADMISSION = 20
# In a batch with more entries than this, all the ids are looked up in one query.
_BULK_LOOKUP_OVER = 3
UNCONFIRMED = f"Past {ALLOWANCE:,} entries, the rest wait until a recorder confirms your check-in."
# How long one entry may hold the write lock. A phone waits 10 seconds for its answer.
TIME_LIMIT_SECONDS = 5.0
FAILED = "The server failed on this entry. It will be tried again."
_OUT_OF_TIME = "Earlier entries took too long. It will be tried again."
FIXED = "Its author corrected it and sent it again."

log = logging.getLogger(__name__)
# The ids of entries that ran past the time limit. Stopping one can roll back the whole transaction,
# including the row that says it is held, so the ids are also noted in memory.
_too_slow: set[str] = set()
_applied_from = db.prepared(lambda device: Entry.select().where(Entry.device_id == device))
_unapplied_from = db.prepared(
    lambda device: UnappliedEntry.select().where(UnappliedEntry.device_id == device)
)


def apply(
    actor: Actor,
    envelopes: Sequence[Envelope],
    *,
    clock_ahead: int = 0,
    received_at: datetime | None = None,
) -> list[Receipt]:
    """Apply entries in order, in one commit, and return a receipt for each.

    An entry that fails never holds up the next. `clock_ahead` is the number of seconds by which the
    sender's clock is ahead of the server's.
    """
    with db.writing(actor.incident.id):
        return apply_locked(actor.reloaded(), envelopes, clock_ahead, received_at)


def apply_locked(
    actor: Actor, envelopes: Sequence[Envelope], clock_ahead: int, at: datetime | None = None
) -> list[Receipt]:
    """Do the work of `apply`, for a caller that has opened the write and loaded `actor` in it."""
    batch = _Batch(actor, clock_ahead, at or clock.now())
    if len(envelopes) > _BULK_LOOKUP_OVER:
        batch.new_ids = _find_new_ids([envelope.id for envelope in envelopes])
    return [batch.receive(envelope) for envelope in envelopes]


def submit(actor: Actor, kind: str, fields: Values, at: datetime | None = None) -> str:
    """Apply an entry that the server makes on behalf of `actor`, and return its id.

    Raise `Refused` if it is not applied, whatever the reason.
    """
    envelope = Envelope(kind, fields, at or clock.now())
    [receipt] = apply(actor, [envelope], received_at=at)
    if receipt.status != "applied":
        raise Refused.for_all(receipt.errors or {"entry": [receipt.reason]})
    return envelope.id


class _Held(Exception):
    """The entry must be held for the Planning chief. The argument is in `hold_reasons`."""


class _Batch:
    """Applies one sender's entries, one after another, inside an open write."""

    def __init__(self, actor: Actor, clock_ahead: int, received_at: datetime) -> None:
        self.actor = actor
        self.clock_ahead = clock_ahead
        self.received_at = received_at
        # Ids that one query found to be new. An entry that is not `routine` may apply other
        # entries, so this is cleared after one.
        self.new_ids: set[str] = set()
        # How many entries are stored from this device. Earlier batches count only if it is
        # unconfirmed, since only then is there a limit.
        self.stored_count = 0 if confirmed(actor) else _count_stored_from(actor.device_id)
        # The time spent on slow entries. Once it exceeds `TIME_LIMIT_SECONDS`, the rest of the
        # batch waits for the phone's next try.
        self.slow_seconds = 0.0
        # Whether the Planning chief has accepted this batch's held entry, so that the rights which
        # its author has lost still count.
        self.accepted = False

    def receive(self, envelope: Envelope) -> Receipt:
        """Handle an entry as it arrives, and note what it means for redacting."""
        receipt = self._decide(envelope)
        if envelope.fixes:
            refused = (UnappliedEntry.author == self.actor.member.id) & ~UnappliedEntry.held
            fixed = UnappliedEntry.update(fixed_by=envelope.id)
            fixed.where(UnappliedEntry.id == envelope.fixes, refused).execute()
        if self.actor.incident.has_redactions:
            redaction.note_arrival(self.actor.incident, envelope)
            if receipt.entry:
                # The stamp is made from this object, which is never saved again, and has to fit the
                # sender's own copy of the entry.
                receipt.entry.fields = envelope.fields
        return receipt

    def _decide(self, envelope: Envelope) -> Receipt:
        """Answer a repeat, hold the entry, put it off, or attempt it."""
        if stamp := stamps.read(envelope, self.actor.device_id):
            # After a restore, a carrier's copy without a stamp may have arrived first and been
            # held. The stamp shows that the entry was applied before, so that hold is dropped.
            same_sender = UnappliedEntry.device_id == self.actor.device_id
            held_without_stamp = UnappliedEntry.held & (
                UnappliedEntry.held_for != hold_reasons.TOO_SLOW
            )
            UnappliedEntry.delete().where(
                UnappliedEntry.id == envelope.id, held_without_stamp, same_sender
            ).execute()
        if receipt := self._receipt_if_repeat(envelope):
            return receipt
        if self.slow_seconds > TIME_LIMIT_SECONDS:
            return Receipt(envelope.id, "waiting", reason=_OUT_OF_TIME)
        if envelope.id in _too_slow:
            return self._hold(envelope, hold_reasons.TOO_SLOW)
        if stamp:
            return self.attempt(envelope, stamp)
        if self._is_over_allowance(envelope):
            return Receipt(envelope.id, "waiting", reason=UNCONFIRMED)
        if self.actor.revoked and not envelope.faults:
            return self._hold(envelope, hold_reasons.CUT_OFF)
        return self.attempt(envelope)

    def attempt(self, envelope: Envelope, stamp: Stamp | None = None) -> Receipt:
        """Try to apply an entry, and store it as unapplied if it is refused or held."""
        try:
            receipt = self._run_for_receipt(envelope, stamp)
        except _Held as held:
            receipt = self._hold(envelope, held.args[0])
        self.stored_count += receipt.status != "waiting"
        if receipt.status == "refused":
            UnappliedEntry.create(**self._columns(envelope), errors=receipt.errors)
        if receipt.status != "applied" or not KINDS[envelope.kind].routine:
            self.actor = self.actor.reloaded()
            self.new_ids.clear()
        return receipt

    def _hold(self, envelope: Envelope, reason: str) -> Receipt:
        UnappliedEntry.create(
            **self._columns(envelope), held=True, held_for=reason, known=_known_seq(envelope)
        )
        self.stored_count += 1
        return _held_receipt(envelope, reason)

    def _run_for_receipt(self, envelope: Envelope, stamp: Stamp | None) -> Receipt:
        """Run an entry, and turn its result or its exception into a receipt."""
        try:
            self._apply_carried(envelope, stamp)
            entry = self._run_or_hold(envelope, stamp)
        except Waiting as waiting:
            return Receipt(envelope.id, "waiting", reason=str(waiting))
        except Refused as refusal:
            if envelope.resent and isinstance(refusal, Premature):
                if stamp is None:
                    # Without a stamp, nothing shows that what the entry needs ever existed. Holding
                    # it lets the Planning chief end its wait.
                    self._hold(envelope, hold_reasons.RESTORED)
                return Receipt(envelope.id, "waiting", reason=str(refusal))
            return Receipt(envelope.id, "refused", refusal.errors)
        except (_Held, *db.UNAVAILABLE):
            # A full disk can roll back the whole transaction, so nothing in it gets a receipt.
            raise
        except db.TimeLimitExceeded:
            log.error("Entry %s of kind %r took too long", envelope.id, envelope.kind)
            raise _Held(hold_reasons.TOO_SLOW) from None
        except Exception:
            log.exception("Failed on entry %s of kind %r", envelope.id, envelope.kind)
            return Receipt(envelope.id, "waiting", reason=FAILED)
        return Receipt(envelope.id, "applied", entry=entry)

    def _run_or_hold(self, envelope: Envelope, stamp: Stamp | None) -> Entry:
        """Run an entry in a savepoint. If it is `Premature`, try again with the rights since lost.

        An entry that passes only on the second try was allowed when its author saved it, so it is
        held for the Planning chief and not refused.
        """
        try:
            with db.writing():
                return self._run_with_time_limit(self.actor, envelope, stamp)
        except Premature:
            lost = frozenset[str]() if stamp else self._lost_rights(envelope)
            if not lost:
                raise
        with db.writing():
            entry = self._run_with_time_limit(
                self.actor.reloaded().with_former_rights(lost), envelope, None
            )
            if not self.accepted:
                # Raising rolls back the savepoint, and so undoes the trial.
                raise _Held(hold_reasons.RIGHT_LOST)
        return entry

    def _lost_rights(self, envelope: Envelope) -> frozenset[str]:
        """Return the rights that the author has lost without knowing it when they saved."""
        return lost_rights.lost_unknowingly(
            self.actor, Entry(**self._columns(envelope)), _known_seq(envelope)
        )

    def _run_with_time_limit(self, actor: Actor, envelope: Envelope, stamp: Stamp | None) -> Entry:
        """Run an entry under the time limit, then apply any held entries that it accepted."""
        run = partial(self._run, actor, envelope, stamp)
        began = time.monotonic()
        try:
            context = db.run_with_time_limit(
                TIME_LIMIT_SECONDS, run, partial(_too_slow.add, envelope.id)
            )
        finally:
            if (elapsed := time.monotonic() - began) > TIME_LIMIT_SECONDS / 5:
                self.slow_seconds += elapsed
        for held in context.accepted_entries:
            _apply_held(held)
        return context.entry

    def _apply_carried(self, envelope: Envelope, stamp: Stamp | None) -> None:
        """Call the kind's `first`, which applies the entries that this entry carries.

        This happens outside the entry's savepoint, so they stay applied even if it has to wait.
        """
        kind = KINDS.get(envelope.kind)
        if kind is None or kind.first is None or envelope.faults:
            return
        if (
            stamp
            or kind.write(self.actor)
            or kind.write(self.actor.with_former_rights(self._lost_rights(envelope)))
        ):
            form = kind.form(envelope.fields, self.actor.incident.zone, envelope.made_at)
            if form.validate():
                kind.first(self.actor, form, stamp)
                self.actor = self.actor.reloaded()

    def _run(self, actor: Actor, envelope: Envelope, stamp: Stamp | None) -> Context:
        """Check the entry, run its kind's rule, and append it to the journal."""
        if envelope.faults:
            raise Refused.for_all(envelope.faults)
        kind = KINDS.get(envelope.kind)
        if kind is None:
            raise Refused("kind", "This server does not know that kind of entry")
        if not (stamp or kind.write(actor)):
            raise Premature("kind", "Your positions on this incident do not allow this")
        incident = actor.incident
        form = kind.form(redaction.sift(incident, envelope), incident.zone, envelope.made_at)
        if not form.validate():
            raise Refused.for_all(form.problems())
        context = self._build_context(actor, envelope, stamp)
        entry = context.entry
        # A stamped entry may have given its author a name (see `_actor_from_stamp`), so it renews
        # the board's version even if it is paperwork.
        if kind.paperwork and not stamp:
            kind.rule(context, form)
        else:
            with board_cache.changing_board(incident):
                kind.rule(context, form)
        news.record_reach(
            incident, entry, kind.news if context.subjects <= {entry.subject} else News.ALL
        )
        chain.append(incident, entry)
        if envelope.fixes:
            fixed = UnappliedEntry.update(reviewed_by=entry.author_id, review_note=FIXED)
            same_sender = (UnappliedEntry.author == entry.author_id) & ~UnappliedEntry.held
            fixed.where(UnappliedEntry.id == envelope.fixes, same_sender).execute()
        return context

    def _build_context(self, actor: Actor, envelope: Envelope, stamp: Stamp | None) -> Context:
        """Build the unsaved `Entry` and its context. A stamp overrides what is true now."""
        incident = actor.incident
        entry = Entry(
            **self._columns(envelope),
            seq=incident.journal_length + 1,
            happened_at=envelope.made_at,
            late=incident.closed_at is not None,
            basis={"name": actor.member.name, "positions": sorted(actor.positions)},
        )
        if actor.carried_by:
            entry.basis["carried_by"] = ", then ".join(actor.carried_by)
        if stamp:
            for name, value in vars(stamp).items():
                setattr(entry, name, value)
            actor = _actor_from_stamp(actor, stamp)
        return Context(actor, entry, envelope.resent, stamp is not None, known=_known_seq(envelope))

    def _is_over_allowance(self, envelope: Envelope) -> bool:
        can_admit = envelope.kind in KINDS and KINDS[envelope.kind].admits
        limit = ALLOWANCE + (_EXTRA_FOR_ADMISSION if can_admit else 0)
        return self.stored_count >= limit and not confirmed(self.actor)

    def _receipt_if_repeat(self, envelope: Envelope) -> Receipt | None:
        """Return the receipt for an entry whose id the server already has, or None if it is new."""
        if envelope.id in self.new_ids:
            self.new_ids.remove(envelope.id)
            return None
        existing = Entry.with_key(envelope.id) or UnappliedEntry.with_key(envelope.id)
        if (
            isinstance(existing, UnappliedEntry)
            and existing.held
            and existing.held_for == hold_reasons.RESTORED
        ):
            # An entry held for this reason is tried afresh each time. It had no stamp, so it must
            # also not keep out another entry that had this id before the restore.
            existing.delete_instance()
            existing = None
        if existing is None:
            return None
        same_device = existing.device_id and existing.device_id == self.actor.device_id
        same_author = same_device or self.actor.is_(existing.author_id)
        if not same_author or not self._has_same_content(existing, envelope):
            return Receipt(envelope.id, "refused", {"id": ["A different entry has this id"]})
        if isinstance(existing, Entry):
            return Receipt(envelope.id, "applied", entry=existing)
        if existing.held:
            return _held_receipt(envelope, existing.held_for)
        return Receipt(envelope.id, "refused", existing.errors)

    def _has_same_content(self, stored: EntryBase, envelope: Envelope) -> bool:
        """Return whether two entries say the same, apart from any words that are redacted."""
        sift = partial(redaction.sift, self.actor.incident)
        return stored.kind == envelope.kind and (
            sift(stored) == sift(envelope)
            or redaction.is_redacted_copy(stored.kind, stored.fields, envelope.fields)
        )

    def _columns(self, envelope: Envelope) -> dict[str, Any]:
        return {
            "id": envelope.id,
            "incident": self.actor.incident.id,
            "author": self.actor.member.id,
            "device_id": self.actor.device_id,
            "kind": envelope.kind,
            "fields": redaction.sift(self.actor.incident, envelope),
            "made_at": envelope.made_at,
            "received_at": self.received_at,
            "clock_ahead": self.clock_ahead,
        }


def _find_new_ids(ids: list[str]) -> set[str]:
    """Return those of `ids` that are neither in the journal nor among the unapplied entries."""
    among = f"WHERE id IN ({', '.join([db.database.param] * len(ids))})"
    query = f"SELECT id FROM entry {among} UNION ALL SELECT id FROM set_aside {among}"  # noqa: S608 - only marks are added
    stored = db.database.execute_sql(query, ids * 2).fetchall()
    return set(ids) - {entry_id for (entry_id,) in stored}


def _count_stored_from(device_id: str) -> int:
    return _applied_from.count(device_id) + _unapplied_from.count(device_id)


def _actor_from_stamp(actor: Actor, stamp: Stamp) -> Actor:
    """Return the author with the positions that they had when the entry was first applied.

    If the restored database has no name for the author, it takes the one in the stamp.
    """
    member = devices.get_or_create_member(actor.incident, stamp.author_id)
    if stamp.basis["name"] and not member.name:
        member.name = stamp.basis["name"]
        member.save()
    return Actor(actor.incident, member, actor.device_id, frozenset(stamp.basis["positions"]))


def _known_seq(envelope: Envelope) -> int | None:
    """Return `envelope.known`, or None for a resent entry: a restore renumbers the journal."""
    return None if envelope.resent else envelope.known


def _held_receipt(envelope: Envelope, reason: str) -> Receipt:
    return Receipt(envelope.id, "waiting", reason=hold_reasons.REASONS[reason].for_author)


def _apply_held(held: UnappliedEntry) -> None:
    """Apply a held entry that has been accepted, or refuse the acceptance if it must wait."""
    held.delete_instance()
    author = Actor.for_member(held.author, held.device_id).reloaded()
    batch = _Batch(author, held.clock_ahead, held.received_at)
    batch.accepted = True
    envelope = Envelope(held.kind, held.fields, held.made_at, held.id, known=held.known)
    receipt = batch.attempt(envelope)
    if receipt == _held_receipt(envelope, hold_reasons.TOO_SLOW):
        raise Refused("entry", "The server took too long over it again. Refuse it, or try later")
    if receipt.status == "waiting":
        raise Refused("entry", f"{receipt.reason} Accept that phone's earlier entries first")
