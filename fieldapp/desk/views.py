"""The pages of desk forms: the list of them, each form's editor and PDF, and a member's own log."""

from dataclasses import dataclass
from functools import partial

from flask import Response, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fieldapp.core import clock, db
from fieldapp.core.access.actor import confirmed, staff
from fieldapp.core.access.guards import NOT_YOURS, allow, current, incident_blueprint
from fieldapp.desk import actions, answers, charts, contents, paper, part_forms
from fieldapp.desk.definitions import DEFINITIONS, SECTIONS, Definition, Per
from fieldapp.desk.derived_ids import digest
from fieldapp.desk.drafts import Draft, preload_drafts
from fieldapp.desk.models import Document
from fieldapp.desk.parts import Part, Row, Table
from fieldapp.desk.urls import form_url, requested_draft
from fieldapp.desk.workspaces import workspace_for
from fieldapp.forms import clean
from fieldapp.journal import edits, history
from fieldapp.journal.models import EditConflict, Entry
from fieldapp.web.downloads import big_pdf, download
from fieldapp.web.paging import page_of, page_of_query
from fieldapp.web.periods import chosen_period

# A form with more rows than this is printed by another process.
_QUICK_ROWS = 100

routes = incident_blueprint("desk")
routes.add_app_template_global(answers.format_answer, "format_answer")
routes.add_app_template_global(form_url)
routes.add_app_template_global(charts.build_chart)
routes.add_app_template_test(lambda part: isinstance(part, Table), "table")
routes.add_app_template_filter(lambda key, found: found[key], "extract")
routes.add_app_template_filter(clock.parse_instant, "instant")


@dataclass(frozen=True)
class Group:
    """A heading in the list of desk forms, and the forms under it."""

    title: str
    forms: list[Definition]


@routes.get("/forms")
@allow(staff)
def index() -> str:
    actor, period = current(), chosen_period()
    readable = [each for _, each in sorted(DEFINITIONS.items()) if each.may_read(actor)]
    groups = [Group("Yours", [each for each in readable if each.is_work_of(actor)])]
    groups += [
        Group(title, [f for f in readable if f.section == key and f not in groups[0].forms])
        for key, (title, _) in SECTIONS.items()
    ]
    undated = [each.number for each in readable if not each.by_period]
    counted = (Document.number << undated) | Document.at.between(period.start, period.end)
    written = workspace_for(actor).written().where(counted).order_by().distinct()
    return render_template(
        "desk/index.html",
        period=period,
        groups=[group for group in groups if group.forms],
        begun={number for (number,) in db.stored(written, Document.number)},
    )


@routes.get("/forms/<number>")
@allow(confirmed)
def page(number: str) -> str:
    """Show one sheet to read and edit, or a list if the form has several and none is named."""
    definition = DEFINITIONS.get(number) or abort(404)
    if definition.per not in {Per.INCIDENT, Per.PERIOD} and not request.args.get("sheet"):
        return _render_sheet_list(definition)
    actor, draft = current(), requested_draft(number)
    written = [row.id for part in definition.parts for row in draft.written(part.name).values()]
    lines = contents.signature_lines(draft)
    # Staff can read another member's log, but only that member edits and signs it.
    own = definition.per is not Per.KEEPER or actor.is_(draft.sheet)
    edit_conflicts = edits.conflicts_on_each(written)
    in_period = draft.workspace.documents(definition, draft.period) if definition.by_period else []
    return render_template(
        "desk/page.html",
        draft=draft,
        lines=lines,
        pages={name: page_of(rows) for name, rows in draft.content.items()},
        editable=[p for p in definition.parts if p.typed and own and definition.may_edit(actor, p)],
        signable={
            role: actions.signing_faults(draft, line.signer, actor)
            for role, line in lines.items()
            if own and definition.may_sign(actor, line.signer)
        },
        version=actions.version(draft),
        superseded=contents.superseded_signatures(draft),
        overtaken=actions.is_out_of_date(draft),
        earlier=definition.per in {Per.PERIOD, Per.PLACE}
        and not definition.continues
        and draft.workspace.before(draft),
        others=[
            draft.workspace.draft_for(definition, each)
            for each in in_period
            if each.sheet == draft.sheet and each.id != draft.document.id
        ],
        edit_conflicts=edit_conflicts,
        editor_version=partial(_editor_version, draft, edit_conflicts),
        dialog_values=part_forms.dialog_values,
        history=history.entries_about(actor, [draft.document.id], ("",)),
    )


@routes.get("/forms/<number>.pdf")
@allow(confirmed)
def pdf(number: str) -> Response:
    draft = requested_draft(number)
    signed = clean(request.args.get("signed", ""))
    start = clock.format_for_filename(draft.period.start, draft.incident.zone)
    shown = contents.FormContents(draft.definition, draft.content)
    name = shown.title[:60] + f" {start}" * draft.definition.by_period
    named = {"number": number, "at": clock.iso(draft.document.at), "sheet": draft.sheet}
    attached = any(paper.inserts(draft.incident, shown))
    if (
        attached
        or signed
        or draft.definition.appendix
        or sum(map(len, draft.content.values())) > _QUICK_ROWS
    ):
        return big_pdf(name, paper.requested_pdf, signed=signed, **named)
    return download("pdf", name, paper.requested_pdf, big=False, signed=signed, **named)


@routes.get("/forms/<number>/mine")
@allow(confirmed)
def own_log(number: str) -> str:
    """Show a member's own log for this period, and for the last one if that has lines."""
    actor, definition = current(), DEFINITIONS.get(number)
    if not (definition and definition.per is Per.KEEPER):
        abort(404)
    workspace, schedule = workspace_for(actor), actor.incident.schedule
    this = schedule.at(clock.now())
    periods = (this, schedule.before(this))
    logs = [
        workspace.open(definition, each.middle, key) for each in periods for key in actor.member.ids
    ]
    preload_drafts(logs)
    return render_template(
        "desk/own_log.html",
        definition=definition,
        logs=[each for each in logs if each is logs[0] or each.written("log")],
        lines_of=contents.signature_lines,
        version_of=actions.version,
        dialog_values=part_forms.dialog_values,
    )


@routes.get("/forms/started/<entry_id>")
@allow(confirmed)
def started(entry_id: str) -> ResponseReturnValue:
    """Redirect to the numbered form that an entry started."""
    entry, actor = Entry.with_key(clean(entry_id)), current()
    made = entry and entry.incident_id == actor.incident.id and Document.with_key(entry.subject)
    if not (made and DEFINITIONS[made.number].may_read(actor, made.owner_id)):
        abort(404)
    return redirect(url_for("desk.page", number=made.number, sheet=made.sheet))


def _editor_version(
    draft: Draft, edit_conflicts: dict[str, list[EditConflict]], part: Part, rows: list[Row]
) -> str:
    """Return a digest of all that the editor of these rows shows, to version its cached HTML."""
    written = filter(None, (draft.written(part.name).get(row["key"]) for row in rows))
    typed = [
        (
            each.answers,
            draft.beneath(part, each.key),
            [edit_conflict.id for edit_conflict in edit_conflicts[each.id]],
        )
        for each in written
    ]
    today = clock.day_of(clock.now(), draft.incident.zone).isoformat()
    return digest([draft.address, today, rows, typed])


def _render_sheet_list(definition: Definition) -> str:
    """Render the list of a form's sheets: by place, by keeper, or by number."""
    actor, period = current(), chosen_period()
    if not definition.may_read(actor):
        abort(403, NOT_YOURS)
    workspace = workspace_for(actor)
    written = workspace.written(discarded_too=True).where(Document.number == definition.number)
    if definition.by_period:
        written = written.where(Document.at >= period.start, Document.at < period.end)
    columns = Document.columns("id sheet owner serial at summary state discarded")
    page = page_of_query(written.select(*columns).order_by(Document.serial.desc(), Document.id))
    db.load_related(page.items, Document.owner)
    return render_template(
        "desk/choose.html",
        definition=definition,
        period=period,
        page=page,
        places=definition.sheets(workspace) if definition.sheets else None,
    )
