from peewee import BooleanField, ForeignKeyField, IntegerField, TextField

from fieldapp.core import db
from fieldapp.core.incidents.models import Incident
from fieldapp.resources.models import Resource


class RollCall(db.Model):
    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    # Empty when everyone is asked.
    place = db.text()
    message = db.text()
    by = db.text()
    at = db.moment()
    closed_at = db.optional_moment()


class Asked(db.Model):
    """A resource that owes an answer, and its latest one."""

    id = TextField(primary_key=True)
    call = ForeignKeyField(RollCall, backref="+")
    resource = ForeignKeyField(Resource, backref="+")
    should_have = IntegerField()
    counted = IntegerField(null=True)
    note = db.text()
    by = db.text()
    at = db.optional_moment()
    late = BooleanField(default=False)
    # Its card is merged with another that was asked too, whose line stands for both.
    spare = BooleanField(default=False)
    call_id: str
    resource_id: str

    @property
    def short(self) -> bool:
        return self.counted is not None and self.counted < self.should_have
