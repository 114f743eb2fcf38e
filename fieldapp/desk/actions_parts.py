"""The kinds of entry that a definition gives: one for each of its parts."""

from functools import partial

from fieldapp.core import clock
from fieldapp.desk import answers, storage
from fieldapp.desk.definitions import DEFINITIONS, Definition
from fieldapp.desk.drafts import Draft, Workspace
from fieldapp.desk.models import File, FormRow
from fieldapp.desk.part_forms import PartForm
from fieldapp.desk.parts import BENEATH, PICK, Part, Row, Table
from fieldapp.forms.fields import ID
from fieldapp.journal import Context, Refused, edits, kind, readers


def define(definition: Definition[Draft, Workspace]) -> Definition[Draft, Workspace]:
    """Register a form. From this it has its entries, its pages and its PDF."""
    DEFINITIONS[definition.number] = definition
    for part in (each for each in definition.parts if each.typed):
        if taken := [name for name in part.inputs if hasattr(PartForm, name) or name in _TAKEN]:
            raise ValueError(f"{definition.kind(part)} cannot have a field called {taken[0]}")
        described = {
            **{"definition": definition, "part": part, "intro": part.hint},
            **{"editable": part.typed, "first": tuple(dict.fromkeys((*part.leading, *part.typed)))},
            "title": answers.joined(part.title, definition.name, by=" · "),
        }
        fields = {name: part.declared[name] for name in part.typed}
        kind(
            definition.kind(part),
            type("Form", (PartForm,), described | fields),
            write=partial(definition.may_edit, part=part),
            read=readers(definition.may_read),
            routine=True,
            paperwork=True,
            news=definition.news,
        )(_edit)
    return definition


# What a form object, a row, or a browser's form element already uses the name for.
_TAKEN = {
    *("zone", "saved", "given", "meta", "definition", "part"),
    *("key", "struck", "action", "reset"),
}


def _edit(context: Context, form: PartForm) -> None:
    part, key = form.part, form.row.data if isinstance(form.part, Table) else ""
    if key and not ID.fullmatch(key):
        raise Refused("row", "That is not a row of this table")
    if isinstance(part, Table) and form.adds:
        _add(context, form, part)
        return
    draft = storage.named(context, form.definition, form.period.data, form.sheet.data)
    _check_choices(context, form, draft)
    written = storage.row(draft, part, key)
    if isinstance(part, Table):
        _hold_on_to(context, draft, part, written)
    before = type(form)(answers.opening(part, written.answers, form.zone), form.zone)
    held = {name: before[name].data for name in part.typed if name in written.answers}
    new = {f.name: answers.kept(f) for f in edits.winning_fields(context, form, held, written.id)}
    # A new pick replaces what was typed in place of the old one.
    picked = sorted(draft.offered(part, new[PICK])) if new.get(PICK) else []
    stale = [name for name in context.recall("picked", picked) if name not in new]
    stale = [name for name in stale if context.prevails(f"{written.id} {name}", informed=True)]
    kept = {k: v for k, v in written.answers.items() if k not in stale}
    written.answers = kept | _anchored_pick(context, draft, part, new) | new
    written.save()
    storage.changed(context, draft, part.name, new)


def _hold_on_to(context: Context, draft: Draft, table: Table, written: FormRow) -> None:
    if not (table.add or table.derive) and written.key not in draft.under(table):
        raise Refused("row", f"Name one of these rows: {', '.join(draft.under(table))}")
    if table.anchors and (
        held := context.recall("anchors", _anchors(table, draft.under(table).get(written.key, {})))
    ):
        written.answers = written.answers | held
        written.added = written.added or "0"


def _anchored_pick(context: Context, draft: Draft, part: Part, given: Row) -> Row:
    """What a picked row goes on saying once its pick is no longer on offer."""
    if not (isinstance(part, Table) and part.anchors and given.get(PICK)):
        return {}
    return context.recall("anchored pick", _anchors(part, draft.offered(part, given[PICK])))


def _anchors(table: Table, source: Row) -> Row:
    """They lie beneath whatever is derived, and show only once that has gone."""
    return {BENEATH + name: source[name] for name in table.anchors if name in source}


def _add(context: Context, form: PartForm, table: Table) -> None:
    given = {field.name: answers.kept(field) for field in form.inputs()}
    if not table.add:
        raise Refused("row", "This table has a set list of rows. Name the one to change")
    if not any(given.values()):
        raise Refused(table.typed[0], "Fill in something for this row")
    for name, typed in table.defaults.items():
        given[name] = given[name] or answers.kept(
            type(form)({name: typed}, form.zone, form.saved)[name]
        )
    at = form.period.data
    if table.log:
        if form.row.data:
            _strike(context, form, table)
        at = context.happened(form["at"].data)
        given["at"] = clock.iso(at)
    draft = storage.named(context, form.definition, at, form.sheet.data)
    _check_choices(context, form, draft)
    if table.complete:
        given = context.recall("completed", table.complete(draft, given))
    given |= _anchored_pick(context, draft, table, given)
    storage.add(context, draft, table, context.entry.id, given)
    storage.check_room(context, draft, table)
    storage.changed(context, draft, table.name)


def _strike(context: Context, form: PartForm, table: Table) -> None:
    """A line of a log is corrected by a new one. The old one stays, struck through."""
    # The new line may be in another period, and so on another form.
    draft = storage.named(context, form.definition, form.period.data, form.sheet.data, "struck")
    storage.set_removed(context, storage.row(draft, table, form.row.data), removed=True)
    storage.changed(context, draft, table.name)


def _check_choices(context: Context, form: PartForm, draft: Draft) -> None:
    part, seen = form.part, form.seen.data
    if isinstance(part, Table) and part.files and (form.adds or form["file"].data):
        file = File.with_key(form["file"].data)
        known = file and file.incident_id == context.incident.id
        context.require(known, "file", "Attach the file on the form’s page first")
    pick = form[PICK].data if PICK in part.typed else ""
    if pick and pick not in seen and not context.proven and not draft.offered(part, pick):
        context.missing(PICK, pick, "one of the choices")
