"""The table of uploaded files that are waiting to be imported."""

from peewee import BlobField, ForeignKeyField, TextField

from fieldapp.core import db
from fieldapp.core.access.models import Member


class Upload(db.Model):
    """An uploaded file, stored from its preview until it is imported.

    `import_jobs` also stores here how a big import ended, as JSON.
    """

    id = TextField(primary_key=True)
    member = ForeignKeyField(Member, backref="+")
    name = TextField()
    data = BlobField()
    at = db.moment()
