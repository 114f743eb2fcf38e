"""The numbers behind the desk's warnings. None of them blocks anything."""

from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from peewee import ForeignKeyField, IntegerField, TextField

from fieldapp.core import clock, db
from fieldapp.core.incidents.models import Incident

# An arrival before this hour is still the night before.
_MORNING = "0500"


class Limits(db.Model):
    incident = ForeignKeyField(Incident, primary_key=True, backref="+")
    work_per_rest = IntegerField(default=2)
    longest_shift = IntegerField(default=16)
    home_by = TextField(default="2200")
    notice_days = IntegerField(default=3)
    usual_days = IntegerField(null=True)
    span = IntegerField(default=7)

    def notice_until(self, incident: Incident) -> date:
        return clock.day_of(clock.now(), incident.zone) + timedelta(days=self.notice_days)

    def home_late(self, arrives_at: datetime | None, zone: ZoneInfo) -> str:
        """A warning, or nothing."""
        if arrives_at is None:
            return ""
        at, by = clock.show_time(arrives_at, zone), self.home_by
        late = by < at < _MORNING if by < _MORNING else at > by or at < _MORNING
        return f"Arrives home at {at}, which is after {by}" if late else ""


def load_limits(incident: Incident) -> Limits:
    return Limits.get_or_none(Limits.incident == incident) or Limits(incident=incident)
