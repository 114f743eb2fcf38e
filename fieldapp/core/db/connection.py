"""The open database, and the one way to write to it."""

import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, cast

import peewee

from fieldapp.core.db.engines import Engine, Postgres

LOCK_WAIT_SECONDS = 10
# It is full, locked or out of reach. Whatever was being written is not saved.
UNAVAILABLE = (peewee.OperationalError, peewee.InterfaceError)

database = peewee.DatabaseProxy()
# The database's own waiting holds a connection. Threads of one process queue here instead.
_writers: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)
# For each thread that holds a write lock, when it took it or last finished a step.
_last_progress: dict[int, float] = {}


def engine() -> Engine:
    return cast("Engine", database.obj)


def is_shared() -> bool:
    """Whether other servers may be using it, so that this one must keep nothing to itself."""
    return isinstance(database.obj, Postgres)


def writing(incident_id: str = "") -> AbstractContextManager[None]:
    """One durable transaction, or a savepoint inside the one already open.

    It has the database to itself. In PostgreSQL, one that names its incident has only that.
    """
    return _savepoint(engine()) if engine().in_transaction() else _transaction(incident_id)


def reading() -> AbstractContextManager[Any]:
    """One snapshot, whatever is written meanwhile."""
    return engine().atomic(engine().snapshot)


def release_connection() -> None:
    """Hand back this thread's connection and its turn, before any wait. A query takes another."""
    if database.obj and not engine().in_transaction():
        engine().close()


def check_writable() -> None:
    """Raise if writing is stuck: behind a thread of this process, or behind another process."""
    progress = list(_last_progress.values())
    if progress and time.monotonic() - min(progress) > LOCK_WAIT_SECONDS:
        raise peewee.OperationalError("database is locked by a write that is stuck")
    if not progress:
        with writing("health check"):
            pass


def step_aside() -> None:
    """Let the next thread begin, beside slow work that needs the database now and then."""
    engine().turns.let_lapse()


def close_database() -> None:
    if database.obj:
        engine().close_all()


@contextmanager
def _transaction(incident_id: str) -> Iterator[None]:
    opened, writer = engine(), _writers[incident_id if is_shared() else ""]
    if not writer.acquire(blocking=False):
        release_connection()
        if not writer.acquire(timeout=LOCK_WAIT_SECONDS):
            raise peewee.OperationalError("database is locked")
    try:
        opened.turns.take(first=True)
        with opened.atomic():
            opened.lock(incident_id)
            _last_progress[threading.get_ident()] = time.monotonic()
            yield
            # Waiting for the disk takes none of Python's time.
            opened.turns.let_lapse()
    finally:
        _last_progress.pop(threading.get_ident(), None)
        # The next writer then gets the same connection, whose cache is still good.
        release_connection()
        writer.release()


@contextmanager
def _savepoint(opened: Engine) -> Iterator[None]:
    # One name serves every depth, so these statements are parsed only once.
    opened.execute_sql("SAVEPOINT part")
    try:
        yield
    except BaseException:
        opened.execute_sql("ROLLBACK TO SAVEPOINT part")
        opened.execute_sql("RELEASE SAVEPOINT part")
        raise
    opened.execute_sql("RELEASE SAVEPOINT part")
    if (me := threading.get_ident()) in _last_progress:
        _last_progress[me] = time.monotonic()
