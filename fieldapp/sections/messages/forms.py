"""The entry forms for general messages (ICS 213) and resource requests (ICS 213RR)."""

from fieldapp.core.access.actor import Actor
from fieldapp.core.cache import memoized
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
from fieldapp.sections.messages.requests import PRIORITIES, SECTION_NAMES
from fieldapp.tracking.orders import forms as orders

BY_RADIO = "Emergencies go by radio. This can wait a long time for signal."
# The choice of approver by which an author approves their own message.
MYSELF = "me"
_REQUEST_ID = "The id of the `request` entry that made the request."

_directory = memoized(mailbox.directory)


class Write(EntryForm):
    title = "Write a message"
    intro = BY_RADIO
    button = "Save and send"
    to = Choice(
        "To",
        style="select",
        need="Choose who it is for",
        description="A member's id, or a position such as `planning_chief`.",
    )
    subject = Text("Subject", need="Enter a subject")
    text = LongText("Message", need="Type the message")
    approver = Choice(
        "Who approves it first",
        style="select",
        fold="If it needs approval",
        description=(
            "A member's id or a position, or `me` to sign the approval as the author. If "
            "it is empty, the message needs no approval."
        ),
    )
    everyone = Hidden(
        description=(
            "Any value makes the page offer everyone on the incident as a recipient. It "
            "has no effect on the message."
        )
    )

    def prepare(self, actor: Actor) -> None:
        found = mailbox.directory(actor, everyone=True) if self.everyone.data else _directory(actor)
        self.to.options = found
        self.approver.options = {MYSELF: "I approve it myself", **found}


class Reply(EntryForm):
    title = "Reply"
    intro = BY_RADIO
    button = "Save and send"
    message = Reference(
        need="Name the message", description="The id of the message or reply that is answered."
    )
    text = LongText("Your reply", need="Type the reply")


class Read(EntryForm):
    title = "Open a message"
    button = "Open it"
    message = Reference(
        need="Name the message", description="The id of the entry that sent the message."
    )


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
            "quantity": Column(
                "How many", count=True, description="If it is empty, the item counts as one."
            ),
            "kind": Column("Kind", description="The ICS kind of resource, such as Engine."),
            "type": Column("Type", description="The ICS type of the resource, such as 3."),
        },
        add="Add an item",
        need="List what you need",
        starts_open=True,
    )
    location = Text(
        "Where to",
        need="Say where it should go",
        description="The delivery or reporting location, block 5.",
    )
    needed_at = When(
        "Needed by", ahead=True, description="It becomes the requested arrival time of every item."
    )
    priority = Choice(
        "Priority", PRIORITIES, style="chips", description="By default it is `routine`."
    )
    substitutes = Text("Substitutes or sources", fold="More")
    section = Choice(
        "Section",
        SECTION_NAMES,
        style="select",
        hint="Operations, unless you choose",
        fold="More",
        description="The section whose chief is asked to approve the request.",
    )


class Close(EntryForm):
    title = "Close a request that will not be filled"
    button = "Close it"
    request = Reference(need="Name the request", description=_REQUEST_ID)
    reason = Text("Reason", need="Say why")


class Fill(EntryForm):
    title = "Mark a request as filled"
    intro = "For supplies. A crew or a vehicle that will check in is added as expected instead."
    button = "It is filled"
    request = Reference(need="Name the request", description=_REQUEST_ID)
    note = Text("Note for the requester", hint="Like when and where it arrives")


class Expect(orders.Add):
    title = "Fill it with an expected resource"
    intro = "It goes on the board as expected, and is matched when it checks in."
    request = Reference(need="Name the request", description=_REQUEST_ID)
