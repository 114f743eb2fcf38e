"""In-memory caches for values that are slow to compute."""

import sys
import threading
from collections.abc import Callable, Hashable, Mapping
from functools import wraps
from typing import Any, Generic, Protocol, TypeVar, cast

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


class VersionedCache(Generic[K, V]):
    """A cache that stores each value with the version of the data that it was computed from.

    Callers read the current versions from the database on every use, so servers that share a
    database all give the same answers.
    """

    def __init__(self, most: int = 12_000, weigh: Callable[[V], int] = lambda _value: 1) -> None:
        """Evict the oldest values once their total size, as measured by `weigh`, exceeds `most`."""
        self._max_size = most
        self._size_of = weigh
        self._size = 0
        self._items: dict[K, tuple[object, V]] = {}
        self._lock = threading.Lock()

    def get_many(
        self,
        versions: Mapping[K, object],
        compute: Callable[[list[K]], Mapping[K, V]],
        is_valid: Callable[[V], bool] = lambda _value: True,
    ) -> dict[K, V]:
        """Return a value for each key of `versions`, calling `compute` once for the stale keys.

        A value is stale if it is missing, has another version, or fails `is_valid`. The caller must
        read the versions before calling, and a version must change whenever its value would.
        """
        found = self._valid_values(versions, is_valid)
        if stale := [key for key in versions if key not in found]:
            # Drop the stale values first, so that old and new are not in memory together.
            with self._lock:
                self._drop(stale)
            fresh = compute(stale)
            found.update(fresh)
            with self._lock:
                self._drop(stale)
                for key in stale:
                    self._items[key] = versions[key], fresh[key]
                    self._size += self._size_of(fresh[key])
                while self._size > self._max_size:
                    self._drop([next(iter(self._items))])
        return found

    def forget(self) -> None:
        with self._lock:
            self._drop(list(self._items))

    def _valid_values(
        self, versions: Mapping[K, object], is_valid: Callable[[V], bool]
    ) -> dict[K, V]:
        return {
            key: item[1]
            for key, version in versions.items()
            if (item := self._items.get(key)) and item[0] == version and is_valid(item[1])
        }

    def _drop(self, keys: list[K]) -> None:
        for key in keys:
            if item := self._items.pop(key, None):
                self._size -= self._size_of(item[1])


def forget_all() -> None:
    """Empty every cache that can hold what people typed, once that has been deleted.

    Those are each module's `VersionedCache` and `lru_cache`. A `functools.cache` has no limit on
    its size, so it is used only for what the code itself defines, and is left alone.
    """
    modules = [each for name, each in sys.modules.copy().items() if name.startswith("fieldapp.")]
    for value in [value for module in modules for value in vars(module).copy().values()]:
        # Asking the value itself would wake Flask's proxies, such as `request`.
        if issubclass(type(value), VersionedCache):
            value.forget()
        elif hasattr(type(value), "cache_info") and value.cache_info().maxsize:
            value.cache_clear()


class HasMemo(Protocol):
    memo: dict[object, Any]


S = TypeVar("S", bound=HasMemo)


T = TypeVar("T")


def memoized(compute: Callable[[S], T]) -> Callable[[S], T]:
    """Cache a function's result in its argument's `memo`, for as long as that object lives."""

    @wraps(compute)
    def wrapper(subject: S) -> T:
        if compute not in subject.memo:
            subject.memo[compute] = compute(subject)
        return cast("T", subject.memo[compute])

    return wrapper
