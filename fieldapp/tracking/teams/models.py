from peewee import ForeignKeyField, TextField

from fieldapp.core import db
from fieldapp.resources.models import Resource


class Membership(db.Model):
    """What was in a team when it was disbanded, which its card goes on listing."""

    id = TextField(primary_key=True)
    team = ForeignKeyField(Resource, backref="+")
    resource = ForeignKeyField(Resource, backref="+", index=False)
    team_id: str
