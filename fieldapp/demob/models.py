from peewee import BooleanField, ForeignKeyField, IntegerField, ModelSelect, TextField

from fieldapp import db
from fieldapp.incidents.models import Incident
from fieldapp.journal.models import Signature
from fieldapp.resources.models import Resource


class DemobDefaults(db.Model):
    """The values that the start form opens with, and where each unit can be found."""

    incident = ForeignKeyField(Incident, primary_key=True, backref="+")
    ticked = db.document()
    extras = db.document()
    places = db.document()


class Checkout(db.Model):
    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    resource = ForeignKeyField(Resource, backref="+")
    # The id of the entry that started it. One entry can start several.
    start = TextField(index=True)
    planned_at = db.optional_moment()
    remarks = db.text()
    prepared = ForeignKeyField(Signature, backref="+", index=False)
    release = ForeignKeyField(Signature, null=True, backref="+", index=False)
    released_at = db.optional_moment()
    release_remarks = db.text()
    cancelled_at = db.optional_moment()
    cancelled_for = db.text()
    seq = IntegerField()
    resource_id: str

    @classmethod
    def leavers(cls, incident: Incident) -> "ModelSelect[Checkout]":
        """The resources that are checking out, or have done."""
        return cls.select(cls.resource).where(cls.incident == incident, cls.cancelled_at.is_null())

    @property
    def open(self) -> bool:
        return not (self.released_at or self.cancelled_at)


class CheckoutUnit(db.Model):
    """A row of block 6. One that is unticked later keeps its row, and whatever was signed."""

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


class SignOff(db.Model):
    """A unit's answer: a signature, or a hold if there is none. All are kept; the latest stands."""

    id = TextField(primary_key=True)
    unit = ForeignKeyField(CheckoutUnit, backref="+")
    signature = ForeignKeyField(Signature, null=True, backref="+", index=False)
    by = TextField()
    remarks = db.text()
    on_behalf = BooleanField(default=False)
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
    def latest(cls, resources: "list[Resource] | ModelSelect[Checkout]") -> "dict[str, Travel]":
        """By resource. A merge can leave one with two."""
        every = cls.select().where(cls.resource << resources).order_by(cls.seq)
        return {each.resource_id: each for each in every}
