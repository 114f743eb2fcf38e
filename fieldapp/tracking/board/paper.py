"""The Resource Status Change form (ICS 210): one list for each operational period."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import cache
from itertools import takewhile
from typing import Any, NamedTuple

from peewee import Tuple, fn

from fieldapp.core import clock, db
from fieldapp.core.access.actor import Actor, staff
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.core.incidents.periods import Period
from fieldapp.resources import inheritance
from fieldapp.resources.models import Resource, StatusChange
from fieldapp.tracking.board import places
from fieldapp.web.printing import signed_lists
from fieldapp.web.printing.printed_forms import PrintedForm
from fieldapp.web.printing.sheets import Sheet

STATUSES = {
    "assigned": "Assigned",
    "available": "Available",
    "os_rest": "O/S – Rest",
    "os_mech": "O/S – Mech",
    "os_pers": "O/S – Pers",
}


class ReportedChange(NamedTuple):
    """A status change, with the resource that it was reported for."""

    change: StatusChange
    resource: Resource
    # The place and status before the change and after it, like "Staging, Available".
    before: str
    after: str


def reported_changes(incident: Incident, period: Period | None = None) -> Iterator[ReportedChange]:
    """Yield each change that was reported, in order.

    Changes that a part got from its team are left out.
    """
    names = places.names(incident)
    on_incident = (Resource.incident == incident) & Resource.not_merged_or_turned_away()
    check_in: Any = Resource.alias()
    query = StatusChange.select().join(check_in, on=StatusChange.resource == check_in.id)
    query = query.join(Resource, on=Resource.id == fn.COALESCE(check_in.merged_into, check_in.id))
    query = query.where(on_incident, ~StatusChange.with_team)
    if period:
        query = query.where(
            StatusChange.ranked_at >= period.start, StatusChange.ranked_at < period.end
        )
    query = query.order_by(*StatusChange.in_order())
    change_columns = StatusChange.columns("id resource by at status place returns_at note late")
    card_columns = Resource.columns("id name order_number station linked inherits copied_until")
    make_change, make_card = db.instance_builder(change_columns), db.instance_builder(card_columns)
    histories: dict[str, list[StatusChange]] = {}
    previous_place = fn.COALESCE(_previous_value("place"), Resource.station)
    for *row, place, status in db.stored(
        query, *change_columns, *card_columns, previous_place, _previous_value("status")
    ):
        change = make_change(row)
        card = make_card(row[len(change_columns) :])
        if card.linked or card.inherits:
            place, status = _previous_from_history(card, change, histories)
        before = (names.get(place), STATUSES[status or "available"])
        after = (names.get(change.place or place), STATUSES[change.status])
        yield ReportedChange(
            change, card, ", ".join(filter(None, before)), ", ".join(filter(None, after))
        )


def _previous_from_history(
    card: Resource, change: StatusChange, histories: dict[str, list[StatusChange]]
) -> tuple[str, str]:
    """Return the place and status before a change, from the card's whole history.

    This is for a card whose history is spread over merged check-ins or inherited from a team, which
    `_previous_value` cannot see. `histories` caches the histories loaded so far.
    """
    if card.id not in histories:
        histories |= inheritance.load_status_changes([card], StatusChange.place)
    earlier = list(takewhile(lambda each: each.id != change.id, histories[card.id]))
    place = next((each.place for each in reversed(earlier) if each.place), card.station_id or "")
    return place, earlier[-1].status if earlier else ""


def _previous_value(column: str) -> Any:
    """Return a subquery for the last value that a column had on the same check-in, before the
    status change that the outer query is reading.
    """
    other: Any = StatusChange.alias()
    order = (other.ranked_at, other.saved_at, other.id)
    value = getattr(other, column)
    earlier = other.select(value).where(
        other.resource == StatusChange.resource,
        Tuple(*order) < Tuple(*StatusChange.in_order()),
        value != "",
    )
    return earlier.order_by(*(each.desc() for each in order)).limit(1)


@cached_until_board_changes
def listing(incident: Incident, period: Period) -> signed_lists.Listing:
    """Return blocks 3 to 8 of a period's 210, as a list that can be signed."""
    sheet = Sheet(incident, "210", "")
    rows = []
    comments = []
    format_minute = cache(sheet.when)
    for change, resource, before, after in reported_changes(incident, period):
        etr = f"ETR {sheet.when(change.returns_at)}" if change.returns_at else ""
        status = "\n".join(filter(None, (STATUSES[change.status], etr)))
        when = format_minute(change.at.replace(second=0, microsecond=0))
        rows.append(
            [resource.label, status, before, after, when + (" (late)" if change.late else "")]
        )
        if change.note:
            comments.append(
                [len(rows), f"{resource.label}, {sheet.time(change.at)}: {change.note}"]
            )
    return signed_lists.Listing(
        f"210:{incident.id}:{period.key}", {"rows": rows, "comments": comments}
    )


def sheets(actor: Actor, period: str, signed: int | None = None) -> Iterator[Sheet]:
    """Yield a period's 210 as it is now, or as it was signed if `signed` is a signature's id."""
    incident = actor.incident
    span = incident.schedule.at(datetime.fromisoformat(period))
    title = f"ICS 210 {clock.format_for_filename(span.start, incident.zone)}"
    whole = listing(incident, span)
    for sheet, first, shown in whole.sheets(Sheet(incident, "210", title), signed):
        within = range(first + 1, first + len(sheet.data["rows"]) + 1)
        comments = [text for row, text in shown["comments"] if row in within]
        yield _add_period_and_comments(sheet, span, comments)


def blank(incident: Incident) -> Sheet:
    return _add_period_and_comments(signed_lists.blank(incident, "210"), None, [])


def _add_period_and_comments(sheet: Sheet, period: Period | None, comments: list[str]) -> Sheet:
    """Add the operational period and the comments to a sheet."""
    sheet.data["period"] = sheet.edges(period)
    sheet.data["comments"] = "\n".join(comments)
    return sheet


def _period_keys(actor: Actor) -> list[str]:
    """Return the key of each period that has a reported change, if the actor is staff."""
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
    """Yield one file's sheets for each version of a period's 210 that goes in the package."""
    incident = actor.incident
    span = incident.schedule.at(datetime.fromisoformat(period))
    for signed in listing(incident, span).versions():
        yield sheets(actor, period, signed)


FORM = PrintedForm("210", "Resource status change", blank, _period_keys, _files)
