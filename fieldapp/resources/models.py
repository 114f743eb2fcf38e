from datetime import datetime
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

from fieldapp import db
from fieldapp.access.models import Member
from fieldapp.incidents.models import Incident, Station
from fieldapp.resources import naming

KINDS = {
    "person": "Person",
    "crew": "Crew",
    "engine": "Engine",
    "equipment": "Equipment",
    "aircraft": "Aircraft",
    "strike_team": "Strike team",
    "task_force": "Task force",
}
TEAMS = ("strike_team", "task_force")
MACHINES = ("engine", "equipment", "aircraft")
PAY = {"paid": "Paid", "volunteer": "Volunteer"}

OUT_OF_SERVICE = {
    "os_rest": "Out of service: rest",
    "os_mech": "Out of service: mechanical",
    "os_pers": "Out of service: personnel",
}
# Unlike rest, these outlast the end of a shift and the start of the next.
UNFIT = ("os_mech", "os_pers")
# Those that are reported. The others follow from an order, a shift or a release.
REPORTED = {"assigned": "Assigned", "available": "Available", **OUT_OF_SERVICE}
STATUSES = {**REPORTED, "off_shift": "Off shift", "expected": "Expected", "released": "Released"}
EN_ROUTE = "en_route"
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


class Resource(db.Model):
    """A T-card. Most are a line of the 211, named by the id of the entry that checked them in.

    The others are still expected, or are teams formed on the incident. See `arrived`.
    """

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+", index=False)
    station = ForeignKeyField(Station, null=True, backref="+")
    parent = ForeignKeyField("self", null=True, backref="+")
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
    # The number that was given, and the count worked out from it and from the parts listed.
    personnel = IntegerField(null=True)
    headcount = IntegerField(default=0)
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
    # What it was ordered as a part of, while that has yet to arrive.
    ordered_under = ForeignKeyField("self", null=True, backref="+")
    # What files have said of it, so that the next import can tell what was changed here since.
    imported = db.document(default=dict)
    # A recorder has said that it is not the expected resource that it looks like.
    unordered = BooleanField(default=False)

    # The member whose own record it is, the one who entered it, and the one it reports to.
    holder = ForeignKeyField(Member, null=True, backref="+")
    recorded_by = ForeignKeyField(Member, backref="+", index=False)
    supervisor = ForeignKeyField(Member, null=True, backref="+")

    # For a card that has not `arrived`, when the card was made.
    checked_in_at = db.moment()
    # Whether its check-in starts a shift. One that was copied from a file or a list does not.
    timed = BooleanField(default=True)
    confirmed_at = db.optional_moment()
    confirmed_by = db.text()
    turned_away_at = db.optional_moment()
    turned_away_for = db.text()
    released_at = db.optional_moment()
    late = BooleanField(default=False)
    # A record that looks like the same resource, until a recorder merges or parts them.
    twin = ForeignKeyField("self", null=True, backref="+")
    merged_into = ForeignKeyField("self", null=True, backref="+")

    # The journal positions of its check-in and of its latest change, and that change's id.
    first_seq = IntegerField()
    seq = IntegerField()
    version = TextField()
    # Kept by `save`, for sorting and for finding twins.
    order_key = db.text()
    name_key = db.text()
    leader_key = db.text()

    incident_id: str
    parent_id: str | None
    holder_id: str | None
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
        key = naming.name_key(typed) or typed
        found = cls.name_key.contains(key) | cls.leader_key.contains(key)
        for words in (cls.name, cls.agency, cls.position, cls.kind_detail, cls.qualifications):
            found |= words.contains(typed)
        return found | (cls.order_number == naming.order_number(typed))

    @classmethod
    def by_number(cls) -> tuple[Any, ...]:
        return cls.order_key, cls.name_key, cls.id

    @property
    def person(self) -> str:
        """The name of the person who answers for it."""
        return self.leader or self.name

    @property
    def in_charge(self) -> str:
        """The 211 goes on naming the leader who checked a team in. Its T-card names today's."""
        return self.led_by.person if self.led_by and not self.formed else self.leader

    @property
    def expected(self) -> bool:
        return self.status == "expected"

    @property
    def order_placed(self) -> datetime | None:
        """An expected card with no time of order was ordered when it was entered."""
        placed: datetime | None = self.ordered_at or (self.checked_in_at if self.expected else None)
        return placed

    @property
    def on_the_road(self) -> bool:
        """Its own crew has checked it in ahead. Any other expected card came from an order."""
        return self.expected and not self.imported

    @property
    def formed(self) -> bool:
        return self.team_number is not None

    @property
    def gone(self) -> bool:
        return bool(self.released_at or self.turned_away_at)

    @property
    def place_id(self) -> str:
        return EN_ROUTE if self.expected else self.place or self.station_id or ""

    @property
    def status_label(self) -> str:
        return "Disbanded" if self.formed and self.released_at else STATUSES[self.status]

    @property
    def kind_label(self) -> str:
        return KINDS[self.kind]

    @property
    def described(self) -> str:
        """Like "Dozer", "Crew" or "Engine strike team"."""
        if self.kind in TEAMS and self.kind_detail:
            return f"{self.kind_detail} {self.kind_label.lower()}"
        return self.kind_detail or self.kind_label

    @property
    def label(self) -> str:
        return f"{self.order_number} {self.name}".strip()

    def parts(self, *only: str) -> "list[Resource]":
        """Naming the `only` columns that are needed is several times quicker."""
        alike, columns = (
            Resource.counts(expected=self.expected),
            (getattr(Resource, n) for n in only),
        )
        mine = Resource.select(*columns).where(Resource.parent == self.id, alike)
        return list(mine.order_by(*Resource.by_number()))

    def save(self, force_insert: bool = False, only: Any = None) -> int:
        self.set_keys()
        return super().save(force_insert, only)

    def set_keys(self) -> None:
        keys = {
            "order_key": naming.order_key(self.order_number),
            "name_key": naming.name_key(self.name),
            "leader_key": naming.name_key(self.leader),
        }
        for name, key in keys.items():
            if getattr(self, name) != key:
                setattr(self, name, key)


class Happening(db.Model):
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

    @classmethod
    def in_order(cls) -> tuple[Any, ...]:
        return cls.ranked_at, cls.saved_at, cls.id

    @classmethod
    def latest_first(cls) -> list[Any]:
        return [column.desc() for column in cls.in_order()]


class StatusChange(Happening):
    status = TextField()
    # Empty if it stayed where it was.
    place = db.text()
    returns_at = db.optional_moment()
    note = db.text()

    class Meta:
        indexes = ((("resource", "ranked_at", "saved_at", "id"), False),)


class ShiftMark(Happening):
    """The start or the end of a shift."""

    starts = BooleanField()
    operator = db.text()
    # The head count that had been given when the shift ended.
    personnel = IntegerField(null=True)
    struck_by = db.text()
    struck_for = db.text()


class Remark(Happening):
    """What else befell a card, like a new name or leader."""

    text = TextField()
