from enum import IntEnum

from peewee import ForeignKeyField, IntegerField, TextField

from fieldapp.core import db
from fieldapp.core.incidents.models import Incident


class Trust(IntEnum):
    """Who said that two members are one person. It decides which positions they share."""

    # They joined a team under a name on its list. They share no position.
    LEADER = 0
    # They share every position but those that grant positions.
    RECORDER = 1
    CHIEF = 2


class Member(db.Model):
    """A person on one incident, with any number of phones or none.

    One who came by phone has that phone's id, so a restore keeps the id. Someone who checks in on
    two phones is two members, which a merge of their cards links into one person.
    """

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    name = db.text()
    # What they called their job at check-in. It prints beside signatures and grants nothing.
    title = db.text()
    strokes = db.text()
    signed_name = db.text()
    # Counts what has happened that is for them in particular. See `journal.news`.
    news = IntegerField(default=0)
    # The desk forms that they have kept as logs of their own, with spaces between.
    logs = db.text()
    # Likewise, the positions that have been withdrawn from them.
    former = db.text()
    # The id of the administrator who is this person, whichever browser they use.
    administrator = IntegerField(null=True)

    # These follow from the merges of cards. See `resources.people`.
    # The member that stands for the person in lists, or empty if this one does.
    same_as = db.text()
    # The ids of the person's other members, with spaces between.
    linked = db.text()
    trust = IntegerField(default=Trust.CHIEF)
    linked_at = db.optional_moment()
    incident_id: str

    @property
    def ids(self) -> list[str]:
        """Every member that is this person."""
        return [self.id, *self.linked.split()]

    @property
    def person_id(self) -> str:
        return self.same_as or self.id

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
    """Whether it is in force depends on the person's cards. See `access.positions`."""

    member = ForeignKeyField(Member, backref="+", index=False)
    position = TextField()
    # One of `permissions.RANKS`, or empty. It shows in the plan, and changes no ability.
    rank = db.text()
    granted_at = db.moment()
    seq = IntegerField(default=0)
    member_id: str

    class Meta:
        table_name = "position_grant"
        indexes = ((("member", "position"), True),)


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
