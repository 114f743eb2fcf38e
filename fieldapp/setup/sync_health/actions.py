from fieldapp.core.access.actor import Actor, able, manages
from fieldapp.core.access.permissions import Can
from fieldapp.journal import STAFF, Context, Refused, conflicts, kind
from fieldapp.journal.kinds import may_read
from fieldapp.journal.models import Conflict, Entry, EntryBase, UnappliedEntry
from fieldapp.setup.sync_health import forms
from fieldapp.setup.sync_health.models import Noted

reviews = able(Can.REVIEW)
_NOT_YOURS = "That is not an entry for you to review"


def _readers(actor: Actor, review: EntryBase) -> bool:
    """A note can give away what it is about, so it is as confidential as that is."""
    named = str(review.fields.get("entry"))
    about: EntryBase | None = Entry.get_or_none(Entry.id == named)
    about = about or UnappliedEntry.get_or_none(UnappliedEntry.id == named)
    is_a_review = about is not None and about.kind.startswith("entry.")
    return manages(actor) and (about is None or (not is_a_review and may_read(actor, about)))


@kind("entry.accept", forms.Accept, write=manages, read=_readers)
def accept(context: Context, form: forms.Accept) -> None:
    if entry := _set_aside(context, form.entry.data):
        if not entry.held:
            raise Refused("entry", "That entry was refused. Its author has to correct it")
        context.release.append(entry)


@kind("entry.dismiss", forms.Dismiss, write=reviews, read=_readers)
def dismiss(context: Context, form: forms.Dismiss) -> None:
    if entry := _set_aside(context, form.entry.data):
        if entry.held:
            if not manages(context.actor):
                raise Refused("entry", "Only the Planning chief or commander decides on this")
            reason = " ".join(("The command post did not accept this.", form.note.data)).strip()
            entry.held, entry.errors = False, {"entry": [reason]}
        entry.reviewed_by, entry.review_note = context.actor.member, form.note.data
        entry.save()


@kind("entry.note", forms.Note, write=reviews, read=_readers)
def note(context: Context, form: forms.Note) -> None:
    entry = Entry.get_or_none(Entry.id == form.entry.data, Entry.incident == context.incident)
    if entry is None:
        context.missing("entry", form.entry.data, "an entry")
    context.require(may_read(context.actor, entry), "entry", _NOT_YOURS)
    noted = Noted.insert(entry=entry, reviewed_by=context.actor.member, review_note=form.note.data)
    noted.on_conflict_ignore().execute()
    context.mark_late(False)


@kind("conflict.leave", forms.Leave, write=reviews, read=STAFF)
def leave(context: Context, form: forms.Leave) -> None:
    """One that a later entry has ended needs no answer."""
    found = Conflict.with_key(form.conflict.data)
    if found and found.incident_id != context.incident.id:
        raise Refused("conflict", "That is not a conflict on this incident")
    context.mark_late(False)
    if found or context.proven:
        conflicts.leave(context, form.conflict.data)


def _set_aside(context: Context, entry_id: str) -> UnappliedEntry | None:
    """None if it has been applied in the meantime, as when two people accept it."""
    entry = UnappliedEntry.get_or_none(
        UnappliedEntry.id == entry_id, UnappliedEntry.incident == context.incident
    )
    if entry and may_read(context.actor, entry):
        return entry
    applied = Entry.select().where(Entry.id == entry_id, Entry.incident == context.incident)
    context.require(applied.exists(), "entry", _NOT_YOURS)
    return None
