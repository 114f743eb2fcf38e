from peewee import BooleanField, ForeignKeyField, IntegerField, ModelSelect, TextField

from fieldapp import db
from fieldapp.incidents.models import Incident


class Member(db.Model):
    """A person on one incident. Named after their first device, so a restore keeps the id."""

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    name = db.text()
    # What they called their job at check-in. It prints beside signatures and grants nothing.
    title = db.text()
    confirmed = BooleanField(default=False)
    strokes = db.text()
    signed_name = db.text()
    # Counts what has happened that is for them in particular. See `journal.news`.
    news = IntegerField(default=0)
    # The desk forms that they have kept as logs of their own, with spaces between.
    logs = db.text()
    # Likewise, the positions that have been withdrawn from them.
    former = db.text()
    incident_id: str

    @property
    def shown_name(self) -> str:
        return self.name or "Someone not checked in"


class Device(db.Model):
    id = TextField(primary_key=True)
    member = ForeignKeyField(Member, backref="+")
    poster_code = db.text()
    joined_at = db.moment()
    revoked_at = db.optional_moment()
    signed_out_at = db.optional_moment()
    heard_at = db.optional_moment()
    # Seconds by which its clock was ahead of the server's when last heard.
    clock_ahead = IntegerField(default=0)
    # How many of the entries that it last sent were told to wait, and the first one's reason.
    waiting = IntegerField(default=0)
    waiting_for = db.text()
    member_id: str

    @property
    def may_read(self) -> bool:
        return not (self.revoked_at or self.signed_out_at)


class Grant(db.Model):
    member = ForeignKeyField(Member, backref="+", index=False)
    position = TextField()
    # One of `permissions.RANKS`, or empty. It shows in the plan, and changes no ability.
    rank = db.text()
    member_id: str

    class Meta:
        table_name = "position_grant"
        indexes = ((("member", "position"), True),)

    @classmethod
    def holders(cls, incident: Incident, *positions: str) -> "ModelSelect[Grant]":
        granted = cls.select(cls.member).join(Member)
        return granted.where(Member.incident == incident, cls.position << positions)


class Administrator(db.Model):
    name = TextField()
    login = TextField(unique=True)
    password_hash = TextField()
    id: int


class Tally(db.Model):
    """How often something has been tried. See `throttle`."""

    key = TextField(primary_key=True)
    count = IntegerField()
    until = db.moment()
