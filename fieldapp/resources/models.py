from datetime import datetime
from enum import StrEnum
from typing import Any

from peewee import (
    BooleanField,
    DateField,
    ForeignKeyField,
    IntegerField,
    ModelSelect,
    TextField,
    fn,
)

from fieldapp.core import db
from fieldapp.core.access.models import Member
from fieldapp.core.incidents.models import Incident, Station
from fieldapp.resources import spelling
from fieldapp.resources.card_properties import CardProperties

# The blocks of the 211 that can be finished later.
DETAILS = (
    "id_number",
    "pay",
    "first_day",
    "days",
    "order_number",
    "position",
    "contact",
    "home_unit",
    "home_address",
    "state",
    "kind_detail",
    "resource_type",
    "category",
    "departure_point",
    "departed_at",
    "travel_method",
    "assignment",
    "qualifications",
    "remarks",
)
# The columns that only the 219 asks for, and those that only the 218 does.
CARD = (
    "colour",
    "manifest",
    "weight",
    "transport_needs",
    "ordered_at",
    "transport_confirmed_at",
    "eta",
)
VEHICLE = ("make", "capacity", "features", "licence", "radio_id")


class Resource(CardProperties, db.Model):
    """A T-card. Most are a line of the 211, named by the id of the entry that checked them in.

    The others are still expected, or are teams formed on the incident. See `arrived`.

    Its columns say how things stand, with merges and teams taken into account. `settling` works
    that out, and keeps in `own` what the check-in itself said wherever the two differ.
    """

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+", index=False)
    station = ForeignKeyField(Station, null=True, backref="+")
    # The team that it was listed or ordered in. `parent` is the one that it is in now.
    listed_under = ForeignKeyField("self", null=True, backref="+")
    kind = TextField()
    name = TextField()
    leader = db.text()
    position = db.text()
    agency = db.text()
    state = db.text()
    category = db.text()
    kind_detail = db.text()
    resource_type = db.text()
    order_number = db.text()
    contact = db.text()
    home_unit = db.text()
    home_address = db.text()
    departure_point = db.text()
    departed_at = db.optional_moment()
    travel_method = db.text()
    assignment = db.text()
    qualifications = db.text()
    remarks = db.text()
    # The number of people that was given.
    personnel = IntegerField(null=True)
    # Its list of people came with an order, and has the leader in it however that is spelled.
    leader_listed = BooleanField(default=False)
    id_number = db.text()
    pay = db.text()
    first_day = DateField(null=True)
    days = IntegerField(null=True)

    # Worked out by `standing.settle`. With no place, it is where it checked in.
    status = TextField(default="available")
    place = db.text()
    returns_at = db.optional_moment()
    off_shift = BooleanField(default=False)
    # Its latest change of status was its own, and not its team's.
    apart = BooleanField(default=False)
    # New each time, so that what was worked out from its history can be known to be stale.
    settled = db.text()

    # What the 219 and the 218 ask beyond the 211.
    colour = db.text()
    manifest = db.text()
    weight = db.text()
    transport_needs = db.text()
    ordered_at = db.optional_moment()
    transport_confirmed_at = db.optional_moment()
    eta = db.optional_moment()
    make = db.text()
    capacity = db.text()
    features = db.text()
    licence = db.text()
    radio_id = db.text()

    # A team formed on the incident has a number. Its members keep their own lines of the 211.
    team_number = IntegerField(null=True)
    team = ForeignKeyField("self", null=True, backref="+")
    led_by = ForeignKeyField("self", null=True, backref="+")
    ended_for = db.text()
    # What files have said of it, so that the next import can tell what was changed here since.
    imported = db.document(default=dict)
    # A recorder has said that it is not the expected resource that it looks like.
    unordered = BooleanField(default=False)

    # The person that it is, or who leads it. One with no phone gets a member when first needed.
    holder = ForeignKeyField(Member, null=True, backref="+")
    # Who answers for it while its holder has no phone. Who entered it has no such right.
    kept_by = ForeignKeyField(Member, null=True, backref="+", index=False)
    recorded_by = ForeignKeyField(Member, backref="+", index=False)
    supervisor = ForeignKeyField(Member, null=True, backref="+")

    # For a card that has not `arrived`, when the card was made.
    checked_in_at = db.moment()
    # Whether its check-in starts a shift. One that was copied from a file or a list does not.
    timed = BooleanField(default=True)
    confirmed_at = db.optional_moment()
    confirmed_by = db.text()
    released_at = db.optional_moment()
    # By the server's clock, when its check-in was saved, and when its release or turning away was.
    placed_at = db.moment()
    left_at = db.optional_moment()
    # For a card from before schema 0006: until then, its team's history was copied onto it.
    copied_until = db.optional_moment()
    late = BooleanField(default=False)
    # A record that looks like the same resource, until a recorder merges or parts them.
    twin = ForeignKeyField("self", null=True, backref="+")
    # When each column was last edited, for choosing between the answers of merged check-ins.
    # Under `status` is when an expected card arrived.
    edited = db.document(default=dict)

    # Only `settling` writes these.
    own = db.document(default=dict)
    parent = ForeignKeyField("self", null=True, backref="+")
    # What it was ordered as a part of, while that has yet to arrive.
    ordered_under = ForeignKeyField("self", null=True, backref="+")
    turned_away_at = db.optional_moment()
    turned_away_for = db.text()
    # The card that stands for it, and the journal position since which that has been so.
    merged_into = ForeignKeyField("self", null=True, backref="+")
    merged_seq = IntegerField(default=0)
    # The ids of the check-ins that are merged into it, with spaces between.
    linked = db.text()
    # The id of the card of the person that it was handed over to.
    handed_to = db.text()
    # See `headcount.Count`.
    headcount = IntegerField(default=0)
    total = IntegerField(default=0)
    aboard = IntegerField(default=0)
    moved = IntegerField(default=0)
    # See `inheriting`: the teams whose history is its own too, the ids of former parts that share
    # its history, and the other times at which it checked in.
    inherits = db.document(default=list)
    heirs = db.text()
    arrivals = db.document(default=list)

    # The journal positions of its check-in and of its latest change, and that change's id.
    first_seq = IntegerField()
    seq = IntegerField()
    version = TextField()
    # Kept by `save`, for sorting and for finding twins.
    order_key = db.text()
    name_key = db.text()
    leader_key = db.text()
    unit_key = db.text()

    incident_id: str
    parent_id: str | None
    holder_id: str | None
    listed_under_id: str | None
    kept_by_id: str | None
    recorded_by_id: str
    supervisor_id: str | None
    station_id: str | None
    twin_id: str | None
    team_id: str | None
    led_by_id: str | None
    ordered_under_id: str | None
    merged_into_id: str | None

    class Meta:
        indexes = (
            (("incident", "order_key", "id"), False),
            (("incident", "name_key"), False),
            (("incident", "leader_key"), False),
            (("incident", "unit_key"), False),
        )

    @classmethod
    def listed(cls, incident: Incident) -> "ModelSelect[Resource]":
        """The 211, by request number: all that checked in, and is not merged or turned away."""
        return cls.select().where(cls.incident == incident, cls.counts()).order_by(*cls.by_number())

    @classmethod
    def present(cls, incident: Incident) -> "ModelSelect[Resource]":
        return cls.listed(incident).where(cls.released_at.is_null())

    @classmethod
    def units(cls, incident: Incident) -> "ModelSelect[Resource]":
        """Those present, less any that checked in as a part of another."""
        return cls.present(incident).where(cls.parent.is_null())

    @classmethod
    def cards(cls, incident: Incident) -> "ModelSelect[Resource]":
        """What is `listed`, with what is expected and the teams formed here."""
        return cls.select().where(cls.incident == incident, cls.stands()).order_by(*cls.by_number())

    @classmethod
    def stands(cls) -> Any:
        # Given a plain IS NULL, SQLite walks the index of merges, and so nearly the whole table.
        return (fn.COALESCE(cls.merged_into, "") == "") & cls.turned_away_at.is_null()

    @classmethod
    def arrived(cls) -> Any:
        return (cls.status != "expected") & cls.team_number.is_null()

    @classmethod
    def counts(cls, *, expected: bool = False) -> Any:
        return cls.stands() & ((cls.status == "expected") if expected else cls.arrived())

    @classmethod
    def matching(cls, typed: str) -> Any:
        """What a search finds."""
        key = spelling.name_key(typed) or typed
        found = cls.name_key.contains(key) | cls.leader_key.contains(key)
        for words in (cls.name, cls.agency, cls.position, cls.kind_detail, cls.qualifications):
            found |= words.contains(typed)
        return found | (cls.order_number == spelling.order_number(typed))

    @classmethod
    def by_number(cls) -> tuple[Any, ...]:
        return cls.order_key, cls.name_key, cls.id

    @property
    def kept(self) -> "Resource":
        """Itself, or the card that it is merged into."""
        card: Resource = self.merged_into if self.merged_into_id else self
        return card

    @property
    def kept_id(self) -> str:
        return self.merged_into_id or self.id

    @property
    def in_charge(self) -> str:
        """The 211 goes on naming the leader who checked a team in. Its T-card names today's."""
        return self.led_by.person if self.led_by and not self.formed else self.leader

    @property
    def on_the_road(self) -> bool:
        """Its own crew has checked it in ahead. Any other expected card came from an order."""
        return self.expected and not self.imported

    @property
    def vouched_for(self) -> bool:
        return self.confirmed_at is not None or self.was_released

    @property
    def was_released(self) -> bool:
        return self.released_at is not None and self.turned_away_at is None

    @property
    def span(self) -> tuple[datetime, datetime | None]:
        return self.placed_at, self.left_at

    @property
    def came_at(self) -> datetime:
        """By the server's clock, for a card as it came."""
        arrived = self.edited.get("status")
        return datetime.fromisoformat(arrived) if arrived else self.placed_at

    def parts(self, *only: str) -> "list[Resource]":
        """Naming the `only` columns that are needed is several times quicker."""
        alike, columns = (
            Resource.counts(expected=self.expected),
            (getattr(Resource, n) for n in only),
        )
        mine = Resource.select(*columns).where(Resource.parent == self.id, alike)
        return list(mine.order_by(*Resource.by_number()))

    def save(self, force_insert: bool = False, only: Any = None) -> int:
        """A value that a rule writes is the card's own from then on."""
        if self.own and "own" not in self._dirty and self._dirty & self.own.keys():
            self.own = {name: was for name, was in self.own.items() if name not in self._dirty}
        self.set_keys()
        return super().save(force_insert, only)

    def set_keys(self) -> None:
        keys = {
            "order_key": spelling.order_key(self.order_number),
            "name_key": spelling.name_key(self.name),
            "leader_key": spelling.name_key(self.leader),
            "unit_key": "" if self.kind == "person" else spelling.unit_number(self.name),
        }
        for name, key in keys.items():
            if getattr(self, name) != key:
                setattr(self, name, key)


class ResourceEvent(db.Model):
    """Something on a resource's card. One entry about a team makes one for each of its parts."""

    id = TextField(primary_key=True)
    resource = ForeignKeyField(Resource, backref="+")
    entry_id = TextField()
    by = db.text()
    at = db.moment()
    # When it counts as having happened: a time in the future counts as the time received.
    ranked_at = db.moment()
    saved_at = db.moment()
    with_team = BooleanField(default=False)
    late = BooleanField(default=False)
    resource_id: str

    @property
    def rank(self) -> tuple[datetime, datetime, str]:
        return self.ranked_at, self.saved_at, self.id

    @classmethod
    def in_order(cls) -> tuple[Any, ...]:
        return cls.ranked_at, cls.saved_at, cls.id

    @classmethod
    def latest_first(cls) -> list[Any]:
        return [column.desc() for column in cls.in_order()]


class TeamEvent(ResourceEvent):
    """One that a team's parts share."""

    # The ids of the parts that it was not for, with spaces between, or `EVERY_PART`.
    left_out = db.text()


EVERY_PART = "*"


class StatusChange(TeamEvent):
    status = TextField()
    # Empty if it stayed where it was.
    place = db.text()
    returns_at = db.optional_moment()
    note = db.text()

    class Meta:
        indexes = ((("resource", "ranked_at", "saved_at", "id"), False),)


class ShiftMark(TeamEvent):
    """The start or the end of a shift."""

    starts = BooleanField()
    operator = db.text()
    # The head count that had been given when the shift ended.
    personnel = IntegerField(null=True)
    struck_by = db.text()
    struck_for = db.text()


class Remark(ResourceEvent):
    """What else befell a card, like a new name or leader."""

    text = TextField()


class Decision(db.Model):
    """What someone decided about a card. `replay` takes these in the order they were saved."""

    id = TextField(primary_key=True)
    what = TextField()
    # The check-ins as they were named, whatever they have been merged with.
    card = ForeignKeyField(Resource, backref="+")
    other = ForeignKeyField(Resource, null=True, backref="+")
    at = db.moment()
    by = db.text()
    seq = IntegerField()
    detail = db.document(default=dict)
    card_id: str
    other_id: str | None


class DecisionKind(StrEnum):
    """What a `Decision` does with its `card`."""

    # It is the same resource as `other`: by a recorder's word, by a second check-in on the same
    # phone, or because it is the order that `other` came for.
    MERGE = "merge"
    AGAIN = "again"
    TAKE_OVER = "take over"
    # Takes back those between the two, and keeps them from being paired.
    UNMERGE = "unmerge"
    # They are not the same. It takes no merge back, so one that stands is a conflict.
    DISTINCT = "distinct"
    # It goes into the team `other`, or with none stands alone.
    ATTACH = "attach"
    JOIN = "join"
    # It did not leave when its team was released.
    STAY = "stay"
    TURN_AWAY = "turn away"
    PUT_BACK = "put back"
    # Its leader is now the person on the card `other`.
    HAND_OVER = "hand over"
    # Its `detail` has the names that it had before.
    RENAME = "rename"


LINKS = (DecisionKind.MERGE, DecisionKind.AGAIN, DecisionKind.TAKE_OVER)
