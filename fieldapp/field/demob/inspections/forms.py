"""The entry forms for a vehicle safety inspection (ICS 212) and a repair."""

from fieldapp.core.access.actor import Actor
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.field.demob.inspections.items import ITEMS, RESULTS, SAFETY
from fieldapp.field.demob.models import Checkout
from fieldapp.forms import (
    CAPITALS_KEYBOARD,
    Choice,
    EntryForm,
    LongText,
    Reference,
    SignatureField,
    Text,
    YesNo,
)
from fieldapp.resources.models import Resource

_FROM_THE_CARD = "The vehicle (from its card unless you change it)"


def _item_field(number: int) -> Choice:
    safety, title = number in SAFETY, ITEMS[number]
    need = f"Mark “{title}”" if safety else ""
    return Choice(
        f"{number}. {title}{' (safety item)' if safety else ''}", RESULTS, need=need, style="scale"
    )


def _comment_field(number: int) -> Text:
    return Text(f"What is wrong: {ITEMS[number].lower()}", when=(f"item_{number}", ("fail",)))


def _operators_signature() -> SignatureField:
    return SignatureField("Operator’s signature", own=False, when=("operator_here", ("yes",)))


@cached_until_board_changes
def _vehicle_options(incident: Incident) -> dict[str, str]:
    """Return labels, by card id, for the resources that may have a vehicle, leavers first."""
    leaving = set(Checkout.leaving_card_ids(incident).scalars())
    drives = Resource.parent.is_null() | (Resource.kind != "person")
    shown = Resource.columns("id parent kind name order_number licence")
    found = [
        (not {resource.id, resource.parent_id} & leaving, resource)
        for resource in Resource.present(incident).where(drives).select(*shown)
    ]
    return {
        resource.id: ", ".join(
            filter(None, (resource.label, resource.licence, "" if staying else "checking out"))
        )
        for staying, resource in sorted(found, key=lambda each: (each[0], each[1].kind == "person"))
    }


class Inspect(EntryForm):
    title = "Vehicle inspection"
    button = "Sign the inspection"
    resource = Choice(
        "Whose vehicle",
        need="Choose whose vehicle it is",
        style="select",
        description="The id of the resource whose vehicle is inspected.",
    )
    licence = Text(
        "License number",
        hint="If its card has none, or the crew has several",
        attrs=CAPITALS_KEYBOARD,
        description=(
            "The vehicle's license number, which tells a crew's vehicles apart. By "
            "default, it is the one on the resource's card."
        ),
    )
    odometer = Text("Odometer reading", attrs={"inputmode": "numeric", "autocomplete": "off"})
    item_1, comment_1 = _item_field(1), _comment_field(1)
    item_2, comment_2 = _item_field(2), _comment_field(2)
    item_3, comment_3 = _item_field(3), _comment_field(3)
    item_4, comment_4 = _item_field(4), _comment_field(4)
    item_5, comment_5 = _item_field(5), _comment_field(5)
    item_6, comment_6 = _item_field(6), _comment_field(6)
    item_7, comment_7 = _item_field(7), _comment_field(7)
    item_8, comment_8 = _item_field(8), _comment_field(8)
    item_9, comment_9 = _item_field(9), _comment_field(9)
    item_10, comment_10 = _item_field(10), _comment_field(10)
    item_11, comment_11 = _item_field(11), _comment_field(11)
    item_12, comment_12 = _item_field(12), _comment_field(12)
    item_13, comment_13 = _item_field(13), _comment_field(13)
    item_14, comment_14 = _item_field(14), _comment_field(14)
    item_15, comment_15 = _item_field(15), _comment_field(15)
    item_16, comment_16 = _item_field(16), _comment_field(16)
    item_17, comment_17 = _item_field(17), _comment_field(17)
    remarks = LongText("Additional comments")
    signature = SignatureField("Inspector’s signature")
    operator_here = YesNo(
        "Is the operator here to sign?",
        description=(
            "Whether the vehicle's operator signs too. `yes` makes `their_signature` required."
        ),
    )
    their_signature = _operators_signature()
    vehicle_type = Text(
        "Type",
        hint="Like engine, bus or sedan",
        fold=_FROM_THE_CARD,
        description=(
            "The type of vehicle. By default, it is the kind and type on the resource's "
            "card, unless that is a person or a crew."
        ),
    )
    vehicle_id = Text(
        "Vehicle ID number",
        fold=_FROM_THE_CARD,
        description=(
            "The vehicle's ID number. By default, it is the radio ID on the resource's card."
        ),
    )

    def prepare(self, actor: Actor) -> None:
        self.resource.options = _vehicle_options(actor.incident)


class Repair(EntryForm):
    title = "Record the repair"
    intro = "This lifts the hold on Ground Support’s sign-off."
    button = "Sign that it is repaired"
    inspection = Reference(
        need="Name the inspection",
        description="The id of the `inspection` entry that the vehicle failed.",
    )
    note = Text("What was repaired", need="Say what was repaired")
    signature = SignatureField("Inspector’s signature")
    operator_here = YesNo(
        "Is the operator here to sign?",
        description=(
            "Whether the vehicle's operator signs too. `yes` makes `their_signature` required."
        ),
    )
    their_signature = _operators_signature()
