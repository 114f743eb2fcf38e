from datetime import timedelta

from peewee import BigAutoField, BooleanField, ForeignKeyField, IntegerField, TextField

from fieldapp.core import db
from fieldapp.core.access.models import Member
from fieldapp.core.incidents.models import Incident

CLOCK_TOLERANCE = timedelta(minutes=5)
# No phone holds an entry this long, so its clock was wrong even if it is right by now.
LONGEST_WAIT = timedelta(days=366)


class EntryBase(db.Model):
    """An entry as it reached the server."""

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+", index=False)
    author = ForeignKeyField(Member, backref="+", index=False)
    device_id = db.text()
    kind = TextField()
    fields = db.document()
    made_at = db.moment()
    received_at = db.moment()
    # Seconds by which the sender's clock was ahead of the server's.
    clock_ahead = IntegerField(default=0)
    # The id of the record that it is about.
    subject = db.text()
    author_id: str
    incident_id: str

    @property
    def author_name(self) -> str:
        return str(self.author.shown_name)

    @property
    def clock_flagged(self) -> bool:
        waited = self.received_at - self.made_at
        plausible = -CLOCK_TOLERANCE <= waited <= LONGEST_WAIT
        return not plausible or abs(self.clock_ahead) > CLOCK_TOLERANCE.seconds


class Entry(EntryBase):
    """The journal: applied entries, only ever appended."""

    seq = IntegerField()
    happened_at = db.moment()
    late = BooleanField(default=False)
    # Late, or from a wrong clock: the desk is asked to look at it.
    flagged = BooleanField(default=False)
    # What it rested on, by name. See `Context.recall`.
    basis = db.document(default=dict)
    # The id of the entry before it, so that one which goes missing can be named.
    follows = db.text()
    salt = TextField()
    link = TextField()

    @property
    def author_name(self) -> str:
        """As it was when they wrote it, unless they had not given one yet."""
        return str(self.basis["name"] or self.author.shown_name)

    @property
    def carried_by(self) -> str:
        return str(self.basis.get("carried_by", ""))

    class Meta:
        indexes = (
            (("incident", "seq"), True),
            (("subject", "seq"), False),
            (("device_id", "seq"), False),
            (("incident", "flagged"), False),
        )


class UnappliedEntry(EntryBase):
    """An entry that was refused, or is held until the Planning chief or commander decides on it."""

    held = BooleanField(default=False)
    # Why it is or was held: a key of `holding.REASONS`.
    held_for = db.text()
    # As `Envelope.known`.
    known = IntegerField(null=True)
    errors = db.document(default=dict)
    reviewed_by = ForeignKeyField(Member, null=True, backref="+", index=False)
    review_note = db.text()
    reviewed_by_id: str | None

    class Meta:
        table_name = "set_aside"
        indexes = ((("incident", "received_at"), False), (("device_id",), False))


class Signature(db.Model):
    """Covers `record` as it stood at journal position `seen`; `content` is what that said."""

    id = BigAutoField()
    record = TextField(index=True)
    seen = IntegerField()
    content = db.document(default=dict)
    entry_id = TextField()
    member = ForeignKeyField(Member, null=True, backref="+", index=False)
    name = TextField()
    title = db.text()
    strokes = db.text()
    signed_at = db.moment()


class EditConflict(db.Model):
    """Two people changed the same field without seeing each other's answer."""

    record = TextField(index=True)
    field = TextField()
    label = TextField()
    earlier = db.text()
    later = db.text()
    entry_id = TextField()
    settled = BooleanField(default=False)
    id: int

    class Meta:
        table_name = "clash"


class Latest(db.Model):
    """When a thing that holds one answer at a time was last set. See `Context.prevails`."""

    key = TextField(primary_key=True)
    at = db.moment()
    device_id = db.text()


class Lapse(db.Model):
    """A member lost a right by the entry at journal position `seq`. See `journal.lapses`."""

    member = ForeignKeyField(Member, backref="+")
    # A position, the id of a card that they answered for or supervised, or `actor.STAY`.
    right = TextField()
    seq = IntegerField()


class Conflict(db.Model):
    """Two entries cannot both have their way, so the desk is asked. See `journal.conflicts`."""

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    # The id of the card that it is about, if any.
    subject = TextField(index=True)
    # What the disagreement is over. A later entry about the same thing ends it.
    topic = TextField(index=True)
    text = TextField()
    at = db.moment()
    # The entry that would settle it the other way: its `kind`, `fields`, and a button's `label`.
    remedy = db.document(default=dict)
    # The name of whoever chose to leave things as they stand.
    left_by = db.text()
    incident_id: str
