"""An incident's thresholds for the warnings that staff see. None of them blocks an entry."""

from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from peewee import ForeignKeyField, IntegerField, TextField

from fieldapp.core import clock, db
from fieldapp.core.incidents.models import Incident

# An arrival home before this time of day counts as late on the night before.
_MORNING = "0500"


class Limits(db.Model):
    """The thresholds of one incident. There is no row until someone changes the defaults."""

    incident = ForeignKeyField(Incident, primary_key=True, backref="+")
    # The hours of work that need one hour of rest.
    work_per_rest = IntegerField(default=2)
    # The longest shift, in hours.
    longest_shift = IntegerField(default=16)
    # The time of day by which a released resource should be home.
    home_by = TextField(default="2200")
    # How many days of notice staff get before a resource's last work day.
    notice_days = IntegerField(default=3)
    # The days in an assignment, for a resource that gave none.
    usual_days = IntegerField(null=True)
    # The span of control: the most resources for one supervisor.
    span = IntegerField(default=7)

    def notice_until(self, incident: Incident) -> date:
        """Return the latest last work day that staff should be warned of today."""
        return clock.day_of(clock.now(), incident.zone) + timedelta(days=self.notice_days)

    def home_late(self, arrives_at: datetime | None, zone: ZoneInfo) -> str:
        """Return a warning if a resource would get home after `home_by`, or else ""."""
        if arrives_at is None:
            return ""
        arrival = clock.show_time(arrives_at, zone)
        limit = self.home_by
        # The limit itself may be after midnight, like 0100.
        late = (
            limit < arrival < _MORNING
            if limit < _MORNING
            else arrival > limit or arrival < _MORNING
        )
        return f"Arrives home at {arrival}, which is after {limit}" if late else ""


def load_limits(incident: Incident) -> Limits:
    """Return the incident's limits, or the defaults if none have been saved."""
    return Limits.get_or_none(Limits.incident == incident) or Limits(incident=incident)
