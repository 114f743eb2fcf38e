"""The table of the members of disbanded teams."""

from peewee import ForeignKeyField, TextField

from fieldapp.core import db
from fieldapp.resources.models import Resource


class Membership(db.Model):
    """A resource that was in a team when it was disbanded. The team's card still lists it."""

    id = TextField(primary_key=True)
    team = ForeignKeyField(Resource, backref="+")
    resource = ForeignKeyField(Resource, backref="+", index=False)
    team_id: str
