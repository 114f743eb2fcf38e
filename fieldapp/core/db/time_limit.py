"""A time limit for work that holds the write lock, so that one bug cannot stop every phone."""

import ctypes
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from fieldapp.core.db.connection import engine

T = TypeVar("T")

_LOOK_SECONDS = 0.25
# Work is first stopped between two queries, which is safe. Only after this long is it forced.
_GRACE_SECONDS = 1


class Overran(BaseException):
    """It is not an `Exception`, so that the work cannot catch it by accident and carry on."""


@dataclass(slots=True)
class _Running:
    deadline: float
    connection: Any
    on_overrun: Callable[[], None]
    late: bool = False
    forced: bool = False


_lock = threading.Lock()
# By the id of the thread that is doing the work.
_running: dict[int, _Running] = {}
_watchdog: threading.Thread | None = None


def within(seconds: float, work: Callable[[], T], on_overrun: Callable[[], None]) -> T:
    """Run `work` inside the open transaction, or raise `Overran` once it has taken too long.

    Interrupting a statement can end the whole transaction. So `on_overrun` is called first, on
    another thread, where the caller can note what was to blame. Nested work shares the outer limit.
    """
    me = threading.get_ident()
    if me in _running:
        return work()
    running = _Running(time.monotonic() + seconds, engine().connection(), on_overrun)
    try:
        try:
            _start(me, running)
            return work()
        finally:
            _finish(me)
    except BaseException:
        # The watchdog's exception may have been raised inside the first `_finish`.
        _finish(me)
        if running.late:
            raise Overran from None
        raise


def _start(thread: int, running: _Running) -> None:
    global _watchdog
    with _lock:
        _running[thread] = running
        if not (_watchdog and _watchdog.is_alive()):
            _watchdog = threading.Thread(target=_watch, name="watchdog", daemon=True)
            _watchdog.start()


def _finish(thread: int) -> None:
    with _lock:
        running = _running.pop(thread, None)
        if running and running.forced:
            _raise_in(thread, None)
        hooks = engine().query_hooks
        if _stop_if_late in hooks and not any(each.late for each in _running.values()):
            hooks.remove(_stop_if_late)


def _watch() -> None:
    global _watchdog
    while True:
        time.sleep(_LOOK_SECONDS)
        with _lock:
            if not _running:
                _watchdog = None
                return
            for thread, running in _running.items():
                _check(thread, running, time.monotonic() - running.deadline)


def _check(thread: int, running: _Running, overdue: float) -> None:
    if overdue > 0 and not running.late:
        running.late = True
        running.on_overrun()
        if _stop_if_late not in engine().query_hooks:
            engine().query_hooks.append(_stop_if_late)
    elif overdue > _GRACE_SECONDS:
        running.forced, running.deadline = True, time.monotonic()
        _raise_in(thread, Overran)
        engine().interrupt(running.connection)


def _stop_if_late(query: Any) -> None:
    running = _running.get(threading.get_ident())
    # Savepoints are let through, so that nested ones unwind in order.
    if running and running.late and "SAVEPOINT" not in query.sql[:24]:
        raise Overran


def _raise_in(thread: int, error: type[BaseException] | None) -> None:
    """Python has no other way to stop a loop on another thread. None withdraws the exception."""
    given = ctypes.py_object(error) if error else None
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), given)
