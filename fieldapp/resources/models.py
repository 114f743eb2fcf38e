"""The tables of cards, of the events in their history, and of the decisions about them."""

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

# The columns for the blocks of the 211 that can be filled in after check-in.
DETAIL_COLUMNS = (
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
# The columns that only the T-card (219) asks for.
TCARD_COLUMNS = (
    "colour",
    "manifest",
    "weight",
    "transport_needs",
    "ordered_at",
    "transport_confirmed_at",
    "eta",
)
# The columns that only the vehicle inventory (218) asks for.
VEHICLE_COLUMNS = ("make", "capacity", "features", "licence", "radio_id")


class Resource(CardProperties, db.Model):
    """A check-in and, unless it is merged into another, the T-card that pages show.

    Most rows are a line of the 211, and have the id of the entry that checked them in. The others
    are still expected, or are teams formed on the incident.

    The columns hold what is true now, with merges and teams taken into account. `settling` computes
    them. Wherever that differs from what the check-in itself said, the check-in's value is saved in
    `own`, so that a merge can be undone.
    """

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+", index=False)
    station = ForeignKeyField(Station, null=True, backref="+")
    # The team that listed it, at check-in or in an order. `parent` is the team that it is in now.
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
    # The number of people that was typed or imported. Pages show `headcount` instead.
    personnel = IntegerField(null=True)
    # The list of people came with an order and includes the leader, however the name is spelled. So
    # the head count does not add one for the leader.
    leader_listed = BooleanField(default=False)
    id_number = db.text()
    pay = db.text()
    first_day = DateField(null=True)
    days = IntegerField(null=True)

    # `current_status.update_statuses` computes the columns from here to `settled`, except that
    # `settling` sets the statuses "expected" and "released". An empty `place` means the check-in
    # station.
    status = TextField(default="available")
    place = db.text()
    returns_at = db.optional_moment()
    off_shift = BooleanField(default=False)
    # The latest change of status was the card's own, and not its team's.
    apart = BooleanField(default=False)
    # A random token that changes each time the status is computed. A cache of anything that is
    # computed from the card's history compares it to tell whether it is stale.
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

    # Only a team formed on the incident has a number. Its members point to it by `team`, and keep
    # their own lines of the 211.
    team_number = IntegerField(null=True)
    team = ForeignKeyField("self", null=True, backref="+")
    # The card of the resource that was put in charge of this team on the incident.
    led_by = ForeignKeyField("self", null=True, backref="+")
    # The note that was given when a formed team was disbanded.
    ended_for = db.text()
    # The values that an order gave, whether imported from a file or typed in, so that the next
    # import can tell which were changed here since. It is empty for a card that is in no order.
    imported = db.document(default=dict)
    # A recorder has said that this arrival is not the expected resource that it looks like.
    unordered = BooleanField(default=False)

    # The person that the card is, or who leads it. Someone with no phone gets a member only when
    # one is first needed, so this may be empty.
    holder = ForeignKeyField(Member, null=True, backref="+")
    # The member who answers for the card while its holder has no phone.
    kept_by = ForeignKeyField(Member, null=True, backref="+", index=False)
    # The member who entered the card. That gives no right over it.
    recorded_by = ForeignKeyField(Member, backref="+", index=False)
    supervisor = ForeignKeyField(Member, null=True, backref="+")

    # For an expected card or a formed team, this is when the card was made.
    checked_in_at = db.moment()
    # Whether the check-in starts a shift. One that was copied from a file or a list does not.
    timed = BooleanField(default=True)
    confirmed_at = db.optional_moment()
    confirmed_by = db.text()
    released_at = db.optional_moment()
    # When the check-in was saved, by the server's clock. The replay goes by this and `left_at`, and
    # not by the times that people typed.
    placed_at = db.moment()
    # When the release or turning away was saved, by the server's clock.
    left_at = db.optional_moment()
    # Set only on a part from before schema 0006. Up to this time its team's history was copied onto
    # it, so it inherits only what came later.
    copied_until = db.optional_moment()
    late = BooleanField(default=False)
    # A card that looks like the same resource, until a recorder merges them or tells them apart.
    twin = ForeignKeyField("self", null=True, backref="+")
    # By column, when it was last edited, for choosing between the answers of merged check-ins. The
    # key "status" has the time at which an expected card arrived.
    edited = db.document(default=dict)

    # Only `settling` writes the columns from here to `arrivals`.
    # By column, the check-in's own value wherever the card shows another. See
    # `cluster.with_own_values`.
    own = db.document(default=dict)
    # The team that the card is a part of now.
    parent = ForeignKeyField("self", null=True, backref="+")
    # The team that the card was ordered in, if the card has arrived and that team has not.
    ordered_under = ForeignKeyField("self", null=True, backref="+")
    turned_away_at = db.optional_moment()
    turned_away_for = db.text()
    # The kept card, if this check-in is merged away.
    merged_into = ForeignKeyField("self", null=True, backref="+")
    # The journal position at which `merged_into` last changed, or 0 if it never has.
    merged_seq = IntegerField(default=0)
    # The ids of the check-ins that are merged into this card, separated by spaces.
    linked = db.text()
    # The id of the card of the person that this unit was last handed over to.
    handed_to = db.text()
    # `headcount.Count` explains these four figures.
    headcount = IntegerField(default=0)
    total = IntegerField(default=0)
    aboard = IntegerField(default=0)
    moved = IntegerField(default=0)
    # The teams whose history the card shares, as a list of `inheritance.Span`.
    inherits = db.document(default=list)
    # The ids of former parts that share some of this team's history, separated by spaces.
    heirs = db.text()
    # The other times at which the card checked in, by a merged check-in or with its team.
    arrivals = db.document(default=list)

    # The journal positions of the check-in and of its latest change, and the id of that change.
    first_seq = IntegerField()
    seq = IntegerField()
    version = TextField()
    # Normalised keys for sorting, searching and finding duplicates. `save` keeps them up to date.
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
        """Select the 211 by request number: what checked in, and is not merged or turned away."""
        return (
            cls.select()
            .where(cls.incident == incident, cls.counts())
            .order_by(*cls.request_number_order())
        )

    @classmethod
    def present(cls, incident: Incident) -> "ModelSelect[Resource]":
        """Select the lines of the 211 that have not been released."""
        return cls.listed(incident).where(cls.released_at.is_null())

    @classmethod
    def units(cls, incident: Incident) -> "ModelSelect[Resource]":
        """Select the resources that are here and are not a part of another, people included."""
        return cls.present(incident).where(cls.parent.is_null())

    @classmethod
    def cards(cls, incident: Incident) -> "ModelSelect[Resource]":
        """Select every card: the lines of the 211, expected resources and formed teams."""
        return (
            cls.select()
            .where(cls.incident == incident, cls.not_merged_or_turned_away())
            .order_by(*cls.request_number_order())
        )

    @classmethod
    def not_merged_or_turned_away(cls) -> Any:
        """Return a condition for the rows that are neither merged away nor turned away."""
        # With a plain IS NULL, SQLite would use the index of merges and scan nearly every row.
        return (fn.COALESCE(cls.merged_into, "") == "") & cls.turned_away_at.is_null()

    @classmethod
    def arrived(cls) -> Any:
        """Return a condition for the rows that checked in: not expected, and not formed teams."""
        return (cls.status != "expected") & cls.team_number.is_null()

    @classmethod
    def counts(cls, *, expected: bool = False) -> Any:
        """Return a condition for the lines of the 211 or, with `expected`, for expected cards."""
        return cls.not_merged_or_turned_away() & (
            (cls.status == "expected") if expected else cls.arrived()
        )

    @classmethod
    def matching(cls, typed: str) -> Any:
        """Return a condition for the cards that a search for `typed` finds."""
        key = spelling.name_key(typed) or typed
        found = cls.name_key.contains(key) | cls.leader_key.contains(key)
        for words in (cls.name, cls.agency, cls.position, cls.kind_detail, cls.qualifications):
            found |= words.contains(typed)
        return found | (cls.order_number == spelling.order_number(typed))

    @classmethod
    def request_number_order(cls) -> tuple[Any, ...]:
        """Return the columns that sort cards by request number, and then by name."""
        return cls.order_key, cls.name_key, cls.id

    @property
    def kept(self) -> "Resource":
        """The card that this check-in is merged into, or else the check-in itself."""
        card: Resource = self.merged_into if self.merged_into_id else self
        return card

    @property
    def kept_id(self) -> str:
        return self.merged_into_id or self.id

    @property
    def in_charge(self) -> str:
        """The name of today's leader, for the T-card.

        The 211 shows `leader`, which goes on naming whoever checked a team in after another
        resource has been put in charge of it.
        """
        return self.led_by.person if self.led_by and not self.formed else self.leader

    @property
    def on_the_road(self) -> bool:
        """Whether the card is expected because its crew checked in ahead, and not from an order."""
        return self.expected and not self.imported

    @property
    def vouched_for(self) -> bool:
        """Whether staff have accepted the resource, by confirming it or by releasing it."""
        return self.confirmed_at is not None or self.was_released

    @property
    def was_released(self) -> bool:
        return self.released_at is not None and self.turned_away_at is None

    @property
    def span(self) -> tuple[datetime, datetime | None]:
        """When the stay began and ended by the server's clock. The end is None until it has."""
        return self.placed_at, self.left_at

    @property
    def came_at(self) -> datetime:
        """When the arrival was saved, by the server's clock.

        Read this on a check-in with its own values. For one that was expected first, it is later
        than `placed_at`.
        """
        arrived = self.edited.get("status")
        return datetime.fromisoformat(arrived) if arrived else self.placed_at

    def parts(self, *only: str) -> "list[Resource]":
        """Return the card's direct parts: those that have arrived or, if it is expected, have not.

        Naming the needed columns in `only` makes this several times quicker.
        """
        same_state = Resource.counts(expected=self.expected)
        columns = (getattr(Resource, n) for n in only)
        query = Resource.select(*columns).where(Resource.parent == self.id, same_state)
        return list(query.order_by(*Resource.request_number_order()))

    def save(self, force_insert: bool = False, only: Any = None) -> int:
        """Save the row, with its keys brought up to date.

        A value that a rule writes becomes the check-in's own, so the older one is dropped from
        `own`. `settling` avoids that by assigning `own` itself.
        """
        if self.own and "own" not in self._dirty and self._dirty & self.own.keys():
            self.own = {name: was for name, was in self.own.items() if name not in self._dirty}
        self.set_keys()
        return super().save(force_insert, only)

    def set_keys(self) -> None:
        """Recompute the normalised keys, assigning only those that change."""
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
    """An event in a card's history. An entry about a team makes one for each of its parts too."""

    id = TextField(primary_key=True)
    resource = ForeignKeyField(Resource, backref="+")
    entry_id = TextField()
    by = db.text()
    at = db.moment()
    # The time that orders events. It is `at`, except that a time in the future counts as the time
    # received, and the current minute counts as the moment of saving.
    ranked_at = db.moment()
    saved_at = db.moment()
    # The entry was about a team that the card is in, and not about the card itself.
    with_team = BooleanField(default=False)
    late = BooleanField(default=False)
    resource_id: str

    @property
    def rank(self) -> tuple[datetime, datetime, str]:
        return self.ranked_at, self.saved_at, self.id

    @classmethod
    def in_order(cls) -> tuple[Any, ...]:
        """Return the columns that sort events from oldest to latest, as `rank` does."""
        return cls.ranked_at, cls.saved_at, cls.id


class TeamEvent(ResourceEvent):
    """An event that a team's parts share. See `inheritance`."""

    # The ids of the parts that the event does not apply to, separated by spaces, or `EVERY_PART`.
    left_out = db.text()


EVERY_PART = "*"


class StatusChange(TeamEvent):
    """A reported change of a resource's status or place."""

    status = TextField()
    # This is empty if the resource stayed where it was.
    place = db.text()
    returns_at = db.optional_moment()
    note = db.text()

    class Meta:
        indexes = ((("resource", "ranked_at", "saved_at", "id"), False),)


class ShiftMark(TeamEvent):
    """The start or the end of a shift."""

    starts = BooleanField()
    operator = db.text()
    # The number of people that the card gave when the shift ended.
    personnel = IntegerField(null=True)
    struck_by = db.text()
    struck_for = db.text()


class Remark(ResourceEvent):
    """Any other line in a card's history, such as a new name or leader."""

    text = TextField()


class Decision(db.Model):
    """Something that a person decided about a card. `replay` applies these in order of `at`."""

    id = TextField(primary_key=True)
    # A `DecisionKind`.
    what = TextField()
    # The check-ins that the author named, whatever they have been merged into before or since.
    card = ForeignKeyField(Resource, backref="+")
    other = ForeignKeyField(Resource, null=True, backref="+")
    at = db.moment()
    by = db.text()
    seq = IntegerField()
    detail = db.document(default=dict)
    card_id: str
    other_id: str | None


class DecisionKind(StrEnum):
    """What a `Decision` does to its `card`, and what its `other` and `detail` mean."""

    # A recorder says that `card` is the same resource as `other`. In `detail`, "trust" is a
    # `Trust`, "own card" blocks a merge with the recorder's own card, and "old" marks a merge from
    # before schema 0006.
    MERGE = "merge"
    # `card` is a second check-in of `other`, made on the same phone.
    AGAIN = "again"
    # `card` is the order that the arrival `other` came for. In `detail`, "trust" is a `Trust`, and
    # "enough" is false if the arrival gave fewer people than were ordered.
    TAKE_OVER = "take over"
    # Takes back the earlier merges of `card` with `other`, and stops the two from being paired.
    UNMERGE = "unmerge"
    # `card` and `other` are different resources, and must not be paired. This takes no merge back,
    # so an earlier merge of the two becomes a conflict.
    DISTINCT = "distinct"
    # Staff move `card` into the team `other`, or out of its team if there is no `other`.
    ATTACH = "attach"
    # `card` joins the team `other` by its code. In `detail`, "extra" says that it is on top of the
    # number of people that the team gave.
    JOIN = "join"
    # `card` did not leave when its team was released, and now stands alone.
    STAY = "stay"
    # `card` is taken off the 211. `detail` has the "reason", and the time to show as "at".
    TURN_AWAY = "turn away"
    # Takes back the turning away of `card`.
    PUT_BACK = "put back"
    # The person on the card `other` now leads `card`. In `detail`, "from" is the member who goes on
    # answering for the unit if the new leader has no phone.
    HAND_OVER = "hand over"
    # An edit changed what identifies `card`. `detail` has the values "from" and "to", so that the
    # replay can pair parts by the names that they had at the time.
    RENAME = "rename"


# The kinds of decision that merge two check-ins.
MERGE_KINDS = (DecisionKind.MERGE, DecisionKind.AGAIN, DecisionKind.TAKE_OVER)
