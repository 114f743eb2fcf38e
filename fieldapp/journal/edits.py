"""Merges edits field by field.

Only the fields that the editor changed are written. If two people change one field without seeing
each other's value, the later value wins and an `EditConflict` shows both.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from typing import Any, ClassVar
from zoneinfo import ZoneInfo

from fieldapp.core import clock, db
from fieldapp.forms import Choices, EntryForm, Hidden, Input, Sketch, Tick, ValueType
from fieldapp.journal.context import Context
from fieldapp.journal.envelope import BATCH_BYTES, read_fields
from fieldapp.journal.models import EditConflict
from fieldapp.journal.outcomes import Refused


class Seen(Input):
    """The values that the form opened with, as JSON."""

    control = "seen"
    value_type = ValueType(
        "SeenValues",
        "A JSON object of strings, or lists of strings, encoded as a string.",
        max_length=BATCH_BYTES,
    )

    def read(self) -> None:
        self.data = self.typed = self.value_of(self.name)


class EditForm(EntryForm):
    """A form that edits a record. Its `editable` fields are named after the record's columns."""

    editable: ClassVar[tuple[str, ...]] = ()
    revises = True
    seen = Seen(
        description="A JSON object of the values that the editor started from, by field name. "
        "A field that still has that value is left alone, and a clash with someone else's edit "
        "can be shown. Without it, every field that is sent is written."
    )
    settles = Hidden(
        description="The ids of the entries whose clashes on this record the edit ends, "
        "separated by spaces."
    )

    def inputs(self) -> list[Input]:
        """Return the editable fields."""
        return [field for field in self if isinstance(field, Input) and field.name in self.editable]

    def validate(self, extra_validators: Any = None) -> bool:
        """Validate the form. A required field may be left out, which leaves it unchanged."""
        for field in self.inputs():
            if field.name not in self.given:
                field.need = ""
        return super().validate(extra_validators)

    @classmethod
    def values_for(cls, record: db.Model, key: str, zone: ZoneInfo) -> dict[str, str]:
        """Return the values that open the form on `record`, and settle conflicts under `key`."""
        return cls.settling(record, conflicts_on(key), zone)

    @classmethod
    def settling(
        cls, record: db.Model, shown: list[EditConflict], zone: ZoneInfo
    ) -> dict[str, str]:
        """Return the values that open the form on `record`, so that saving it settles `shown`."""
        settles = " ".join(sorted({edit_conflict.entry_id for edit_conflict in shown}))
        return {**cls.values_of(record, zone), "settles": settles}

    @classmethod
    def values_of(cls, record: db.Model, zone: ZoneInfo) -> dict[str, str]:
        """Return the values that open the form on `record`, and settle no conflict."""
        values: dict[str, str] = {}
        for field in cls({}, zone).inputs():
            values |= field.as_values(getattr(record, field.name))
        return values


def conflicts_on(key: str) -> list[EditConflict]:
    """Return the unsettled conflicts between edits of the record that `key` names."""
    return conflicts_on_each([key])[key]


def conflicts_on_each(keys: list[str]) -> dict[str, list[EditConflict]]:
    found: dict[str, list[EditConflict]] = {key: [] for key in keys}
    unsettled = EditConflict.select().where(EditConflict.record << keys, ~EditConflict.settled)
    for edit_conflict in unsettled.order_by(EditConflict.entry_id, EditConflict.id):
        found[edit_conflict.record].append(edit_conflict)
    return found


def merge(context: Context, form: EditForm, record: db.Model, key: str) -> None:
    """Write the changed fields onto `record`, which the caller saves.

    `key` names the record in `EditConflict` and in `Context.prevails`.
    """
    current = {field.name: getattr(record, field.name) for field in form.inputs()}
    for field in winning_fields(context, form, current, key):
        if not _is_same_value(field, current[field.name], field.data):
            setattr(record, field.name, field.data)


def winning_fields(
    context: Context, form: EditForm, current: Mapping[str, Any], key: str
) -> Iterator[Input]:
    """Yield the changed fields on which this entry has the last word, and record any conflicts.

    `current` has the record's values by field name. A field that is missing from it conflicts with
    nothing. This also settles the conflicts that the form names.
    """
    if settles := form.settles.data.split():
        EditConflict.update(settled=True).where(
            EditConflict.record == key, EditConflict.entry_id << settles
        ).execute()
    seen = _seen_form(form)
    for field in _sent_fields(form):
        seen_value = seen[field.name].data if seen else current.get(field.name, field.data)
        if seen and _is_same_value(field, field.data, seen_value):
            continue
        stored = current.get(field.name, seen_value)
        informed = _is_same_value(field, stored, seen_value)
        name = f"{key} {field.name}"
        wins = context.prevails(name, informed=informed)
        values = (stored, field.data) if wins else (field.data, stored)
        agreed = informed or _is_same_value(field, stored, field.data)
        both = [] if agreed else [_format_value(field, value, form.zone) for value in values]
        if both := context.recall(f"clash {name}", both):
            EditConflict.create(
                record=key,
                field=field.name,
                label=field.label.text,
                earlier=both[0],
                later=both[1],
                entry_id=context.entry.id,
            )
        if wins:
            yield field


def _sent_fields(form: EditForm) -> Iterable[Input]:
    # A browser leaves out a box that is not ticked; a program leaves out what it is not changing.
    return (
        field
        for field in form.inputs()
        if field.name in form.given or (form.seen.data and isinstance(field, Tick))
    )


def _seen_form(form: EditForm) -> EditForm | None:
    """Return the form filled with the values that the editor started from, if those were sent."""
    if not form.seen.data:
        return None
    try:
        values, faults = read_fields(json.loads(form.seen.data))
    except (ValueError, RecursionError):
        faults = {"seen": []}
    if faults:
        raise Refused("seen", "Send the values that you saw as a JSON object of strings")
    return type(form)(values, form.zone, form.saved)


def _is_same_value(field: Input, value: Any, other: Any) -> bool:
    # Compare the values as the form shows them: a stored time has seconds that nobody saw.
    return field.as_values(value) == field.as_values(other)


def _format_value(field: Input, value: Any, zone: ZoneInfo) -> str:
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
