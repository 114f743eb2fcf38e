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
# A poster's own code is shorter.
_ROAD_LENGTH = 12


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
    exercise = BooleanField(default=False)
    created_at = db.moment()
    closed_at = db.optional_moment()
    # How many entries its journal holds, the last one's id, and the last link of their chain.
    journal_length = IntegerField(default=0)
    journal_last = db.text()
    journal_head = db.text()
    # How many of them the last automatic backup holds.
    backed_up = IntegerField(default=0)
    # The last of them that anyone's pages could show, and any staff's. See `journal.news`.
    news_for_all = IntegerField(default=0)
    news_for_staff = IntegerField(default=0)
    # New after every entry that is not paperwork. See `incidents.remembering`.
    version = db.text()
    # How many log lines stand, and the journal position at which one was last written or struck.
    log_lines = IntegerField(default=0)
    log_seq = IntegerField(default=0)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @cached_property
    def schedule(self) -> Schedule:
        rhythms = tuple(Rhythm(rule.starts_at, tuple(rule.hours)) for rule in _rules(self.id))
        return _schedule(rhythms, self.zone)

    def stations(self) -> "list[Station]":
        mine = Station.select().where(Station.incident == self.id)
        return list(mine.order_by(Station.opened_at, Station.name))


class PeriodRule(db.Model):
    """From `starts_at` on, periods last `hours`, in turn, until the next rule starts."""

    incident = ForeignKeyField(Incident, backref="+")
    starts_at = db.moment()
    hours = db.document()


_rules = db.prepared(lambda incident: PeriodRule.select().where(PeriodRule.incident == incident))


@lru_cache(maxsize=64)
def _schedule(rhythms: tuple[Rhythm, ...], zone: ZoneInfo) -> Schedule:
    """Shared, because it remembers the period that it last worked out."""
    return Schedule(list(rhythms), zone)


class Station(db.Model):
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
        """For the link that goes out with a resource order. It changes with the poster's."""
        return _road_code(self.code)


class PosterCode(db.Model):
    """Every code that a station has had: check-ins saved under an old one still arrive."""

    code = TextField(primary_key=True)
    station = ForeignKeyField(Station, backref="+")

    @classmethod
    def find(cls, typed: str) -> "PosterCode | None":
        code = codes.tidy(typed)
        if len(code) != _ROAD_LENGTH:
            return cls.get_or_none(cls.code == code)
        found = (each for each in cls.select() if codes.same(code, _road_code(each.code)))
        return next((cls(code=code, station=each.station) for each in found), None)

    @property
    def for_the_road(self) -> bool:
        return len(self.code) == _ROAD_LENGTH

    @property
    def replaced(self) -> bool:
        return self.code not in {self.station.code, self.station.road_code}


def _road_code(poster_code: str) -> str:
    return codes.derive("road", poster_code, length=_ROAD_LENGTH)
