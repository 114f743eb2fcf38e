"""The tables of roll calls, and of the resources that each one asked."""

from peewee import BooleanField, ForeignKeyField, IntegerField, TextField

from fieldapp.core import db
from fieldapp.core.incidents.models import Incident
from fieldapp.resources.models import Resource


class RollCall(db.Model):
    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    # The id of the place that is asked, or empty when everyone is.
    place = db.text()
    message = db.text()
    by = db.text()
    at = db.moment()
    closed_at = db.optional_moment()


class Asked(db.Model):
    """A resource that a roll call asked, with its latest answer."""

    id = TextField(primary_key=True)
    call = ForeignKeyField(RollCall, backref="+")
    resource = ForeignKeyField(Resource, backref="+")
    # The resource's head count when the roll was called.
    should_have = IntegerField()
    # The number of people accounted for, or None until it answers.
    counted = IntegerField(null=True)
    note = db.text()
    by = db.text()
    at = db.optional_moment()
    late = BooleanField(default=False)
    # Whether its card is merged with another that was also asked, whose row is used for both.
    spare = BooleanField(default=False)
    call_id: str
    resource_id: str

    @property
    def short(self) -> bool:
        return self.counted is not None and self.counted < self.should_have
