from peewee import BooleanField, ForeignKeyField, TextField

from fieldapp.core import db
from fieldapp.core.incidents.models import Incident


class Place(db.Model):
    """A header card. Check-in stations head columns too, and need no row here."""

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    name = TextField()
    kind = TextField()
    closed = BooleanField(default=False)
    # Empty for a station, and for "en route".
    incident_id: str | None
