"""The tables for incidents, their schedules of periods, their stations and poster codes."""

from functools import cached_property, lru_cache
from zoneinfo import ZoneInfo

from peewee import BooleanField, ForeignKeyField, IntegerField, TextField

from fieldapp.core import codes, db
from fieldapp.core.incidents.periods import Rhythm, Schedule

STATION_KINDS = {
    "staging": "Staging area",
    "base": "Base",
    "icp": "Command post (ICP)",
    "helibase": "Helibase",
    "other": "Other",
}
# The length of a road code. A poster's code is shorter, which is how the two are told apart.
_ROAD_CODE_LENGTH = 12


class Incident(db.Model):
    id = TextField(primary_key=True)
    name = TextField()
    number = db.text()
    timezone = TextField()
    agency = db.text()
    agency_address = db.text()
    complexity = db.text()
    definition = db.text()
    auto_confirm = BooleanField(default=False)
    # A small incident or event: people sign themselves out, and the ICS desks are folded away.
    small = BooleanField(default=False)
    exercise = BooleanField(default=False)
    created_at = db.moment()
    closed_at = db.optional_moment()
    # The number of entries in the journal, the id of the last one, and that entry's link in the
    # hash chain. See `journal.chain`.
    journal_length = IntegerField(default=0)
    journal_last = db.text()
    journal_head = db.text()
    # The number of entries that the last automatic backup holds.
    backed_up = IntegerField(default=0)
    # The journal position of the last entry that could show on anyone's offline pages, and of the
    # last that could show on those of any staff. See `journal.news`.
    news_for_all = IntegerField(default=0)
    news_for_staff = IntegerField(default=0)
    # A random word that is renewed by every entry that is not paperwork. See `board_cache`.
    version = db.text()
    # The number of log lines that are not struck, and the journal position at which a line was last
    # written or struck.
    log_lines = IntegerField(default=0)
    log_seq = IntegerField(default=0)
    # Whether any entry has been redacted. Until one has, arriving entries need no check for that.
    has_redactions = BooleanField(default=False)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @cached_property
    def schedule(self) -> Schedule:
        rhythms = tuple(
            Rhythm(rule.starts_at, tuple(rule.hours)) for rule in _period_rules(self.id)
        )
        return _shared_schedule(rhythms, self.zone)

    def stations(self) -> "list[Station]":
        stations = Station.select().where(Station.incident == self.id)
        return list(stations.order_by(Station.opened_at, Station.name))


class PeriodRule(db.Model):
    """The length of operational periods from `starts_at` until the next rule starts.

    `hours` is a list of lengths, which repeats: [14, 10] is a long day and a short night.
    """

    incident = ForeignKeyField(Incident, backref="+")
    starts_at = db.moment()
    hours = db.document()


_period_rules = db.prepared(
    lambda incident: PeriodRule.select().where(PeriodRule.incident == incident)
)


@lru_cache(maxsize=64)
def _shared_schedule(rhythms: tuple[Rhythm, ...], zone: ZoneInfo) -> Schedule:
    """Return a `Schedule` that requests share, because it caches its last computed period."""
    return Schedule(list(rhythms), zone)


class Station(db.Model):
    """A place where resources check in. `code` is the code on its current poster."""

    id = TextField(primary_key=True)
    incident = ForeignKeyField(Incident, backref="+")
    name = TextField()
    kind = TextField()
    place = db.text()
    code = TextField()
    opened_at = db.moment()
    wifi_name = db.text()
    wifi_password = db.text()
    incident_id: str

    @property
    def road_code(self) -> str:
        """The code for checking in on the road, whose link goes out with a resource order.

        It is derived from the poster's code, so replacing that replaces this too.
        """
        return road_code_of(self.code)


class PosterCode(db.Model):
    """A code that a station has or once had: check-ins saved under an old code still arrive."""

    code = TextField(primary_key=True)
    station = ForeignKeyField(Station, backref="+")

    @classmethod
    def find(cls, typed: str) -> "PosterCode | None":
        """Look up a poster's code or a road code.

        Road codes are not stored, so the result for one is an unsaved row.
        """
        code = codes.normalize_code(typed)
        if len(code) != _ROAD_CODE_LENGTH:
            return cls.get_or_none(cls.code == code)
        found = (each for each in cls.select() if codes.is_same_code(code, road_code_of(each.code)))
        return next((cls(code=code, station=each.station) for each in found), None)

    @property
    def for_the_road(self) -> bool:
        return len(self.code) == _ROAD_CODE_LENGTH

    @property
    def replaced(self) -> bool:
        """Whether the station has been given a newer code."""
        return self.code not in {self.station.code, self.station.road_code}


def road_code_of(poster_code: str) -> str:
    return codes.derive("road", poster_code, length=_ROAD_CODE_LENGTH)
