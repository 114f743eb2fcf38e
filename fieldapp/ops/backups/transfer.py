"""Copies all the data between PostgreSQL and a SQLite file.

Every backup is therefore a SQLite file, and can be restored into either database.
"""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date
from pathlib import Path
from typing import Any

import peewee

from fieldapp.core import db
from fieldapp.core.access.models import Administrator, Tally
from fieldapp.core.config import Config, Unusable
from fieldapp.core.db.connection import engine
from fieldapp.core.db.model import column_list, insert_sql
from fieldapp.core.incidents.models import Incident
from fieldapp.ops.backups import snapshots, upgrade
from fieldapp.site.exports.models import Package, PackageBlock

# These tables hold short-lived data, which is not copied.
NOT_COPIED = (Tally, Package, PackageBlock)


@contextmanager
def as_file(config: Config) -> Iterator[Path]:
    """Yield the database as a SQLite file: its own file, or a temporary snapshot of PostgreSQL."""
    if not config.database_url:
        yield config.database
        return
    with _temporary_file() as path:
        try:
            _copy_to_file(path)
        except sqlite3.Error as error:
            raise Unusable(f"Cannot write a copy in {path.parent.parent}: {error}.") from error
        yield path


def load(config: Config, source: Path) -> None:
    """Copy a SQLite file into an empty PostgreSQL database, under a new epoch: all or nothing."""
    # Check before migrating, in case a live database was named by mistake.
    with upgrade.opening(config):
        _refuse_if_used()
    upgrade.open_data(config)
    with migrated_copy(source) as path:
        _copy_from_file(path)
    upgrade.settle_upgraded()


@contextmanager
def migrated_copy(source: Path) -> Iterator[Path]:
    """Yield a temporary copy of a SQLite file, with this release's tables."""
    with _temporary_file() as path:
        snapshots.copy(source, path)
        _migrate(path)
        yield path


def new_epoch() -> None:
    """Change the epoch, which makes every phone send its entries again."""
    with db.writing():
        db.Setting(name="epoch", value=db.random_epoch()).save()


@contextmanager
def _temporary_file() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="fieldapp-") as folder:
        yield Path(folder) / "copy.sqlite3"


def _copy_to_file(path: Path) -> None:
    _migrate(path)
    with closing(sqlite3.connect(path)) as target, db.reading():
        db.let_next_request_start()
        target.execute("PRAGMA journal_mode = off")
        for model in _tables():
            target.executemany(insert_sql(model, "?"), _stream_rows(model))
        target.commit()


def _copy_from_file(path: Path) -> None:
    import psycopg

    with snapshots.reading(path) as source, db.writing():
        _refuse_if_used()
        db.Setting.delete().execute()
        for model in _tables():
            table, columns = model._meta.table_name, column_list(model)
            try:
                with engine().cursor().copy(f'COPY "{table}" ({columns}) FROM STDIN') as copy:
                    for row in source.execute(_select_all_sql(model)):
                        copy.write_row(row)
            except psycopg.Error as error:
                raise Unusable(f"Nothing was copied, because {table} failed: {error}") from error
            _reset_sequence(model)
            engine().execute_sql(f'ANALYZE "{table}"')
    db.secret.cache_clear()


def _refuse_if_used() -> None:
    target = db.database.table_exists("incident")
    if target and (Incident.select().exists() or Administrator.select().exists()):
        raise Unusable(
            "The database at DATABASE_URL is in use already, and is never overwritten. "
            "Name an empty one."
        )


def _migrate(path: Path) -> None:
    with closing(peewee.SqliteDatabase(str(path), pragmas={"synchronous": "off"})) as file:
        upgrade.runner_for(file).up()


def _tables() -> list[type[db.Model]]:
    """Return the models to copy, each after the models that its foreign keys refer to."""
    in_order = peewee.sort_models(db.models())  # type: ignore[attr-defined]
    return [model for model in in_order if model not in NOT_COPIED]


def _select_all_sql(model: type[db.Model]) -> str:
    return f'SELECT {column_list(model)} FROM "{model._meta.table_name}"'  # noqa: S608 - names are the model's


def _stream_rows(model: type[db.Model]) -> Iterator[list[Any]]:
    # A named cursor stays on the server, so that a big table is never all in memory.
    with engine().connection().cursor(name="backup") as cursor:
        cursor.itersize = 2000
        for row in cursor.execute(_select_all_sql(model)):
            yield [value.isoformat() if type(value) is date else value for value in row]


def _reset_sequence(model: type[db.Model]) -> None:
    """Make the table's automatic ids continue from the highest id that was copied."""
    if model._meta.auto_increment:
        counter = peewee.fn.pg_get_serial_sequence(model._meta.table_name, "id")
        model.select(peewee.fn.setval(counter, peewee.fn.MAX(peewee.SQL("id")))).tuples().execute()
