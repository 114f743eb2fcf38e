"""Loads published plans and their pages."""

from collections.abc import Iterable

from fieldapp.core import clock, db
from fieldapp.core.access.actor import Actor, confirmed
from fieldapp.core.cache import memoized
from fieldapp.core.incidents.models import Incident
from fieldapp.core.incidents.periods import Period
from fieldapp.desk.contents import FormContents
from fieldapp.desk.definitions import DEFINITIONS
from fieldapp.sections.planning.models import Plan, PlanPage

_LATEST_FIRST = (Plan.version.desc(), Plan.published_at.desc(), Plan.id)

_newest_first = db.prepared(
    lambda incident: (
        Plan.select(*Plan.columns("id incident starts_at ends_at version published_at"))
        .where(Plan.incident == incident)
        .order_by(Plan.published_at.desc(), *_LATEST_FIRST)
    )
)


def versions(incident: Incident, period: Period) -> list[Plan]:
    """Return a period's plans, latest first, even if its start or end has since moved a little."""
    around = (Plan.starts_at <= period.middle) & (Plan.ends_at > period.middle)
    return list(Plan.select().where(Plan.incident == incident, around).order_by(*_LATEST_FIRST))


@memoized
def in_force(actor: Actor) -> list[Plan]:
    """Return the plans that a phone stores: the latest to have begun, and the next to begin.

    Only their ids, dates and version numbers are loaded. An unconfirmed arrival gets none.
    """
    if not confirmed(actor):
        return []
    now = clock.now()
    latest = list[Plan]()
    # A plan is superseded by any later one whose period contains its middle. That holds even if the
    # periods' boundaries have been moved in between.
    for plan in _newest_first(actor.incident.id):
        if not any(plan.period.middle in later.period for later in latest):
            latest.append(plan)
    past = (each for each in latest if each.starts_at <= now)
    begun = next((each for each in latest if now in each.period), None)
    begun = begun or max(past, key=lambda each: each.ends_at, default=None)
    coming = (each for each in latest if each.starts_at > now)
    ahead = min(coming, key=lambda each: each.starts_at, default=None)
    return [each for each in (begun, ahead) if each]


def page_contents(page: PlanPage) -> FormContents:
    return FormContents(DEFINITIONS[page.number], page.content, page.signed)


def pages(plan: Plan) -> list[tuple[str, FormContents]]:
    """Return the sheet and the contents of each of a plan's forms, in order."""
    return [(each.sheet, page_contents(each)) for each in load_pages([plan])]


def load_pages(plans: Iterable[Plan], *conditions: object) -> list[PlanPage]:
    """Load the pages of these plans, in order, narrowed by any further query `conditions`."""
    query = PlanPage.select().where(PlanPage.plan << [each.id for each in plans], *conditions)
    return list(query.order_by(PlanPage.place, PlanPage.id))
