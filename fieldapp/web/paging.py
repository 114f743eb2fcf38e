"""Splitting long lists into pages, by the `page` in the query string."""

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
    """One page of a list. `number` counts from 1, and `total` is the length of the whole list."""

    items: Sequence[T]
    number: int
    total: int
    size: int = SIZE

    @property
    def last(self) -> int:
        return _page_count(self.total, self.size)

    def link(self, number: int) -> str:
        """Return the relative URL of another page, with the rest of the query string unchanged."""
        return "?" + urlencode({**request.args, "page": number})


def page_of(items: Sequence[T]) -> Page[T]:
    """Return the requested page of a list that is already in memory."""
    number = _requested_page(len(items), SIZE)
    return Page(items[(number - 1) * SIZE : number * SIZE], number, len(items))


def page_of_query(query: "ModelSelect[M]", size: int = SIZE) -> Page[M]:
    """Return the requested page of a query's rows."""
    total = query.count()
    number = _requested_page(total, size)
    # The primary key breaks ties. Otherwise PostgreSQL may put a row on two pages, or on none.
    ordered = query.order_by_extend(query.model._meta.primary_key)
    return Page(list(ordered.paginate(number, size)), number, total, size)


def _page_count(total: int, size: int) -> int:
    return max(1, -(-total // size))


def _requested_page(total: int, size: int) -> int:
    return min(max(request.args.get("page", 1, type=int), 1), _page_count(total, size))
