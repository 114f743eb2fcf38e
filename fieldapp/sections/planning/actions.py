"""The rules that copy and publish the Incident Action Plan, and that import radio channels."""

from datetime import datetime
from typing import Any

from fieldapp.core import clock
from fieldapp.core.access.actor import holding
from fieldapp.core.access.permissions import TITLES
from fieldapp.desk import actions, contents, storage
from fieldapp.desk.definitions import COMMANDER, DEFINITIONS
from fieldapp.desk.drafts import Workspace
from fieldapp.desk.parts import first
from fieldapp.forms.fields import ID_PATTERN
from fieldapp.journal import STAFF, Context, News, Refused, kind
from fieldapp.sections.planning import changes, forms, frequencies, gaps, published
from fieldapp.sections.planning.models import Plan, PlanPage
from fieldapp.sections.planning.objectives import APPROVED, OBJECTIVES
from fieldapp.sections.planning.plan_assembly import Assembly
from fieldapp.sections.planning.radio import AVAILABLE, CHANNELS

may_publish = holding(COMMANDER)


@kind("plan.copy", forms.CopyPlan, write=OBJECTIVES.may_edit, read=STAFF, news=News.CIRCLE)
def copy(context: Context, form: forms.CopyPlan) -> None:
    """Copy what was typed on each form of the Incident Action Plan from the latest earlier period
    that has that form. Whatever has already been typed for this period stays. The Planning Section
    Chief or the Incident Commander may send it.

    A form that `continues`, such as the 217A, is left out, because it begins as a copy anyway.
    """
    workspace = Workspace(context.incident)
    period = context.incident.schedule.at(form.period.data or context.entry.made_at)
    to_copy = [
        candidate
        for candidate in Assembly(workspace, period).candidates
        if not candidate.definition.continues and workspace.before(candidate)
    ]
    form_keys = context.recall(
        "forms", [[candidate.definition.number, candidate.sheet] for candidate in to_copy]
    )
    context.require(form_keys, "period", "No earlier period has a plan to copy")
    for number, sheet in form_keys:
        draft = storage.ensure_document(
            context, workspace.open(DEFINITIONS[number], period.middle, sheet)
        )
        storage.copy(context, draft)
        storage.record_copy(context, draft)
    context.entry.subject = ""


@kind("plan.publish", forms.Publish, write=may_publish, read=STAFF)
def publish(context: Context, form: forms.Publish) -> None:
    """Approve a period's Incident Action Plan and publish it to every member's phone. It signs
    block 8 of the ICS 202 and stores a version of the plan that never changes, so a correction is
    published as a further version. Only the Incident Commander may send it.
    """
    incident = context.incident
    assembly = Assembly(
        Workspace(incident), incident.schedule.at(form.period.data or context.entry.made_at)
    )
    snapshot = (
        context.entry.basis["plan"]
        if context.proven
        else _validate_and_snapshot(context, form, assembly)
    )
    context.recall("plan", snapshot)
    objectives = storage.ensure_document(context, assembly.objectives)
    signature = actions.sign(context, objectives, APPROVED, form.signature.data, TITLES[COMMANDER])
    signed = contents.signature_as_row(signature)
    starts_at, ends_at = map(datetime.fromisoformat, snapshot["period"])
    record = Plan.create(
        id=context.entry.id,
        incident=incident,
        starts_at=starts_at,
        ends_at=ends_at,
        published_at=context.entry.received_at,
        signed=signed,
        note=form.note.data,
        **{name: snapshot[name] for name in ("version", "changes", "gaps")},
    )
    for place, page in enumerate(snapshot["pages"]):
        approval = {APPROVED: signed} if page["number"] == OBJECTIVES.number else {}
        rows = [first(page["content"], "personnel"), *page["content"].get("resources", ())]
        draft = Workspace(incident).open(
            DEFINITIONS[page["number"]], record.period.middle, page["sheet"]
        )
        actions.note_published(context, draft, page["content"])
        PlanPage.create(
            id=context.part_id(str(place)),
            plan=record,
            place=place,
            names=" ".join(row.get("who") or row.get("resource", "") for row in rows).strip(),
            **page | {"signed": page["signed"] | approval},
        )


def _validate_and_snapshot(
    context: Context, form: forms.Publish, assembly: Assembly
) -> dict[str, Any]:
    """Refuse a plan that cannot be published, and otherwise return all that is published.

    The result is recorded with the entry, so that the plan comes back the same after a restore.
    """
    stale_message = "The plan has changed since you opened it. Close this, look again, and publish"
    context.require(form.version.data in {"", assembly.version}, "version", stale_message)
    context.require(
        assembly.objectives.first_row("objectives")["text"], "period", "Write the objectives first"
    )
    last = next(iter(assembly.versions), None)
    differences = []
    if last:
        differences = changes.describe_changes(
            published.pages(last), assembly.pages, context.incident.zone
        )
        context.require(differences, "period", f"Nothing has changed since version {last.version}")
        if not form.note.data:
            raise Refused("note", form.note.need)
    return {
        "period": [clock.iso(assembly.period.start), clock.iso(assembly.period.end)],
        "version": last.version + 1 if last else 1,
        "changes": differences,
        "gaps": [gap.words for gap in gaps.find_gaps(assembly)],
        "pages": [
            {
                "number": page.definition.number,
                "sheet": sheet,
                "title": page.title,
                "content": page.content,
                "signed": page.signed,
            }
            for sheet, page in assembly.pages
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
    """Add radio channels to a period's ICS 217A. The page that imports a channel list sends it, in
    several entries for a long file. A channel that is already listed keeps any corrections made on
    the form. The Communications Unit Leader, the Logistics and Planning Section Chiefs and the
    Incident Commander may send it.
    """
    draft = storage.open_for_entry(context, AVAILABLE, form.period.data, "")
    before = len(draft.written(CHANNELS.name))
    for number, row in enumerate(form.row.data, 1):
        if not (ID_PATTERN.fullmatch(key := row.pop("key")) and row["name"]):
            raise Refused("row", f"Row {number}: give it a name, and a key of letters and digits")
        try:
            row |= {end: frequencies.parse(row[end]) for end in ("rx", "tx") if row[end]}
        except ValueError as error:
            raise Refused("row", f"Row {number}: {error}") from None
        storage.add(context, draft, CHANNELS, key, row, before + number)
    storage.check_row_limit(context, draft, CHANNELS)
    storage.record_change(context, draft, CHANNELS.name)
