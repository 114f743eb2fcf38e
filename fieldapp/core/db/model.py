"""The base class of every table.

It overrides peewee's slowest common paths: fetching a row by its key, inserting and updating all
reuse SQL that is built once.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import Any, ClassVar, NoReturn, Self, cast

import peewee

from fieldapp.core.db.connection import database, engine
from fieldapp.core.db.queries import Prepared, Select, plain_type, prepared


class Model(peewee.Model):
    DoesNotExist: ClassVar[type[peewee.DoesNotExist]]
    _meta: Any
    _dirty: set[str]

    class Meta:
        database = database
        legacy_table_names = False
        only_save_dirty = True

    def __init__(self, **values: Any) -> None:
        defaults = {} if values.pop("__no_default__", None) else self._meta.get_default_dict()
        self.__data__, self.__rel__, simple = defaults, {}, _plain_field_names(type(self))
        self._dirty = set(defaults)
        for name, value in values.items():
            if name in simple:
                defaults[name] = value
            else:
                setattr(self, name, value)
        self._dirty.update(defaults)

    @classmethod
    def select(cls, *fields: Any) -> "peewee.ModelSelect[Self]":
        found = Select(cls, fields or cls._meta.sorted_fields, is_default=not fields)
        return cast("peewee.ModelSelect[Self]", found)

    @classmethod
    def columns(cls, names: str) -> list[Any]:
        """Return the columns with these space-separated names, for a `select` of many rows.

        A column that is left out of a `select` reads as None.
        """
        return [cls._meta.fields[name] for name in names.split()]

    @classmethod
    def with_key(cls, key: object) -> Self | None:
        """Return the row with this primary key, or None."""
        return cast("Self | None", _query_by_key(cls).first(key))

    @classmethod
    def get_by_id(cls, pk: object) -> Self:
        return cls.with_key(pk) or cls._raise_missing()

    @classmethod
    def get(cls, *query: Any, **filters: Any) -> Self:
        """Return the matching row, or raise. peewee calls this to follow a foreign key."""
        return cls.get_or_none(*query, **filters) or cls._raise_missing()

    @classmethod
    def _raise_missing(cls) -> NoReturn:
        raise cls.DoesNotExist(f"No such {cls.__name__}")

    @classmethod
    def get_or_none(cls, *query: Any, **filters: Any) -> Self | None:
        if len(query) == 1 and not filters:
            condition = query[0]
            by_key = (
                getattr(condition, "lhs", None) is cls._meta.primary_key and condition.op == "="
            )
            if by_key and isinstance(condition.rhs, str | int):
                return cls.with_key(condition.rhs)
        found = cls.select().where(*query) if query else cls.select()
        return cast("Self | None", (found.filter(**filters) if filters else found).first())

    def save(self, force_insert: bool = False, only: Any = None) -> int:
        table, data = self._meta, self.__data__
        key = data.get(table.primary_key.name)
        if only is not None or key is None:
            return super().save(force_insert, only)
        if force_insert:
            _insert(self)
        elif self._dirty - {table.primary_key.name}:
            sql, fields = _update_sql(type(self), frozenset(self._dirty), engine().param)
            values = [field.db_value(data.get(field.name)) for field in fields]
            engine().execute_sql(sql, values)
        self._dirty.clear()
        return 1


def models(base: type[Model] = Model) -> list[type[Model]]:
    """Return every model that has a table, which is every model that no other extends."""
    return [leaf for child in base.__subclasses__() for leaf in models(child) or [child]]


def insert_all(rows: Sequence[Model]) -> None:
    """Insert new rows that already have their keys. This bypasses each model's own `save`."""
    for row in rows:
        _insert(row)


def _insert(row: Model) -> None:
    opened, data = engine(), row.__data__
    values = [
        value if type(value := data.get(name)) is plain else convert(value)
        for name, plain, convert in _converters(type(row))
    ]
    opened.execute_sql(insert_sql(type(row), opened.param), values)


@cache
def _query_by_key(model: type[Model]) -> Prepared[Any]:
    return prepared(lambda key: model.select().where(model._meta.primary_key == key))


@cache
def _plain_field_names(model: type[Model]) -> frozenset[str]:
    """Return the names of the model's fields that are not foreign keys."""
    return frozenset(model._meta.fields) - {field.name for field in model._meta.refs}


@cache
def _converters(model: type[Model]) -> list[tuple[str, type | None, Callable[[Any], Any]]]:
    return [(field.name, plain_type(field), field.db_value) for field in model._meta.sorted_fields]


def column_list(model: type[Model]) -> str:
    """Return the model's quoted column names, joined with commas for use in SQL."""
    return ", ".join(f'"{field.column_name}"' for field in model._meta.sorted_fields)


@cache
def insert_sql(model: type[Model], placeholder: str) -> str:
    """Return the SQL that inserts one row. `placeholder` is the driver's mark for a parameter."""
    placeholders = ", ".join(placeholder for _ in model._meta.sorted_fields)
    return f'INSERT INTO "{model._meta.table_name}" ({column_list(model)}) VALUES ({placeholders})'  # noqa: S608 - names are the model's


@lru_cache(maxsize=1024)
def _update_sql(
    model: type[Model], changed: frozenset[str], placeholder: str
) -> tuple[str, list[Any]]:
    table = model._meta
    fields = [f for f in table.sorted_fields if f.name in changed and f is not table.primary_key]
    sets = ", ".join(f'"{field.column_name}" = {placeholder}' for field in fields)
    where = f'"{table.primary_key.column_name}" = {placeholder}'
    return f'UPDATE "{table.table_name}" SET {sets} WHERE {where}', [*fields, table.primary_key]  # noqa: S608 - names are the model's
