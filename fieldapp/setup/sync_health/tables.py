"""Sync health, as spreadsheets."""

from fieldapp.core.access.actor import Actor
from fieldapp.core.access.models import Device, Member
from fieldapp.journal import history
from fieldapp.journal.kinds import may_read
from fieldapp.journal.models import Entry, EntryBase, UnappliedEntry
from fieldapp.setup.sync_health.actions import reviews
from fieldapp.web.printing.tables import Cell, Rows, Table

_HEADS = ("Entry", "By", "Saved", "Arrived", "Answers", "Id")


def refused(actor: Actor) -> Rows:
    yield (*_HEADS, "Held", "Why refused", "Dealt with by", "Note")
    found = UnappliedEntry.select().where(UnappliedEntry.incident == actor.incident)
    for each in found.order_by(UnappliedEntry.received_at).iterator():
        if may_read(actor, each):
            why = "\n".join(message for messages in each.errors.values() for message in messages)
            reviewer = each.reviewed_by and each.reviewed_by.shown_name
            yield (*_entry_cells(actor, each), each.held, why, reviewer, each.review_note)


def late(actor: Actor) -> Rows:
    yield (*_HEADS, "Late", "Clock was out")
    found = Entry.select().where(Entry.incident == actor.incident, Entry.flagged)
    for each in found.order_by(Entry.seq).iterator():
        if may_read(actor, each):
            yield (*_entry_cells(actor, each), each.late, each.clock_flagged)


def phones(actor: Actor) -> Rows:
    heads = ("Whose", "Joined", "Last heard", "Clock ahead, in seconds", "Told to wait")
    yield (*heads, "Cut off", "Signed out")
    found = Device.select(Device, Member).join(Member).where(Member.incident == actor.incident)
    for d in found.order_by(Member.name).iterator():
        heard = (d.joined_at, d.heard_at, d.clock_ahead, d.waiting)
        yield (d.member.shown_name, *heard, d.revoked_at, d.signed_out_at)


def _entry_cells(actor: Actor, entry: EntryBase) -> tuple[Cell, ...]:
    described = history.describe(actor, entry, everything=True)
    answers = "\n".join(f"{label}: {answer}" for label, answer in described.answers)
    return described.title, entry.author_name, entry.made_at, entry.received_at, answers, entry.id


TABLES = (
    Table("refused", "Refused and held entries", reviews, refused),
    Table("late", "Late and flagged entries", reviews, late),
    Table("phones", "Phones", reviews, phones),
)
