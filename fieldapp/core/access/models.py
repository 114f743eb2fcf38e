"""The tables for members, devices, granted positions, administrators and rate limits."""

from enum import IntEnum

from peewee import ForeignKeyField, IntegerField, TextField

from fieldapp.core import db
from fieldapp.core.incidents.models import Incident


class Trust(IntEnum):
    """Who said that two members are one person, which decides the positions that they share."""

    # A person joined a team under a name on its leader's list. The members share no position.
    LEADER = 0
    # A recorder merged the cards. The members share all positions but `permissions.CHIEFS`.
    RECORDER = 1
    # The members share every position.
    CHIEF = 2


class Member(db.Model):
    """A person on one incident, with any number of phones or none.

    A member who joined by phone has that phone's id, so the id is the same after a restore. Someone
    who checks in on two phones is two members, until a merge of their cards links the two into one
    person.
    """

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    name = db.text()
    # The job that they typed at check-in. It prints beside signatures and grants nothing.
    title = db.text()
    # Their last signature, drawn or typed, which they can reuse with a tap.
    strokes = db.text()
    signed_name = db.text()
    # A counter that goes up when there is news for this member in particular. See `journal.news`.
    news = IntegerField(default=0)
    # The numbers of the desk forms that they keep as their own logs, separated by spaces.
    logs = db.text()
    # The positions that have been withdrawn from them, separated by spaces.
    former = db.text()
    # The positions that they typed at check-in and a chief chose not to grant, likewise.
    declined = db.text()
    # The id of the administrator who is this person, whichever browser they use.
    administrator = IntegerField(null=True)

    # The next four columns are computed from the merges of cards. See `resources.people`.
    # The id of the member that represents the person in lists, or empty if this one does.
    same_as = db.text()
    # The ids of the person's other members, separated by spaces.
    linked = db.text()
    trust = IntegerField(default=Trust.CHIEF)
    linked_at = db.optional_moment()
    incident_id: str

    @property
    def ids(self) -> list[str]:
        """The ids of all the members that are this person."""
        return [self.id, *self.linked.split()]

    @property
    def person_id(self) -> str:
        """The id of the member that represents this person, which is the same for all of them."""
        return self.same_as or self.id

    @property
    def shown_name(self) -> str:
        return self.name or "Someone not checked in"


class Device(db.Model):
    """A browser or a program that acts as one member."""

    id = TextField(primary_key=True)
    member = ForeignKeyField(Member, backref="+")
    poster_code = db.text()
    joined_at = db.moment()
    revoked_at = db.optional_moment()
    signed_out_at = db.optional_moment()
    heard_at = db.optional_moment()
    # Seconds by which its clock was ahead of the server's when last heard.
    clock_ahead = IntegerField(default=0)
    # How many entries of its last sync were told to wait, and the reason for the first of them.
    waiting = IntegerField(default=0)
    waiting_for = db.text()
    member_id: str

    @property
    def may_read(self) -> bool:
        return not (self.revoked_at or self.signed_out_at)


class Grant(db.Model):
    """A position granted to a member.

    Whether it is in force depends on the person's cards. See `core.access.positions`.
    """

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
    """The number of attempts at something rate-limited, in the window that ends at `until`.

    See `core.access.throttle`.
    """

    key = TextField(primary_key=True)
    count = IntegerField()
    until = db.moment()
