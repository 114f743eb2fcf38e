"""Printing any desk form: blank, as it is now, or as it was signed."""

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


def printed_form(definition: Definition) -> PrintedForm:
    """Return a desk form's listing for the page of blanks and the incident package."""
    return PrintedForm(
        definition.number,
        definition.title,
        lambda incident: next(sheets(incident, _blank_contents(incident, definition))),
        partial(_package_keys, definition),
        partial(_package_files, definition),
    )


def requested_pdf(
    actor: Actor, number: str, at: str, sheet: str, signed: str
) -> Iterator[Sheet | Binder]:
    """Return what one form's PDF holds: as the entry `signed` signed it, or else as it is now."""
    draft = Workspace(actor.incident).open(DEFINITIONS[number], datetime.fromisoformat(at), sheet)
    wanted = next((each for _, each in draft.signatures if each.entry_id == signed), None)
    shown = contents.signed_contents(draft, wanted) if wanted else contents.current_contents(draft)
    return iter(with_attachments(actor.incident, shown))


def with_attachments(
    incident: Incident, shown: FormContents, title: str = ""
) -> list[Sheet | Binder]:
    """Return a form's sheets and appendix, in one binder with its attachments if it has any."""
    printed = list(sheets(incident, shown, title))
    attached = list(inserts(incident, shown))
    if shown.definition.appendix:
        printed += shown.definition.appendix(incident, shown.content)
    return [Binder(printed[0].title, [*printed, *attached])] if attached else [*printed]


def inserts(incident: Incident, shown: FormContents) -> Iterator[Insert]:
    """Yield the files that are attached to a form, each with a notice to print if it is lost."""
    lost = "This file is not on the server, which was restored from a backup. Attach it again."
    for part in shown.definition.parts:
        for row in (
            shown.content.get(part.name, ()) if isinstance(part, Table) and part.files else ()
        ):
            stand_in = Sheet(incident, "notice", row["caption"], data={"notice": lost})
            yield Insert(row["caption"], partial(files.read_all, row["file"]), stand_in)


def sheets(incident: Incident, shown: FormContents, title: str = "") -> Iterator[Sheet]:
    """Yield a form's printed sheets. There are several only if a table is very long."""
    definition = shown.definition
    longest = max(map(len, shown.content.values()))
    starts = range(0, longest, layout.ROWS_PER_SHEET)
    for number, start in enumerate(starts, 1):
        several = f"Sheet {number} of {len(starts)}" if len(starts) > 1 else ""
        status = list(filter(None, (definition.caution.upper(), shown.status, several)))
        sheet = Sheet(incident, definition.layout, title or shown.title, status)
        sheet.data = layout.SheetLayout(sheet, shown, start).data()
        yield sheet


def _blank_contents(incident: Incident, definition: Definition) -> FormContents:
    content = {part.name: [dict(row) for row in part.preprinted] for part in definition.parts}
    content["about"] = [{"incident": incident.name, "number": incident.number}]
    return FormContents(definition, content)


def _package_keys(definition: Definition, actor: Actor) -> list[str]:
    """Return the ids of the readable documents, then a moment for each unwritten `implied`
    sheet.
    """
    workspace = Workspace(actor.incident)
    written = workspace.written().where(Document.number == definition.number)
    listed = written.select(Document.id, Document.owner)
    found = [each.id for each in listed if definition.may_read(actor, each.owner_id)]
    moments = (
        definition.implied(workspace) if definition.implied and definition.may_read(actor) else ()
    )
    implied = dict.fromkeys(workspace.open(definition, at) for at in moments)
    return found + [clock.iso(each.document.at) for each in implied if not each.begun]


def _package_files(
    definition: Definition, actor: Actor, key: str
) -> Iterator[list[Sheet | Binder]]:
    """Yield the files for one of `_package_keys`: the form now, and each earlier signed version."""
    workspace = Workspace(actor.incident)
    document = Document.with_key(key)
    draft = (
        workspace.draft_for(definition, document)
        if document
        else workspace.open(definition, datetime.fromisoformat(key))
    )
    shown = contents.current_contents(draft)
    start = clock.format_for_filename(draft.period.start, actor.incident.zone)
    title = f"{shown.title[:60]} {start}" if definition.by_period else shown.title
    yield with_attachments(actor.incident, shown, title)
    for signature in contents.superseded_signatures(draft):
        yield with_attachments(
            actor.incident, contents.signed_contents(draft, signature), f"{title} as signed"
        )
