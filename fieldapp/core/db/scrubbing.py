"""Clears deleted and redacted text out of the database's files.

A database leaves a deleted row's bytes where they were. Rewriting its files removes them, but
cannot be part of the transaction that deletes, and has to wait for older readers. So that
transaction leaves a mark in the settings, and the mark stays until the work is done.
"""

import logging
import secrets
import shutil
import sqlite3
import threading
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import peewee

from fieldapp.core.config import Unusable
from fieldapp.core.db.connection import (
    UNAVAILABLE,
    engine,
    is_shared,
    let_next_request_start,
    release_connection,
)
from fieldapp.core.db.engines import DURABLE
from fieldapp.core.db.settings import Setting, writing_settings

_PREFIX = "scrub "
# The values of a mark. After SQLite's file is rewritten, only its write-ahead log is left to empty.
_WANTED, _REWRITTEN = "wanted", "rewritten"
# How long to go on trying while an older reader, such as a backup or an export, is at work.
PATIENCE_SECONDS = 10.0
# How long one try waits for a lock. Others' writes queue behind it, so this is short.
_LOCK_SECONDS = 1
_STILL_READ = "an export, a backup or another program is still reading the database"
# Finds a transaction that began before the one that wrote a mark had ended. PostgreSQL keeps the
# deleted rows for its sake, even through VACUUM FULL.
_OLDER_TRANSACTION = """
    SELECT 1 FROM pg_stat_activity AS other, setting
    WHERE setting.name = ANY(%s) AND other.pid <> pg_backend_pid() AND (
        age(other.backend_xid) >= age(setting.xmin)
        OR other.datname = current_database() AND age(other.backend_xmin) >= age(setting.xmin))
"""
# PostgreSQL's statistics hold samples of each column, and ANALYZE leaves those of an empty table as
# they were. Giving a column the type that it already has drops them. This writes the statement that
# does so for each sampled column of a table, but for its keys.
_DROP_SAMPLES = """
    SELECT format('ALTER TABLE %%I ALTER %%I TYPE %%s', tablename, attname, atttypid::regtype)
        || CASE attcollation WHEN 0 THEN '' ELSE ' COLLATE ' || attcollation::regcollation END
    FROM pg_stats JOIN pg_attribute USING (attname)
    WHERE schemaname = current_schema() AND tablename = %s
        AND attrelid = to_regclass(quote_ident(tablename))
        AND atttypid IN ('text'::regtype, 'bytea'::regtype)
        AND NOT EXISTS (SELECT 1 FROM pg_constraint
            WHERE conrelid = attrelid AND contype IN ('p', 'f') AND attnum = ANY(conkey))
"""

_one_at_a_time = threading.Lock()
_just_requested = threading.Event()

log = logging.getLogger(__name__)


class Unfinished(Unusable):
    """The text could not be cleared yet. The message says why, as a clause."""


def request() -> None:
    """Leave the mark. Call this in the transaction that removes the text.

    On PostgreSQL, call it outside any savepoint.
    """
    Setting.create(name=_PREFIX + secrets.token_hex(8), value=_WANTED)
    _just_requested.set()


def is_pending() -> bool:
    return bool(_marks())


def finish() -> None:
    """Do the work that any marks ask for, or raise `Unfinished`. No transaction may be open."""
    release_connection()
    with _one_at_a_time:
        _just_requested.clear()
        try:
            # Taking the write lock waits for the commit of a mark that is still being made.
            with writing_settings():
                marks = _marks()
            if marks:
                (_scrub_postgres if is_shared() else _scrub_sqlite)(marks)
                with writing_settings():
                    Setting.delete().where(Setting.name << list(marks)).execute()
        except (sqlite3.Error, *UNAVAILABLE) as error:
            raise Unfinished(" ".join(str(error).split())) from error


def try_to_finish() -> None:
    """Finish, or log why not. A running server tries again by itself."""
    try:
        finish()
    except Unfinished as error:
        log.warning("Deleted text is still in the database’s files: %s.", error)


def try_if_just_requested() -> None:
    """Do the work that this process has just asked for. With none, this makes no query."""
    if _just_requested.is_set() and not engine().in_transaction():
        try_to_finish()


def _marks() -> dict[str, str]:
    found = Setting.select().where(Setting.name.startswith(_PREFIX))
    return {each.name: each.value for each in found}


def _scrub_sqlite(marks: dict[str, str]) -> None:
    path = Path(engine().database)
    release_connection()
    # The pool's connections keep temporary data in memory, and VACUUM's is the whole database.
    with closing(sqlite3.connect(path, timeout=PATIENCE_SECONDS, isolation_level=None)) as own:
        for name, value in (DURABLE | {"temp_store": "file"}).items():
            own.execute(f"PRAGMA {name} = {value}")
        if _WANTED in marks.values():
            # Filling the disk would stop every other incident from saving.
            if shutil.disk_usage(path.parent).free < 2 * path.stat().st_size:
                raise Unfinished("the disk needs room for two more copies of the database")
            own.execute("VACUUM")
            with writing_settings():
                Setting.update(value=_REWRITTEN).where(Setting.name << list(marks)).execute()
        own.execute(f"PRAGMA busy_timeout = {1000 * _LOCK_SECONDS}")
        _wait_while(lambda: own.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0])


def _scrub_postgres(marks: dict[str, str]) -> None:
    opened = engine()
    let_next_request_start()
    _wait_while(lambda: opened.execute_sql(_OLDER_TRANSACTION, [list(marks)]).fetchall())
    opened.execute_sql(f"SET lock_timeout = '{_LOCK_SECONDS}s'")
    try:
        for table in opened.get_tables():
            if not peewee.Table(table).select().exists(opened):
                for (statement,) in opened.execute_sql(_DROP_SAMPLES, [table]).fetchall():
                    opened.execute_sql(statement)
            opened.execute_sql(f'VACUUM (FULL, ANALYZE) "{table}"')
        opened.execute_sql("VACUUM FULL pg_statistic")
    finally:
        opened.execute_sql("RESET lock_timeout")


def _wait_while(is_blocked: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while is_blocked():
        if time.monotonic() >= deadline:
            raise Unfinished(_STILL_READ)
        time.sleep(0.2)
