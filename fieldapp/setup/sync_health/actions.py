"""The rules for reviewing refused, held and late entries, and conflicts."""

from fieldapp.core.access.actor import Actor, able, manages
from fieldapp.core.access.permissions import Can
from fieldapp.journal import STAFF, Context, Refused, conflicts, kind
from fieldapp.journal.kinds import may_read
from fieldapp.journal.models import Conflict, Entry, EntryBase, UnappliedEntry
from fieldapp.setup.sync_health import forms
from fieldapp.setup.sync_health.models import Noted

reviews = able(Can.REVIEW)
_NOT_YOURS = "That is not an entry for you to review"


def _may_read_review(actor: Actor, review: EntryBase) -> bool:
    """Return whether the actor may read a review.

    A review's note can give away the entry that it is about, so it is as confidential as that
    entry.
    """
    entry_id = str(review.fields.get("entry"))
    about: EntryBase | None = Entry.get_or_none(Entry.id == entry_id)
    about = about or UnappliedEntry.get_or_none(UnappliedEntry.id == entry_id)
    is_a_review = about is not None and about.kind.startswith("entry.")
    return manages(actor) and (about is None or (not is_a_review and may_read(actor, about)))


@kind("entry.accept", forms.Accept, write=manages, read=_may_read_review)
def accept(context: Context, form: forms.Accept) -> None:
    """Accept an entry that was held for review, so that it is applied as its own author's. The
    Planning Section Chief and the Incident Commander may send it.
    """
    if entry := _find_unapplied(context, form.entry.data):
        if not entry.held:
            raise Refused("entry", "That entry was refused. Its author has to correct it")
        context.accepted_entries.append(entry)


@kind("entry.dismiss", forms.Dismiss, write=reviews, read=_may_read_review)
def dismiss(context: Context, form: forms.Dismiss) -> None:
    """Mark a refused or held entry as dealt with. It is kept but not applied, and a held entry
    becomes refused. Staff who review sync health may send it for a refused entry, but only the
    Planning Section Chief and the Incident Commander for a held one.
    """
    if entry := _find_unapplied(context, form.entry.data):
        if entry.held:
            if not manages(context.actor):
                raise Refused("entry", "Only the Planning chief or commander decides on this")
            reason = " ".join(("The command post did not accept this.", form.note.data)).strip()
            entry.held, entry.errors = False, {"entry": [reason]}
        entry.reviewed_by, entry.review_note = context.actor.member, form.note.data
        entry.save()


@kind("entry.note", forms.Note, write=reviews, read=_may_read_review)
def note(context: Context, form: forms.Note) -> None:
    """Mark a late or flagged entry as seen, which takes it off the list to review. The entry stays
    applied and keeps its flag. Staff who review sync health may send it, if they may read that
    entry.
    """
    entry = Entry.get_or_none(Entry.id == form.entry.data, Entry.incident == context.incident)
    if entry is None:
        context.missing("entry", form.entry.data, "an entry")
    context.require(may_read(context.actor, entry), "entry", _NOT_YOURS)
    noted = Noted.insert(entry=entry, reviewed_by=context.actor.member, review_note=form.note.data)
    noted.on_conflict_ignore().execute()
    context.mark_late(False)


@kind("conflict.leave", forms.Leave, write=reviews, read=STAFF)
def leave(context: Context, form: forms.Leave) -> None:
    """Settle a conflict by leaving the record as it is. If a later entry has already ended the
    conflict, nothing changes. Staff who review sync health may send it.
    """
    found = Conflict.with_key(form.conflict.data)
    if found and found.incident_id != context.incident.id:
        raise Refused("conflict", "That is not a conflict on this incident")
    context.mark_late(False)
    if found or context.proven:
        conflicts.leave_conflict(context, form.conflict.data)


def _find_unapplied(context: Context, entry_id: str) -> UnappliedEntry | None:
    """Return the refused or held entry to review, and refuse one that the actor may not read.

    Return None if it has been applied in the meantime, as when two people accept it.
    """
    entry = UnappliedEntry.get_or_none(
        UnappliedEntry.id == entry_id, UnappliedEntry.incident == context.incident
    )
    if entry and may_read(context.actor, entry):
        return entry
    applied = Entry.select().where(Entry.id == entry_id, Entry.incident == context.incident)
    context.require(applied.exists(), "entry", _NOT_YOURS)
    return None
