"""Writes that are waiting at the same moment share one commit.

Each is still durable before its caller hears of it. They only share the wait for the disk.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any, TypeVar

from fieldapp.core.db.connection import UNAVAILABLE, engine, release_connection, writing

T = TypeVar("T")

# Small enough that one group is made ready while another commits, and that pages get a turn.
_MOST_WRITES, _MOST_SIZE = 32, 200


@dataclass
class _Group:
    writes: list[tuple[Callable[[], Any], Future[Any]]] = field(default_factory=list)
    size: int = 0


_joining = threading.Lock()
_open: dict[str, _Group] = {}


def write_together(incident_id: str, work: Callable[[], T], size: int) -> T:
    """Run `work` as if inside `writing`, though perhaps on another thread. `size` is in entries."""
    if engine().in_transaction():
        with writing():
            return work()
    outcome: Future[T] = Future()
    with _joining:
        group = _open.get(incident_id)
        if not group or len(group.writes) >= _MOST_WRITES or group.size + size > _MOST_SIZE:
            group = _open[incident_id] = _Group()
        group.writes.append((work, outcome))
        group.size += size
        leads = len(group.writes) == 1
    if leads:
        _lead(incident_id, group)
    else:
        release_connection()
    return outcome.result()


def _lead(incident_id: str, group: _Group) -> None:
    try:
        # Others join while it waits for the lock.
        with writing(incident_id):
            _close(incident_id, group)
            results = [_try(work) for work, _ in group.writes]
    except BaseException as error:  # noqa: BLE001 - every caller raises it
        _close(incident_id, group)
        results = [error] * len(group.writes)
    for (_, outcome), result in zip(group.writes, results, strict=True):
        if isinstance(result, BaseException):
            outcome.set_exception(result)
        else:
            outcome.set_result(result)


def _close(incident_id: str, group: _Group) -> None:
    with _joining:
        if _open.get(incident_id) is group:
            del _open[incident_id]


def _try(work: Callable[[], Any]) -> Any:
    """One write's failure is its own, unless the database has failed."""
    try:
        with writing():
            return work()
    except UNAVAILABLE:
        raise
    except Exception as error:  # noqa: BLE001 - its caller raises it
        return error
