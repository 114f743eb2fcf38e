from fieldapp.core.access.actor import Actor, per_actor
from fieldapp.forms import (
    Choice,
    Column,
    EntryForm,
    Hidden,
    LongText,
    Reference,
    Rows,
    Text,
    When,
)
from fieldapp.sections.messages import mailbox
from fieldapp.sections.messages.requests import PRIORITIES, ROUTES
from fieldapp.tracking.orders import forms as orders

BY_RADIO = "Emergencies go by radio. This can wait a long time for signal."
MYSELF = "me"

_directory = per_actor(mailbox.directory)


class Write(EntryForm):
    title = "Write a message"
    intro = BY_RADIO
    button = "Save and send"
    to = Choice("To", style="select", need="Choose who it is for")
    subject = Text("Subject", need="Enter a subject")
    text = LongText("Message", need="Type the message")
    approver = Choice("Who approves it first", style="select", fold="If it needs approval")
    everyone = Hidden()

    def prepare(self, actor: Actor) -> None:
        found = mailbox.directory(actor, everyone=True) if self.everyone.data else _directory(actor)
        self.to.options = found
        self.approver.options = {MYSELF: "I approve it myself", **found}


class Reply(EntryForm):
    title = "Reply"
    intro = BY_RADIO
    button = "Save and send"
    message = Reference(need="Name the message")
    text = LongText("Your reply", need="Type the reply")


class Read(EntryForm):
    title = "Open a message"
    button = "Open it"
    message = Reference(need="Name the message")


class Approve(Read):
    title = "Approve a message"
    button = "Approve and send"


class Stop(Read):
    title = "Do not send this message"
    button = "Stop it"
    reason = Text("Reason", need="Say why, for its writer")


class Request(EntryForm):
    title = "Request resources or supplies"
    intro = f"It goes to the section chief, then Logistics, then Finance. {BY_RADIO}"
    button = "Save and send"
    item = Rows(
        "What you need",
        {
            "description": Column("Item"),
            "quantity": Column("How many", count=True),
            "kind": Column("Kind"),
            "type": Column("Type"),
        },
        add="Add an item",
        need="List what you need",
        starts_open=True,
    )
    location = Text("Where to", need="Say where it should go")
    needed_at = When("Needed by", ahead=True)
    priority = Choice("Priority", PRIORITIES, style="chips")
    substitutes = Text("Substitutes or sources", fold="More")
    section = Choice(
        "Section", ROUTES, style="select", hint="Operations, unless you choose", fold="More"
    )


class Close(EntryForm):
    title = "Close a request that will not be filled"
    button = "Close it"
    request = Reference(need="Name the request")
    reason = Text("Reason", need="Say why")


class Deliver(EntryForm):
    title = "Mark a request as filled"
    intro = "For supplies. A crew or a vehicle that will check in is added as expected instead."
    button = "It is filled"
    request = Reference(need="Name the request")
    note = Text("Note for the requester", hint="Like when and where it arrives")


class Expect(orders.Add):
    title = "Fill it with an expected resource"
    intro = "It goes on the board as expected, and is matched when it checks in."
    request = Reference(need="Name the request")
