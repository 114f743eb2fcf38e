"""The table of places that were added to the board."""

from peewee import BooleanField, ForeignKeyField, TextField

from fieldapp.core import db
from fieldapp.core.incidents.models import Incident


class Place(db.Model):
    """A place that heads a column of the board, like a header card in a T-card rack.

    Check-in stations head columns too, but have no row here: `places.load_places` makes an unsaved
    `Place` for each.
    """

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    name = TextField()
    kind = TextField()
    closed = BooleanField(default=False)
    # None for the unsaved places that represent stations and "En route".
    incident_id: str | None
