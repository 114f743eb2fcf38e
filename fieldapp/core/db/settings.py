"""What the server knows about itself. It is in the database, so that every server agrees."""

from contextlib import AbstractContextManager
from functools import cache

import peewee

from fieldapp.core.config import Config
from fieldapp.core.db.connection import close_database, database, writing
from fieldapp.core.db.engines import Postgres, Sqlite
from fieldapp.core.db.model import Model


class Setting(Model):
    name = peewee.TextField(primary_key=True)
    value = peewee.TextField()


def writing_settings() -> AbstractContextManager[None]:
    """In PostgreSQL, this waits for no incident and holds none up."""
    return writing("settings")


@cache
def secret() -> bytes:
    """The key behind every token, code and cookie that this server hands out."""
    return bytes.fromhex(Setting.get_by_id("secret").value)


def epoch() -> str:
    return Setting.get_by_id("epoch").value


def open_database(config: Config) -> None:
    """Point the models at it. `exchange.upgrade` makes or migrates what is in it."""
    close_database()
    secret.cache_clear()
    url = config.database_url
    database.initialize(Postgres(url) if url else Sqlite(config.database))
