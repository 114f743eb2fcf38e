import sqlite3

import peewee
import pytest

from fieldapp.core import db


def schema(path):
    connection = sqlite3.connect(path)

    def ask(query, *given):
        return connection.execute(query, given).fetchall()

    found = {}
    for (table,) in ask("SELECT name FROM sqlite_master WHERE type = 'table'"):
        indexes = ask("SELECT name, [unique] FROM pragma_index_list(?)", table)
        found[table] = (
            sorted(ask("SELECT name, type, [notnull], pk FROM pragma_table_info(?)", table)),
            sorted(ask("SELECT [from], [table], [to] FROM pragma_foreign_key_list(?)", table)),
            sorted((ask("SELECT name FROM pragma_index_info(?)", i), one) for i, one in indexes),
        )
    connection.close()
    return found


@pytest.mark.sqlite
def test_the_migrations_make_the_schema_that_the_models_describe(app, tmp_path):
    fresh = peewee.SqliteDatabase(tmp_path / "fresh.sqlite3")
    with fresh.bind_ctx(db.models()):
        fresh.create_tables(db.models())
    fresh.close()
    migrated = schema(app.config["FIELDAPP"].database)
    [bookkeeping] = [table for table in migrated if "migration" in table]
    del migrated[bookkeeping]
    assert migrated == schema(fresh.database)
