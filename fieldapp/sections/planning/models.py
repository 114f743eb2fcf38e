from peewee import ForeignKeyField, IntegerField, TextField

from fieldapp.core import db
from fieldapp.core.incidents.models import Incident
from fieldapp.core.incidents.periods import Period


class Plan(db.Model):
    """One published version of a period's plan. Neither it nor its pages ever change."""

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+", index=False)
    starts_at = db.moment()
    ends_at = db.moment()
    version = IntegerField()
    published_at = db.moment()
    # The commander's signature, as `workspace.filled.mark` gives it.
    signed = db.document()
    # What they said had changed, what a comparison found, and the gaps that they accepted.
    note = db.text()
    changes = db.document()
    gaps = db.document()
    incident_id: str

    class Meta:
        indexes = ((("incident", "ends_at"), False),)

    @property
    def period(self) -> Period:
        return Period(self.starts_at, self.ends_at)


class PlanPage(db.Model):
    """One form of a plan. Each is a row of its own, so that a phone reads only its own."""

    id = TextField(primary_key=True)
    plan = ForeignKeyField(Plan, backref="+")
    place = IntegerField()
    number = TextField()
    sheet = db.text()
    title = TextField()
    # The members and resources that it names, with spaces between.
    names = db.text()
    content = db.document()
    signed = db.document()
    plan_id: str
