"""The rows of a check-out (ICS 221): its units, their answers, and the resource's travel."""

from collections.abc import Iterable

from peewee import BooleanField, ForeignKeyField, IntegerField, ModelSelect, TextField, fn

from fieldapp.core import db
from fieldapp.core.incidents.models import Incident
from fieldapp.journal.models import Signature
from fieldapp.resources import hierarchy
from fieldapp.resources.models import Resource


class DemobDefaults(db.Model):
    """The values that the start form opens with, and where each unit can be found."""

    incident = ForeignKeyField(Incident, primary_key=True, backref="+")
    # The keys of the standard units that are ticked, the rows of extra units, and by unit key the
    # place where crews find each.
    ticked = db.document()
    extras = db.document()
    places = db.document()


class Checkout(db.Model):
    """One 221. It is open until it is released or cancelled, and either can be undone."""

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    resource = ForeignKeyField(Resource, backref="+")
    # The id of the entry that started it. One entry can start several.
    start = TextField(index=True)
    # It was started and released in one step, with no sign-offs. See `actions_direct`.
    direct = BooleanField(default=False)
    planned_at = db.optional_moment()
    remarks = db.text()
    prepared = ForeignKeyField(Signature, backref="+", index=False)
    release = ForeignKeyField(Signature, null=True, backref="+", index=False)
    released_at = db.optional_moment()
    release_remarks = db.text()
    cancelled_at = db.optional_moment()
    cancelled_for = db.text()
    # The id of the entry that last cancelled, released or reopened it.
    last_word = db.text()
    # A sentence for each cancellation or release that was undone, shown under Remarks.
    undone = db.document(default=list)
    seq = IntegerField()
    resource_id: str

    @classmethod
    def leaving_card_ids(cls, incident: Incident) -> "ModelSelect[Checkout]":
        """Select the ids of the cards that are checking out, or have checked out."""
        card = fn.COALESCE(Resource.merged_into, Resource.id).alias("resource_id")
        card_ids = cls.select(card).join(Resource)
        return card_ids.where(cls.incident == incident, cls.cancelled_at.is_null())

    @classmethod
    def load_cards(cls, found: "Iterable[Checkout]") -> "list[Checkout]":
        """Return the check-outs as a list, with their cards loaded in two queries for them all."""
        loaded = list(db.load_related(list(found), cls.resource))
        db.load_related([each.resource for each in loaded], Resource.merged_into)
        return loaded

    @property
    def card(self) -> Resource:
        """The card that is checking out.

        `resource` is the check-in that the check-out was started for, which may have been merged
        into another card since.
        """
        card: Resource = self.resource.kept
        return card

    @property
    def released_by(self) -> str:
        return self.release.name if self.release else ""

    @property
    def open(self) -> bool:
        return not (self.released_at or self.cancelled_at)


class CheckoutUnit(db.Model):
    """A row of block 6. A unit that is unticked later keeps its row and its signatures."""

    checkout = ForeignKeyField(Checkout, backref="+", index=False)
    key = TextField()
    title = TextField()
    section = TextField()
    position = db.text()
    where = db.text()
    ticked = BooleanField(default=True)
    id: int
    checkout_id: str

    class Meta:
        indexes = ((("checkout", "key"), True),)


# Before schema 0006, Demob's signature lifted a hold even if Demob had not seen it. Such signatures
# have this in `SignOff.lifts`.
ANY_HOLD = "*"


class SignOff(db.Model):
    """A unit's answer: a signature, or a hold if it has no signature.

    Every answer is kept. `progress.Row.current_answer` says which one counts.
    """

    id = TextField(primary_key=True)
    unit = ForeignKeyField(CheckoutUnit, backref="+")
    signature = ForeignKeyField(Signature, null=True, backref="+", index=False)
    by = TextField()
    remarks = db.text()
    on_behalf = BooleanField(default=False)
    # For a signature on the unit's behalf: the id of the hold that Demob saw, or `ANY_HOLD`.
    lifts = db.text()
    at = db.moment()
    saved_at = db.moment()
    late = BooleanField(default=False)
    seq = IntegerField()
    unit_id: int
    signature_id: int | None


class Travel(db.Model):
    """Blocks 8 and 9. They belong to the resource, so they outlast a cancelled check-out."""

    resource = ForeignKeyField(Resource, backref="+")
    destination = db.text()
    method = db.text()
    departs_at = db.optional_moment()
    arrives_at = db.optional_moment()
    overnight = db.text()
    contact = db.text()
    manifest = db.text()
    manifest_number = db.text()
    notified = db.text()
    reassigned = db.text()
    next_incident = db.text()
    next_number = db.text()
    next_location = db.text()
    next_order_number = db.text()
    seq = IntegerField(default=0)
    version = db.text()
    resource_id: str

    @classmethod
    def latest_by_card(cls, resources: list[Resource]) -> "dict[str, Travel]":
        """Return each card's latest travel plan, by card id. After a merge, a card can have two."""
        cards = hierarchy.card_ids_by_check_in(resources)
        plans = cls.select().where(cls.resource << list(cards)).order_by(cls.seq)
        return {cards[each.resource_id]: each for each in plans}
