"""Finding the desk form that an entry is about, and changing its rows."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from fieldapp.core import clock
from fieldapp.desk import contents
from fieldapp.desk.definitions import Definition, Per
from fieldapp.desk.derived_ids import name_for
from fieldapp.desk.drafts import Draft, Workspace
from fieldapp.desk.models import Document, FormRow
from fieldapp.desk.parts import BENEATH, Part, Row
from fieldapp.journal import Context, Refused, news
from fieldapp.journal.models import Signature

ROW_LIMIT = 2000


def named(
    context: Context, definition: Definition, at: datetime | None, sheet: str, which: str = "form"
) -> Draft:
    """Nobody creates a period's form: the first entry about it does."""
    workspace, mine = Workspace(context.incident), context.actor.member.id
    if definition.per is Per.KEEPER:
        if sheet and not context.actor.is_(sheet):
            raise Refused("sheet", "That is someone else’s log")
        sheet = sheet or mine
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
    return held(context, draft, which)


def held(context: Context, draft: Draft, which: str = "form") -> Draft:
    """The draft, with its place in the database. After a restore, the one that it first was."""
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
    """The next of a numbered form. It is known by this entry's id."""
    workspace, entry = Workspace(context.incident), context.entry
    others = workspace.written(discarded_too=True).where(Document.number == definition.number)
    last = others.order_by(Document.serial.desc()).first()
    document = Document.create(
        id=name_for(context.incident.id, definition.number, entry.id),
        incident=context.incident,
        number=definition.number,
        at=entry.made_at,
        sheet=entry.id,
        owner=context.actor.member,
        serial=context.recall("serial", last.serial + 1 if last else 1),
    )
    entry.subject = document.id
    return workspace.draft_for(definition, document)


def row(draft: Draft, part: Part, key: str) -> FormRow:
    named = name_for(draft.document.id, part.name, key)
    found = FormRow.with_key(named)
    return found or FormRow.create(id=named, document=draft.document, part=part.name, key=key)


def add(context: Context, draft: Draft, part: Part, key: str, answers: Row, place: int = 0) -> None:
    """After a restore, an edit of the row may have come first. That stands."""
    added = row(draft, part, key)
    added.answers = {name: text for name, text in answers.items() if text} | added.answers
    added.added = added.added or f"{order_of(context)} {place:05}"
    added.save()


def order_of(context: Context) -> str:
    return f"{context.server_time:%Y%m%d%H%M%S%f} {context.recall('order', context.entry.seq):09}"


def check_room(context: Context, draft: Draft, part: Part) -> None:
    rows = FormRow.select().where(FormRow.document == draft.document, FormRow.part == part.name)
    room = rows.where(FormRow.removed == "").count() <= ROW_LIMIT
    context.require(room, "row", f"A table holds {ROW_LIMIT:,} rows. Take some off first")


def set_removed(context: Context, written: FormRow, *, removed: bool) -> None:
    if context.prevails(f"{written.id} removed", informed=bool(written.removed) != removed):
        when = context.entry.made_at.astimezone(context.incident.zone)
        by = f"{context.actor.member.shown_name}, {when:%m/%d %H%M}"
        written.removed = by if removed else ""
        written.save()


def copy(context: Context, draft: Draft) -> bool:
    """Take over what was typed in the form before it, where nothing has been typed here."""
    earlier, parts = draft.workspace.before(draft), draft.definition.by_name
    rows = [each for part in parts.values() if earlier for each in _carried(earlier, part)]
    rows = context.recall(f"copy {draft.document.id}", rows)
    for name, key, answers, added, removed in rows:
        mine = row(draft, parts[name], key)
        if not (mine.answers or mine.removed):
            mine.removed = removed
        mine.answers, mine.added = answers | mine.answers, mine.added or added
        mine.save()
    return bool(rows)


def _carried(earlier: Draft, part: Part) -> Iterator[list[Any]]:
    if part.yields:
        said = earlier.one(part.name)
        if answers := {BENEATH + name: said[name] for name in part.typed if said[name]}:
            yield [part.name, "", answers, "", ""]
    elif part.carried:
        for each in earlier.written(part.name).values():
            gone = each.added and each.removed and each.key not in earlier.under(part)
            if part.carries(each) and not gone:
                answers = {k: v for k, v in each.answers.items() if k not in part.not_carried}
                yield [part.name, each.key, answers, each.added, each.removed]


def copied(context: Context, draft: Draft) -> None:
    signed = (part.name for part in draft.definition.parts if part.carried and not part.live)
    changed(context, draft, next(signed, ""))


def changed(context: Context, draft: Draft, part: str = "", names: Iterable[str] = ("",)) -> None:
    """What follows any entry. One that changes what was signed is late."""
    definition, document = draft.definition, draft.document
    over = [
        draft.document.record(signer.role)
        for signer in definition.signers
        if part and any(contents.covers(definition, signer, part, name) for name in names)
    ]
    # A record that runs for the whole incident is expected to go on after it is signed.
    if (
        over
        and definition.per is not Per.INCIDENT
        and Signature.select().where(Signature.record << over).exists()
    ):
        context.mark_late(True)
    if part:
        document.touched = document.touched | {context.actor.device_id: context.entry.seq}
    if definition.describe:
        again = Workspace(context.incident).draft_for(definition, document)
        document.summary, document.state = definition.describe(again)
    document.save()
    told = {
        document.owner_id,
        *(definition.concerns(context.incident) if definition.concerns else ()),
    }
    if told := told - {None, context.actor.member.id}:
        news.tell(told, on=context.incident)
