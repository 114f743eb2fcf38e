"""Column types for moments, JSON and optional text, stored alike in both databases."""

import json
from datetime import UTC, datetime, timedelta
from typing import Any

import peewee

_UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)
_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


class _Microseconds(peewee.BigIntegerField):
    def db_value(self, value: datetime | None) -> int | None:
        return None if value is None else (value - _UNIX_EPOCH) // _MICROSECOND

    def python_value(self, value: int | None) -> datetime | None:
        return None if value is None else _UNIX_EPOCH + value * _MICROSECOND


class _Json(peewee.TextField):
    def db_value(self, value: object) -> str:
        return _encode(value)

    def python_value(self, value: str | None) -> Any:
        if value == "{}":
            return {}
        return None if value is None else json.loads(value)


def moment() -> "peewee.Field[datetime]":
    """Return a column for an instant, stored as UTC microseconds to compare alike anywhere."""
    return _Microseconds()


def optional_moment() -> "peewee.Field[datetime | None]":
    return _Microseconds(null=True)


def document(**options: Any) -> "peewee.Field[Any]":
    """Return a column for JSON. It is stored as plain text, since it is only ever read whole."""
    return _Json(**options)


def text() -> "peewee.Field[str]":
    """Return a text column that is empty by default."""
    return peewee.TextField(default="")
