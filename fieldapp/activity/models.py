from peewee import BooleanField, ForeignKeyField, IntegerField, TextField

from fieldapp import db
from fieldapp.access.models import Member
from fieldapp.journal.models import Signature
from fieldapp.resources.models import Resource


class LogLine(db.Model):
    """Never rewritten: a correction strikes a line and adds one that `replaces` it."""

    id = TextField(primary_key=True)
    # Empty until its author has checked in.
    resource = ForeignKeyField(Resource, null=True, backref="+", index=False)
    author = ForeignKeyField(Member, backref="+", index=False)
    device_id = db.text()
    at = db.moment()
    text = TextField()
    place = db.text()
    replaces = db.text()
    seq = IntegerField()
    late = BooleanField(default=False)
    clock_flagged = BooleanField(default=False)

    struck_at = db.optional_moment()
    struck_by = db.text()
    struck_for = db.text()
    struck_entry = db.text()
    struck_device = db.text()
    struck_seq = IntegerField(default=0)

    resource_id: str | None
    author_id: str

    class Meta:
        indexes = ((("resource", "at"), False), (("at",), False))


class Roster(db.Model):
    """Block 6 for the period that contains `at`. The latest one counts."""

    id = TextField(primary_key=True)
    resource = ForeignKeyField(Resource, backref="+")
    device_id = db.text()
    at = db.moment()
    rows = db.document()
    saved_at = db.moment()
    seq = IntegerField()
    resource_id: str


class SignedLog(db.Model):
    """A signature on the log of the period that contains `at`, and the changes that it covers."""

    id = TextField(primary_key=True)
    resource = ForeignKeyField(Resource, backref="+", index=False)
    signature = ForeignKeyField(Signature, backref="+", index=False)
    at = db.moment()
    covers = db.document()
    seq = IntegerField()
    resource_id: str

    class Meta:
        indexes = ((("resource", "at"), False),)
