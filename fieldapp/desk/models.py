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
    """One desk form that has been written on. Its id follows from what it is for."""

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+", index=False)
    number = TextField()
    # A moment in its period, or when it was started.
    at = db.moment()
    # Which of several it is: a place's id, a keeper's, or that of the entry that started it.
    sheet = db.text()
    # The keeper, or whoever started it.
    owner = ForeignKeyField(Member, null=True, backref="+", index=False)
    serial = IntegerField(default=0)
    # What the incident's data said when it was signed. See `drafts.Draft.derived`.
    fixed = db.document(default=dict)
    # The same, as of the last plan that it was published in. It holds once its period is over.
    published = db.document(default=dict)
    # The journal position of each device's last change to it.
    touched = db.document(default=dict)
    # For lists of numbered forms.
    summary = db.text()
    state = db.text()
    # Who said that it was started by mistake, and when. It is then left out of lists and totals.
    discarded = db.text()
    owner_id: str | None

    class Meta:
        indexes = ((("incident", "number", "at"), False), (("owner", "number"), False))

    def record(self, role: str) -> str:
        """What a signature on one of its lines is filed under."""
        return f"{self.id}:{role}"

    @classmethod
    def signed_as(cls, role: str) -> Any:
        """Joins documents to those signatures."""
        return Signature.record == cls.id.concat(f":{role}")


class FormRow(db.Model):
    """What people have typed in one row of a form."""

    id = TextField(primary_key=True)
    document = ForeignKeyField(Document, backref="+")
    part = TextField()
    key = db.text()
    answers = db.document(default=dict)
    # Set on a row that a person added, to order it by. Any other lies over a derived row.
    added = db.text()
    # Who took it off the form, and when.
    removed = db.text()
    document_id: str

    class Meta:
        table_name = "written"


class File(db.Model):
    """An uploaded picture or PDF. The same file gets the same id, so it can be put back."""

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    media_type = TextField()
    size = BigIntegerField()
    pages = IntegerField()
    incident_id: str


class FileBlock(db.Model):
    """Files are kept in pieces, so that sending one takes little memory."""

    file = ForeignKeyField(File, backref="+", index=False)
    start = BigIntegerField()
    data = BlobField()

    class Meta:
        indexes = ((("file", "start"), True),)
