"""Makes whole copies of a SQLite database.

A copy gets its final name only once it has been checked and flushed to the disk.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from fieldapp.core import db, files
from fieldapp.core.config import Unusable
from fieldapp.core.db.engines import read_only_uri
from fieldapp.core.incidents import deletions


class Damaged(Unusable):
    """The file is not a sound fieldapp database."""


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """Open a fieldapp database read-only, without creating, migrating or changing it."""
    if not path.is_file():
        raise Unusable(f"There is no database at {path}.")
    try:
        with closing(sqlite3.connect(read_only_uri(path.resolve()), uri=True)) as source:
            if not source.execute("SELECT 1 FROM sqlite_master WHERE name = 'setting'").fetchone():
                raise Damaged(f"{path} is not a fieldapp database.")
            yield source
    except (sqlite3.Error, UnicodeDecodeError) as error:
        raise Damaged(f"{path} is damaged, or is not a fieldapp database: {error}.") from error


def read_deletions(path: Path) -> list[deletions.Deletion]:
    """Return the traces of deleted incidents in a database file."""
    with reading(path) as source:
        settings = source.execute("SELECT name, value FROM setting").fetchall()
    try:
        return deletions.parse(settings)
    except (ValueError, KeyError, TypeError) as error:
        raise Damaged(f"{path} is damaged: its list of deletions cannot be read.") from error


def read_secret(path: Path) -> str:
    """Return the server's secret from a database file. Raise if it is not a fieldapp database."""
    with reading(path) as source:
        found = source.execute("SELECT value FROM setting WHERE name = 'secret'").fetchone()
    if found is None:
        raise Damaged(f"{path} is not a fieldapp database.")
    return str(found[0])


def back_up(database: Path, target: Path) -> None:
    """Copy `database` to `target`.

    An existing file is replaced only if it is empty, or is a backup of the same server with no
    entry that the server lacks, other than those of incidents that have been deleted.
    """
    secret = read_secret(database)
    if target.is_dir():
        raise Unusable(f"{target} is a folder. Name a file in it, like backup.sqlite3.")
    if str(target.resolve()).removesuffix("-wal").removesuffix("-shm") == str(database.resolve()):
        raise Unusable(f"{target} is the database itself. Name another file.")
    if target.exists() and target.stat().st_size and not _has_secret(target, secret):
        raise Unusable(f"{target} exists, and is not a backup of this server. Name another file.")
    if target.exists() and target.stat().st_size and _has_other_entries(target, database):
        raise Unusable(f"{target} holds entries that this server lacks. Name another file.")
    copy(database, target, replace=True)


def copy(source: Path, target: Path, *, replace: bool = False) -> None:
    """Copy a consistent snapshot of `source`, however busy it is, and give the copy a new epoch.

    The new epoch makes phones send everything again, even if the copy is put in place by hand.
    """
    with reading(source) as original:
        try:
            with files.temporary_file_beside(target) as partial:
                _write_copy(original, partial)
                files.flush_file(partial)
                if not replace:
                    target.touch(mode=0o600, exist_ok=False)
                partial.replace(target)
            files.flush_folder(target.parent)
        except (OSError, sqlite3.Error) as error:
            why = error.strerror if isinstance(error, OSError) else error
            raise Unusable(f"Cannot copy {source} to {target}: {why}.") from error


def _has_other_entries(backup: Path, database: Path) -> bool:
    deleted = {each.incident_id for each in {*read_deletions(database)} - {*read_deletions(backup)}}
    with reading(backup) as theirs, reading(database) as ours:
        known = "SELECT 1 FROM entry WHERE id = ?"
        rows = theirs.execute("SELECT id, incident_id FROM entry")
        ids = (key for key, incident in rows if incident not in deleted)
        return any(ours.execute(known, [key]).fetchone() is None for key in ids)


def _has_secret(path: Path, secret: str) -> bool:
    try:
        return read_secret(path) == secret
    except Unusable:
        return False


def _write_copy(original: sqlite3.Connection, path: Path) -> None:
    with closing(sqlite3.connect(path, isolation_level=None)) as duplicate:
        original.backup(duplicate)
        # Without a write-ahead log, the copy is a single file, and opens on a read-only stick.
        duplicate.execute("PRAGMA journal_mode = delete")
        duplicate.execute("UPDATE setting SET value = ? WHERE name = 'epoch'", [db.random_epoch()])
        [verdict] = duplicate.execute("PRAGMA quick_check(1)").fetchone()
    if verdict != "ok":
        raise sqlite3.DatabaseError(f"it is damaged ({' '.join(verdict.split())})")
