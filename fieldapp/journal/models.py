"""The tables for applied and unapplied entries, signatures, conflicts and lost rights."""

from datetime import timedelta

from peewee import BigAutoField, BooleanField, ForeignKeyField, IntegerField, TextField

from fieldapp.core import db
from fieldapp.core.access.models import Member
from fieldapp.core.incidents.models import Incident

# An entry is flagged if its sender's clock is further out than this.
CLOCK_TOLERANCE = timedelta(minutes=5)
# No entry waits on a phone for this long. If one seems to have, the phone's clock was wrong when it
# was saved, even if the clock is right by now.
LONGEST_WAIT = timedelta(days=366)


class EntryBase(db.Model):
    """The columns that applied and unapplied entries share: an entry as it reached the server."""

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
        """Whether the sender's clock seems to have been wrong, at saving or at sending."""
        waited = self.received_at - self.made_at
        plausible = -CLOCK_TOLERANCE <= waited <= LONGEST_WAIT
        return not plausible or abs(self.clock_ahead) > CLOCK_TOLERANCE.seconds


class Entry(EntryBase):
    """An applied entry. These rows are the journal, which is only ever appended to.

    The one change that the app makes to a row is to redact it. See `journal.redaction`.
    """

    # Its position in the incident's journal, from 1. A restore can change it.
    seq = IntegerField()
    happened_at = db.moment()
    late = BooleanField(default=False)
    # It is late or came from a wrong clock, so staff are asked to review it.
    flagged = BooleanField(default=False)
    # The facts that its rule relied on, by name, with the author's name and positions at the time.
    # See `Context.recall`.
    basis = db.document(default=dict)
    # The id of the entry before it, so that one which goes missing can be named.
    follows = db.text()
    # See `journal.chain` for these two.
    salt = TextField()
    link = TextField()

    @property
    def author_name(self) -> str:
        """The author's name when they wrote it, or their name now if they had none then."""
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
    # Why it is or was held: a key of `hold_reasons.REASONS`.
    held_for = db.text()
    # The length of the journal as the author's page knew it, if the sender said.
    known = IntegerField(null=True)
    errors = db.document(default=dict)
    reviewed_by = ForeignKeyField(Member, null=True, backref="+", index=False)
    review_note = db.text()
    # The id of the entry that its author sent to correct it.
    fixed_by = db.text()
    reviewed_by_id: str | None

    class Meta:
        table_name = "set_aside"
        indexes = ((("incident", "received_at"), False), (("device_id",), False))


class Redacted(db.Model):
    """The id of an entry whose words must not be stored. The entry may not have arrived yet."""

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    # A `redaction.Notice`, as JSON.
    notice = db.document()
    incident_id: str


class Signature(db.Model):
    """A signature on `record` as it was at journal position `seen`, when it said `content`."""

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
    """Two people changed the same field without seeing each other's value. See `journal.edits`."""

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
    """When, and from which device, the value named by `key` was last set.

    See `Context.prevails`.
    """

    key = TextField(primary_key=True)
    at = db.moment()
    device_id = db.text()


class Lapse(db.Model):
    """A right that a member lost through the entry at journal position `seq`.

    See `journal.lost_rights`.
    """

    member = ForeignKeyField(Member, backref="+")
    # A position, the id of a card that they answered for or supervised, or `actor.STAY`.
    right = TextField()
    seq = IntegerField()


class Conflict(db.Model):
    """Two entries that cannot both take effect, for staff to settle. See `journal.conflicts`."""

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    # The id of the card that it is about, if any.
    subject = TextField(index=True)
    # A key for what the entries disagree about. A later entry on that topic ends the conflict.
    topic = TextField(index=True)
    text = TextField()
    at = db.moment()
    # The entry that would settle it the other way: its `kind`, `fields`, and a button's `label`.
    remedy = db.document(default=dict)
    # The name of whoever chose to leave things as they are. Empty while it is unsettled.
    left_by = db.text()
    incident_id: str
