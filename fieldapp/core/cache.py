"""Keeping what was slow to work out about each of many records, until that record changes."""

import threading
from collections.abc import Callable, Hashable, Mapping
from functools import wraps
from typing import Any, Generic, Protocol, TypeVar, cast

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


class VersionedCache(Generic[K, V]):
    """Each value is checked against the database each time, so all servers answer alike."""

    def __init__(self, most: int = 12_000, weigh: Callable[[V], int] = lambda _value: 1) -> None:
        """The oldest go once all together weigh more than `most`."""
        self._most, self._weigh, self._weight = most, weigh, 0
        self._kept: dict[K, tuple[object, V]] = {}
        self._lock = threading.Lock()

    def get_many(
        self,
        versions: Mapping[K, object],
        work_out: Callable[[list[K]], Mapping[K, V]],
        good: Callable[[V], bool] = lambda _value: True,
    ) -> dict[K, V]:
        """A version is read before its value is worked out, and changes whenever that would."""
        found = self._still_good(versions, good)
        if stale := [key for key in versions if key not in found]:
            # First, so that the old and the new are not in memory together.
            with self._lock:
                self._drop(stale)
            found.update(fresh := work_out(stale))
            with self._lock:
                self._drop(stale)
                for key in stale:
                    self._kept[key] = versions[key], fresh[key]
                    self._weight += self._weigh(fresh[key])
                while self._weight > self._most:
                    self._drop([next(iter(self._kept))])
        return found

    def forget(self) -> None:
        with self._lock:
            self._drop(list(self._kept))

    def _still_good(self, versions: Mapping[K, object], good: Callable[[V], bool]) -> dict[K, V]:
        return {
            key: kept[1]
            for key, version in versions.items()
            if (kept := self._kept.get(key)) and kept[0] == version and good(kept[1])
        }

    def _drop(self, keys: list[K]) -> None:
        for key in keys:
            if kept := self._kept.pop(key, None):
                self._weight -= self._weigh(kept[1])


class HasMemo(Protocol):
    memo: dict[object, Any]


S = TypeVar("S", bound=HasMemo)


T = TypeVar("T")


def memoized(work_out: Callable[[S], T]) -> Callable[[S], T]:
    @wraps(work_out)
    def remembered(subject: S) -> T:
        if work_out not in subject.memo:
            subject.memo[work_out] = work_out(subject)
        return cast("T", subject.memo[work_out])

    return remembered
