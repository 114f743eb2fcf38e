from collections.abc import Callable
from typing import TypeVar

from fieldapp.core import clock
from fieldapp.core.access.actor import Actor, confirmed
from fieldapp.core.access.permissions import TITLES
from fieldapp.desk import contents, forms, storage
from fieldapp.desk.definitions import COMMANDER, DEFINITIONS, Definition, Per, Signer
from fieldapp.desk.derived_ids import digest
from fieldapp.desk.drafts import Draft
from fieldapp.desk.parts import PICK, Content, Table, first
from fieldapp.forms import EntryForm, Mark
from fieldapp.forms.fields import ID
from fieldapp.journal import Context, News, Refused, kind, news, signatures
from fieldapp.journal.kinds import Rule
from fieldapp.journal.models import EntryBase, Signature

F = TypeVar("F", bound=EntryForm)

_NOT_YOURS = "Your positions on this incident do not allow this on that form"
_CHANGED = "The form has changed. Close this, read it, and sign again"


def version(draft: Draft) -> str:
    """What a signer saw: the last change to the form, and what the incident's data said."""
    derived = draft.derived
    # A period's form that begins as a copy holds all its rows once it is signed.
    rows = {} if draft.definition.continues and draft.definition.by_period else derived["rows"]
    said = (digest([derived["about"], rows]), digest(derived["picks"]))
    return "-".join((str(max(draft.document.touched.values(), default=0)), *said))


def is_overtaken(draft: Draft) -> bool:
    """The incident's data has moved on from what its signature fixed."""
    fixed = draft.document.fixed
    if not fixed or (draft.definition.in_plan and draft.period.end <= clock.now()):
        return False
    picks = ((draft.fresh["picks"].get(part, {}), rows) for part, rows in fixed["picks"].items())
    repicked = any(now.get(key, row) != row for now, rows in picks for key, row in rows.items())
    return repicked or any(fixed[name] != draft.fresh[name] for name in ("about", "rows"))


def sign(context: Context, draft: Draft, role: str, mark: Mark, title: str = "") -> Signature:
    """Signing fixes what was derived, so that later events do not change the form."""
    derived = context.recall(f"derived {draft.document.id}", draft.derived)
    content = context.recall(f"content {draft.document.id}", draft.content)
    # A signature that its author saved before hearing of a discard puts the form back.
    draft.document.discarded = ""
    _fix(context, draft, derived)
    return signatures.sign(context, mark, draft.document.record(role), content=content, title=title)


def note_published(context: Context, draft: Draft, content: Content) -> None:
    """Otherwise next week's board would rewrite a form that went out unsigned."""
    document = storage.held(context, draft).document
    if context.prevails(f"{document.id} published", informed=True):
        parts = [part for part in draft.definition.parts if not part.live]
        rows = {part.name: content[part.name] for part in parts if part.derive}
        picks = {
            p.name: {row[PICK]: row for row in content[p.name] if row[PICK]}
            for p in parts
            if p.offers
        }
        document.published = {"about": first(content, "about"), "rows": rows, "picks": picks}
        document.save()


def _readers(actor: Actor, entry: EntryBase) -> bool:
    number = entry.fields.get("number")
    definition = DEFINITIONS.get(number) if isinstance(number, str) else None
    return definition.may_read(actor) if definition else COMMANDER in actor.positions


def _for_any_form(name: str, form: type[F]) -> Callable[[Rule[F]], Rule[F]]:
    return kind(name, form, write=confirmed, read=_readers, news=News.CIRCLE, paperwork=True)


def _definition(context: Context, number: str) -> Definition:
    if number.lower() not in DEFINITIONS:
        raise Refused("number", f"Name one of these forms: {', '.join(sorted(DEFINITIONS))}")
    definition = DEFINITIONS[number.lower()]
    news.note(context.incident, context.entry, definition.news)
    return definition


def _draft(context: Context, form: forms.AboutAForm, part: str = "") -> Draft:
    definition = _definition(context, form.number.data)
    if part and part not in definition.by_name:
        raise Refused("part", f"Name one of: {', '.join(definition.by_name)}")
    allowed = definition.may_edit(context.actor, definition.by_name.get(part))
    context.require(allowed, "number", _NOT_YOURS)
    return storage.named(context, definition, form.period.data, form.sheet.data)


@_for_any_form("form.start", forms.Start)
def start(context: Context, form: forms.Start) -> None:
    definition = _definition(context, form.number.data)
    if not definition.start:
        raise Refused("number", "That form is not started this way")
    context.require(definition.may_edit(context.actor), "number", _NOT_YOURS)
    draft = storage.start(context, definition)
    if definition.continues:
        storage.copy(context, draft)
    storage.changed(context, draft)


@_for_any_form("form.undiscard", forms.Undiscard)
def undiscard(context: Context, form: forms.Undiscard) -> None:
    discard(context, form)


@_for_any_form("form.discard", forms.Discard)
def discard(context: Context, form: forms.Discard) -> None:
    draft, away = _draft(context, form), not isinstance(form, forms.Undiscard)
    if not draft.definition.start:
        raise Refused("number", "That form is always there. Take its rows off instead")
    records = [draft.document.record(signer.role) for signer in draft.definition.signers]
    if away and Signature.select().where(Signature.record << records).exists():
        raise Refused("sheet", "It has been signed, so it stays. Correct it, or start another")
    document = draft.document
    if context.prevails(f"{document.id} discarded", informed=bool(document.discarded) != away):
        when = clock.show(context.entry.made_at, context.incident.zone)
        document.discarded = f"{context.actor.member.shown_name}, {when}" if away else ""
    storage.changed(context, draft)


@_for_any_form("form.copy", forms.Copy)
def copy(context: Context, form: forms.Copy) -> None:
    draft = _draft(context, form)
    copied = draft.definition.per in {Per.PERIOD, Per.PLACE} and storage.copy(context, draft)
    context.require(copied, "number", "No earlier period has anything on this form to copy")
    storage.copied(context, draft)


@_for_any_form("form.refresh", forms.Refresh)
def refresh(context: Context, form: forms.Refresh) -> None:
    draft = _draft(context, form)
    _fix(context, draft, {})
    storage.changed(context, draft)


@_for_any_form("form.put_back", forms.PutBack)
def put_back(context: Context, form: forms.PutBack) -> None:
    remove(context, form)


@_for_any_form("form.remove", forms.Remove)
def remove(context: Context, form: forms.Remove) -> None:
    draft = _draft(context, form, form.table.data)
    table, removed = draft.definition.by_name[form.table.data], not isinstance(form, forms.PutBack)
    if not (isinstance(table, Table) and table.add and ID.fullmatch(form.row.data)):
        raise Refused("row", "That is not a row that can be taken off")
    if table.log and not removed:
        raise Refused("row", "A struck line stays struck. Add it again")
    storage.set_removed(context, storage.row(draft, table, form.row.data), removed=removed)
    storage.changed(context, draft, table.name)


@_for_any_form("form.follow", forms.Follow)
def follow(context: Context, form: forms.Follow) -> None:
    draft = _draft(context, form, form.part.data)
    part = draft.definition.by_name[form.part.data]
    if not (part.derive or part.offers) or set(form.names.data) - set(part.typed):
        raise Refused("names", "Name fields that the incident’s data fills in")
    written = storage.row(draft, part, form.row.data[:64])
    undone = {n for n in form.names.data if context.prevails(f"{written.id} {n}", informed=True)}
    written.answers = {name: text for name, text in written.answers.items() if name not in undone}
    written.save()
    storage.changed(context, draft, part.name, undone)


@_for_any_form("form.sign", forms.Sign)
def sign_form(context: Context, form: forms.Sign) -> None:
    definition, actor = _definition(context, form.number.data), context.actor
    roles = {signer.role: signer for signer in definition.signers}
    signer = roles.get(form.role.data or next(iter(roles), ""))
    if signer is None:
        raise Refused("role", f"Sign as one of: {', '.join(roles)}")
    context.require(definition.may_sign(actor, signer), "role", _NOT_YOURS)
    draft = storage.named(context, definition, form.period.data, form.sheet.data)
    context.require(_as_seen(context, draft, form.version.data), "version", _CHANGED)
    wrong = faults(draft, signer, actor)
    context.require(not wrong, "signature", ". ".join(wrong))
    named = (
        TITLES[key] for key in signer.positions or definition.preparers if key in actor.positions
    )
    sign(context, draft, signer.role, form.signature.data, next(named, ""))
    storage.changed(context, draft)


def faults(draft: Draft, signer: Signer, actor: Actor) -> list[str]:
    """Why they cannot sign this line yet."""
    definition = draft.definition
    checks = filter(None, (definition.faults, signer.faults))
    found = [fault for check in checks for fault in check(draft.content)]
    found += signer.bars(draft.content, actor.member.name) if signer.bars else ()
    if signer.after and not (earlier := contents.lines(draft)[signer.after]).holds:
        found.append(f"“{earlier.signer.title}” is signed first")
    return found


def _as_seen(context: Context, draft: Draft, seen: str) -> bool:
    """They saw the page's version, and whatever their own phone has changed since."""
    if not seen:
        return True
    position, *said = seen.split("-")
    if not (position.isascii() and position.isdigit() and len(position) < 10):
        return False
    since = {device for device, seq in draft.document.touched.items() if seq > int(position)}
    if since - {context.actor.device_id}:
        return False
    # Their own change may have been to pick another row.
    compared = 1 if since else 2
    return said[:compared] == version(draft).split("-")[1:][:compared]


def _fix(context: Context, draft: Draft, derived: dict[str, object]) -> None:
    if context.prevails(f"{draft.document.id} fixed", informed=True):
        draft.document.fixed = derived
        draft.document.save()
