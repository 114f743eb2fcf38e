"""The base of every table. Reading one row by its key, and saving one, reuse their SQL."""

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
        self.__data__, self.__rel__, simple = defaults, {}, _simple_names(type(self))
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
        """For a `select` of many rows. A column that is left out reads as None."""
        return [cls._meta.fields[name] for name in names.split()]

    @classmethod
    def with_key(cls, key: object) -> Self | None:
        return cast("Self | None", _by_key(cls).first(key))

    @classmethod
    def get_by_id(cls, pk: object) -> Self:
        return cls.with_key(pk) or cls._missing()

    @classmethod
    def get(cls, *query: Any, **filters: Any) -> Self:
        """Following a foreign key comes here."""
        return cls.get_or_none(*query, **filters) or cls._missing()

    @classmethod
    def _missing(cls) -> NoReturn:
        raise cls.DoesNotExist(f"No such {cls.__name__}")

    @classmethod
    def get_or_none(cls, *query: Any, **filters: Any) -> Self | None:
        if len(query) == 1 and not filters:
            asked = query[0]
            by_key = getattr(asked, "lhs", None) is cls._meta.primary_key and asked.op == "="
            if by_key and isinstance(asked.rhs, str | int):
                return cls.with_key(asked.rhs)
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
            sql, fields = _update(type(self), frozenset(self._dirty), engine().param)
            values = [field.db_value(data.get(field.name)) for field in fields]
            engine().execute_sql(sql, values)
        self._dirty.clear()
        return 1


def models(base: type[Model] = Model) -> list[type[Model]]:
    """Every model that has a table: those that no other model extends."""
    return [leaf for child in base.__subclasses__() for leaf in models(child) or [child]]


def insert_all(rows: Sequence[Model]) -> None:
    """New rows that have their keys, without their models' own `save`."""
    for row in rows:
        _insert(row)


def _insert(row: Model) -> None:
    opened, data = engine(), row.__data__
    values = [
        value if type(value := data.get(name)) is plain else convert(value)
        for name, plain, convert in _columns(type(row))
    ]
    opened.execute_sql(insertion(type(row), opened.param), values)


@cache
def _by_key(model: type[Model]) -> Prepared[Any]:
    return prepared(lambda key: model.select().where(model._meta.primary_key == key))


@cache
def _simple_names(model: type[Model]) -> frozenset[str]:
    return frozenset(model._meta.fields) - {field.name for field in model._meta.refs}


@cache
def _columns(model: type[Model]) -> list[tuple[str, type | None, Callable[[Any], Any]]]:
    return [(field.name, plain_type(field), field.db_value) for field in model._meta.sorted_fields]


def column_list(model: type[Model]) -> str:
    return ", ".join(f'"{field.column_name}"' for field in model._meta.sorted_fields)


@cache
def insertion(model: type[Model], mark: str) -> str:
    marks = ", ".join(mark for _ in model._meta.sorted_fields)
    return f'INSERT INTO "{model._meta.table_name}" ({column_list(model)}) VALUES ({marks})'  # noqa: S608 - names are the model's


@lru_cache(maxsize=1024)
def _update(model: type[Model], changed: frozenset[str], mark: str) -> tuple[str, list[Any]]:
    table = model._meta
    fields = [f for f in table.sorted_fields if f.name in changed and f is not table.primary_key]
    sets = ", ".join(f'"{field.column_name}" = {mark}' for field in fields)
    where = f'"{table.primary_key.column_name}" = {mark}'
    return f'UPDATE "{table.table_name}" SET {sets} WHERE {where}', [*fields, table.primary_key]  # noqa: S608 - names are the model's
