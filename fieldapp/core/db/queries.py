"""Faster ways to query.

peewee takes far longer to build a query's SQL and its model instances than the database takes to
answer. These helpers skip that work where they can.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Generic, TypeVar

import peewee

from fieldapp.core.db.connection import engine

M = TypeVar("M", bound=peewee.Model)
Row = Sequence[Any]

_PLAIN_TYPES: dict[type, type] = {
    peewee.TextField: str,
    **dict.fromkeys((peewee.IntegerField, peewee.BigAutoField, peewee.AutoField), int),
}


class Select(peewee.ModelSelect):
    """A query that builds its model instances directly if it selects plain columns of one table."""

    _returning: Any
    _is_default: bool

    def maker(self) -> Callable[[Row], Any] | None:
        """Return a function that builds an instance from a row, or None if peewee has to."""
        own = (isinstance(f, peewee.Field) and f.model is self.model for f in self._returning)
        if not (self._is_default or all(own)):
            return None
        return _instance_builder(self.model, tuple(field.name for field in self._returning))

    def _get_model_cursor_wrapper(self, cursor: Any) -> Any:
        if make := self.maker():
            rows: Any = peewee.CursorWrapper(cursor)
            rows.process_row = make
            return rows
        return super()._get_model_cursor_wrapper(cursor)  # type: ignore[misc]

    def __sql_selection__(self, ctx: Any, is_subquery: bool = False) -> Any:
        if self._is_default and not is_subquery:
            return ctx.literal(
                _all_columns_sql(self.model, ctx.alias_manager[self.model._meta.table])
            )
        return super().__sql_selection__(ctx, is_subquery)


@lru_cache(maxsize=512)
def _all_columns_sql(model: type[peewee.Model], alias: str) -> str:
    return ", ".join(f'"{alias}"."{field.column_name}"' for field in model._meta.sorted_fields)


def plain_type(field: Any) -> type | None:
    """Return the field's Python type if the driver needs no conversion for it, or else None."""
    return _PLAIN_TYPES.get(type(getattr(field, "rel_field", field)))


@lru_cache(maxsize=512)
def _instance_builder(model: type[M], names: tuple[str, ...]) -> Callable[[Row], M]:
    fields = (model._meta.fields[name] for name in names)
    converted = [(field.name, field.python_value) for field in fields if not plain_type(field)]

    def make(row: Row) -> M:
        data = dict(zip(names, row, strict=False))
        for name, convert in converted:
            if (value := data[name]) is not None:
                data[name] = convert(value)
        instance = object.__new__(model)
        instance.__dict__ = {"__data__": data, "_dirty": set(), "__rel__": {}}
        return instance

    return make


@dataclass(frozen=True, slots=True)
class _Parameter:
    """A parameter of a prepared query, to be filled from the caller's argument at this index."""

    argument: int
    convert: Callable[[Any], Any] | None


class _Argument(peewee.ColumnBase):
    """A stand-in for an argument while a prepared query is being built."""

    def __init__(self, position: int) -> None:
        self.position = position

    def __sql__(self, ctx: Any) -> Any:
        return ctx.value(_Parameter(self.position, ctx.state.converter), converter=False)


class Prepared(Generic[M]):
    """A query whose SQL is built once. Calling it returns all the rows. See `prepared`."""

    def __init__(self, build: "Callable[..., peewee.ModelSelect[M]]") -> None:
        self._build = build
        self._built: dict[object, tuple[str, list[Any], Callable[[Row], M]]] = {}

    def __call__(self, *arguments: Any) -> list[M]:
        rows, make = self._execute("all", arguments)
        return [make(row) for row in rows]

    def first(self, *arguments: Any) -> M | None:
        rows, make = self._execute("first", arguments)
        return make(rows[0]) if rows else None

    def exists(self, *arguments: Any) -> bool:
        return bool(self._execute("exists", arguments)[0])

    def count(self, *arguments: Any) -> int:
        return int(self._execute("count", arguments)[0][0][0])

    def _execute(self, mode: str, arguments: Row) -> tuple[list[Row], Callable[[Row], M]]:
        opened = engine()
        if (key := (mode, type(opened))) not in self._built:
            query: Any = self._build(*map(_Argument, range(len(arguments))))
            make = query.maker()
            if selection := {"exists": "1", "count": "COUNT(*)"}.get(mode):
                query = query.select(peewee.SQL(selection)).order_by()
            self._built[key] = (*(query if mode == "all" else query.limit(1)).sql(), make)
        sql, slots, make = self._built[key]
        values = [
            _parameter_value(slot, arguments) if type(slot) is _Parameter else slot
            for slot in slots
        ]
        return opened.execute_sql(sql, values).fetchall(), make


def _parameter_value(parameter: _Parameter, arguments: Row) -> Any:
    return (
        parameter.convert(arguments[parameter.argument])
        if parameter.convert
        else arguments[parameter.argument]
    )


def prepared(build: "Callable[..., peewee.ModelSelect[M]]") -> Prepared[M]:
    """Build a query's SQL only once, for a query that runs on every request or entry.

    `build` receives stand-ins for the arguments, so all that it may do with them is compare columns
    to them. An argument of None matches no row.
    """
    return Prepared(build)


def stored(query: "peewee.ModelSelect[Any]", *columns: Any) -> list[Any]:
    """Return these columns as raw tuples, which is quickest. Moments and JSON are not decoded."""
    rows: list[Any] = engine().execute_sql(*query.select(*columns).sql()).fetchall()
    return rows


def streamed(query: "peewee.ModelSelect[Any]", *columns: Any) -> Iterator[Row]:
    """Yield the raw tuples of `stored` one at a time, so that they are never all in memory."""
    return iter(engine().execute_sql(*query.select(*columns).sql()).fetchone, None)


def load_related(rows: Sequence[M], *keys: Any) -> Sequence[M]:
    """Follow these foreign keys for all of `rows`, with one query per key and not one per row."""
    for key in keys:
        unloaded = [row for row in rows if key.name not in row.__rel__]
        wanted = {row.__data__.get(key.name) for row in unloaded} - {None}
        found = key.rel_model.select().where(key.rel_field << list(wanted)) if wanted else ()
        by_id = {each.get_id(): each for each in found}
        for row in unloaded:
            if related := by_id.get(row.__data__.get(key.name)):
                row.__rel__[key.name] = related
    return rows


def instance_builder(columns: Sequence[Any]) -> Callable[[Row], Any]:
    """Return a function that builds a model instance from a `stored` row.

    The row must start with `columns`, which must all belong to one table.
    """
    return _instance_builder(columns[0].model, tuple(field.name for field in columns))
