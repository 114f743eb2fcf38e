"""The server's own settings, such as its secret and its epoch.

They are stored in the database, so that all servers that share it agree.
"""

import secrets
from contextlib import AbstractContextManager
from functools import cache

import peewee

from fieldapp.core.config import Config
from fieldapp.core.db import long_writes
from fieldapp.core.db.connection import close_database, database, writing
from fieldapp.core.db.engines import Postgres, Sqlite
from fieldapp.core.db.model import Model


class Setting(Model):
    name = peewee.TextField(primary_key=True)
    value = peewee.TextField()

    @classmethod
    def read(cls, name: str) -> str:
        """Return the setting's value, or "" if it has none."""
        found = cls.with_key(name)
        return found.value if found else ""

    @classmethod
    def write(cls, name: str, value: str) -> None:
        """Add or replace a setting. Call this inside `writing_settings`."""
        cls.delete().where(cls.name == name).execute()
        cls.create(name=name, value=value)


def writing_settings() -> AbstractContextManager[None]:
    """Open a write to the settings. On PostgreSQL it neither waits for nor blocks an incident."""
    return writing("settings")


@cache
def secret() -> bytes:
    """Return the key from which every token, code and cookie of this server is derived."""
    return bytes.fromhex(Setting.get_by_id("secret").value)


def epoch() -> str:
    """Return the random word that tells this database from any backup of it.

    A phone that sees the epoch change knows that the server was restored, and resends its entries.
    """
    return Setting.get_by_id("epoch").value


def random_epoch() -> str:
    return secrets.token_hex(8)


def open_database(config: Config) -> None:
    """Point the models at the database. `ops.backups.upgrade` creates or migrates its tables."""
    close_database()
    secret.cache_clear()
    long_writes.set_folder(config.scratch)
    url = config.database_url
    database.initialize(Postgres(url) if url else Sqlite(config.database))
