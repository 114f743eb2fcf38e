"""The tables that hold published plans. A plan that is still being written is only desk forms."""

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
    # The commander's signature, in the format of `contents.signature_as_row`.
    signed = db.document()
    # What the commander said had changed since the version before.
    note = db.text()
    # The sentences that a comparison with the version before produced.
    changes = db.document()
    # The gaps that the plan had when the commander approved it, as sentences.
    gaps = db.document()
    incident_id: str

    class Meta:
        indexes = ((("incident", "ends_at"), False),)

    @property
    def period(self) -> Period:
        return Period(self.starts_at, self.ends_at)


class PlanPage(db.Model):
    """One form of a plan. Each has its own row, so that a phone's page loads only a few."""

    id = TextField(primary_key=True)
    plan = ForeignKeyField(Plan, backref="+")
    # The form's position in the plan, counted from 0. It is not a place on the board.
    place = IntegerField()
    number = TextField()
    # For a 204, the id of its place on the board.
    sheet = db.text()
    title = TextField()
    # The ids of the members and resources that the form names, separated by spaces.
    names = db.text()
    content = db.document()
    signed = db.document()
    plan_id: str
