"""Finding the sheet of a desk form that an entry is about, and storing changes to its rows."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from fieldapp.core import clock
from fieldapp.desk import contents
from fieldapp.desk.definitions import Definition, Per
from fieldapp.desk.derived_ids import derive_id
from fieldapp.desk.drafts import Draft, Workspace
from fieldapp.desk.models import Document, FormRow
from fieldapp.desk.parts import BENEATH, Part, Row
from fieldapp.journal import Context, Refused, news
from fieldapp.journal.models import Signature

ROW_LIMIT = 2000


def open_for_entry(
    context: Context, definition: Definition, at: datetime | None, sheet: str, which: str = "form"
) -> Draft:
    """Return the sheet that an entry names, creating its document if need be.

    Nobody creates a period's form explicitly: the first entry about it does. An entry that opens
    two sheets gives the second another `which`, so that each is recalled separately after a
    restore.
    """
    workspace = Workspace(context.incident)
    if definition.per is Per.KEEPER:
        if sheet and not context.actor.is_(sheet):
            raise Refused("sheet", "That is someone else’s log")
        sheet = sheet or context.actor.member.id
        if definition.number not in (member := context.actor.member).logs.split():
            member.logs = " ".join(sorted([*member.logs.split(), definition.number]))
            member.save()
    elif definition.sheets and sheet not in definition.sheets(workspace):
        context.missing("sheet", sheet, "a division, group or other place on the board")
    elif definition.per not in {Per.PLACE, Per.START}:
        sheet = ""
    draft = workspace.open(definition, at or context.entry.made_at, sheet)
    if definition.per is Per.START and not draft.begun:
        context.missing("sheet", sheet, f"an {definition.name}")
    return ensure_document(context, draft, which)


def ensure_document(context: Context, draft: Draft, which: str = "form") -> Draft:
    """Return the draft with its document in the database, and make that the entry's subject.

    After a restore, this is the document that the entry first went to, even if the periods differ.
    A new sheet of a form that `continues` is filled with a copy of the previous one.
    """
    document = draft.document
    key, at = context.recall(
        f"{which} {document.number} {document.sheet}", [document.id, clock.iso(document.at)]
    )
    inherits = draft.definition.continues and context.recall(f"new {key}", not draft.begun)
    if key != document.id or not draft.begun:
        same = {"number": document.number, "sheet": document.sheet, "owner": document.owner_id}
        document = Document.with_key(key) or Document.create(
            id=key, incident=context.incident, at=datetime.fromisoformat(at), **same
        )
        draft = Draft(draft.workspace, draft.definition, document, begun=True)
    if inherits:
        copy(context, draft)
        draft = Draft(draft.workspace, draft.definition, document, begun=True)
    context.entry.subject = document.id
    return draft


def start(context: Context, definition: Definition) -> Draft:
    """Create the next sheet of a numbered form. Its `sheet` is this entry's id."""
    workspace, entry = Workspace(context.incident), context.entry
    others = workspace.written(discarded_too=True).where(Document.number == definition.number)
    last = others.order_by(Document.serial.desc()).first()
    document = Document.create(
        id=derive_id(context.incident.id, definition.number, entry.id),
        incident=context.incident,
        number=definition.number,
        at=entry.made_at,
        sheet=entry.id,
        owner=context.actor.member,
        serial=context.recall("serial", last.serial + 1 if last else 1),
    )
    entry.subject = document.id
    return workspace.draft_for(definition, document)


def get_or_create_row(draft: Draft, part: Part, key: str) -> FormRow:
    """Return a part's stored row with this key, creating it if need be."""
    row_id = derive_id(draft.document.id, part.name, key)
    found = FormRow.with_key(row_id)
    return found or FormRow.create(id=row_id, document=draft.document, part=part.name, key=key)


def add(context: Context, draft: Draft, part: Part, key: str, answers: Row, place: int = 0) -> None:
    """Add a row to a table. `place` orders several rows that one entry adds.

    After a restore, an edit of the row may arrive before this. The edit's answers then win.
    """
    added = get_or_create_row(draft, part, key)
    added.answers = {name: text for name, text in answers.items() if text} | added.answers
    added.added = added.added or f"{_row_order(context)} {place:05}"
    added.save()


def _row_order(context: Context) -> str:
    """Return a string that sorts rows by when their entries were saved."""
    return f"{context.server_time:%Y%m%d%H%M%S%f} {context.recall('order', context.entry.seq):09}"


def check_row_limit(context: Context, draft: Draft, part: Part) -> None:
    """Refuse the entry if the row that it has just added takes the table over its limit."""
    rows = FormRow.select().where(FormRow.document == draft.document, FormRow.part == part.name)
    room = rows.where(FormRow.removed == "").count() <= ROW_LIMIT
    context.require(room, "row", f"A table holds {ROW_LIMIT:,} rows. Take some off first")


def set_removed(context: Context, stored_row: FormRow, *, removed: bool) -> None:
    """Take a row off or put it back, unless a later entry has already decided otherwise."""
    if context.prevails(f"{stored_row.id} removed", informed=bool(stored_row.removed) != removed):
        when = context.entry.made_at.astimezone(context.incident.zone)
        who_and_when = f"{context.actor.member.shown_name}, {when:%m/%d %H%M}"
        stored_row.removed = who_and_when if removed else ""
        stored_row.save()


def copy(context: Context, draft: Draft) -> bool:
    """Copy the previous sheet's typing wherever this one has none. Return whether it had any."""
    earlier = draft.workspace.before(draft)
    parts = draft.definition.by_name
    rows = [each for part in parts.values() if earlier for each in _rows_to_copy(earlier, part)]
    rows = context.recall(f"copy {draft.document.id}", rows)
    for name, key, answers, added, removed in rows:
        target = get_or_create_row(draft, parts[name], key)
        if not (target.answers or target.removed):
            target.removed = removed
        target.answers, target.added = answers | target.answers, target.added or added
        target.save()
    return bool(rows)


def _rows_to_copy(earlier: Draft, part: Part) -> Iterator[list[Any]]:
    """Yield each row that a copy takes, as its part, key, answers, `added` and `removed`."""
    if part.yields:
        shown = earlier.first_row(part.name)
        if answers := {BENEATH + name: shown[name] for name in part.typed if shown[name]}:
            yield [part.name, "", answers, "", ""]
    elif part.carried:
        for each in earlier.written(part.name).values():
            gone = each.added and each.removed and each.key not in earlier.under(part)
            if part.carries(each) and not gone:
                answers = {k: v for k, v in each.answers.items() if k not in part.not_carried}
                yield [part.name, each.key, answers, each.added, each.removed]


def record_copy(context: Context, draft: Draft) -> None:
    """Record a copy as a change to the first part that is both copied and signed."""
    signed = (part.name for part in draft.definition.parts if part.carried and not part.live)
    record_change(context, draft, next(signed, ""))


def record_change(
    context: Context, draft: Draft, part: str = "", names: Iterable[str] = ("",)
) -> None:
    """Finish any entry about a sheet. `part` and `names` are what it edited, if anything.

    This marks the entry late if it edits something signed, moves the sheet's version on, stores its
    summary, and tells the members whose offline pages show it.
    """
    definition, document = draft.definition, draft.document
    covering_records = [
        draft.document.record(signer.role)
        for signer in definition.signers
        if part and any(contents.is_covered(definition, signer, part, name) for name in names)
    ]
    # A record that runs for the whole incident is expected to go on after it is signed.
    if (
        covering_records
        and definition.per is not Per.INCIDENT
        and Signature.select().where(Signature.record << covering_records).exists()
    ):
        context.mark_late(True)
    if part:
        document.touched = document.touched | {context.actor.device_id: context.entry.seq}
    if definition.describe:
        updated = Workspace(context.incident).draft_for(definition, document)
        document.summary, document.state = definition.describe(updated)
    document.save()
    member_ids = {
        document.owner_id,
        *(definition.concerns(context.incident) if definition.concerns else ()),
    }
    if member_ids := member_ids - {None, context.actor.member.id}:
        news.notify_members(member_ids, incident=context.incident)
