"""The database connection, the one way to open a write, and the column types we add."""

import json
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path
from typing import Any

import peewee
from playhouse.pool import PooledSqliteDatabase

LOCK_WAIT_SECONDS = 10
# Less than a phone waits, so that it hears why.
_OTHER_PROCESS_SECONDS = 5
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_TICK = timedelta(microseconds=1)

database = PooledSqliteDatabase(None, max_connections=None, lock_type="IMMEDIATE")
# SQLite's own waiting sleeps and polls. Threads of one process queue here instead.
_writer = threading.RLock()


class Model(peewee.Model):
    class Meta:
        database = database
        legacy_table_names = False
        only_save_dirty = True


def models(base: type[Model] = Model) -> list[type[Model]]:
    """Every model that has a table: those that no other model extends."""
    return [leaf for child in base.__subclasses__() for leaf in models(child) or [child]]


class _Microseconds(peewee.BigIntegerField):
    def db_value(self, value: datetime | None) -> int | None:
        return None if value is None else (value - _EPOCH) // _TICK

    def python_value(self, value: int | None) -> datetime | None:
        return None if value is None else _EPOCH + value * _TICK


class _Json(peewee.TextField):
    def db_value(self, value: object) -> str:
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))

    def python_value(self, value: str | None) -> Any:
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


class Setting(Model):
    name = peewee.TextField(primary_key=True)
    value = peewee.TextField()


@contextmanager
def writing() -> Iterator[None]:
    """One durable transaction, or a savepoint inside the one already open."""
    if not _writer.acquire(timeout=LOCK_WAIT_SECONDS):
        raise peewee.OperationalError("database is locked")
    try:
        with database.atomic():
            yield
    finally:
        _writer.release()


def insert_all(rows: Sequence[Model]) -> None:
    """Many new rows of one table. peewee would build SQL for each value, which takes far longer."""
    if rows:
        table = rows[0]._meta
        names = ", ".join(f'"{field.column_name}"' for field in table.sorted_fields)
        marks = ", ".join(database.param for _ in table.sorted_fields)
        values = (
            [f.db_value(row.__data__.get(f.name)) for f in table.sorted_fields] for row in rows
        )
        query = f'INSERT INTO "{table.table_name}" ({names}) VALUES ({marks})'  # noqa: S608 - names are the model's
        for row in values:
            database.execute_sql(query, row)


@cache
def secret() -> bytes:
    """The key behind every token, code and cookie that this server hands out."""
    return bytes.fromhex(Setting.get_by_id("secret").value)


def epoch() -> str:
    return Setting.get_by_id("epoch").value


def open_database(path: Path) -> None:
    """Point the models at a file. `exchange.upgrade` makes or migrates what is in it."""
    close_database()
    secret.cache_clear()
    database.init(
        str(path),
        pragmas={"journal_mode": "wal", "synchronous": "full", "foreign_keys": 1},
        timeout=_OTHER_PROCESS_SECONDS,
        check_same_thread=False,
    )


def release_connection() -> None:
    """Hand this thread's connection back to the pool."""
    database.close()


def close_database() -> None:
    if not database.deferred:
        database.close_all()
