"""The tables that hold what people typed on desk forms, and the files attached to them."""

from typing import Any

from peewee import (
    BigIntegerField,
    BlobField,
    ForeignKeyField,
    IntegerField,
    TextField,
)

from fieldapp.core import db
from fieldapp.core.access.models import Member
from fieldapp.core.incidents.models import Incident
from fieldapp.journal.models import Signature


class Document(db.Model):
    """One sheet of a desk form that has been written on.

    Its id is derived from the incident, the form's number, and the period and sheet if it has them.
    """

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+", index=False)
    number = TextField()
    # A moment in its period, or when it was started.
    at = db.moment()
    # Which of a form's several sheets this is: the id of a place, of the member who keeps it, or of
    # the entry that started it.
    sheet = db.text()
    # The member who keeps this log, or who started this numbered form.
    owner = ForeignKeyField(Member, null=True, backref="+", index=False)
    # The number of a numbered form, counted from 1 on each incident.
    serial = IntegerField(default=0)
    # The derived values that signing froze. See `drafts.Draft.derived`.
    fixed = db.document(default=dict)
    # The derived values as of the last plan that the form was published in. An unsigned form shows
    # them once its period is over.
    published = db.document(default=dict)
    # By device id, the journal position of that device's last edit of the sheet.
    touched = db.document(default=dict)
    # What `Definition.describe` last returned, stored so that a list need not open each sheet.
    summary = db.text()
    state = db.text()
    # Who said that it was started by mistake, and when. It is then left out of lists and totals.
    discarded = db.text()
    owner_id: str | None

    class Meta:
        indexes = ((("incident", "number", "at"), False), (("owner", "number"), False))

    def record(self, role: str) -> str:
        """Return the `Signature.record` under which a line of this sheet is signed."""
        return f"{self.id}:{role}"

    @classmethod
    def signed_as(cls, role: str) -> Any:
        """Return the SQL condition that joins documents to their signatures in one role."""
        return Signature.record == cls.id.concat(f":{role}")


class FormRow(db.Model):
    """What people have typed in one row of a form."""

    id = TextField(primary_key=True)
    document = ForeignKeyField(Document, backref="+")
    part = TextField()
    key = db.text()
    answers = db.document(default=dict)
    # The sort key of a row that a person added, or that `Table.anchors` holds on the form. It is
    # empty on a row that only lies over a derived row, and shows only while that row exists.
    added = db.text()
    # Who took it off the form, and when.
    removed = db.text()
    document_id: str

    class Meta:
        table_name = "written"


class File(db.Model):
    """An uploaded picture or PDF.

    The same content gets the same id, so uploading a lost file again mends the rows that name it.
    """

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    media_type = TextField()
    size = BigIntegerField()
    pages = IntegerField()
    incident_id: str


class FileBlock(db.Model):
    """One piece of a file. Files are stored in pieces so that sending one takes little memory."""

    file = ForeignKeyField(File, backref="+", index=False)
    start = BigIntegerField()
    data = BlobField()

    class Meta:
        indexes = ((("file", "start"), True),)
