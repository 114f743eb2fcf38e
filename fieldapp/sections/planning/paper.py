"""Prints an Incident Action Plan as one PDF: a cover, the forms, and then the attachments."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from fieldapp.core import clock
from fieldapp.core.access.actor import Actor, confirmed
from fieldapp.core.incidents.models import Incident
from fieldapp.core.incidents.periods import Period
from fieldapp.desk import layout, paper
from fieldapp.desk.contents import FormContents
from fieldapp.desk.drafts import Workspace
from fieldapp.sections.planning import published
from fieldapp.sections.planning.models import Plan
from fieldapp.sections.planning.plan_assembly import Assembly
from fieldapp.web.printing.binders import Binder, Insert
from fieldapp.web.printing.printed_forms import PrintedForm
from fieldapp.web.printing.sheets import Sheet


def published_binder(actor: Actor, plan: str) -> Iterator[Binder]:
    """Yield the binder for the published plan whose id is `plan`."""
    found = Plan.get_by_id(plan)
    yield _build_binder(
        actor.incident, found.period, [page for _, page in published.pages(found)], found
    )


def draft_binder(actor: Actor, period: str) -> Iterator[Binder]:
    """Yield the binder for a period's plan as it is now, marked as a draft."""
    incident = actor.incident
    draft = Assembly(Workspace(incident), incident.schedule.at(datetime.fromisoformat(period)))
    yield _build_binder(incident, draft.period, [page for _, page in draft.pages], None)


def title(incident: Incident, period: Period, plan: Plan | None) -> str:
    version = f"version {plan.version}" if plan else "draft"
    return f"IAP {clock.format_for_filename(period.start, incident.zone)} {version}"


def _build_binder(
    incident: Incident, period: Period, pages: list[FormContents], plan: Plan | None
) -> Binder:
    status = f"Plan version {plan.version}" if plan else "DRAFT, NOT APPROVED"
    parts: list[Sheet | Insert] = []
    for page in pages:
        parts += paper.sheets(incident, replace(page, status=status))
    parts += [each for page in pages for each in paper.inserts(incident, page)]
    cautions = [
        f"{p.definition.name}: {p.definition.caution.upper()}"
        for p in pages
        if p.definition.caution
    ]
    cover = Sheet(incident, "cover", title(incident, period, plan), [status, *cautions])
    about = pages[0].about
    cover.data = {
        "incident": cover.short("Incident name", about["incident"]),
        "number": cover.short("Incident number", about["number"]),
        "period": f"{cover.when(period.start)} to {cover.when(period.end)}",
        "version": f"Version {plan.version}, published {cover.when(plan.published_at)}"
        if plan
        else "Draft",
        "signed": layout.signature_data(cover, plan.signed if plan else None),
        "note": plan.note if plan else "",
        "changes": plan.changes if plan else [],
    }
    return Binder(cover.title, parts, cover)


def _readable_plan_ids(actor: Actor) -> list[str]:
    if not confirmed(actor):
        return []
    plans = Plan.select(Plan.id).where(Plan.incident == actor.incident)
    return [each.id for each in plans.order_by(Plan.starts_at, Plan.version, Plan.id)]


FORM = PrintedForm(
    "iap",
    "Incident Action Plan",
    None,
    _readable_plan_ids,
    lambda actor, key: iter([published_binder(actor, key)]),
)
