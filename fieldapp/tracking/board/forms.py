"""The entry forms for changes of status, the 210, places and T-cards."""

from fieldapp.core.access.actor import Actor
from fieldapp.forms import (
    Choice,
    EntryForm,
    PeriodKey,
    Reference,
    References,
    Text,
    Tick,
    When,
    YesNo,
)
from fieldapp.journal.edits import EditForm
from fieldapp.resources.models import TCARD_COLUMNS
from fieldapp.resources.vocabulary import OUT_OF_SERVICE, REPORTED
from fieldapp.tracking.board import places
from fieldapp.tracking.board.cards import COLOURS
from fieldapp.web.printing.signed_lists import SignListing

_TIME_AND_NOTE = "Another time, or a note"


class Status(EntryForm):
    title = "Change status or place"
    resource = References(
        description="The ids of the resources that changed. By default, the sender's own card."
    )
    at = When(
        "Time of the change",
        hint="If empty, the time you save",
        fold=_TIME_AND_NOTE,
        description="By default, the entry's `made_at`.",
    )
    status = Choice(
        "Status",
        REPORTED,
        description=(
            "At least one of `status`, `place` and `note` is required. With no status, a move to a "
            "staging area, base or camp makes a resource available, and a move to a branch, "
            "division or group makes it assigned, unless it is out of service. Otherwise it keeps "
            "its status."
        ),
    )
    returns_at = When(
        "Expected back in service", ahead=True, after="at", when=("status", tuple(OUT_OF_SERVICE))
    )
    place = Choice(
        "Place",
        hint="Leave it unchosen to stay in the same place",
        style="select",
        description=(
            "The id or the name of a place on the board: a check-in station, a place made by "
            "`place.add`, or `en_route`."
        ),
    )
    note = Text("Note", fold=_TIME_AND_NOTE)

    def prepare(self, actor: Actor) -> None:
        self.place.options = places.choices(actor.incident)


class SignChanges(SignListing):
    title = button = "Sign the status changes"
    period = PeriodKey()


class PlaceAdd(EntryForm):
    title = button = "Add a place"
    name = Text(
        "Name",
        need="Enter the place’s name",
        hint="Like Division A or Blue Spring Camp",
        description="No other place or station on the board may have the same name.",
    )
    kind = Choice("Kind of place", places.KINDS, need="Choose the kind of place", style="chips")


class PlaceEdit(PlaceAdd, EditForm):
    title = "Change a place"
    intro = "Its cards and their histories stay with it under a new name."
    button = "Save"
    editable = ("name", "kind", "closed")
    place = Reference(
        need="Name the place", description="The id of the `place.add` entry that made the place."
    )
    closed = Tick("No longer in use", hint="Its column goes once it is empty")


class CardEdit(EditForm):
    title = "Fill in the T-card"
    intro = "The rest of the card comes from check-in."
    editable = TCARD_COLUMNS
    resource = Reference(description="The id of the resource. By default, the sender's own card.")
    colour = Choice(
        "Card",
        {key: f"{each.title} ({each.colour.lower()})" for key, each in COLOURS.items()},
        hint="Leave it unchosen to go by the kind of resource",
        style="select",
        description="Which of the official T-cards the resource is shown on.",
    )
    manifest = YesNo("On a manifest?")
    weight = Text("Total weight")
    transport_needs = Text("Transportation needs", hint="Like vehicle, bus or air")
    ordered_at = When("Ordered", description="When the resource was ordered.")
    transport_confirmed_at = When("Transportation confirmed", ahead=True)
    eta = When("Expected at the incident", ahead=True)
