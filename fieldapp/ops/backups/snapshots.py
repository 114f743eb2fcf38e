"""Whole copies of the database. A copy has its name only once it is checked and on the disk."""

import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from fieldapp.core.config import Unusable
from fieldapp.core.files import unfinished


class Damaged(Unusable):
    """The file is not a sound database of ours."""


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """Opens a database of ours without creating, migrating or changing it."""
    if not path.is_file():
        raise Unusable(f"There is no database at {path}.")
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as source:
            if not source.execute("SELECT 1 FROM sqlite_master WHERE name = 'setting'").fetchone():
                raise Damaged(f"{path} is not a fieldapp database.")
            yield source
    except sqlite3.Error as error:
        raise Damaged(f"{path} is damaged, or is not a fieldapp database: {error}.") from error


def secret_of(path: Path) -> str:
    with reading(path) as source:
        found = source.execute("SELECT value FROM setting WHERE name = 'secret'").fetchone()
    if found is None:
        raise Damaged(f"{path} is not a fieldapp database.")
    return str(found[0])


def back_up(database: Path, target: Path) -> None:
    """Replaces nothing but an earlier backup of the same server."""
    secret = secret_of(database)
    if target.is_dir():
        raise Unusable(f"{target} is a folder. Name a file in it, like backup.sqlite3.")
    if str(target.resolve()).removesuffix("-wal").removesuffix("-shm") == str(database.resolve()):
        raise Unusable(f"{target} is the database itself. Name another file.")
    if target.exists() and target.stat().st_size and not _belongs(target, secret):
        raise Unusable(f"{target} exists, and is not a backup of this server. Name another file.")
    if target.exists() and target.stat().st_size and _has_more(target, database):
        raise Unusable(f"{target} holds entries that this server lacks. Name another file.")
    copy(database, target, replace=True)


def copy(source: Path, target: Path, *, replace: bool = False) -> None:
    """One consistent moment of `source`, however busy it is, under a new epoch.

    The epoch tells phones to send everything again, even if the copy is put in place by hand.
    """
    with reading(source) as original:
        try:
            with unfinished(target) as partial:
                _write(original, partial)
                if not replace:
                    target.touch(mode=0o600, exist_ok=False)
                partial.replace(target)
            _sync(target.parent)
        except (OSError, sqlite3.Error) as error:
            why = error.strerror if isinstance(error, OSError) else error
            raise Unusable(f"Cannot copy {source} to {target}: {why}.") from error


def _has_more(backup: Path, database: Path) -> bool:
    with reading(backup) as theirs, reading(database) as ours:
        known = "SELECT 1 FROM entry WHERE id = ?"
        ids = theirs.execute("SELECT id FROM entry")
        return any(ours.execute(known, row).fetchone() is None for row in ids)


def _belongs(path: Path, secret: str) -> bool:
    try:
        return secret_of(path) == secret
    except Unusable:
        return False


def _write(original: sqlite3.Connection, path: Path) -> None:
    with closing(sqlite3.connect(path, isolation_level=None)) as made:
        original.backup(made)
        # One file with nothing beside it, which also opens on a read-only stick.
        made.execute("PRAGMA journal_mode = delete")
        made.execute("UPDATE setting SET value = ? WHERE name = 'epoch'", [secrets.token_hex(8)])
        [verdict] = made.execute("PRAGMA quick_check(1)").fetchone()
    if verdict != "ok":
        raise sqlite3.DatabaseError(f"it is damaged ({' '.join(verdict.split())})")
    with path.open("rb+") as written:
        os.fsync(written.fileno())


def _sync(folder: Path) -> None:
    # Makes the new name outlast a power cut. Not every file system can.
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
