"""Where SQLite and PostgreSQL differ: connecting, locking for a write, and taking a snapshot."""

import zlib
from collections.abc import Callable
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import peewee
from playhouse.pool import PooledDatabase, PooledPostgresqlDatabase, PooledSqliteDatabase

from fieldapp.core.config import Unusable
from fieldapp.core.db.request_queue import RequestQueue

# How long to wait for another process's lock, or to connect. It is shorter than a phone's timeout,
# so that the phone receives the error.
_TIMEOUT_SECONDS = 5
MAX_CONNECTIONS = 10
# PostgreSQL's advisory locks have keys of two numbers. These are the first numbers of ours.
_ALL_INCIDENTS, _ONE_INCIDENT = 0x1C5211, 0x1C5214
# The pragmas that make a SQLite commit survive a power cut. On macOS, a plain fsync leaves the data
# in the drive's own cache. Other systems ignore the two that ask for more.
DURABLE = {"synchronous": "full", "fullfsync": "on", "checkpoint_fullfsync": "on"}


def read_only_uri(path: Path) -> str:
    """Return the URI by which SQLite opens a file for reading only, given its absolute path."""
    # SQLite refuses a URI with a host, so a Windows network share's host goes in the path.
    rest = path.as_uri().removeprefix("file://")
    return f"file://{'' if rest.startswith('/') else '//'}{rest}?mode=ro"


class Engine(PooledDatabase, peewee.Database):
    """A pool of connections. A thread holds one only while it has a slot in the request queue."""

    queue: RequestQueue
    # The argument to `atomic` for a transaction that reads one snapshot throughout.
    snapshot: str
    # These are inherited from peewee, which gives them no type annotations.
    close_all: Callable[[], None]
    connection: Callable[[], Any]
    cursor: Callable[..., Any]
    query_hooks: list[Callable[[Any], None]]

    if TYPE_CHECKING:

        def execute_sql(self, sql: str, params: Any = None) -> Any: ...

    def connect(self, reuse_if_open: bool = False) -> Any:
        self.queue.acquire_slot()
        try:
            return PooledDatabase.connect(self, reuse_if_open)
        except BaseException:
            if self.is_closed():
                self.queue.release_slot()
            raise

    def close(self) -> bool:
        try:
            return super().close()
        finally:
            if self.is_closed():
                self.queue.release_slot()

    def lock(self, incident_id: str, *, no_timeout: bool = False) -> None:
        """Make the open transaction the only writer on an incident, or on all if no id is given.

        With `no_timeout`, wait for the lock for as long as it takes. SQLite has nothing to do here,
        because its transactions take the write lock as they begin.
        """

    def interrupt(self, connection: Any) -> None:
        """Cancel the statement that another thread's connection is running, if there is one."""
        raise NotImplementedError


class Sqlite(Engine, PooledSqliteDatabase):  # type: ignore[misc]
    snapshot = "DEFERRED"

    def __init__(self, path: Path, *, read_only: bool = False) -> None:
        self.queue = RequestQueue(1, MAX_CONNECTIONS)
        pragmas = {
            "busy_timeout": 1000 * _TIMEOUT_SECONDS,
            **DURABLE,
            "journal_mode": "wal",
            "foreign_keys": 1,
            "cache_size": -8000,
            # This limit is for all connections together. Their caches shrink to stay within it.
            "soft_heap_limit": 16_000_000,
            # Each entry's savepoint copies the pages that it changes. Keep those copies in memory.
            "temp_store": "memory",
            # With rarer checkpoints, a busy page is copied out of the write-ahead log once for many
            # commits.
            "wal_autocheckpoint": 4000,
        }
        PooledDatabase.__init__(
            self,
            read_only_uri(path.resolve()) if read_only else str(path),
            uri=read_only,
            max_connections=None,
            lock_type="IMMEDIATE",
            pragmas={} if read_only else pragmas,
            check_same_thread=False,
            cached_statements=128,
        )

    def interrupt(self, connection: Any) -> None:
        connection.interrupt()


class Postgres(Engine, PooledPostgresqlDatabase):  # type: ignore[misc]
    snapshot = "REPEATABLE READ"

    def __init__(self, url: str) -> None:
        if not find_spec("psycopg"):
            raise Unusable("DATABASE_URL needs the postgres extra: pip install '.[postgres]'")
        # Several threads may run at once, because each mostly waits for the network.
        self.queue = RequestQueue(4, MAX_CONNECTIONS)
        PooledDatabase.__init__(
            self,
            "postgresql://" + url.partition("://")[2],
            max_connections=None,
            prefer_psycopg3=True,
            encoding="utf8",
            # Text sorts and folds case as in SQLite, whatever the database's locale.
            field_types={"TEXT": 'TEXT COLLATE "C"'},
            # These timeouts free the connection if the database vanishes without closing it.
            connect_timeout=_TIMEOUT_SECONDS,
            tcp_user_timeout=15_000,
            keepalives_idle=10,
            keepalives_interval=5,
        )

    def lock(self, incident_id: str, *, no_timeout: bool = False) -> None:
        # A receipt promises a durable commit, whatever the database's default.
        settings = (
            f"SET LOCAL lock_timeout = '{0 if no_timeout else _TIMEOUT_SECONDS}s';"
            # A server that dies in the middle of a write must not keep the others locked out.
            "SET LOCAL tcp_user_timeout = 15000; SET LOCAL tcp_keepalives_idle = 10;"
            "SET LOCAL tcp_keepalives_interval = 5;"
            "SELECT set_config('synchronous_commit', 'on', true)"
            " WHERE current_setting('synchronous_commit') = 'off';"
        )
        locks = f"pg_advisory_xact_lock({_ALL_INCIDENTS}, 0)"
        if incident_id:
            key = zlib.crc32(incident_id.encode()) >> 1
            locks = (
                f"pg_advisory_xact_lock_shared({_ALL_INCIDENTS}, 0), "
                f"pg_advisory_xact_lock({_ONE_INCIDENT}, {key})"
            )
        self.execute_sql(f"{settings} SELECT {locks}")

    def interrupt(self, connection: Any) -> None:
        import psycopg

        with suppress(psycopg.Error):
            connection.cancel_safe(timeout=1)

    def execute_sql(self, sql: str, params: Any = None) -> Any:
        # PostgreSQL rejects a parameter that contains NUL. Stored text never has one, because
        # `forms.clean` replaces it with this same character.
        cleaned = [v.replace("\0", "\ufffd") if type(v) is str else v for v in params or ()]
        return super().execute_sql(sql, cleaned)

    def begin(self, isolation_level: Any = None) -> None:
        # A writer has to see what was committed while it waited for its lock.
        super().begin(isolation_level or "READ COMMITTED")

    def rollback(self) -> None:
        # A lost connection has already rolled back. An error from here would hide the first error,
        # which says what went wrong.
        with suppress(peewee.OperationalError, peewee.InterfaceError):
            super().rollback()

    def commit(self) -> None:
        # PostgreSQL answers the COMMIT of a failed transaction with a quiet ROLLBACK.
        if not self.is_connection_usable():
            raise peewee.OperationalError("the transaction has failed")
        super().commit()
