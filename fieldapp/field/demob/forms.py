from fieldapp.core.access.actor import Actor
from fieldapp.core.access.permissions import TITLES
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.field.checkin.forms import OrderNumber
from fieldapp.field.demob.models import Checkout
from fieldapp.field.demob.units import SECTIONS, STANDARD
from fieldapp.forms import (
    Choices,
    Column,
    EntryForm,
    Hidden,
    LongText,
    Reference,
    Rows,
    SignatureField,
    Text,
    When,
    YesNo,
)
from fieldapp.journal.edits import EditForm
from fieldapp.resources import hierarchy, summaries
from fieldapp.resources.models import Resource

_REASSIGNED = ("reassigned", ("yes",))
_PLACES = "Where crews find each unit"


class UnitFields(EntryForm):
    units = Choices("Who must sign", {key: unit.title for key, unit in STANDARD.items()})
    extra = Rows(
        "Other units that must sign",
        {
            "title": Column("Unit"),
            "section": Column("Section", SECTIONS),
            "position": Column("Signed by", {"": "Demob, on its behalf", **TITLES}),
            "where": Column("Where to find it"),
        },
        add="Add a unit",
    )


class Starting(UnitFields):
    planned_at = When("Planned release", ahead=True)
    remarks = LongText("Remarks")
    signature = SignatureField("Prepared by")


@cached_until_board_changes
def _startable(incident: Incident) -> dict[str, str]:
    here = Resource.present(incident).where(
        Resource.confirmed_at.is_null(False) | Resource.parent.is_null(False),
        Resource.id.not_in(Checkout.leavers(incident)),
    )
    unconfirmed = Resource.listed(incident).where(
        Resource.parent.is_null(), Resource.confirmed_at.is_null()
    )
    if parts := hierarchy.descendants(unconfirmed.select(Resource.id)):
        here = here.where(Resource.id.not_in([part.id for part in parts]))
    whole_first = (Resource.parent.is_null(False), *Resource.by_number())
    return summaries.labels_with_teams(here.order_by(*whole_first))


class Start(Starting):
    title = button = "Start check-out"
    first = ("resource", "planned_at")
    resource = Choices("Who is leaving", need="Tick who is leaving")

    def prepare(self, actor: Actor) -> None:
        self.resource.options = _startable(actor.incident)


class OnCheckout(EntryForm):
    resource = Reference(need="Name the resource")
    checkout = Reference()


class Change(UnitFields, OnCheckout):
    title = "Change a check-out"
    intro = "Signatures already given stay."
    revises = True
    first = ("planned_at",)
    planned_at = When("Planned release", ahead=True)
    remarks = LongText("Remarks")


class Defaults(UnitFields):
    title = "The incident’s usual sign-offs"
    intro = "New check-outs start with these ticked."
    revises = True
    where_supply = Text("Supply Unit", fold=_PLACES)
    where_communications = Text("Communications Unit", fold=_PLACES)
    where_facilities = Text("Facilities Unit", fold=_PLACES)
    where_ground_support = Text("Ground Support Unit", fold=_PLACES)
    where_security = Text("Security Manager", fold=_PLACES)
    where_time = Text("Time Unit", fold=_PLACES)
    where_documentation = Text("Documentation Leader", fold=_PLACES)
    where_demob = Text("Demobilization Leader", fold=_PLACES)


class SignOff(OnCheckout):
    title = button = "Sign off"
    unit = Reference(need="Name the unit")
    signature = SignatureField()
    # The page sets this where Demob signs for a unit that has a hold, to ask why with no signal.
    held = Hidden()
    remarks = Text(
        "Remarks",
        fold="Add a remark",
        need="Say why you sign over the hold",
        need_when=("held", ("yes",)),
    )


class Hold(OnCheckout):
    title = "Hold a check-out"
    button = "Hold"
    unit = Reference(need="Name the unit")
    reason = Text(
        "What has to happen first?", need="Give the reason", hint="The crew will see this"
    )


class Release(OnCheckout):
    title = "Release"
    intro = "You sign last, as Demobilization Leader."
    button = "Sign and release"
    signature = SignatureField()
    at = When(
        "Actual release", hint="If empty, the time you save", fold="Another time, or a remark"
    )
    remarks = Text("Remarks", fold="Another time, or a remark")
    version = Hidden()


class Cancel(OnCheckout):
    title = "Cancel a check-out"
    intro = "They stay on the incident. You can undo this, and keep the signatures."
    button = "Cancel the check-out"
    reason = Text("Reason", hint="Optional")


class Undo(OnCheckout):
    title = "Undo a release or a cancellation"
    intro = "They are on the incident again, and the check-out is open with its sign-offs."
    button = "Undo it"
    reason = Text("Reason", hint="Optional")


class TravelPlan(EditForm):
    title = "Travel and reassignment"
    editable = (
        *("destination", "method", "departs_at", "arrives_at", "overnight", "contact", "manifest"),
        *("manifest_number", "notified", "reassigned", "next_incident", "next_number"),
        *("next_location", "next_order_number"),
    )
    resource = Reference()
    destination = Text("Destination")
    method = Text("Travel method")
    departs_at = When("Expected departure", ahead=True)
    arrives_at = When("Expected arrival", ahead=True, after="departs_at")
    overnight = YesNo("Staying overnight on the way?")
    contact = Text("Phone or radio while traveling", attrs={"autocomplete": "tel"})
    manifest = YesNo("On a manifest?")
    manifest_number = Text("Manifest number", when=("manifest", ("yes",)))
    notified = Text("Area, agency or region notified", hint="Who was told, and when")
    reassigned = YesNo("Reassigned to another incident?")
    next_incident = Text("That incident’s name", when=_REASSIGNED)
    next_number = Text("Its number", when=_REASSIGNED)
    next_location = Text("Its city and state", when=_REASSIGNED)
    next_order_number = OrderNumber("Your request number there", when=_REASSIGNED)
