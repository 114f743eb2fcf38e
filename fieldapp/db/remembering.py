"""Keeping what was slow to work out about each of many records, until that record changes."""

import threading
from collections.abc import Callable, Hashable, Mapping
from itertools import islice
from typing import Generic, TypeVar

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


class Remembered(Generic[K, V]):
    """Each value is checked against the database each time, so all servers answer alike."""

    def __init__(self, most: int = 12_000) -> None:
        self._most = most
        self._kept: dict[K, tuple[object, V]] = {}
        self._lock = threading.Lock()

    def of(
        self,
        versions: Mapping[K, object],
        work_out: Callable[[list[K]], Mapping[K, V]],
        good: Callable[[V], bool] = lambda _value: True,
    ) -> dict[K, V]:
        """A version is read before its value is worked out, and changes whenever that would."""
        found = {}
        for key, version in versions.items():
            if (kept := self._kept.get(key)) and kept[0] == version and good(kept[1]):
                found[key] = kept[1]
        if stale := [key for key in versions if key not in found]:
            fresh = work_out(stale)
            found.update(fresh)
            with self._lock:
                for key in stale:
                    self._kept.pop(key, None)
                    self._kept[key] = versions[key], fresh[key]
                for oldest in list(islice(self._kept, max(len(self._kept) - self._most, 0))):
                    del self._kept[oldest]
        return found
