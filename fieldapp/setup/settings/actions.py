"""The rules for an incident's details, its closing, its operational periods and its stations."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from fieldapp.core import codes, db
from fieldapp.core.access.actor import SIGNING_OUT, able, manages, staff
from fieldapp.core.access.models import Member
from fieldapp.core.access.permissions import Can
from fieldapp.core.incidents.models import PeriodRule, PosterCode, Station
from fieldapp.journal import Context, edits, kind, lost_rights, readers
from fieldapp.journal.models import Entry
from fieldapp.setup.settings import forms

CODE_LENGTH = 10
runs_stations = able(Can.MANAGE, Can.RECORD)
_STAFF = readers(staff)


@kind("incident.edit", forms.IncidentEdit, write=manages, read=_STAFF)
def edit_incident(context: Context, form: forms.IncidentEdit) -> None:
    """Change the incident's details. This is an edit: it changes only the fields that it sends. If
    the time zone changes, periods keep their local start times. The Planning Section Chief and the
    Incident Commander may send it.
    """
    incident, old_zone = context.incident, context.incident.zone
    was_small = incident.small
    edits.merge(context, form, incident, f"incident:{incident.id}")
    incident.save()
    if was_small and not incident.small:
        # Someone may be signing themselves out just now, with no signal.
        members = db.stored(Member.select().where(Member.incident == incident), Member.id)
        lost_rights.record_loss(context, (key for (key,) in members), [SIGNING_OUT])
    if incident.zone != old_zone:
        _keep_wall_times(context, old_zone)


@kind("incident.close", forms.Close, write=manages, read=_STAFF)
def close(context: Context, _form: forms.Close) -> None:
    """Close the incident. Its posters stop letting people in, and entries that arrive afterwards
    are kept and marked late. The Planning Section Chief and the Incident Commander may send it.
    """
    _set_closed(context, context.incident.closed_at or context.entry.received_at)


@kind("incident.reopen", forms.Reopen, write=manages, read=_STAFF)
def reopen(context: Context, _form: forms.Reopen) -> None:
    """Reopen a closed incident. The Planning Section Chief and the Incident Commander may send
    it.
    """
    _set_closed(context, None)
    context.mark_late(False)


@kind("periods.set", forms.Periods, write=manages, read=_STAFF)
def set_periods(context: Context, form: forms.Periods) -> None:
    """Set the schedule of operational periods from a given time onward. The period running at that
    time ends there, earlier periods stay as they are, and any later schedule is replaced. The
    Planning Section Chief and the Incident Commander may send it.
    """
    starts = form.starts.data
    context.after(Entry.incident == context.incident, Entry.kind == "periods.set")
    PeriodRule.delete().where(
        PeriodRule.incident == context.incident, PeriodRule.starts_at >= starts
    ).execute()
    hours = [length for length in (form.hours.data, form.then_hours.data) if length]
    PeriodRule.create(incident=context.incident, starts_at=starts, hours=hours)


@kind("station.add", forms.StationAdd, write=runs_stations, read=_STAFF)
def add_station(context: Context, form: forms.StationAdd) -> None:
    """Open a check-in station, with a new code for its poster. The station's id is this entry's id.
    Whoever runs check-in or manages the incident may send it.
    """
    station = Station.create(
        id=context.entry.id,
        incident=context.incident,
        name=form.name.data,
        kind=form.kind.data,
        place=form.place.data,
        wifi_name=form.wifi_name.data,
        wifi_password=form.wifi_password.data,
        code="",
        opened_at=context.entry.made_at,
    )
    _issue_code(context, station)


@kind("station.edit", forms.StationEdit, write=runs_stations, read=_STAFF)
def edit_station(context: Context, form: forms.StationEdit) -> None:
    """Change a check-in station's details. This is an edit: it changes only the fields that it
    sends. Whoever runs check-in or manages the incident may send it.
    """
    station = find_station(context, form.station.data)
    edits.merge(context, form, station, f"station:{station.id}")
    station.save()


@kind("station.new_code", forms.NewCode, write=runs_stations, read=_STAFF)
def replace_code(context: Context, form: forms.NewCode) -> None:
    """Replace the code on a station's poster, so that its old posters and road link let no new
    phone in. Whoever runs check-in or manages the incident may send it.
    """
    _issue_code(context, find_station(context, form.station.data))


def find_station(context: Context, station_id: str) -> Station:
    """Return the station that an entry names, or wait for it or refuse the entry."""
    found = Station.get_or_none(Station.id == station_id, Station.incident == context.incident)
    return found or context.missing("station", station_id, "a station")


def _set_closed(context: Context, at: datetime | None) -> None:
    if context.prevails(f"closed:{context.incident.id}"):
        context.incident.closed_at = at
        context.incident.save()


def _issue_code(context: Context, station: Station) -> None:
    # The code is derived from the entry's id, so that a printed poster works again once this entry
    # is resent after a restore.
    code = codes.derive("poster", context.entry.id, length=CODE_LENGTH)
    PosterCode.create(code=code, station=station)
    if context.prevails(f"poster:{station.id}", informed=True):
        station.code = code
        station.save()


def _keep_wall_times(context: Context, old_zone: ZoneInfo) -> None:
    """Move the schedule to the new time zone, so that a period that began at 0600 still does."""
    for rule in PeriodRule.select().where(PeriodRule.incident == context.incident):
        wall = rule.starts_at.astimezone(old_zone)
        rule.starts_at = wall.replace(tzinfo=context.incident.zone).astimezone(UTC)
        rule.save()
