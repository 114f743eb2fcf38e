"""Any desk form as a PDF: blank, as it stands, or as it was signed."""

from collections.abc import Iterator
from datetime import datetime
from functools import partial

from fieldapp.core import clock
from fieldapp.core.access.actor import Actor
from fieldapp.core.incidents.models import Incident
from fieldapp.desk import contents, files, layout
from fieldapp.desk.contents import FormContents
from fieldapp.desk.definitions import DEFINITIONS, Definition
from fieldapp.desk.drafts import Workspace
from fieldapp.desk.models import Document
from fieldapp.desk.parts import Table
from fieldapp.web.printing.binders import Binder, Insert
from fieldapp.web.printing.printed_forms import PrintedForm
from fieldapp.web.printing.sheets import Sheet


def form(definition: Definition) -> PrintedForm:
    """For the page of blanks and the package."""
    return PrintedForm(
        definition.number,
        definition.title,
        lambda incident: next(sheets(incident, _blank(incident, definition))),
        partial(_records, definition),
        partial(_files, definition),
    )


def one(actor: Actor, number: str, at: str, sheet: str, signed: str) -> Iterator[Sheet | Binder]:
    draft = Workspace(actor.incident).open(DEFINITIONS[number], datetime.fromisoformat(at), sheet)
    wanted = next((each for _, each in draft.signatures if each.entry_id == signed), None)
    shown = contents.as_signed(draft, wanted) if wanted else contents.as_it_stands(draft)
    return iter(bound(actor.incident, shown))


def bound(incident: Incident, shown: FormContents, title: str = "") -> list[Sheet | Binder]:
    """Its sheets, and after them whatever is attached to it."""
    made, attached = list(sheets(incident, shown, title)), list(inserts(incident, shown))
    if shown.definition.appendix:
        made += shown.definition.appendix(incident, shown.content)
    return [Binder(made[0].title, [*made, *attached])] if attached else [*made]


def inserts(incident: Incident, shown: FormContents) -> Iterator[Insert]:
    lost = "This file is not on the server, which was restored from a backup. Attach it again."
    for part in shown.definition.parts:
        for row in (
            shown.content.get(part.name, ()) if isinstance(part, Table) and part.files else ()
        ):
            stand_in = Sheet(incident, "notice", row["caption"], data={"notice": lost})
            yield Insert(row["caption"], partial(files.whole, row["file"]), stand_in)


def sheets(incident: Incident, shown: FormContents, title: str = "") -> Iterator[Sheet]:
    definition = shown.definition
    longest = max(map(len, shown.content.values()))
    starts = range(0, longest, layout.ROWS_ON_A_SHEET)
    for number, start in enumerate(starts, 1):
        several = f"Sheet {number} of {len(starts)}" if len(starts) > 1 else ""
        status = list(filter(None, (definition.caution.upper(), shown.status, several)))
        sheet = Sheet(incident, definition.layout, title or shown.title, status)
        sheet.data = layout.Page(sheet, shown, start).data()
        yield sheet


def _blank(incident: Incident, definition: Definition) -> FormContents:
    content = {part.name: [dict(row) for row in part.preprinted] for part in definition.parts}
    content["about"] = [{"incident": incident.name, "number": incident.number}]
    return FormContents(definition, content)


def _records(definition: Definition, actor: Actor) -> list[str]:
    """Documents' ids, and then a moment for each form that nobody has had to write on."""
    workspace = Workspace(actor.incident)
    written = workspace.written().where(Document.number == definition.number)
    listed = written.select(Document.id, Document.owner)
    found = [each.id for each in listed if definition.may_read(actor, each.owner_id)]
    moments = (
        definition.implied(workspace) if definition.implied and definition.may_read(actor) else ()
    )
    implied = dict.fromkeys(workspace.open(definition, at) for at in moments)
    return found + [clock.iso(each.document.at) for each in implied if not each.begun]


def _files(definition: Definition, actor: Actor, key: str) -> Iterator[list[Sheet | Binder]]:
    workspace, document = Workspace(actor.incident), Document.with_key(key)
    draft = (
        workspace.draft_for(definition, document)
        if document
        else workspace.open(definition, datetime.fromisoformat(key))
    )
    shown = contents.as_it_stands(draft)
    start = clock.for_a_name(draft.period.start, actor.incident.zone)
    title = f"{shown.title[:60]} {start}" if definition.by_period else shown.title
    yield bound(actor.incident, shown, title)
    for signature in contents.superseded(draft):
        yield bound(actor.incident, contents.as_signed(draft, signature), f"{title} as signed")
