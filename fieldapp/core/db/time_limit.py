"""A time limit for work that holds the write lock, so that one bug cannot stop every phone.

A watchdog thread stops overdue work in two steps. First it makes the work's next query raise. If
the work is still running after a grace period, it raises an exception in the work's thread and
interrupts its SQL statement.
"""

import ctypes
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from fieldapp.core.db.connection import engine

T = TypeVar("T")

_POLL_SECONDS = 0.25
# Stopping work between two queries is safe, so it is stopped by force only after this long.
_GRACE_SECONDS = 1


class TimeLimitExceeded(BaseException):
    """The work ran past its time limit.

    This is not an `Exception`, so that the work cannot catch it by accident and carry on.
    """


@dataclass(slots=True)
class _Job:
    deadline: float
    connection: Any
    on_overrun: Callable[[], None]
    timed_out: bool = False
    forced: bool = False


_lock = threading.Lock()
# The work in progress, by the id of the thread that is doing it.
_jobs: dict[int, _Job] = {}
_watchdog: threading.Thread | None = None


def run_with_time_limit(seconds: float, work: Callable[[], T], on_overrun: Callable[[], None]) -> T:
    """Run `work` in the open transaction, and raise `TimeLimitExceeded` after `seconds`.

    Interrupting a statement can roll back the whole transaction, so the database cannot be relied
    on to record what was too slow. For that, the watchdog's thread calls `on_overrun` before it
    stops the work. A nested call shares the outer call's limit.
    """
    thread_id = threading.get_ident()
    if thread_id in _jobs:
        return work()
    job = _Job(time.monotonic() + seconds, engine().connection(), on_overrun)
    try:
        try:
            _register(thread_id, job)
            return work()
        finally:
            _unregister(thread_id)
    except BaseException:
        # The watchdog's exception may have interrupted the call above, so call it again.
        _unregister(thread_id)
        if job.timed_out:
            raise TimeLimitExceeded from None
        raise


def _register(thread_id: int, job: _Job) -> None:
    global _watchdog
    with _lock:
        _jobs[thread_id] = job
        if not (_watchdog and _watchdog.is_alive()):
            _watchdog = threading.Thread(target=_run_watchdog, name="watchdog", daemon=True)
            _watchdog.start()


def _unregister(thread_id: int) -> None:
    with _lock:
        job = _jobs.pop(thread_id, None)
        if job and job.forced:
            _raise_in_thread(thread_id, None)
        hooks = engine().query_hooks
        if _raise_if_timed_out in hooks and not any(each.timed_out for each in _jobs.values()):
            hooks.remove(_raise_if_timed_out)


def _run_watchdog() -> None:
    global _watchdog
    while True:
        time.sleep(_POLL_SECONDS)
        with _lock:
            if not _jobs:
                _watchdog = None
                return
            for thread_id, job in _jobs.items():
                _enforce_deadline(thread_id, job, time.monotonic() - job.deadline)


def _enforce_deadline(thread_id: int, job: _Job, seconds_overdue: float) -> None:
    if seconds_overdue > 0 and not job.timed_out:
        job.timed_out = True
        job.on_overrun()
        if _raise_if_timed_out not in engine().query_hooks:
            engine().query_hooks.append(_raise_if_timed_out)
    elif seconds_overdue > _GRACE_SECONDS:
        job.forced, job.deadline = True, time.monotonic()
        _raise_in_thread(thread_id, TimeLimitExceeded)
        engine().interrupt(job.connection)


def _raise_if_timed_out(query: Any) -> None:
    job = _jobs.get(threading.get_ident())
    # Savepoints are let through, so that nested ones unwind in order.
    if job and job.timed_out and "SAVEPOINT" not in query.sql[:24]:
        raise TimeLimitExceeded


def _raise_in_thread(thread_id: int, error: type[BaseException] | None) -> None:
    """Raise `error` in another thread, or with None, cancel one that has not been raised yet.

    Python has no other way to stop a loop on another thread.
    """
    exception = ctypes.py_object(error) if error else None
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread_id), exception)
