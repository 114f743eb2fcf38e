"""The table of plans and messages that have reached each person."""

from peewee import ForeignKeyField, TextField

from fieldapp.core import db
from fieldapp.core.access.models import Member


class Delivery(db.Model):
    """A plan or a message has reached a person's phone.

    This is not an entry, since no person did it. After a restore, phones report their deliveries
    again by themselves.
    """

    # The id of a plan or a message.
    record = TextField()
    member = ForeignKeyField(Member, backref="+")
    at = db.moment()
    member_id: str

    class Meta:
        indexes = ((("record", "member"), True),)
