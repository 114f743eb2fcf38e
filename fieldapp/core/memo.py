"""Working a fact out once, and keeping it for as long as the object that it is about."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Protocol, TypeVar, cast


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
