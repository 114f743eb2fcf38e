"""Reading published plans."""

from collections.abc import Iterable

from fieldapp.core import clock, db
from fieldapp.core.access.actor import Actor, confirmed, per_actor
from fieldapp.core.incidents.models import Incident
from fieldapp.core.incidents.periods import Period
from fieldapp.desk.contents import FormContents
from fieldapp.desk.definitions import DEFINITIONS
from fieldapp.sections.planning.models import Plan, PlanPage

_LATEST_FIRST = (Plan.version.desc(), Plan.published_at.desc(), Plan.id)

_newest = db.prepared(
    lambda incident: (
        Plan.select(*Plan.columns("id incident starts_at ends_at version published_at"))
        .where(Plan.incident == incident)
        .order_by(Plan.published_at.desc(), *_LATEST_FIRST)
    )
)


def versions(incident: Incident, period: Period) -> list[Plan]:
    """Those of a period, even if its edges have since been moved a little."""
    around = (Plan.starts_at <= period.middle) & (Plan.ends_at > period.middle)
    return list(Plan.select().where(Plan.incident == incident, around).order_by(*_LATEST_FIRST))


@per_actor
def in_force(actor: Actor) -> list[Plan]:
    """What a phone keeps: the last plan to have begun, and the next. Only their dates are read."""
    if not confirmed(actor):
        return []
    now, standing = clock.now(), list[Plan]()
    # A later plan replaces any that it covers the middle of, even if the edges have been moved.
    for plan in _newest(actor.incident.id):
        if not any(plan.period.middle in later.period for later in standing):
            standing.append(plan)
    past = (each for each in standing if each.starts_at <= now)
    begun = next((each for each in standing if now in each.period), None)
    begun = begun or max(past, key=lambda each: each.ends_at, default=None)
    coming = (each for each in standing if each.starts_at > now)
    ahead = min(coming, key=lambda each: each.starts_at, default=None)
    return [each for each in (begun, ahead) if each]


def shown(page: PlanPage) -> FormContents:
    return FormContents(DEFINITIONS[page.number], page.content, page.signed)


def pages(plan: Plan) -> list[tuple[str, FormContents]]:
    return [(each.sheet, shown(each)) for each in stored([plan])]


def stored(plans: Iterable[Plan], *which: object) -> list[PlanPage]:
    theirs = PlanPage.select().where(PlanPage.plan << [each.id for each in plans], *which)
    return list(theirs.order_by(PlanPage.place, PlanPage.id))
