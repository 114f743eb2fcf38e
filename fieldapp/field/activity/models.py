from typing import cast

from peewee import BooleanField, ForeignKeyField, IntegerField, TextField

from fieldapp.core import db
from fieldapp.core.access.models import Member
from fieldapp.journal.models import Signature
from fieldapp.resources.models import Resource


class InLog(db.Model):
    """A part of a person's log. Its `resource` is the check-in that they had when it was saved."""

    id = TextField(primary_key=True)
    # Always set. SQLite cannot add a required reference to a table that has rows.
    keeper = cast(
        "ForeignKeyField[Member]", ForeignKeyField(Member, null=True, backref="+", index=False)
    )
    at = db.moment()
    seq = IntegerField()
    keeper_id: str
    resource_id: str | None


class LogLine(InLog):
    """Never rewritten: a correction strikes a line and adds one that `replaces` it."""

    # Empty until its author has checked in.
    resource = ForeignKeyField(Resource, null=True, backref="+", index=False)
    author = ForeignKeyField(Member, backref="+", index=False)
    # Empty if they had not given it yet.
    signed_as = db.text()
    device_id = db.text()
    text = TextField()
    place = db.text()
    replaces = db.text()
    late = BooleanField(default=False)
    clock_flagged = BooleanField(default=False)

    struck_at = db.optional_moment()
    struck_by = db.text()
    struck_for = db.text()
    struck_entry = db.text()
    struck_device = db.text()
    struck_seq = IntegerField(default=0)

    author_id: str

    class Meta:
        indexes = ((("resource", "at"), False), (("keeper", "at"), False), (("at",), False))

    @property
    def author_name(self) -> str:
        return str(self.signed_as or self.author.shown_name)


class Roster(InLog):
    """Block 6 for the period that contains `at`. The latest one counts."""

    resource = ForeignKeyField(Resource, backref="+")
    device_id = db.text()
    rows = db.document()
    saved_at = db.moment()

    class Meta:
        indexes = ((("keeper", "at"), False),)


class SignedLog(InLog):
    """A signature on the log of the period that contains `at`, and the changes that it covers."""

    resource = ForeignKeyField(Resource, backref="+", index=False)
    signature = ForeignKeyField(Signature, backref="+", index=False)
    covers = db.document()

    class Meta:
        indexes = ((("resource", "at"), False), (("keeper", "at"), False))
