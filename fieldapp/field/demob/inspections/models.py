"""The stored vehicle safety inspection (ICS 212)."""

from peewee import BooleanField, ForeignKeyField, TextField

from fieldapp.core import db
from fieldapp.core.incidents.models import Incident
from fieldapp.field.demob.inspections.items import ITEMS, SAFETY
from fieldapp.journal.models import Signature
from fieldapp.resources.models import Resource


class Inspection(db.Model):
    """One 212. Its results never change once signed: a repair is recorded beside them."""

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    resource = ForeignKeyField(Resource, backref="+")
    # The blocks above the items, as they were when the inspection was signed.
    header = db.document()
    # Both are keyed by item number. A result is "pass", "fail", "na" or empty.
    results = db.document()
    comments = db.document()
    remarks = db.text()
    signature = ForeignKeyField(Signature, backref="+", index=False)
    operator = ForeignKeyField(Signature, null=True, backref="+", index=False)
    repair = ForeignKeyField(Signature, null=True, backref="+", index=False)
    repair_note = db.text()
    saved_at = db.moment()
    late = BooleanField(default=False)
    resource_id: str
    repair_id: int | None

    @property
    def unsafe(self) -> list[str]:
        """The titles of the safety items that failed, whether or not they have been repaired."""
        return [ITEMS[n].lower() for n in sorted(SAFETY) if self.results.get(str(n)) == "fail"]

    @property
    def vehicle(self) -> str:
        """What identifies the vehicle: its license, or else its ID, or else the resource's name."""
        return str(self.header["licence"] or self.header["vehicle_id"] or self.header["name"])
