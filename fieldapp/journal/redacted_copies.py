"""Tells a phone what to keep in place of its copies of entries that have been redacted."""

from typing import Any

from fieldapp.core import db
from fieldapp.journal import stamps
from fieldapp.journal.models import Entry, Redacted, UnappliedEntry


def _redacted_from(model: Any) -> Any:
    return db.prepared(
        lambda device: model.select().where(
            model.device_id == device, model.id << Redacted.select(Redacted.id)
        )
    )


_applied_from, _unapplied_from = _redacted_from(Entry), _redacted_from(UnappliedEntry)


def replacements_for(device_id: str) -> dict[str, dict[str, object]]:
    """Return, by id, the fields that are left of each of the device's redacted entries.

    An applied entry also has a stamp that fits those fields, so that it can still be sent again.
    """
    return {each.id: {"fields": each.fields} for each in _unapplied_from(device_id)} | {
        each.id: {"fields": each.fields, "stamp": stamps.issue(each)}
        for each in _applied_from(device_id)
    }
