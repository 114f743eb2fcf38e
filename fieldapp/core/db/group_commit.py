"""Lets writes that are waiting at the same moment share one commit.

The first write of a group is its leader, whose thread runs them all, each in a savepoint. Every
write is still durable before its caller gets the result: only the wait for the disk is shared.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any, TypeVar

from fieldapp.core.db.connection import UNAVAILABLE, engine, release_connection
from fieldapp.core.db.long_writes import writing

T = TypeVar("T")

# The most writes, and the most entries, in a group. Groups are small so that one can fill while
# another commits, and so that requests for pages get to run between them.
_MAX_WRITES, _MAX_ENTRIES = 32, 200


@dataclass
class _Group:
    writes: list[tuple[Callable[[], Any], Future[Any]]] = field(default_factory=list)
    size: int = 0


_groups_lock = threading.Lock()
# For each incident, the group that new writes can still join.
_open: dict[str, _Group] = {}


def write_together(incident_id: str, work: Callable[[], T], size: int) -> T:
    """Run `work` as if inside `writing`, and return its result once that is committed.

    It may run on another thread. `size` is the number of entries that it writes.
    """
    if engine().in_transaction():
        with writing():
            return work()
    outcome: Future[T] = Future()
    with _groups_lock:
        group = _open.get(incident_id)
        if not group or len(group.writes) >= _MAX_WRITES or group.size + size > _MAX_ENTRIES:
            group = _open[incident_id] = _Group()
        group.writes.append((work, outcome))
        group.size += size
        is_leader = len(group.writes) == 1
    if is_leader:
        _commit_group(incident_id, group)
    else:
        release_connection()
    return outcome.result()


def _commit_group(incident_id: str, group: _Group) -> None:
    try:
        # Other writes join the group while the leader waits here for the lock.
        with writing(incident_id):
            _close_group(incident_id, group)
            results = [_run_in_savepoint(work) for work, _ in group.writes]
    except BaseException as error:  # noqa: BLE001 - every caller raises it
        _close_group(incident_id, group)
        results = [error] * len(group.writes)
    for (_, outcome), result in zip(group.writes, results, strict=True):
        if isinstance(result, BaseException):
            outcome.set_exception(result)
        else:
            outcome.set_result(result)


def _close_group(incident_id: str, group: _Group) -> None:
    with _groups_lock:
        if _open.get(incident_id) is group:
            del _open[incident_id]


def _run_in_savepoint(work: Callable[[], Any]) -> Any:
    """Run one write in a savepoint, and return its result or its exception.

    One write's failure leaves the others alone, unless the database itself has failed.
    """
    try:
        with writing():
            return work()
    except UNAVAILABLE:
        raise
    except Exception as error:  # noqa: BLE001 - its caller raises it
        return error
