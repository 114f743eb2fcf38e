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

    @property
    def last(self) -> int:
        return _last(self.total)

    def link(self, number: int) -> str:
        return "?" + urlencode({**request.args, "page": number})


def page_of(items: Sequence[T]) -> Page[T]:
    number = _wanted(len(items))
    return Page(items[(number - 1) * SIZE : number * SIZE], number, len(items))


def page_of_query(query: "ModelSelect[M]") -> Page[M]:
    total = query.count()
    number = _wanted(total)
    # With ties left open, PostgreSQL may put a row on two pages, or on none.
    ordered = query.order_by_extend(query.model._meta.primary_key)
    return Page(list(ordered.paginate(number, SIZE)), number, total)


def _last(total: int) -> int:
    return max(1, -(-total // SIZE))


def _wanted(total: int) -> int:
    return min(max(request.args.get("page", 1, type=int), 1), _last(total))
