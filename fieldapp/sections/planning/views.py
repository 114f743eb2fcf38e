"""The page on which staff build a plan, and the pages and PDFs of a whole plan."""

from flask import Response, abort, render_template, request

from fieldapp.core.access.actor import present, staff
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.core.incidents.periods import Period
from fieldapp.desk import contents, downloads
from fieldapp.desk.drafts import Workspace
from fieldapp.desk.parts import Table
from fieldapp.forms import clean
from fieldapp.sections.planning import actions, changes, gaps, paper, published
from fieldapp.sections.planning.models import Plan, PlanPage
from fieldapp.sections.planning.objectives import OBJECTIVES, USUAL_FORMS
from fieldapp.sections.planning.plan_assembly import Assembly
from fieldapp.sections.planning.radio import AVAILABLE
from fieldapp.web.downloads import big_pdf
from fieldapp.web.periods import chosen_period

routes = incident_blueprint("planning")


@routes.get("/planning")
@allow(staff)
def overview() -> str:
    """Show a period's forms, their gaps, and what has changed since the plan was published."""
    actor = current()
    plan = Assembly(Workspace(actor.incident), _period_being_planned())
    last = next(iter(plan.versions), None)
    return render_template(
        "sections/planning/overview.html",
        plan=plan,
        last=last,
        gaps=gaps.find_gaps(plan),
        changes=changes.describe_changes(published.pages(last), plan.pages, actor.incident.zone)
        if last
        else [],
        usual=(OBJECTIVES.number, *USUAL_FORMS, AVAILABLE.number),
        lines_of=contents.signature_lines,
        may_copy=OBJECTIVES.may_edit(actor) and not last and plan.workspace.before(plan.objectives),
        may_publish=actions.may_publish(actor),
    )


@routes.get("/planning/draft.pdf")
@allow(staff)
def draft_pdf() -> Response:
    period = chosen_period()
    name = paper.title(current().incident, period, None)
    return big_pdf(name, paper.draft_binder, period=period.key)


@routes.get("/plans/<plan_id>")
@allow(present)
def whole(plan_id: str) -> str:
    """Show a published plan one form at a time, since a big incident's plan is a whole book."""
    plan = _get_plan_or_404(plan_id)
    listed = PlanPage.select(PlanPage.id, PlanPage.number, PlanPage.title).where(
        PlanPage.plan == plan
    )
    contents = list(listed.order_by(PlanPage.place))
    wanted = next((each for each in contents if each.id == request.args.get("page")), contents[0])
    return render_template(
        "sections/planning/whole.html",
        plan=plan,
        contents=contents,
        wanted=wanted,
        page_contents=published.page_contents(PlanPage.get_by_id(wanted.id)),
        versions=published.versions(current().incident, plan.period),
    )


@routes.get("/plans/<plan_id>.pdf")
@allow(present)
def pdf(plan_id: str) -> Response:
    plan = _get_plan_or_404(plan_id)
    name = paper.title(current().incident, plan.period, plan)
    return big_pdf(name, paper.published_binder, plan=plan.id)


@routes.get("/plans/<plan_id>/files/<file_id>")
@allow(present)
def file(plan_id: str, file_id: str) -> Response:
    """Send an attachment, but only one that a form of this plan lists."""
    for page in map(
        published.page_contents,
        published.load_pages([_get_plan_or_404(plan_id)], PlanPage.sheet == ""),
    ):
        for part in (
            each for each in page.definition.parts if isinstance(each, Table) and each.files
        ):
            for row in (each for each in page.content[part.name] if each["file"] == file_id):
                return downloads.send_attachment(file_id, row["caption"])
    return abort(404)


def _get_plan_or_404(plan_id: str) -> Plan:
    plan = Plan.with_key(clean(plan_id))
    return plan if plan and plan.incident_id == current().incident.id else abort(404)


def _period_being_planned() -> Period:
    """Return the period asked for, or else this one until it has a plan, and then the next."""
    incident = current().incident
    period = chosen_period()
    if request.args.get("period") or not published.versions(incident, period):
        return period
    return incident.schedule.after(period)
