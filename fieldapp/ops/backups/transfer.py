"""Everything, copied between PostgreSQL and a SQLite file. So a backup of either suits both."""

import secrets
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
from fieldapp.core.db.model import column_list, insertion
from fieldapp.core.incidents.models import Incident
from fieldapp.ops.backups import snapshots, upgrade
from fieldapp.site.exports.models import Package, PackageBlock

_PASSING = (Tally, Package, PackageBlock)


@contextmanager
def as_file(config: Config) -> Iterator[Path]:
    """SQLite's own file, or one moment of the open PostgreSQL database in a file for a while."""
    if not config.database_url:
        yield config.database
        return
    with _spare_file() as path:
        try:
            _to_file(path)
        except sqlite3.Error as error:
            raise Unusable(f"Cannot write a copy in {path.parent.parent}: {error}.") from error
        yield path


def load(config: Config, source: Path) -> None:
    """Copy a SQLite file into an empty PostgreSQL database, under a new epoch: all or nothing."""
    # Looked at before it is migrated, in case it is a live one that was named by mistake.
    with upgrade.opening(config):
        _refuse_if_used()
    upgrade.open_data(config)
    with _spare_file() as path:
        snapshots.copy(source, path)
        _from_file(path)
    upgrade.settle_upgraded()


def new_epoch() -> None:
    with db.writing():
        db.Setting(name="epoch", value=secrets.token_hex(8)).save()


@contextmanager
def _spare_file() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="fieldapp-") as folder:
        yield Path(folder) / "copy.sqlite3"


def _to_file(path: Path) -> None:
    _migrate(path)
    with closing(sqlite3.connect(path)) as made, db.reading():
        db.step_aside()
        made.execute("PRAGMA journal_mode = off")
        for model in _tables():
            made.executemany(insertion(model, "?"), _rows(model))
        made.commit()


def _from_file(path: Path) -> None:
    import psycopg

    _migrate(path)
    with snapshots.reading(path) as source, db.writing():
        _refuse_if_used()
        db.Setting.delete().execute()
        for model in _tables():
            table, columns = model._meta.table_name, column_list(model)
            try:
                with engine().cursor().copy(f'COPY "{table}" ({columns}) FROM STDIN') as copy:
                    for row in source.execute(_everything(model)):
                        copy.write_row(row)
            except psycopg.Error as error:
                raise Unusable(f"Nothing was copied, because {table} failed: {error}") from error
            _count_on(model)
            engine().execute_sql(f'ANALYZE "{table}"')
    db.secret.cache_clear()


def _refuse_if_used() -> None:
    made = db.database.table_exists("incident")
    if made and (Incident.select().exists() or Administrator.select().exists()):
        raise Unusable(
            "The database at DATABASE_URL is in use already, and is never overwritten. "
            "Name an empty one."
        )


def _migrate(path: Path) -> None:
    with closing(peewee.SqliteDatabase(str(path), pragmas={"synchronous": "off"})) as file:
        upgrade.runner_for(file).up()


def _tables() -> list[type[db.Model]]:
    """Each comes after those that it points at."""
    in_order = peewee.sort_models(db.models())  # type: ignore[attr-defined]
    return [model for model in in_order if model not in _PASSING]


def _everything(model: type[db.Model]) -> str:
    return f'SELECT {column_list(model)} FROM "{model._meta.table_name}"'  # noqa: S608 - names are the model's


def _rows(model: type[db.Model]) -> Iterator[list[Any]]:
    # A named cursor stays on the server, so that a big table is never all in memory.
    with engine().connection().cursor(name="backup") as cursor:
        cursor.itersize = 2000
        for row in cursor.execute(_everything(model)):
            yield [value.isoformat() if type(value) is date else value for value in row]


def _count_on(model: type[db.Model]) -> None:
    """Numbered rows go on from the highest that was copied."""
    if model._meta.auto_increment:
        counter = peewee.fn.pg_get_serial_sequence(model._meta.table_name, "id")
        model.select(peewee.fn.setval(counter, peewee.fn.MAX(peewee.SQL("id")))).tuples().execute()
