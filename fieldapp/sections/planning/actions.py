from datetime import datetime
from typing import Any

from fieldapp.core import clock
from fieldapp.core.access.actor import holding
from fieldapp.core.access.permissions import TITLES
from fieldapp.desk import actions, contents, storage
from fieldapp.desk.definitions import COMMANDER, DEFINITIONS
from fieldapp.desk.drafts import Workspace
from fieldapp.desk.parts import first
from fieldapp.forms.fields import ID
from fieldapp.journal import STAFF, Context, News, Refused, kind
from fieldapp.sections.planning import changes, forms, frequencies, gaps, published
from fieldapp.sections.planning.models import Plan, PlanPage
from fieldapp.sections.planning.objectives import APPROVED, OBJECTIVES
from fieldapp.sections.planning.plan_assembly import Assembly
from fieldapp.sections.planning.radio import AVAILABLE, CHANNELS

commands = holding(COMMANDER)


@kind("plan.copy", forms.CopyPlan, write=OBJECTIVES.may_edit, read=STAFF, news=News.CIRCLE)
def copy(context: Context, form: forms.CopyPlan) -> None:
    workspace = Workspace(context.incident)
    period = context.incident.schedule.at(form.period.data or context.entry.made_at)
    found = [
        d
        for d in Assembly(workspace, period).candidates
        if not d.definition.continues and workspace.before(d)
    ]
    named = context.recall("forms", [[d.definition.number, d.sheet] for d in found])
    context.require(named, "period", "No earlier period has a plan to copy")
    for number, sheet in named:
        draft = storage.held(context, workspace.open(DEFINITIONS[number], period.middle, sheet))
        storage.copy(context, draft)
        storage.copied(context, draft)
    context.entry.subject = ""


@kind("plan.publish", forms.Publish, write=commands, read=STAFF)
def publish(context: Context, form: forms.Publish) -> None:
    incident = context.incident
    plan = Assembly(
        Workspace(incident), incident.schedule.at(form.period.data or context.entry.made_at)
    )
    fixed = context.entry.basis["plan"] if context.proven else _checked(context, form, plan)
    context.recall("plan", fixed)
    objectives = storage.held(context, plan.objectives)
    signature = actions.sign(context, objectives, APPROVED, form.signature.data, TITLES[COMMANDER])
    signed = contents.mark(signature)
    starts_at, ends_at = map(datetime.fromisoformat, fixed["period"])
    made = Plan.create(
        id=context.entry.id,
        incident=incident,
        starts_at=starts_at,
        ends_at=ends_at,
        published_at=context.entry.received_at,
        signed=signed,
        note=form.note.data,
        **{name: fixed[name] for name in ("version", "changes", "gaps")},
    )
    for place, page in enumerate(fixed["pages"]):
        approval = {APPROVED: signed} if page["number"] == OBJECTIVES.number else {}
        rows = [first(page["content"], "personnel"), *page["content"].get("resources", ())]
        draft = Workspace(incident).open(
            DEFINITIONS[page["number"]], made.period.middle, page["sheet"]
        )
        actions.note_published(context, draft, page["content"])
        PlanPage.create(
            id=context.part_id(str(place)),
            plan=made,
            place=place,
            names=" ".join(row.get("who") or row.get("resource", "") for row in rows).strip(),
            **page | {"signed": page["signed"] | approval},
        )


def _checked(context: Context, form: forms.Publish, plan: Assembly) -> dict[str, Any]:
    """All that is published, so that after a restore it comes back the same."""
    moved = "The plan has changed since you opened it. Close this, look again, and publish"
    context.require(form.version.data in {"", plan.version}, "version", moved)
    context.require(
        plan.objectives.one("objectives")["text"], "period", "Write the objectives first"
    )
    last, differences = next(iter(plan.versions), None), []
    if last:
        differences = changes.between(published.pages(last), plan.pages, context.incident.zone)
        context.require(differences, "period", f"Nothing has changed since version {last.version}")
        if not form.note.data:
            raise Refused("note", form.note.need)
    return {
        "period": [clock.iso(plan.period.start), clock.iso(plan.period.end)],
        "version": last.version + 1 if last else 1,
        "changes": differences,
        "gaps": [gap.words for gap in gaps.find(plan)],
        "pages": [
            {"number": p.definition.number, "sheet": sheet, "title": p.title}
            | {"content": p.content, "signed": p.signed}
            for sheet, p in plan.pages
        ],
    }


@kind(
    "217a.import",
    forms.ImportChannels,
    write=AVAILABLE.may_edit,
    read=STAFF,
    routine=True,
    news=News.CIRCLE,
)
def import_channels(context: Context, form: forms.ImportChannels) -> None:
    """A channel that is listed already keeps whatever has been corrected here."""
    draft = storage.named(context, AVAILABLE, form.period.data, "")
    before = len(draft.written(CHANNELS.name))
    for number, row in enumerate(form.row.data, 1):
        if not (ID.fullmatch(key := row.pop("key")) and row["name"]):
            raise Refused("row", f"Row {number}: give it a name, and a key of letters and digits")
        try:
            row |= {end: frequencies.parse(row[end]) for end in ("rx", "tx") if row[end]}
        except ValueError as error:
            raise Refused("row", f"Row {number}: {error}") from None
        storage.add(context, draft, CHANNELS, key, row, before + number)
    storage.check_room(context, draft, CHANNELS)
    storage.changed(context, draft, CHANNELS.name)
