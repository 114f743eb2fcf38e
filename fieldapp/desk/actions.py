"""The rules for entries that apply to any desk form: start, discard, copy, remove and sign.

The rule that edits a part of a form is in `actions_parts`.
"""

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
from fieldapp.forms import EntryForm, SignatureMark
from fieldapp.forms.fields import ID_PATTERN
from fieldapp.journal import Context, News, Refused, kind, news, signatures
from fieldapp.journal.kinds import Rule
from fieldapp.journal.models import EntryBase, Signature

F = TypeVar("F", bound=EntryForm)

_NOT_YOURS = "Your positions on this incident do not allow this on that form"
_CHANGED = "The form has changed. Close this, read it, and sign again"


def version(draft: Draft) -> str:
    """Return a token for what a signer sees, which their entry sends back.

    It joins the journal position of the last edit, a digest of the derived header and rows, and a
    digest of the picked rows.
    """
    derived = draft.derived
    # A period's form that begins as a copy gets all its rows only once it is saved, which signing
    # does. So its derived rows are left out of the comparison.
    rows = {} if draft.definition.continues and draft.definition.by_period else derived["rows"]
    digests = (digest([derived["about"], rows]), digest(derived["picks"]))
    return "-".join((str(max(draft.document.touched.values(), default=0)), *digests))


def is_out_of_date(draft: Draft) -> bool:
    """Return whether the incident's data now differs from what the form's signature froze.

    A form of the plan is never out of date once its period has ended.
    """
    fixed = draft.document.fixed
    if not fixed or (draft.definition.in_plan and draft.period.end <= clock.now()):
        return False
    picks = ((draft.fresh["picks"].get(part, {}), rows) for part, rows in fixed["picks"].items())
    repicked = any(now.get(key, row) != row for now, rows in picks for key, row in rows.items())
    return repicked or any(fixed[name] != draft.fresh[name] for name in ("about", "rows"))


def sign(
    context: Context, draft: Draft, role: str, mark: SignatureMark, title: str = ""
) -> Signature:
    """Sign one line of a form, and freeze what is derived so that later events cannot alter it."""
    derived = context.recall(f"derived {draft.document.id}", draft.derived)
    content = context.recall(f"content {draft.document.id}", draft.content)
    # If the signer had not yet heard that the form was discarded, their signature restores it.
    draft.document.discarded = ""
    _freeze_derived(context, draft, derived)
    return signatures.sign(context, mark, draft.document.record(role), content=content, title=title)


def note_published(context: Context, draft: Draft, content: Content) -> None:
    """Store what a form derived when it was published in the plan.

    Otherwise next week's board would rewrite a form that went out unsigned.
    """
    document = storage.ensure_document(context, draft).document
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


def _may_read_entry(actor: Actor, entry: EntryBase) -> bool:
    number = entry.fields.get("number")
    definition = DEFINITIONS.get(number) if isinstance(number, str) else None
    return definition.may_read(actor) if definition else COMMANDER in actor.positions


def _form_kind(name: str, form: type[F]) -> Callable[[Rule[F]], Rule[F]]:
    return kind(name, form, write=confirmed, read=_may_read_entry, news=News.CIRCLE, paperwork=True)


def _find_definition(context: Context, number: str) -> Definition:
    if number.lower() not in DEFINITIONS:
        raise Refused("number", f"Name one of these forms: {', '.join(sorted(DEFINITIONS))}")
    definition = DEFINITIONS[number.lower()]
    news.record_reach(context.incident, context.entry, definition.news)
    return definition


def _open_for_editing(context: Context, form: forms.AboutAForm, part: str = "") -> Draft:
    """Return the draft that an entry names, and refuse an author who may not edit it."""
    definition = _find_definition(context, form.number.data)
    if part and part not in definition.by_name:
        raise Refused("part", f"Name one of: {', '.join(definition.by_name)}")
    allowed = definition.may_edit(context.actor, definition.by_name.get(part))
    context.require(allowed, "number", _NOT_YOURS)
    return storage.open_for_entry(context, definition, form.period.data, form.sheet.data)


@_form_kind("form.start", forms.Start)
def start(context: Context, form: forms.Start) -> None:
    """Start a new sheet of a form that is numbered each time, like the 209. Later entries name the
    sheet by sending this entry's id as `sheet`. Whoever may edit the form may send it.
    """
    definition = _find_definition(context, form.number.data)
    if not definition.start:
        raise Refused("number", "That form is not started this way")
    context.require(definition.may_edit(context.actor), "number", _NOT_YOURS)
    draft = storage.start(context, definition)
    if definition.continues:
        storage.copy(context, draft)
    storage.record_change(context, draft)


@_form_kind("form.undiscard", forms.Undiscard)
def undiscard(context: Context, form: forms.Undiscard) -> None:
    """Put back a numbered form that was discarded. Whoever may edit the form may send it."""
    discard(context, form)


@_form_kind("form.discard", forms.Discard)
def discard(context: Context, form: forms.Discard) -> None:
    """Discard a numbered form that was started by mistake, which leaves it out of lists and totals.
    A form that has been signed cannot be discarded. Whoever may edit the form may send it.

    This also applies `form.undiscard`.
    """
    draft = _open_for_editing(context, form)
    discarding = not isinstance(form, forms.Undiscard)
    if not draft.definition.start:
        raise Refused("number", "That form is always there. Take its rows off instead")
    records = [draft.document.record(signer.role) for signer in draft.definition.signers]
    if discarding and Signature.select().where(Signature.record << records).exists():
        raise Refused("sheet", "It has been signed, so it stays. Correct it, or start another")
    document = draft.document
    if context.prevails(
        f"{document.id} discarded", informed=bool(document.discarded) != discarding
    ):
        when = clock.show(context.entry.made_at, context.incident.zone)
        document.discarded = f"{context.actor.member.shown_name}, {when}" if discarding else ""
    storage.record_change(context, draft)


@_form_kind("form.copy", forms.Copy)
def copy(context: Context, form: forms.Copy) -> None:
    """Copy what was typed on a form in the latest earlier period into this period's form. Answers
    already typed in this period are left as they are. Whoever may edit the form may send it.
    """
    draft = _open_for_editing(context, form)
    copied = draft.definition.per in {Per.PERIOD, Per.PLACE} and storage.copy(context, draft)
    context.require(copied, "number", "No earlier period has anything on this form to copy")
    storage.record_copy(context, draft)


@_form_kind("form.refresh", forms.Refresh)
def refresh(context: Context, form: forms.Refresh) -> None:
    """Bring a signed form up to date with the incident's data, which signing had frozen. If that
    changes the form, it needs signing again. Whoever may edit the form may send it.
    """
    draft = _open_for_editing(context, form)
    _freeze_derived(context, draft, {})
    storage.record_change(context, draft)


@_form_kind("form.put_back", forms.PutBack)
def put_back(context: Context, form: forms.PutBack) -> None:
    """Put back a row that was taken off a table of a desk form. A struck line of a log cannot be
    put back. Whoever may edit the table may send it.
    """
    remove(context, form)


@_form_kind("form.remove", forms.Remove)
def remove(context: Context, form: forms.Remove) -> None:
    """Take a row off a table of a desk form, or strike through a line of a log. Only tables that
    rows can be added to allow this. Whoever may edit the table may send it.

    This also applies `form.put_back`.
    """
    draft = _open_for_editing(context, form, form.table.data)
    table = draft.definition.by_name[form.table.data]
    removed = not isinstance(form, forms.PutBack)
    if not (isinstance(table, Table) and table.add and ID_PATTERN.fullmatch(form.row.data)):
        raise Refused("row", "That is not a row that can be removed")
    if table.log and not removed:
        raise Refused("row", "A line stays crossed out. Add it again")
    storage.set_removed(
        context, storage.get_or_create_row(draft, table, form.row.data), removed=removed
    )
    storage.record_change(context, draft, table.name)


@_form_kind("form.follow", forms.Follow)
def follow(context: Context, form: forms.Follow) -> None:
    """Undo what was typed in some fields of a desk form, so that they show what is derived from the
    incident's data again. Whoever may edit that part of the form may send it.
    """
    draft = _open_for_editing(context, form, form.part.data)
    part = draft.definition.by_name[form.part.data]
    if not (part.derive or part.offers) or set(form.names.data) - set(part.typed):
        raise Refused("names", "Name fields that the incident’s data fills in")
    stored_row = storage.get_or_create_row(draft, part, form.row.data[:64])
    undone = {n for n in form.names.data if context.prevails(f"{stored_row.id} {n}", informed=True)}
    stored_row.answers = {
        name: text for name, text in stored_row.answers.items() if name not in undone
    }
    stored_row.save()
    storage.record_change(context, draft, part.name, undone)


@_form_kind("form.sign", forms.Sign)
def sign_form(context: Context, form: forms.Sign) -> None:
    """Sign one signature line of a desk form, which also freezes what the form derives from the
    incident's data. The positions that the form names for that line may send it: by default,
    whoever may edit the form.
    """
    definition = _find_definition(context, form.number.data)
    actor = context.actor
    roles = {signer.role: signer for signer in definition.signers}
    signer = roles.get(form.role.data or next(iter(roles), ""))
    if signer is None:
        raise Refused("role", f"Sign as one of: {', '.join(roles)}")
    context.require(definition.may_sign(actor, signer), "role", _NOT_YOURS)
    draft = storage.open_for_entry(context, definition, form.period.data, form.sheet.data)
    context.require(_is_unchanged_since(context, draft, form.version.data), "version", _CHANGED)
    reasons = signing_faults(draft, signer, actor)
    context.require(not reasons, "signature", ". ".join(reasons))
    titles = (
        TITLES[key] for key in signer.positions or definition.preparers if key in actor.positions
    )
    sign(context, draft, signer.role, form.signature.data, next(titles, ""))
    storage.record_change(context, draft)


def signing_faults(draft: Draft, signer: Signer, actor: Actor) -> list[str]:
    """Return the reasons why the actor cannot sign this line yet."""
    definition = draft.definition
    checks = filter(None, (definition.faults, signer.faults))
    found = [fault for check in checks for fault in check(draft.content)]
    found += signer.bars(draft.content, actor.member.name) if signer.bars else ()
    if signer.after and not (earlier := contents.signature_lines(draft)[signer.after]).holds:
        found.append(f"“{earlier.signer.title}” is signed first")
    return found


def _is_unchanged_since(context: Context, draft: Draft, seen: str) -> bool:
    """Return whether the form is at the version `seen`, apart from this phone's own edits."""
    if not seen:
        return True
    position, *digests = seen.split("-")
    if not (position.isascii() and position.isdigit() and len(position) < 10):
        return False
    editing_devices = {
        device for device, seq in draft.document.touched.items() if seq > int(position)
    }
    if editing_devices - {context.actor.device_id}:
        return False
    # The signer's own edit may have picked another row, so the digest of picks is then ignored.
    compared = 1 if editing_devices else 2
    return digests[:compared] == version(draft).split("-")[1:][:compared]


def _freeze_derived(context: Context, draft: Draft, derived: dict[str, object]) -> None:
    """Store the derived values that the form shows from now on. An empty dict unfreezes it."""
    if context.prevails(f"{draft.document.id} fixed", informed=True):
        draft.document.fixed = derived
        draft.document.save()
