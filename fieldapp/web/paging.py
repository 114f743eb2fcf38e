"""Long desk lists come a page at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar
from urllib.parse import urlencode

from flask import request
from peewee import Model, ModelSelect

SIZE = 100
T = TypeVar("T")
M = TypeVar("M", bound=Model)


@dataclass(frozen=True)
class Page(Generic[T]):
    items: Sequence[T]
    number: int
    total: int
    size: int = SIZE

    @property
    def last(self) -> int:
        return _last(self.total, self.size)

    def link(self, number: int) -> str:
        return "?" + urlencode({**request.args, "page": number})


def page_of(items: Sequence[T]) -> Page[T]:
    number = _wanted(len(items), SIZE)
    return Page(items[(number - 1) * SIZE : number * SIZE], number, len(items))


def page_of_query(query: "ModelSelect[M]", size: int = SIZE) -> Page[M]:
    total = query.count()
    number = _wanted(total, size)
    # With ties left open, PostgreSQL may put a row on two pages, or on none.
    ordered = query.order_by_extend(query.model._meta.primary_key)
    return Page(list(ordered.paginate(number, size)), number, total, size)


def _last(total: int, size: int) -> int:
    return max(1, -(-total // size))


def _wanted(total: int, size: int) -> int:
    return min(max(request.args.get("page", 1, type=int), 1), _last(total, size))
