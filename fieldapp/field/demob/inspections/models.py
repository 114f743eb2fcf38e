from peewee import BooleanField, ForeignKeyField, TextField

from fieldapp.core import db
from fieldapp.core.incidents.models import Incident
from fieldapp.field.demob.inspections.items import ITEMS, SAFETY
from fieldapp.journal.models import Signature
from fieldapp.resources.models import Resource


class Inspection(db.Model):
    """A 212. It is fixed once signed, and a repair is recorded beside what failed."""

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    resource = ForeignKeyField(Resource, backref="+")
    # The blocks above the items, as they stood when it was signed.
    header = db.document()
    # By item number: "pass", "fail", "na" or nothing, and what was said of it.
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
        return [ITEMS[n].lower() for n in sorted(SAFETY) if self.results.get(str(n)) == "fail"]

    @property
    def vehicle(self) -> str:
        return str(self.header["licence"] or self.header["vehicle_id"] or self.header["name"])
