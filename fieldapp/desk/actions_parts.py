"""Registering a desk form, and the rule that edits any part of one."""

from functools import partial

from fieldapp.core import clock
from fieldapp.desk import answers, storage
from fieldapp.desk.definitions import DEFINITIONS, Definition
from fieldapp.desk.drafts import Draft, Workspace
from fieldapp.desk.models import File, FormRow
from fieldapp.desk.part_forms import PartForm
from fieldapp.desk.parts import BENEATH, PICK, Part, Row, Table
from fieldapp.forms.fields import ID_PATTERN
from fieldapp.journal import Context, Refused, edits, kind, readers


def define(definition: Definition[Draft, Workspace]) -> Definition[Draft, Workspace]:
    """Register a desk form, which gives it its pages, its PDF and a kind of entry for each part."""
    DEFINITIONS[definition.number] = definition
    for part in (each for each in definition.parts if each.typed):
        if taken := [
            name for name in part.inputs if hasattr(PartForm, name) or name in _RESERVED_NAMES
        ]:
            raise ValueError(f"{definition.kind(part)} cannot have a field called {taken[0]}")
        attributes = {
            "definition": definition,
            "part": part,
            "intro": part.hint,
            "editable": part.typed,
            "first": tuple(dict.fromkeys((*part.leading, *part.typed))),
            "title": answers.joined(part.title, definition.name, by=" · "),
        }
        fields = {name: part.declared[name] for name in part.typed}
        kind(
            definition.kind(part),
            type("Form", (PartForm,), attributes | fields),
            write=partial(definition.may_edit, part=part),
            read=readers(definition.may_read),
            routine=True,
            paperwork=True,
            news=definition.news,
        )(_edit_part)
    return definition


# A field cannot have these names: the form object, a row or the browser's form element uses them.
_RESERVED_NAMES = {
    "zone",
    "saved",
    "given",
    "meta",
    "definition",
    "part",
    "key",
    "struck",
    "action",
    "reset",
}


def _edit_part(context: Context, form: PartForm) -> None:
    """Edit one part of a desk form, or add a row to one of its tables. An edit changes only the
    fields that it sends. A `pick` chooses a row from the incident's data, like a resource's id or a
    row of the 217A, which then answers for the fields left empty. The positions that prepare the
    form or that part may send it, as may the chief of its section, the Planning Section Chief and
    the Incident Commander. Any confirmed member may write in a log of their own, like the 309.
    """
    part = form.part
    key = form.row.data if isinstance(part, Table) else ""
    if key and not ID_PATTERN.fullmatch(key):
        raise Refused("row", "That is not a row of this table")
    if isinstance(part, Table) and form.adds:
        _add_row(context, form, part)
        return
    draft = storage.open_for_entry(context, form.definition, form.period.data, form.sheet.data)
    _check_choices(context, form, draft)
    stored_row = storage.get_or_create_row(draft, part, key)
    if isinstance(part, Table):
        _anchor_row(context, draft, part, stored_row)
    before = type(form)(answers.to_form_values(part, stored_row.answers, form.zone), form.zone)
    current = {name: before[name].data for name in part.typed if name in stored_row.answers}
    new = {
        f.name: answers.to_stored_text(f)
        for f in edits.winning_fields(context, form, current, stored_row.id)
    }
    # Picking another row clears what was typed over the answers of the previous pick.
    picked = sorted(draft.offered(part, new[PICK])) if new.get(PICK) else []
    stale = [name for name in context.recall("picked", picked) if name not in new]
    stale = [name for name in stale if context.prevails(f"{stored_row.id} {name}", informed=True)]
    remaining = {k: v for k, v in stored_row.answers.items() if k not in stale}
    stored_row.answers = remaining | _anchored_pick(context, draft, part, new) | new
    stored_row.save()
    storage.record_change(context, draft, part.name, new)


def _anchor_row(context: Context, draft: Draft, table: Table, stored_row: FormRow) -> None:
    """Store an edited row's anchors, so that the row stays if its source goes.

    Refuse an unknown row if the table has a fixed list of rows.
    """
    if not (table.add or table.derive) and stored_row.key not in draft.under(table):
        raise Refused("row", f"Name one of these rows: {', '.join(draft.under(table))}")
    if table.anchors and (
        fallbacks := context.recall(
            "anchors", _anchor_fallbacks(table, draft.under(table).get(stored_row.key, {}))
        )
    ):
        stored_row.answers = stored_row.answers | fallbacks
        stored_row.added = stored_row.added or "0"


def _anchored_pick(context: Context, draft: Draft, part: Part, given: Row) -> Row:
    """Return the fallback answers that a row shows once its pick is no longer on offer."""
    if not (isinstance(part, Table) and part.anchors and given.get(PICK)):
        return {}
    return context.recall(
        "anchored pick", _anchor_fallbacks(part, draft.offered(part, given[PICK]))
    )


def _anchor_fallbacks(table: Table, source: Row) -> Row:
    """Return the `anchors` of a source row as fallback answers, which show once it has gone."""
    return {BENEATH + name: source[name] for name in table.anchors if name in source}


def _add_row(context: Context, form: PartForm, table: Table) -> None:
    given = {field.name: answers.to_stored_text(field) for field in form.inputs()}
    if not table.add:
        raise Refused("row", "This table has a set list of rows. Name the one to change")
    if not any(given.values()):
        raise Refused(table.typed[0], "Fill in something for this row")
    for name, typed in table.defaults.items():
        given[name] = given[name] or answers.to_stored_text(
            type(form)({name: typed}, form.zone, form.saved)[name]
        )
    at = form.period.data
    if table.log:
        if form.row.data:
            _strike_line(context, form, table)
        at = context.happened(form["at"].data)
        given["at"] = clock.iso(at)
    draft = storage.open_for_entry(context, form.definition, at, form.sheet.data)
    _check_choices(context, form, draft)
    if table.complete:
        given = context.recall("completed", table.complete(draft, given))
    given |= _anchored_pick(context, draft, table, given)
    storage.add(context, draft, table, context.entry.id, given)
    storage.check_row_limit(context, draft, table)
    storage.record_change(context, draft, table.name)


def _strike_line(context: Context, form: PartForm, table: Table) -> None:
    """Strike through the line of a log that this entry corrects."""
    # The new line may be in another period, and so on another form.
    draft = storage.open_for_entry(
        context, form.definition, form.period.data, form.sheet.data, "struck"
    )
    storage.set_removed(
        context, storage.get_or_create_row(draft, table, form.row.data), removed=True
    )
    storage.record_change(context, draft, table.name)


def _check_choices(context: Context, form: PartForm, draft: Draft) -> None:
    """Refuse a file that was never uploaded, and wait for or refuse a pick that is not offered."""
    part, seen = form.part, form.seen.data
    if isinstance(part, Table) and part.files and (form.adds or form["file"].data):
        file = File.with_key(form["file"].data)
        known = file and file.incident_id == context.incident.id
        context.require(known, "file", "Attach the file on the form’s page first")
    pick = form[PICK].data if PICK in part.typed else ""
    if pick and pick not in seen and not context.proven and not draft.offered(part, pick):
        context.missing(PICK, pick, "one of the choices")
