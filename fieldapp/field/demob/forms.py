"""The entry forms for check-outs and travel plans."""

from fieldapp.core.access.actor import Actor
from fieldapp.core.access.permissions import TITLES
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.field.checkin.forms import OrderNumber
from fieldapp.field.demob.models import Checkout
from fieldapp.field.demob.units import CHOICES, SECTIONS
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
from fieldapp.forms import Undo as UndoBy
from fieldapp.journal.edits import EditForm
from fieldapp.resources import actor_cards, hierarchy, summaries
from fieldapp.resources.models import Resource

_REASSIGNED = ("reassigned", ("yes",))
_UNIT_KEY = (
    "The key of a unit on the check-out: one of the choices of `units` in `demob.start`, or for an "
    "extra unit `extra_` followed by the letters and digits of its title, in lower case."
)
_PLACES = "Where crews find each unit"


def _place_field(unit_title: str) -> Text:
    description = f"Where crews find the {unit_title}."
    return Text(unit_title, fold=_PLACES, description=description)


class UnitFields(EntryForm):
    """The fields that say which units must sign a check-out."""

    units = Choices(
        "Who must sign",
        {key: unit.title for key, unit in CHOICES.items()},
        description=(
            "The standard units that must sign. `supervisor` is whoever supervises the "
            "resource. If the field is left out, a new "
            "check-out gets the incident's usual units, extra ones included, and "
            "`demob.change` leaves the units as they are."
        ),
    )
    extra = Rows(
        "Other units that must sign",
        {
            "title": Column("Unit", description="The unit's name."),
            "section": Column(
                "Section",
                SECTIONS,
                description="The section that the unit is listed under. By default, it is `other`.",
            ),
            "position": Column(
                "Signed by",
                {"": "Demob, on its behalf", **TITLES},
                description=(
                    "The position that signs for the unit. By default, Demob signs on its behalf."
                ),
            ),
            "where": Column("Where to find it"),
        },
        add="Add a unit",
        description=(
            "Units that must sign besides the standard ones. `demob.change` reads this "
            "only if `units` is sent too."
        ),
    )


class Starting(UnitFields):
    """The fields for starting check-outs, shared with the form that starts a release list's."""

    planned_at = When("Planned release", ahead=True)
    remarks = LongText("Remarks")
    signature = SignatureField("Prepared by")


@cached_until_board_changes
def _startable_options(incident: Incident) -> dict[str, str]:
    """Return labels, by card id, for the confirmed resources that are here and not checking out."""
    here = Resource.present(incident).where(
        Resource.confirmed_at.is_null(False) | Resource.parent.is_null(False),
        Resource.id.not_in(Checkout.leaving_card_ids(incident)),
    )
    unconfirmed = Resource.listed(incident).where(
        Resource.parent.is_null(), Resource.confirmed_at.is_null()
    )
    if parts := hierarchy.descendants(unconfirmed.select(Resource.id)):
        here = here.where(Resource.id.not_in([part.id for part in parts]))
    whole_first = (Resource.parent.is_null(False), *Resource.request_number_order())
    return summaries.labels_with_teams(here.order_by(*whole_first))


class Start(Starting):
    title = button = "Start check-out"
    first = ("resource", "planned_at")
    resource = Choices(
        "Who is leaving",
        need="Tick who is leaving",
        description="The ids of the resources that are leaving: one, or a list.",
    )

    def prepare(self, actor: Actor) -> None:
        self.resource.options = _startable_options(actor.incident)


class OnCheckout(EntryForm):
    """The fields by which an entry names a check-out."""

    resource = Reference(
        need="Name the resource", description="The id of the resource that is checking out."
    )
    checkout = Reference(
        description=(
            "The id of the `demob.start` or `release.start` entry that started the "
            "check-out which the sender saw. By default, it is the resource's current "
            "check-out, or for `demob.undo` the one that ended last."
        )
    )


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
    where_supply = _place_field("Supply Unit")
    where_communications = _place_field("Communications Unit")
    where_facilities = _place_field("Facilities Unit")
    where_ground_support = _place_field("Ground Support Unit")
    where_security = _place_field("Security Manager")
    where_time = _place_field("Time Unit")
    where_documentation = _place_field("Documentation Leader")
    where_demob = _place_field("Demobilization Leader")


class SignOff(OnCheckout):
    title = button = "Sign off"
    unit = Reference(need="Name the unit", description=_UNIT_KEY)
    signature = SignatureField()
    # The page sets this when Demob signs over a unit's hold, so that it can ask why with no signal.
    held = Hidden(
        description=(
            "Sending `yes` makes `remarks` required. It has no other effect, and only "
            "pages need it."
        )
    )
    remarks = Text(
        "Remarks",
        fold="Add a remark",
        need="Say why you sign over the hold",
        need_when=("held", ("yes",)),
        description=(
            "A remark on the sign-off. Demob must give one to sign on a unit's behalf "
            "over someone else's hold."
        ),
    )


class Hold(OnCheckout):
    title = "Hold a check-out"
    button = "Hold"
    unit = Reference(need="Name the unit", description=_UNIT_KEY)
    reason = Text(
        "What has to happen first?", need="Give the reason", hint="The crew will see this"
    )


class Release(OnCheckout):
    title = "Release"
    intro = "You sign last, as Demobilization Leader."
    button = "Sign and release"
    signature = SignatureField()
    at = When(
        "Actual release",
        hint="If empty, the time you save",
        fold="Another time, or a remark",
        description=(
            "When the resource was released. By default, this is the entry's `made_at`. "
            "It must have passed, and must not be before the check-in."
        ),
    )
    remarks = Text("Remarks", fold="Another time, or a remark")
    version = Hidden(
        description=(
            "The id of the last `demob.travel` entry that the signer saw, or `none` if "
            "there was none. By default, the signature covers the travel as it is when "
            "the entry arrives."
        )
    )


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


class ReleaseNow(EntryForm):
    # More than this could outlast a rule's time limit.
    MOST_AT_ONCE = 100
    title = "Release with no sign-offs"
    button = "Release them"
    once = "resource"
    undo = UndoBy("demob.recall", "release", acts_as="demob.recall")
    resource = Choices(
        "Who is leaving",
        hint="Untick anyone who is staying, or is not accounted for",
        description=(
            f"The ids of the resources that are leaving: one, or a list of up to {MOST_AT_ONCE}. "
            "If the field is left out, it is the sender's own card."
        ),
    )
    at = When(
        "Left at",
        hint="If empty, the time you save",
        fold="Another time",
        description="When they left. By default, this is the entry's `made_at`.",
    )

    def prepare(self, actor: Actor) -> None:
        """Offer every resource that is here, with all but the reader's own ticked."""
        here = Resource.units(actor.incident).where(
            Resource.id.not_in(Checkout.leaving_card_ids(actor.incident))
        )
        self.resource.options = summaries.labels_with_teams(here.limit(self.MOST_AT_ONCE))
        self.resource.need = "Tick who is leaving"
        if not self.resource.data:
            own = actor_cards.card_ids_of(actor)
            self.resource.data = [key for key in self.resource.options if key not in own]


class Recall(EntryForm):
    title = "Undo a release with no sign-offs"
    release = Reference(
        need="Name the release", description="The id of the `demob.release_now` entry."
    )
    resource = Reference(
        description="The id of one resource to bring back. By default, all that the entry released."
    )
    reason = Text("Reason", hint="Optional")


class TravelPlan(EditForm):
    title = "Travel and reassignment"
    editable = (
        "destination",
        "method",
        "departs_at",
        "arrives_at",
        "overnight",
        "contact",
        "manifest",
        "manifest_number",
        "notified",
        "reassigned",
        "next_incident",
        "next_number",
        "next_location",
        "next_order_number",
    )
    resource = Reference(
        description=(
            "The id of the resource that is traveling. By default, it is the sender's own."
        )
    )
    destination = Text(
        "Destination",
        description=(
            "Where the resource is going. Until it is changed, it is the departure "
            "point or else the home unit given at check-in."
        ),
    )
    method = Text(
        "Travel method",
        description=(
            "How the resource travels. Until it is changed, it is the method given at check-in."
        ),
    )
    departs_at = When("Expected departure", ahead=True)
    arrives_at = When(
        "Expected arrival",
        ahead=True,
        after="departs_at",
        description="When the resource expects to arrive. It must not be before the departure.",
    )
    overnight = YesNo("Staying overnight on the way?")
    contact = Text(
        "Phone or radio while traveling",
        attrs={"autocomplete": "tel"},
        description=(
            "How to reach the resource on the way. Until it is changed, it is the "
            "contact given at check-in."
        ),
    )
    manifest = YesNo("On a manifest?")
    manifest_number = Text("Manifest number", when=("manifest", ("yes",)))
    notified = Text("Area, agency or region notified", hint="Who was told, and when")
    reassigned = YesNo("Reassigned to another incident?")
    next_incident = Text(
        "That incident’s name",
        when=_REASSIGNED,
        description="The name of the incident that the resource is reassigned to.",
    )
    next_number = Text(
        "Its number",
        when=_REASSIGNED,
        description="The number of the incident that the resource is reassigned to.",
    )
    next_location = Text(
        "Its city and state",
        when=_REASSIGNED,
        description="The city and state of the incident that the resource is reassigned to.",
    )
    next_order_number = OrderNumber(
        "Your request number there",
        when=_REASSIGNED,
        description="The resource's request number on the incident that it is reassigned to.",
    )
