"""The column types that we add."""

import json
from datetime import UTC, datetime, timedelta
from typing import Any

import peewee

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_TICK = timedelta(microseconds=1)
_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


class _Microseconds(peewee.BigIntegerField):
    def db_value(self, value: datetime | None) -> int | None:
        return None if value is None else (value - _EPOCH) // _TICK

    def python_value(self, value: int | None) -> datetime | None:
        return None if value is None else _EPOCH + value * _TICK


class _Json(peewee.TextField):
    def db_value(self, value: object) -> str:
        return _encode(value)

    def python_value(self, value: str | None) -> Any:
        if value == "{}":
            return {}
        return None if value is None else json.loads(value)


def moment() -> "peewee.Field[datetime]":
    """An instant, stored as microseconds of UTC so that it compares alike in any database."""
    return _Microseconds()


def optional_moment() -> "peewee.Field[datetime | None]":
    return _Microseconds(null=True)


def document(**options: Any) -> "peewee.Field[Any]":
    """JSON kept as plain text: it is only ever read whole."""
    return _Json(**options)


def text() -> "peewee.Field[str]":
    return peewee.TextField(default="")
