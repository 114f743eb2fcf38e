"""The entry forms for tentative release lists (ICS 223)."""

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
    Undo,
    When,
)

FUNCTIONS = {
    "operations": "Operations",
    "air_operations": "Air Operations",
    "planning": "Planning",
    "logistics": "Logistics",
    "finance": "Finance",
    "command": "Command",
}


class Propose(EntryForm):
    title = "Propose releases"
    intro = "A section chief approves the list, and Demob then starts the check-outs."
    button = "Sign and propose"
    resource = Choices(
        "Who can be released",
        need="Tick who can be released",
        description="The ids of the resources that can be released: one, or a list.",
    )
    function = Choice(
        "Function",
        FUNCTIONS,
        style="chips",
        default="operations",
        description=(
            "The part of the organization that the list is for. By default, it is `operations`."
        ),
    )
    planned_at = When(
        "Free to go from",
        ahead=True,
        description="The time from which the resources can be released.",
    )
    remarks = LongText("Remarks", fold="Add a remark")
    signature = SignatureField("Prepared by")

    def prepare(self, actor: Actor) -> None:
        self.resource.options = lists.candidates(actor)


class Ask(EntryForm):
    title = button = "Ask for release"
    intro = "A section chief approves it, and Demob then starts your check-out."
    undo = Undo("release.decline", "release_list", acts_as="release.decline")
    planned_at = When(
        "Free to go from",
        hint="If empty, as soon as can be",
        ahead=True,
        description="The time from which the resource would like to leave.",
    )
    remarks = Text("Reason", hint="Optional")


class OnList(EntryForm):
    """The field by which an entry names a release list."""

    release_list = Reference(
        need="Name the list",
        description="The id of the `release.propose` entry that made the list.",
    )


class Strike(OnList):
    title = "Remove from a release list"
    resource = Reference(
        need="Name the resource", description="The id of the resource to take off the list."
    )


class Approve(OnList):
    title = "Approve the releases"
    button = "Sign and approve"
    signature = SignatureField("Section chief’s signature")


class Decline(OnList):
    title = button = "Decline the list"
    intro = "Nobody on it is released. It is kept, with your reason."
    reason = Text("Reason", need="Say why")


class Start(Starting, OnList):
    title = "Start the list’s check-outs"
    intro = "Each resource on it gets its own 221."
    button = "Sign and start them"
    planned_at = When(
        "Planned release",
        hint="Leave it empty for the list’s time",
        ahead=True,
        description="The planned time of release. By default, it is the list's `planned_at`.",
    )
    first = ("planned_at",)
