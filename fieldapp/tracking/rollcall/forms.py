"""The entry forms for starting, answering and ending a roll call."""

from fieldapp.core.access.actor import Actor
from fieldapp.forms import Choice, Count, EntryForm, Reference, Text
from fieldapp.tracking.board import places


class Start(EntryForm):
    title = "Call the roll"
    intro = "Leaders see it when they open the app in range. In an emergency, use the radio too."
    button = "Ask them to report"
    place = Choice(
        "Who must report",
        hint="Leave it unchosen for everyone",
        style="select",
        description="The id or the name of the place on the board whose resources are asked.",
    )
    message = Text("Message", hint="Optional")

    def prepare(self, actor: Actor) -> None:
        self.place.options = places.choices(actor.incident)


class Answer(EntryForm):
    title = "Answer a roll call"
    button = "Report"
    call = Reference(need="Name the roll call", description="The id of the `roll.start` entry.")
    resource = Reference(
        description="The id of the resource that was asked. By default, the sender's own card."
    )
    count = Count("People accounted for", hint="Count the leader", need="Enter the head count")
    note = Text("Note", hint="Who is missing, and where they were last seen")


class Close(EntryForm):
    title = button = "End the roll call"
    call = Reference(need="Name the roll call", description="The id of the `roll.start` entry.")
