from fieldapp.access.actor import able
from fieldapp.access.permissions import Can
from fieldapp.journal import Context, Refused, kind, readers
from fieldapp.journal.kinds import may_read
from fieldapp.journal.models import Entry, SetAside
from fieldapp.review import forms

reviews = able(Can.REVIEW)
manages = able(Can.MANAGE)


@kind("entry.accept", forms.Accept, write=manages, read=readers(manages))
def accept(context: Context, form: forms.Accept) -> None:
    if entry := _set_aside(context, form.entry.data):
        if not entry.held:
            raise Refused("entry", "That entry was refused. Its author has to correct it")
        context.release.append(entry)


@kind("entry.dismiss", forms.Dismiss, write=reviews, read=readers(manages))
def dismiss(context: Context, form: forms.Dismiss) -> None:
    if entry := _set_aside(context, form.entry.data):
        if entry.held:
            if not manages(context.actor):
                raise Refused("entry", "Only the Planning chief or commander decides on this")
            reason = " ".join(("The command post did not accept this.", form.note.data)).strip()
            entry.held, entry.errors = False, {"entry": [reason]}
        entry.reviewed_by, entry.review_note = context.actor.member, form.note.data
        entry.save()


def _set_aside(context: Context, entry_id: str) -> SetAside | None:
    """None if it has been applied in the meantime, as when two people accept it."""
    entry = SetAside.get_or_none(SetAside.id == entry_id, SetAside.incident == context.incident)
    if entry and may_read(context.actor, entry):
        return entry
    if Entry.select().where(Entry.id == entry_id, Entry.incident == context.incident).exists():
        return None
    raise Refused("entry", "That is not an entry for you to review")
