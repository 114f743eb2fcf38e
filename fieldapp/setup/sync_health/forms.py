"""The entry forms for reviewing entries and conflicts."""

from fieldapp.forms import EntryForm, Reference, Text


class Accept(EntryForm):
    title = "Accept a held entry"
    button = "Accept"
    entry = Reference(need="Name the entry", description="The id of a held entry.")


class Dismiss(EntryForm):
    title = "Mark an entry as dealt with"
    intro = "It is kept, and not applied. A held entry is refused, and its phone is told why."
    button = "Mark as dealt with"
    entry = Reference(
        need="Name the entry",
        description=(
            "The id of the entry: a refused or held one for `entry.dismiss`, and a late or "
            "flagged one for `entry.note`."
        ),
    )
    note = Text("Note", hint="What was done about it")


class Leave(EntryForm):
    title = button = "Leave it as it stands"
    conflict = Reference(
        need="Name the conflict", description="The conflict's id, from the Sync health page."
    )


class Note(Dismiss):
    title = button = "Mark as seen"
    intro = "The entry stands, and keeps its flag. This only takes it off the list to look at."
