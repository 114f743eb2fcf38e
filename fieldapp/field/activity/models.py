"""The rows that make up activity logs: lines, rosters and signatures.

There is no table of logs. The module `logs` groups these rows by person and operational period.
"""

from typing import cast

from peewee import BooleanField, ForeignKeyField, IntegerField, TextField

from fieldapp.core import db
from fieldapp.core.access.models import Member
from fieldapp.journal.models import Signature
from fieldapp.journal.redaction import Notice
from fieldapp.resources.models import Resource


class LogRecord(db.Model):
    """The columns shared by every row that belongs to a person's log.

    `id` is the id of the entry that made the row, and `seq` is that entry's position in the
    journal. `at` decides which operational period the row falls in. Each subclass adds `resource`,
    the check-in that the person had when the entry was saved.
    """

    id = TextField(primary_key=True)
    # The person whose log this is. It is always set, and is nullable only because SQLite cannot add
    # a required reference to a table that has rows.
    keeper = cast(
        "ForeignKeyField[Member]", ForeignKeyField(Member, null=True, backref="+", index=False)
    )
    at = db.moment()
    seq = IntegerField()
    keeper_id: str
    resource_id: str | None


class LogLine(LogRecord):
    """One notable activity in block 7.

    A line is never rewritten. A correction strikes it and adds a new line, whose `replaces` holds
    the id of the old one. Only a redaction changes its text and place, by removing them.
    """

    # Null until the line's author has checked in.
    resource = ForeignKeyField(Resource, null=True, backref="+", index=False)
    # Who wrote the line. This differs from `keeper` when one person writes in another's log.
    author = ForeignKeyField(Member, backref="+", index=False)
    # The author's name when the line was saved. It is empty if they had not given one yet.
    signed_as = db.text()
    device_id = db.text()
    text = TextField()
    place = db.text()
    replaces = db.text()
    # The line came after the log was signed, the resource was released or the incident closed.
    late = BooleanField(default=False)
    # The clock of the phone that saved the line was wrong, so `at` may be wrong too.
    clock_flagged = BooleanField(default=False)

    # These are set when the line is struck: the time, the name of whoever struck it, the reason,
    # and the id, device and journal position of the entry that did so.
    struck_at = db.optional_moment()
    struck_by = db.text()
    struck_for = db.text()
    struck_entry = db.text()
    struck_device = db.text()
    struck_seq = IntegerField(default=0)

    # If the line is redacted, its `Notice` as JSON.
    redaction = db.document(default=dict)

    author_id: str

    class Meta:
        indexes = ((("resource", "at"), False), (("keeper", "at"), False), (("at",), False))

    @property
    def author_name(self) -> str:
        return str(self.signed_as or self.author.shown_name)

    @property
    def redacted(self) -> Notice | None:
        return Notice.from_json(self.redaction) if self.redaction else None


class Roster(LogRecord):
    """Block 6, the resources assigned, for the period that contains `at`.

    A log may have several rosters. The one that was saved last counts.
    """

    resource = ForeignKeyField(Resource, backref="+")
    device_id = db.text()
    rows = db.document()
    saved_at = db.moment()

    class Meta:
        indexes = ((("keeper", "at"), False),)


class SignedLog(LogRecord):
    """A signature on the log of the period that contains `at`."""

    resource = ForeignKeyField(Resource, backref="+", index=False)
    signature = ForeignKeyField(Signature, backref="+", index=False)
    # The ids of the entries that the signer had seen. Any other change makes the log "amended".
    covers = db.document()

    class Meta:
        indexes = ((("resource", "at"), False), (("keeper", "at"), False))
