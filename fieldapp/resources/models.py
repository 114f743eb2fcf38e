from typing import Any

from peewee import BooleanField, ForeignKeyField, IntegerField, ModelSelect, TextField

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


class Resource(db.Model):
    """One line of the 211. Its id is the id of the entry that checked it in."""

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
    status = TextField(default="available")

    # The member whose own record it is, the one who entered it, and the one it reports to.
    holder = ForeignKeyField(Member, null=True, backref="+")
    recorded_by = ForeignKeyField(Member, backref="+", index=False)
    supervisor = ForeignKeyField(Member, null=True, backref="+")

    checked_in_at = db.moment()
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

    parent_id: str | None
    holder_id: str | None
    recorded_by_id: str
    supervisor_id: str | None
    station_id: str | None
    twin_id: str | None
    merged_into_id: str | None

    class Meta:
        indexes = (
            (("incident", "order_key", "id"), False),
            (("incident", "name_key"), False),
            (("incident", "leader_key"), False),
        )

    @classmethod
    def listed(cls, incident: Incident) -> "ModelSelect[Resource]":
        """The 211, by request number: everything not merged into another or turned away."""
        return cls.select().where(cls.incident == incident, cls.counts()).order_by(*cls.by_number())

    @classmethod
    def counts(cls) -> Any:
        return cls.merged_into.is_null() & cls.turned_away_at.is_null()

    @classmethod
    def by_number(cls) -> tuple[Any, ...]:
        return cls.order_key, cls.name_key, cls.id

    @property
    def person(self) -> str:
        """The name of the person who answers for it."""
        return self.leader or self.name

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

    def parts(self) -> "list[Resource]":
        mine = Resource.select().where(Resource.parent == self.id, Resource.counts())
        return list(mine.order_by(*Resource.by_number()))

    def save(self, force_insert: bool = False, only: Any = None) -> int:
        keys = {
            "order_key": naming.order_key(self.order_number),
            "name_key": naming.name_key(self.name),
            "leader_key": naming.name_key(self.leader),
        }
        for name, key in keys.items():
            if getattr(self, name) != key:
                setattr(self, name, key)
        return super().save(force_insert, only)
