"""Every entry goes through `apply`, whether it came by sync, a plain form or a command."""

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
from fieldapp.journal import chain, hold_reasons, lost_rights, news, stamps
from fieldapp.journal.context import Context
from fieldapp.journal.envelope import Envelope
from fieldapp.journal.kinds import KINDS
from fieldapp.journal.models import Entry, UnappliedEntry
from fieldapp.journal.news import News
from fieldapp.journal.outcomes import Premature, Receipt, Refused, Waiting
from fieldapp.journal.stamps import Stamp

# How many entries the server keeps from someone who has only scanned a poster.
ALLOWANCE = 1000
_MORE_TO_GET_IN = 20
_A_FEW = 3
UNCONFIRMED = f"Past {ALLOWANCE:,} entries, the rest wait until a recorder confirms your check-in."
# How long one entry may hold the write lock. A phone waits 10 seconds for its answer.
BUDGET_SECONDS = 5.0
HELD = hold_reasons.REASONS[hold_reasons.CUT_OFF].for_the_phone
FAILED = "The server failed on this entry. It will be tried again."
_BEHIND = "Earlier entries took too long. It will be tried again."
FIXED = "Its author corrected it and sent it again."

log = logging.getLogger(__name__)
# The ids of entries that ran past the budget. Stopping one can undo the whole transaction, and
# with it the record that it was set aside, so this process also remembers them.
_too_slow: set[str] = set()
_applied_from = db.prepared(lambda device: Entry.select().where(Entry.device_id == device))
_set_aside_from = db.prepared(
    lambda device: UnappliedEntry.select().where(UnappliedEntry.device_id == device)
)


def apply(
    actor: Actor,
    envelopes: Sequence[Envelope],
    *,
    clock_ahead: int = 0,
    received_at: datetime | None = None,
) -> list[Receipt]:
    """Apply entries in order, in one commit. One that fails never holds up the next."""
    with db.writing(actor.incident.id):
        return apply_locked(actor.reloaded(), envelopes, clock_ahead, received_at)


def apply_locked(
    actor: Actor, envelopes: Sequence[Envelope], clock_ahead: int, at: datetime | None = None
) -> list[Receipt]:
    """The rest of `apply`, for a caller that opened the write, and loaded `actor` inside it."""
    batch = _Batch(actor, clock_ahead, at or clock.now())
    if len(envelopes) > _A_FEW:
        batch.new_ids = _unheard_of([envelope.id for envelope in envelopes])
    return [batch.take(envelope) for envelope in envelopes]


def submit(actor: Actor, kind: str, fields: Values, at: datetime | None = None) -> str:
    """Apply one entry that the server itself makes for `actor`, and give its id."""
    envelope = Envelope(kind, fields, at or clock.now())
    [receipt] = apply(actor, [envelope], received_at=at)
    if receipt.status != "applied":
        raise Refused.for_all(receipt.errors or {"entry": [receipt.reason]})
    return envelope.id


class _Held(Exception):
    """The entry is to wait for the Planning chief. Its argument is a key of `holding.REASONS`."""


class _Batch:
    def __init__(self, actor: Actor, clock_ahead: int, received_at: datetime) -> None:
        self.actor = actor
        self.clock_ahead = clock_ahead
        self.received_at = received_at
        # Ids that were looked up together, and found new. Only a routine entry leaves that true.
        self.new_ids: set[str] = set()
        # How much the server keeps from this device. Only counted for those with an allowance.
        self.kept = 0 if confirmed(actor) else _kept_from(actor.device_id)
        # The time spent on slow entries. Past one budget, the rest wait for the phone's next try.
        self.slow_seconds = 0.0
        # The Planning chief has accepted its entry, so a right that has lapsed still counts.
        self.accepted = False

    def take(self, envelope: Envelope) -> Receipt:
        if stamp := stamps.read(envelope, self.actor.device_id):
            # After a restore, a carrier's copy with no stamp may have come first, and been held.
            mine = UnappliedEntry.device_id == self.actor.device_id
            early = UnappliedEntry.held & (UnappliedEntry.held_for != hold_reasons.TOO_SLOW)
            UnappliedEntry.delete().where(UnappliedEntry.id == envelope.id, early, mine).execute()
        if receipt := self._repeat(envelope):
            return receipt
        if self.slow_seconds > BUDGET_SECONDS:
            return Receipt(envelope.id, "waiting", reason=_BEHIND)
        if envelope.id in _too_slow:
            return self._hold(envelope, hold_reasons.TOO_SLOW)
        if stamp:
            return self.attempt(envelope, stamp)
        if self._over_allowance(envelope):
            return Receipt(envelope.id, "waiting", reason=UNCONFIRMED)
        if self.actor.revoked and not envelope.faults:
            return self._hold(envelope, hold_reasons.CUT_OFF)
        return self.attempt(envelope)

    def attempt(self, envelope: Envelope, stamp: Stamp | None = None) -> Receipt:
        try:
            receipt = self._outcome(envelope, stamp)
        except _Held as held:
            receipt = self._hold(envelope, held.args[0])
        self.kept += receipt.status != "waiting"
        if receipt.status == "refused":
            UnappliedEntry.create(**self._columns(envelope), errors=receipt.errors)
        if receipt.status != "applied" or not KINDS[envelope.kind].routine:
            self.actor = self.actor.reloaded()
            self.new_ids.clear()
        return receipt

    def _hold(self, envelope: Envelope, why: str) -> Receipt:
        UnappliedEntry.create(
            **self._columns(envelope), held=True, held_for=why, known=_known(envelope)
        )
        self.kept += 1
        return _held_receipt(envelope, why)

    def _outcome(self, envelope: Envelope, stamp: Stamp | None) -> Receipt:
        try:
            self._unload(envelope, stamp)
            entry = self._run_or_hold(envelope, stamp)
        except Waiting as waiting:
            return Receipt(envelope.id, "waiting", reason=str(waiting))
        except Refused as refusal:
            if envelope.resent and isinstance(refusal, Premature):
                if stamp is None:
                    # What it needs may never have been there, so the chief can end its wait.
                    self._hold(envelope, hold_reasons.RESTORED)
                return Receipt(envelope.id, "waiting", reason=str(refusal))
            return Receipt(envelope.id, "refused", refusal.errors)
        except (_Held, *db.UNAVAILABLE):
            # A full disk can roll back the whole transaction, so nothing in it gets a receipt.
            raise
        except db.Overran:
            log.error("Entry %s of kind %r took too long", envelope.id, envelope.kind)
            raise _Held(hold_reasons.TOO_SLOW) from None
        except Exception:
            log.exception("Failed on entry %s of kind %r", envelope.id, envelope.kind)
            return Receipt(envelope.id, "waiting", reason=FAILED)
        return Receipt(envelope.id, "applied", entry=entry)

    def _run_or_hold(self, envelope: Envelope, stamp: Stamp | None) -> Entry:
        """An entry that is not allowed now is tried as its author was when they saved it."""
        try:
            with db.writing():
                return self._in_time(self.actor, envelope, stamp)
        except Premature:
            lost = frozenset[str]() if stamp else self._lost(envelope)
            if not lost:
                raise
        with db.writing():
            entry = self._in_time(self.actor.reloaded().with_back(lost), envelope, None)
            if not self.accepted:
                # Raising undoes the trial.
                raise _Held(hold_reasons.LAPSED)
        return entry

    def _lost(self, envelope: Envelope) -> frozenset[str]:
        return lost_rights.unknown_to(
            self.actor, Entry(**self._columns(envelope)), _known(envelope)
        )

    def _in_time(self, actor: Actor, envelope: Envelope, stamp: Stamp | None) -> Entry:
        run, began = partial(self._run, actor, envelope, stamp), time.monotonic()
        try:
            context = db.within(BUDGET_SECONDS, run, partial(_too_slow.add, envelope.id))
        finally:
            if (taken := time.monotonic() - began) > BUDGET_SECONDS / 5:
                self.slow_seconds += taken
        for held in context.release:
            _apply_held(held)
        return context.entry

    def _unload(self, envelope: Envelope, stamp: Stamp | None) -> None:
        kind = KINDS.get(envelope.kind)
        if kind is None or kind.first is None or envelope.faults:
            return
        if (
            stamp
            or kind.write(self.actor)
            or kind.write(self.actor.with_back(self._lost(envelope)))
        ):
            form = kind.form(envelope.fields, self.actor.incident.zone, envelope.made_at)
            if form.validate():
                kind.first(self.actor, form, stamp)
                self.actor = self.actor.reloaded()

    def _run(self, actor: Actor, envelope: Envelope, stamp: Stamp | None) -> Context:
        if envelope.faults:
            raise Refused.for_all(envelope.faults)
        kind = KINDS.get(envelope.kind)
        if kind is None:
            raise Refused("kind", "This server does not know that kind of entry")
        if not (stamp or kind.write(actor)):
            raise Premature("kind", "Your positions on this incident do not allow this")
        incident = actor.incident
        form = kind.form(envelope.fields, incident.zone, envelope.made_at)
        if not form.validate():
            raise Refused.for_all(form.problems())
        context = self._context(actor, envelope, stamp)
        entry = context.entry
        # Coming back after a restore, any entry may also give its author their name.
        if kind.paperwork and not stamp:
            kind.rule(context, form)
        else:
            with board_cache.changing_board(incident):
                kind.rule(context, form)
        news.note(incident, entry, kind.news if context.subjects <= {entry.subject} else News.ALL)
        chain.append(incident, entry)
        if envelope.fixes:
            fixed = UnappliedEntry.update(reviewed_by=entry.author_id, review_note=FIXED)
            mine = (UnappliedEntry.author == entry.author_id) & ~UnappliedEntry.held
            fixed.where(UnappliedEntry.id == envelope.fixes, mine).execute()
        return context

    def _context(self, actor: Actor, envelope: Envelope, stamp: Stamp | None) -> Context:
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
            actor = _as_they_were(actor, stamp)
        return Context(actor, entry, envelope.resent, stamp is not None, known=_known(envelope))

    def _over_allowance(self, envelope: Envelope) -> bool:
        ways_in = envelope.kind in KINDS and KINDS[envelope.kind].admits
        limit = ALLOWANCE + (_MORE_TO_GET_IN if ways_in else 0)
        return self.kept >= limit and not confirmed(self.actor)

    def _repeat(self, envelope: Envelope) -> Receipt | None:
        if envelope.id in self.new_ids:
            self.new_ids.remove(envelope.id)
            return None
        known = Entry.with_key(envelope.id) or UnappliedEntry.with_key(envelope.id)
        if (
            isinstance(known, UnappliedEntry)
            and known.held
            and known.held_for == hold_reasons.RESTORED
        ):
            # It had no stamp, so it must not keep out the entry that first had its id.
            known.delete_instance()
            known = None
        if known is None:
            return None
        same_device = known.device_id and known.device_id == self.actor.device_id
        same_author = same_device or self.actor.is_(known.author_id)
        if not same_author or (known.kind, known.fields) != (envelope.kind, envelope.fields):
            return Receipt(envelope.id, "refused", {"id": ["A different entry has this id"]})
        if isinstance(known, Entry):
            return Receipt(envelope.id, "applied", entry=known)
        if known.held:
            return _held_receipt(envelope, known.held_for)
        return Receipt(envelope.id, "refused", known.errors)

    def _columns(self, envelope: Envelope) -> dict[str, Any]:
        return {
            "id": envelope.id,
            "incident": self.actor.incident.id,
            "author": self.actor.member.id,
            "device_id": self.actor.device_id,
            "kind": envelope.kind,
            "fields": envelope.fields,
            "made_at": envelope.made_at,
            "received_at": self.received_at,
            "clock_ahead": self.clock_ahead,
        }


def _unheard_of(ids: list[str]) -> set[str]:
    among = f"WHERE id IN ({', '.join([db.database.param] * len(ids))})"
    query = f"SELECT id FROM entry {among} UNION ALL SELECT id FROM set_aside {among}"  # noqa: S608 - only marks are added
    return set(ids) - {known for (known,) in db.database.execute_sql(query, ids * 2).fetchall()}


def _kept_from(device_id: str) -> int:
    return _applied_from.count(device_id) + _set_aside_from.count(device_id)


def _as_they_were(actor: Actor, stamp: Stamp) -> Actor:
    member = devices.member_for(actor.incident, stamp.author_id)
    if stamp.basis["name"] and not member.name:
        member.name = stamp.basis["name"]
        member.save()
    return Actor(actor.incident, member, actor.device_id, frozenset(stamp.basis["positions"]))


def _known(envelope: Envelope) -> int | None:
    """A restore renumbers the journal, so what a page knew before it says nothing."""
    return None if envelope.resent else envelope.known


def _held_receipt(envelope: Envelope, why: str) -> Receipt:
    return Receipt(envelope.id, "waiting", reason=hold_reasons.REASONS[why].for_the_phone)


def _apply_held(held: UnappliedEntry) -> None:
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
