"""The table of uploaded files that are waiting to be imported."""

from peewee import BlobField, ForeignKeyField, TextField

from fieldapp.core import db
from fieldapp.core.access.models import Member


class Upload(db.Model):
    """An uploaded file, stored from its preview until it is imported."""

    id = TextField(primary_key=True)
    member = ForeignKeyField(Member, backref="+")
    name = TextField()
    data = BlobField()
    at = db.moment()
