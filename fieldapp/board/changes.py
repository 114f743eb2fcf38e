"""The 210: each period's changes of status."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from fieldapp.access.actor import Actor, staff
from fieldapp.board import places
from fieldapp.incidents.models import Incident
from fieldapp.incidents.periods import Period
from fieldapp.printing import listings
from fieldapp.printing.sheets import Form, Sheet
from fieldapp.resources.models import Resource, StatusChange

STATUSES = {
    **{"assigned": "Assigned", "available": "Available"},
    **{"os_rest": "O/S – Rest", "os_mech": "O/S – Mech", "os_pers": "O/S – Pers"},
}


def reported(
    incident: Incident, period: Period | None = None
) -> Iterator[tuple[StatusChange, str, str]]:
    """Each change that was reported, with the place and status that it was from and to."""
    names = places.names(incident)
    found = StatusChange.select(
        StatusChange, Resource.id, Resource.name, Resource.order_number, Resource.station
    ).join(Resource)
    found = found.where(Resource.incident == incident, Resource.stands())
    if period:
        changed = StatusChange.select(StatusChange.resource).where(
            StatusChange.ranked_at >= period.start,
            StatusChange.ranked_at < period.end,
            ~StatusChange.with_team,
        )
        found = found.where(StatusChange.resource << changed, StatusChange.ranked_at < period.end)
    before: dict[str, tuple[str, str]] = {}

    def words(place: str, status: str) -> str:
        return ", ".join(filter(None, (names.get(place), STATUSES[status])))

    for change in found.order_by(*StatusChange.in_order()).iterator():
        was = before.get(change.resource_id, (change.resource.station_id or "", "available"))
        now = before[change.resource_id] = (change.place or was[0], change.status)
        if not change.with_team and (period is None or change.ranked_at in period):
            yield change, words(*was), words(*now)


def listing(incident: Incident, period: Period) -> listings.Listing:
    """Blocks 3 to 8."""
    sheet, rows, comments = Sheet(incident, "210", ""), [], []
    for change, was, now in reported(incident, period):
        back = f"ETR {sheet.when(change.returns_at)}" if change.returns_at else ""
        status = "\n".join(filter(None, (STATUSES[change.status], back)))
        when = sheet.when(change.at) + (" (late)" if change.late else "")
        rows.append([change.resource.label, status, was, now, when])
        if change.note:
            comments.append(
                [len(rows), f"{change.resource.label}, {sheet.time(change.at)}: {change.note}"]
            )
    return listings.Listing(f"210:{incident.id}:{period.key}", {"rows": rows, "comments": comments})


def sheets(actor: Actor, period: str, signed: int | None = None) -> Iterator[Sheet]:
    incident = actor.incident
    span = incident.schedule.at(datetime.fromisoformat(period))
    title = f"ICS 210 {span.start.astimezone(incident.zone):%Y-%m-%d %H%M}"
    whole = listing(incident, span)
    for sheet, first, shown in whole.sheets(Sheet(incident, "210", title), signed):
        within = range(first + 1, first + len(sheet.data["rows"]) + 1)
        comments = [text for row, text in shown["comments"] if row in within]
        yield _headed(sheet, span, comments)


def blank(incident: Incident) -> Sheet:
    return _headed(listings.blank(incident, "210"), None, [])


def _headed(sheet: Sheet, period: Period | None, comments: list[str]) -> Sheet:
    edges = (period.start, period.end) if period else (None, None)
    sheet.data["period"] = [{"day": sheet.day(edge), "time": sheet.time(edge)} for edge in edges]
    sheet.data["comments"] = "\n".join(comments)
    return sheet


def _records(actor: Actor) -> list[str]:
    if not staff(actor):
        return []
    times = StatusChange.select(StatusChange.ranked_at).join(Resource)
    periods: list[Period] = []
    for each in times.where(Resource.incident == actor.incident, ~StatusChange.with_team).order_by(
        StatusChange.ranked_at
    ):
        if not periods or each.ranked_at not in periods[-1]:
            periods.append(actor.incident.schedule.at(each.ranked_at))
    return [period.key for period in periods]


def _files(actor: Actor, period: str) -> Iterator[Iterable[Sheet]]:
    incident = actor.incident
    span = incident.schedule.at(datetime.fromisoformat(period))
    for signed in listing(incident, span).versions():
        yield sheets(actor, period, signed)


FORM = Form("210", "Resource status change", blank, _records, _files)
