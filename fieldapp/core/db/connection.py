"""The open database, and the transactions through which it is read and written."""

import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, cast

import peewee

from fieldapp.core.db.engines import Engine, Postgres

LOCK_WAIT_SECONDS = 10
# The errors that mean the database is full, locked or unreachable. The write was not saved.
UNAVAILABLE = (peewee.OperationalError, peewee.InterfaceError)

database = peewee.DatabaseProxy()
# A thread that waits for the database's own lock holds a connection meanwhile. So the threads of
# one process first wait for one of these locks, which needs no connection.
_write_locks: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)
# For each thread that holds a write lock: when it took the lock or last released a savepoint.
_last_progress: dict[int, float] = {}


def engine() -> Engine:
    return cast("Engine", database.obj)


def is_shared() -> bool:
    """Return whether other servers may be using the database, as they may with PostgreSQL.

    If so, no state may live in this process alone.
    """
    return isinstance(database.obj, Postgres)


def writing(incident_id: str = "") -> AbstractContextManager[None]:
    """Open a durable write transaction, or a savepoint if a transaction is already open.

    The transaction is the database's only writer. On PostgreSQL, giving `incident_id` locks only
    that incident, so that other incidents can be written meanwhile.
    """
    return _savepoint(engine()) if engine().in_transaction() else _transaction(incident_id)


def reading() -> AbstractContextManager[Any]:
    """Open a transaction that reads one snapshot, whatever is written meanwhile."""
    return engine().atomic(engine().snapshot)


def release_connection() -> None:
    """Give up this thread's connection and its slot in the request queue.

    Call this before any long wait. The next query takes a connection again. Inside a transaction it
    does nothing.
    """
    if database.obj and not engine().in_transaction():
        engine().close()


def check_writable() -> None:
    """Raise if writes are stuck behind a thread of this process or behind another process."""
    progress = list(_last_progress.values())
    if progress and time.monotonic() - min(progress) > LOCK_WAIT_SECONDS:
        raise peewee.OperationalError("database is locked by a write that is stuck")
    if not progress:
        with writing("health check"):
            pass


def let_next_request_start() -> None:
    """Let the next queued thread start, while this thread keeps its connection.

    Call this before slow work that needs the database now and then.
    """
    engine().queue.expire_slot()


def close_database() -> None:
    if database.obj:
        engine().close_all()


@contextmanager
def _transaction(incident_id: str) -> Iterator[None]:
    opened = engine()
    write_lock = _write_locks[incident_id if is_shared() else ""]
    if not write_lock.acquire(blocking=False):
        release_connection()
        if not write_lock.acquire(timeout=LOCK_WAIT_SECONDS):
            raise peewee.OperationalError("database is locked")
    try:
        opened.queue.acquire_slot(first=True)
        with opened.atomic():
            opened.lock(incident_id)
            _last_progress[threading.get_ident()] = time.monotonic()
            yield
            # The commit waits for the disk without using Python, so another thread can start.
            opened.queue.expire_slot()
    finally:
        _last_progress.pop(threading.get_ident(), None)
        # Release the connection before the lock, so that the next writer gets the same connection,
        # whose page cache is still valid.
        release_connection()
        write_lock.release()


@contextmanager
def _savepoint(opened: Engine) -> Iterator[None]:
    # Nested savepoints share one name, so that these statements are parsed only once.
    opened.execute_sql("SAVEPOINT part")
    try:
        yield
    except BaseException:
        opened.execute_sql("ROLLBACK TO SAVEPOINT part")
        opened.execute_sql("RELEASE SAVEPOINT part")
        raise
    opened.execute_sql("RELEASE SAVEPOINT part")
    if (thread_id := threading.get_ident()) in _last_progress:
        _last_progress[thread_id] = time.monotonic()
