from fieldapp.core.access.actor import Actor
from fieldapp.field.demob.forms import Starting
from fieldapp.field.demob.releases import lists
from fieldapp.forms import (
    Choice,
    Choices,
    EntryForm,
    LongText,
    Reference,
    SignatureField,
    Text,
    When,
)

FUNCTIONS = {
    **{"operations": "Operations", "air_operations": "Air Operations", "planning": "Planning"},
    **{"logistics": "Logistics", "finance": "Finance", "command": "Command"},
}


class Propose(EntryForm):
    title = "Propose releases"
    intro = "A section chief approves the list, and Demob then starts the check-outs."
    button = "Sign and propose"
    resource = Choices("Who can be released", need="Tick who can be released")
    function = Choice("Function", FUNCTIONS, style="chips", default="operations")
    planned_at = When("Free to go from", ahead=True)
    remarks = LongText("Remarks", fold="Add a remark")
    signature = SignatureField("Prepared by")

    def prepare(self, actor: Actor) -> None:
        self.resource.options = lists.candidates(actor)


class OnList(EntryForm):
    release_list = Reference(need="Name the list")


class Strike(OnList):
    title = "Take off a release list"
    resource = Reference(need="Name the resource")


class Approve(OnList):
    title = "Approve the releases"
    button = "Sign and approve"
    signature = SignatureField("Section chief’s signature")


class Decline(OnList):
    title = button = "Turn the list down"
    intro = "Nobody on it is released. It is kept, with your reason."
    reason = Text("Reason", need="Say why")


class Start(Starting, OnList):
    title = "Start the list’s check-outs"
    intro = "Each resource on it gets its own 221."
    button = "Sign and start them"
    planned_at = When("Planned release", hint="Leave it empty for the list’s time", ahead=True)
    first = ("planned_at",)
