from fieldapp.core.access.actor import Actor
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.field.demob.inspections.items import ITEMS, RESULTS, SAFETY
from fieldapp.field.demob.models import Checkout
from fieldapp.forms import (
    CAPITALS,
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


def _item(number: int) -> Choice:
    safety, title = number in SAFETY, ITEMS[number]
    need = f"Mark “{title}”" if safety else ""
    return Choice(
        f"{number}. {title}{' (safety item)' if safety else ''}", RESULTS, need=need, style="scale"
    )


def _comment(number: int) -> Text:
    return Text(f"What is wrong: {ITEMS[number].lower()}", when=(f"item_{number}", ("fail",)))


def _operators_signature() -> SignatureField:
    return SignatureField("Operator’s signature", own=False, when=("operator_here", ("yes",)))


@cached_until_board_changes
def _drivers(incident: Incident) -> dict[str, str]:
    leaving = set(Checkout.leavers(incident).scalars())
    drives = Resource.parent.is_null() | (Resource.kind != "person")
    shown = Resource.columns("id parent kind name order_number licence")
    found = [
        (not {r.id, r.parent_id} & leaving, r)
        for r in Resource.present(incident).where(drives).select(*shown)
    ]
    return {
        r.id: ", ".join(filter(None, (r.label, r.licence, "" if staying else "checking out")))
        for staying, r in sorted(found, key=lambda each: (each[0], each[1].kind == "person"))
    }


class Inspect(EntryForm):
    title = "Vehicle inspection"
    button = "Sign the inspection"
    resource = Choice("Whose vehicle", need="Choose whose vehicle it is", style="select")
    licence = Text(
        "License number", hint="If its card has none, or the crew has several", attrs=CAPITALS
    )
    odometer = Text("Odometer reading", attrs={"inputmode": "numeric", "autocomplete": "off"})
    item_1, comment_1 = _item(1), _comment(1)
    item_2, comment_2 = _item(2), _comment(2)
    item_3, comment_3 = _item(3), _comment(3)
    item_4, comment_4 = _item(4), _comment(4)
    item_5, comment_5 = _item(5), _comment(5)
    item_6, comment_6 = _item(6), _comment(6)
    item_7, comment_7 = _item(7), _comment(7)
    item_8, comment_8 = _item(8), _comment(8)
    item_9, comment_9 = _item(9), _comment(9)
    item_10, comment_10 = _item(10), _comment(10)
    item_11, comment_11 = _item(11), _comment(11)
    item_12, comment_12 = _item(12), _comment(12)
    item_13, comment_13 = _item(13), _comment(13)
    item_14, comment_14 = _item(14), _comment(14)
    item_15, comment_15 = _item(15), _comment(15)
    item_16, comment_16 = _item(16), _comment(16)
    item_17, comment_17 = _item(17), _comment(17)
    remarks = LongText("Additional comments")
    signature = SignatureField("Inspector’s signature")
    operator_here = YesNo("Is the operator here to sign?")
    their_signature = _operators_signature()
    vehicle_type = Text("Type", hint="Like engine, bus or sedan", fold=_FROM_THE_CARD)
    vehicle_id = Text("Vehicle ID number", fold=_FROM_THE_CARD)

    def prepare(self, actor: Actor) -> None:
        self.resource.options = _drivers(actor.incident)


class Repair(EntryForm):
    title = "Record the repair"
    intro = "This lifts the hold on Ground Support’s sign-off."
    button = "Sign that it is repaired"
    inspection = Reference(need="Name the inspection")
    note = Text("What was repaired", need="Say what was repaired")
    signature = SignatureField("Inspector’s signature")
    operator_here = YesNo("Is the operator here to sign?")
    their_signature = _operators_signature()
