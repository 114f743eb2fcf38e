from peewee import ForeignKeyField, TextField

from fieldapp.core import db
from fieldapp.core.access.models import Member


class Delivery(db.Model):
    """Not an entry, since nobody did it. After a restore, phones say so again by themselves."""

    # The id of a plan or a message.
    record = TextField()
    member = ForeignKeyField(Member, backref="+")
    at = db.moment()
    member_id: str

    class Meta:
        indexes = ((("record", "member"), True),)
