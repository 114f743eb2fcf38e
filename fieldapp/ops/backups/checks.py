"""Checks the open database, or a backup that is about to be restored, for damage."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import peewee

from fieldapp.core import db
from fieldapp.core.db.engines import Sqlite
from fieldapp.core.incidents.models import Incident
from fieldapp.journal import chain
from fieldapp.ops.backups import snapshots, transfer, upgrade

# What reading a damaged row can raise. Text that is no longer UTF-8 fails in the driver.
_UNREADABLE = (sqlite3.Error, peewee.DatabaseError, ValueError, TypeError, KeyError, OverflowError)


class BrokenRecord(snapshots.Damaged):
    """SQLite finds the file sound, but its rows were changed outside the app."""


def check_records() -> tuple[list[str], list[str]]:
    """Check the open database. Return a line for each intact journal, and one for each fault."""
    whole, faults = [], []
    for incident in Incident.select().order_by(Incident.created_at):
        name = f"{incident.name} ({incident.id})"
        try:
            fault = chain.first_break(incident)
        except (sqlite3.OperationalError, UnicodeError):
            fault = "an entry was made unreadable"
        if fault:
            faults.append(f"{name}: {fault} outside the app.")
        else:
            size, head = incident.journal_length, incident.journal_head
            whole.append(f"{name}: {size:,} entries, whole, ending in {head}")
    orphans = sorted(set(run_sqlite_check("PRAGMA foreign_key_check")))
    return whole, faults + [
        f"Rows of {table} point at rows that were removed." for table in orphans
    ]


def run_sqlite_check(check: str) -> list[str]:
    """Run one of SQLite's checks. On PostgreSQL, return nothing.

    PostgreSQL always enforces its foreign keys, and has its own tools for checking its pages.
    """
    return [] if db.is_shared() else [row[0] for row in db.database.execute_sql(check)]


def check_backup(path: Path, *, records: bool = True) -> None:
    """Raise unless this release can use the backup, and `fieldapp verify` would pass on it.

    Without `records`, only SQLite checks the file. With it, the models point at the backup for a
    while, so no other thread may be using them.
    """
    snapshots.read_secret(path)
    with snapshots.reading(path) as backup:
        [verdict] = backup.execute("PRAGMA integrity_check(1)").fetchone()
        applied = {name for (name,) in backup.execute("SELECT name FROM schema_migration")}
    if verdict != "ok":
        raise snapshots.Damaged(f"{path} is damaged: {verdict.splitlines()[-1]}.")
    upgrade.refuse_if_newer(path, applied)
    if not records:
        return
    try:
        with _opened(path, migrate=applied != upgrade.known_migrations()):
            _, faults = check_records()
    except _UNREADABLE as error:
        raise snapshots.Damaged(f"{path} is damaged: its rows cannot be read ({error}).") from error
    if faults:
        raise BrokenRecord(f"{path} is damaged. {' '.join(faults)}")


@contextmanager
def _opened(path: Path, *, migrate: bool) -> Iterator[None]:
    """Point the models at a backup without changing it, or at a migrated copy of an older one."""
    with ExitStack() as stack:
        file = stack.enter_context(transfer.migrated_copy(path)) if migrate else path
        backup = Sqlite(file, read_only=True)
        stack.callback(db.database.initialize, db.database.obj)
        stack.callback(backup.close_all)
        db.database.initialize(backup)
        yield
