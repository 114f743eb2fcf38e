from peewee import BlobField, ForeignKeyField, TextField

from fieldapp.core import db
from fieldapp.core.access.models import Member


class Upload(db.Model):
    """A file between its preview and its import."""

    id = TextField(primary_key=True)
    member = ForeignKeyField(Member, backref="+")
    name = TextField()
    data = BlobField()
    at = db.moment()
