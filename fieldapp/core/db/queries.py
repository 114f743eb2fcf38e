"""peewee spends far longer building a query and its rows than the database does in answering."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Generic, TypeVar

import peewee

from fieldapp.core.db.connection import engine

M = TypeVar("M", bound=peewee.Model)
Row = Sequence[Any]

_PLAIN: dict[type, type] = {
    peewee.TextField: str,
    **dict.fromkeys((peewee.IntegerField, peewee.BigAutoField, peewee.AutoField), int),
}


class Select(peewee.ModelSelect):
    """A query whose rows, where they are plain columns of one table, are made directly."""

    _returning: Any
    _is_default: bool

    def maker(self) -> Callable[[Row], Any] | None:
        own = (isinstance(f, peewee.Field) and f.model is self.model for f in self._returning)
        if not (self._is_default or all(own)):
            return None
        return _maker(self.model, tuple(field.name for field in self._returning))

    def _get_model_cursor_wrapper(self, cursor: Any) -> Any:
        if make := self.maker():
            rows: Any = peewee.CursorWrapper(cursor)
            rows.process_row = make
            return rows
        return super()._get_model_cursor_wrapper(cursor)  # type: ignore[misc]

    def __sql_selection__(self, ctx: Any, is_subquery: bool = False) -> Any:
        if self._is_default and not is_subquery:
            return ctx.literal(_every_column(self.model, ctx.alias_manager[self.model._meta.table]))
        return super().__sql_selection__(ctx, is_subquery)


@lru_cache(maxsize=512)
def _every_column(model: type[peewee.Model], alias: str) -> str:
    return ", ".join(f'"{alias}"."{field.column_name}"' for field in model._meta.sorted_fields)


def plain_type(field: Any) -> type | None:
    """The type of value that the driver gives and takes for it with no converting, if any."""
    return _PLAIN.get(type(getattr(field, "rel_field", field)))


@lru_cache(maxsize=512)
def _maker(model: type[M], names: tuple[str, ...]) -> Callable[[Row], M]:
    fields = (model._meta.fields[name] for name in names)
    converted = [(field.name, field.python_value) for field in fields if not plain_type(field)]

    def make(row: Row) -> M:
        data = dict(zip(names, row, strict=False))
        for name, convert in converted:
            if (value := data[name]) is not None:
                data[name] = convert(value)
        made = object.__new__(model)
        made.__dict__ = {"__data__": data, "_dirty": set(), "__rel__": {}}
        return made

    return make


@dataclass(frozen=True, slots=True)
class _Gap:
    argument: int
    convert: Callable[[Any], Any] | None


class _Argument(peewee.ColumnBase):
    def __init__(self, position: int) -> None:
        self.position = position

    def __sql__(self, ctx: Any) -> Any:
        return ctx.value(_Gap(self.position, ctx.state.converter), converter=False)


class Prepared(Generic[M]):
    def __init__(self, build: "Callable[..., peewee.ModelSelect[M]]") -> None:
        self._build = build
        self._built: dict[object, tuple[str, list[Any], Callable[[Row], M]]] = {}

    def __call__(self, *arguments: Any) -> list[M]:
        rows, make = self._ask("all", arguments)
        return [make(row) for row in rows]

    def first(self, *arguments: Any) -> M | None:
        rows, make = self._ask("first", arguments)
        return make(rows[0]) if rows else None

    def exists(self, *arguments: Any) -> bool:
        return bool(self._ask("exists", arguments)[0])

    def count(self, *arguments: Any) -> int:
        return int(self._ask("count", arguments)[0][0][0])

    def _ask(self, what: str, arguments: Row) -> tuple[list[Row], Callable[[Row], M]]:
        opened = engine()
        if (key := (what, type(opened))) not in self._built:
            query: Any = self._build(*map(_Argument, range(len(arguments))))
            make = query.maker()
            if instead := {"exists": "1", "count": "COUNT(*)"}.get(what):
                query = query.select(peewee.SQL(instead)).order_by()
            self._built[key] = (*(query if what == "all" else query.limit(1)).sql(), make)
        sql, slots, make = self._built[key]
        values = [_filled(slot, arguments) if type(slot) is _Gap else slot for slot in slots]
        return opened.execute_sql(sql, values).fetchall(), make


def _filled(gap: _Gap, arguments: Row) -> Any:
    return gap.convert(arguments[gap.argument]) if gap.convert else arguments[gap.argument]


def prepared(build: "Callable[..., peewee.ModelSelect[M]]") -> Prepared[M]:
    """Build a query's SQL once, for one that runs on every request or entry.

    `build` is given stand-ins, so it may only compare columns with them. None matches nothing.
    """
    return Prepared(build)


def stored(query: "peewee.ModelSelect[Any]", *columns: Any) -> list[Any]:
    """Tuples as the database gives them: quickest, but a moment or a document is not decoded."""
    rows: list[Any] = engine().execute_sql(*query.select(*columns).sql()).fetchall()
    return rows


def streamed(query: "peewee.ModelSelect[Any]", *columns: Any) -> Iterator[Row]:
    """The same one at a time, so that they are never all in memory."""
    return iter(engine().execute_sql(*query.select(*columns).sql()).fetchone, None)


def load_related(rows: Sequence[M], *keys: Any) -> Sequence[M]:
    """Follow foreign keys for all of `rows` in a query each, and not in one for every row."""
    for key in keys:
        lacking = [row for row in rows if key.name not in row.__rel__]
        wanted = {row.__data__.get(key.name) for row in lacking} - {None}
        found = key.rel_model.select().where(key.rel_field << list(wanted)) if wanted else ()
        by_id = {each.get_id(): each for each in found}
        for row in lacking:
            if related := by_id.get(row.__data__.get(key.name)):
                row.__rel__[key.name] = related
    return rows


def maker(columns: Sequence[Any]) -> Callable[[Row], Any]:
    """What makes a model of a `stored` row that starts with these columns of one table."""
    return _maker(columns[0].model, tuple(field.name for field in columns))
