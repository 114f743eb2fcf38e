"""The record of which flagged entries have been reviewed."""

from peewee import ForeignKeyField

from fieldapp.core import db
from fieldapp.core.access.models import Member
from fieldapp.journal.models import Entry


class Noted(db.Model):
    """Says that someone at the command post has seen a late or flagged entry."""

    entry = ForeignKeyField(Entry, primary_key=True, backref="+")
    reviewed_by = ForeignKeyField(Member, backref="+", index=False)
    review_note = db.text()

    entry_id: str
