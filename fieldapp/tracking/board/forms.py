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
from fieldapp.resources.models import CARD
from fieldapp.resources.vocabulary import OUT_OF_SERVICE, REPORTED
from fieldapp.tracking.board import places
from fieldapp.tracking.board.cards import COLOURS
from fieldapp.web.printing.signed_lists import SignListing

_MORE = "Another time, or a note"


class Status(EntryForm):
    title = "Change status or place"
    resource = References()
    at = When("Time of the change", hint="If empty, the time you save", fold=_MORE)
    status = Choice("Status", REPORTED)
    returns_at = When(
        "Expected back in service", ahead=True, after="at", when=("status", tuple(OUT_OF_SERVICE))
    )
    place = Choice("Place", hint="Leave it unchosen to stay in the same place", style="select")
    note = Text("Note", fold=_MORE)

    def prepare(self, actor: Actor) -> None:
        self.place.options = places.choices(actor.incident)


class SignChanges(SignListing):
    title = button = "Sign the status changes"
    period = PeriodKey()


class PlaceAdd(EntryForm):
    title = button = "Add a place"
    name = Text("Name", need="Enter the place’s name", hint="Like Division A or Blue Spring Camp")
    kind = Choice("Kind of place", places.KINDS, need="Choose the kind of place", style="chips")


class PlaceEdit(PlaceAdd, EditForm):
    title = "Change a place"
    intro = "Its cards and their histories stay with it under a new name."
    button = "Save"
    editable = ("name", "kind", "closed")
    place = Reference(need="Name the place")
    closed = Tick("No longer in use", hint="Its column goes once it is empty")


class CardEdit(EditForm):
    title = "Fill in the T-card"
    intro = "The rest of the card comes from check-in."
    editable = CARD
    resource = Reference()
    colour = Choice(
        "Card",
        {key: f"{each.title} ({each.colour.lower()})" for key, each in COLOURS.items()},
        hint="Leave it unchosen to go by the kind of resource",
        style="select",
    )
    manifest = YesNo("On a manifest?")
    weight = Text("Total weight")
    transport_needs = Text("Transportation needs", hint="Like vehicle, bus or air")
    ordered_at = When("Ordered")
    transport_confirmed_at = When("Transportation confirmed", ahead=True)
    eta = When("Expected at the incident", ahead=True)
