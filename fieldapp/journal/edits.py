"""Edits merge by field: only what the editor changed is written, and a clash keeps both."""

import json
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from typing import Any, ClassVar
from zoneinfo import ZoneInfo

from fieldapp.core import clock, db
from fieldapp.forms import Choices, EntryForm, Hidden, Input, Sketch, Tick
from fieldapp.journal.context import Context
from fieldapp.journal.envelope import read_fields
from fieldapp.journal.models import EditConflict
from fieldapp.journal.outcomes import Refused


class Seen(Input):
    """The values that the form opened with, as JSON."""

    control = "seen"

    def read(self) -> None:
        self.data = self.typed = self.value_of(self.name)


class EditForm(EntryForm):
    """Its `editable` fields are named after the columns of the record that it edits."""

    editable: ClassVar[tuple[str, ...]] = ()
    revises = True
    seen = Seen()
    settles = Hidden()

    def inputs(self) -> list[Input]:
        return [field for field in self if isinstance(field, Input) and field.name in self.editable]

    def validate(self, extra_validators: Any = None) -> bool:
        for field in self.inputs():
            if field.name not in self.given:
                field.need = ""
        return super().validate(extra_validators)

    @classmethod
    def values_for(cls, record: db.Model, key: str, zone: ZoneInfo) -> dict[str, str]:
        return cls.settling(record, conflicts_on(key), zone)

    @classmethod
    def settling(
        cls, record: db.Model, shown: list[EditConflict], zone: ZoneInfo
    ) -> dict[str, str]:
        """For a page that shows the record's clashes: saving the form there settles them."""
        settles = " ".join(sorted({edit_conflict.entry_id for edit_conflict in shown}))
        return {**cls.values_of(record, zone), "settles": settles}

    @classmethod
    def values_of(cls, record: db.Model, zone: ZoneInfo) -> dict[str, str]:
        """What opens this form on `record`."""
        values: dict[str, str] = {}
        for field in cls({}, zone).inputs():
            values |= field.as_values(getattr(record, field.name))
        return values


def conflicts_on(key: str) -> list[EditConflict]:
    return conflicts_on_each([key])[key]


def conflicts_on_each(keys: list[str]) -> dict[str, list[EditConflict]]:
    found: dict[str, list[EditConflict]] = {key: [] for key in keys}
    standing = EditConflict.select().where(EditConflict.record << keys, ~EditConflict.settled)
    for edit_conflict in standing.order_by(EditConflict.entry_id, EditConflict.id):
        found[edit_conflict.record].append(edit_conflict)
    return found


def merge(context: Context, form: EditForm, record: db.Model, key: str) -> None:
    """Write the changed fields onto `record`, which the caller saves."""
    held = {field.name: getattr(record, field.name) for field in form.inputs()}
    for field in winning_fields(context, form, held, key):
        if not _alike(field, held[field.name], field.data):
            setattr(record, field.name, field.data)


def winning_fields(
    context: Context, form: EditForm, held: Mapping[str, Any], key: str
) -> Iterator[Input]:
    """The changed fields that have the last word. One that is not `held` clashes with nothing."""
    if settles := form.settles.data.split():
        EditConflict.update(settled=True).where(
            EditConflict.record == key, EditConflict.entry_id << settles
        ).execute()
    seen = _seen_form(form)
    for field in _sent(form):
        saw = seen[field.name].data if seen else held.get(field.name, field.data)
        if seen and _alike(field, field.data, saw):
            continue
        stored = held.get(field.name, saw)
        informed, name = _alike(field, stored, saw), f"{key} {field.name}"
        stands = context.prevails(name, informed=informed)
        values = (stored, field.data) if stands else (field.data, stored)
        agreed = informed or _alike(field, stored, field.data)
        both = [] if agreed else [_shown(field, value, form.zone) for value in values]
        if both := context.recall(f"clash {name}", both):
            EditConflict.create(
                record=key,
                field=field.name,
                label=field.label.text,
                earlier=both[0],
                later=both[1],
                entry_id=context.entry.id,
            )
        if stands:
            yield field


def _sent(form: EditForm) -> Iterable[Input]:
    # A browser leaves out a box that is not ticked; a program leaves out what it is not changing.
    return (
        field
        for field in form.inputs()
        if field.name in form.given or (form.seen.data and isinstance(field, Tick))
    )


def _seen_form(form: EditForm) -> EditForm | None:
    if not form.seen.data:
        return None
    try:
        values, faults = read_fields(json.loads(form.seen.data))
    except (ValueError, RecursionError):
        faults = {"seen": []}
    if faults:
        raise Refused("seen", "Send the values that you saw as a JSON object of strings")
    return type(form)(values, form.zone, form.saved)


def _alike(field: Input, one: Any, other: Any) -> bool:
    # Compared as the form shows them: a stored time has seconds that nobody saw.
    return field.as_values(one) == field.as_values(other)


def _shown(field: Input, value: Any, zone: ZoneInfo) -> str:
    if isinstance(value, datetime):
        return clock.show(value, zone)
    if isinstance(field, Sketch):
        return "a drawing" if value else "no drawing"
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, list):
        labels = field.options if isinstance(field, Choices) else {}
        return ", ".join(labels.get(each, "") or each for each in value)
    return "" if value is None else str(value)
