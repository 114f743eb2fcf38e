"""The 210: each period's changes of status."""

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
    **{"assigned": "Assigned", "available": "Available"},
    **{"os_rest": "O/S – Rest", "os_mech": "O/S – Mech", "os_pers": "O/S – Pers"},
}


class Reported(NamedTuple):
    change: StatusChange
    resource: Resource
    # The place and status that it was from, and to.
    was: str
    now: str


def reported(incident: Incident, period: Period | None = None) -> Iterator[Reported]:
    """Each change that was reported, as against those that followed from a team's."""
    names, here = places.names(incident), (Resource.incident == incident) & Resource.stands()
    named: Any = Resource.alias()
    found = StatusChange.select().join(named, on=StatusChange.resource == named.id)
    found = found.join(Resource, on=Resource.id == fn.COALESCE(named.merged_into, named.id))
    found = found.where(here, ~StatusChange.with_team)
    if period:
        found = found.where(
            StatusChange.ranked_at >= period.start, StatusChange.ranked_at < period.end
        )
    found = found.order_by(*StatusChange.in_order())
    shown = StatusChange.columns("id resource by at status place returns_at note late")
    cards = Resource.columns("id name order_number station linked inherits copied_until")
    make_change, make_card = db.maker(shown), db.maker(cards)
    histories: dict[str, list[StatusChange]] = {}
    came_to = fn.COALESCE(_before("place"), Resource.station)
    for *row, place, status in db.stored(found, *shown, *cards, came_to, _before("status")):
        change = make_change(row)
        card = make_card(row[len(shown) :])
        if card.linked or card.inherits:
            place, status = _in_its_history(card, change, histories)
        was = (names.get(place), STATUSES[status or "available"])
        now = (names.get(change.place or place), STATUSES[change.status])
        yield Reported(change, card, ", ".join(filter(None, was)), ", ".join(filter(None, now)))


def _in_its_history(
    card: Resource, change: StatusChange, known: dict[str, list[StatusChange]]
) -> tuple[str, str]:
    """The place and status before a change, for a card whose history is on several check-ins."""
    if card.id not in known:
        known |= inheritance.changes([card], StatusChange.place)
    earlier = list(takewhile(lambda each: each.id != change.id, known[card.id]))
    place = next((each.place for each in reversed(earlier) if each.place), card.station_id or "")
    return place, earlier[-1].status if earlier else ""


def _before(column: str) -> Any:
    """The last value that the same card had for it, before the change that is being read."""
    other: Any = StatusChange.alias()
    order, value = (other.ranked_at, other.saved_at, other.id), getattr(other, column)
    earlier = other.select(value).where(
        other.resource == StatusChange.resource,
        Tuple(*order) < Tuple(*StatusChange.in_order()),
        value != "",
    )
    return earlier.order_by(*(each.desc() for each in order)).limit(1)


@cached_until_board_changes
def listing(incident: Incident, period: Period) -> signed_lists.Listing:
    """Blocks 3 to 8."""
    sheet, rows, comments = Sheet(incident, "210", ""), [], []
    to_the_minute = cache(sheet.when)
    for change, resource, was, now in reported(incident, period):
        back = f"ETR {sheet.when(change.returns_at)}" if change.returns_at else ""
        status = "\n".join(filter(None, (STATUSES[change.status], back)))
        when = to_the_minute(change.at.replace(second=0, microsecond=0))
        rows.append([resource.label, status, was, now, when + (" (late)" if change.late else "")])
        if change.note:
            comments.append(
                [len(rows), f"{resource.label}, {sheet.time(change.at)}: {change.note}"]
            )
    return signed_lists.Listing(
        f"210:{incident.id}:{period.key}", {"rows": rows, "comments": comments}
    )


def sheets(actor: Actor, period: str, signed: int | None = None) -> Iterator[Sheet]:
    incident = actor.incident
    span = incident.schedule.at(datetime.fromisoformat(period))
    title = f"ICS 210 {clock.for_a_name(span.start, incident.zone)}"
    whole = listing(incident, span)
    for sheet, first, shown in whole.sheets(Sheet(incident, "210", title), signed):
        within = range(first + 1, first + len(sheet.data["rows"]) + 1)
        comments = [text for row, text in shown["comments"] if row in within]
        yield _headed(sheet, span, comments)


def blank(incident: Incident) -> Sheet:
    return _headed(signed_lists.blank(incident, "210"), None, [])


def _headed(sheet: Sheet, period: Period | None, comments: list[str]) -> Sheet:
    sheet.data["period"] = sheet.edges(period)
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


FORM = PrintedForm("210", "Resource status change", blank, _records, _files)
