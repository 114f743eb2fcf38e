"""Restores a backup, and verifies a database."""

from collections.abc import Callable
from pathlib import Path

from fieldapp.core import db
from fieldapp.core.config import Config, Unusable
from fieldapp.core.incidents.models import Incident
from fieldapp.journal import chain
from fieldapp.ops.backups import snapshots, transfer, upgrade


def restore(config: Config, source: Path, report: Callable[[str], None] = print) -> Path:
    """Restore a backup, or the fullest sound one in a folder, and return the file that was used.

    `report` is told of each damaged file that is passed over.
    """
    has_database = any(
        Path(f"{config.database}{part}").exists() for part in ("", "-wal", "-journal")
    )
    if has_database and not config.database_url:
        raise Unusable(
            f"{config.data} already has a database, and restore never overwrites one. "
            "Move that folder aside, or set FIELDAPP_DATA to an empty folder."
        )
    chosen = _find_fullest(source, report) if source.is_dir() else _validate_backup(source)
    if config.database_url:
        transfer.load(config, chosen)
        return chosen
    try:
        config.data.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise Unusable(f"Cannot make {config.data}: {error.strerror}.") from error
    snapshots.copy(chosen, config.database)
    return chosen


def verify() -> tuple[list[str], list[str]]:
    """Check the database. Return a line for each intact journal, and a line for each fault."""
    whole, faults = [], []
    # One snapshot, so that entries arriving meanwhile are not taken for tampering.
    with db.reading():
        damage = _run_sqlite_check("PRAGMA integrity_check(5)")
        for incident in Incident.select().order_by(Incident.created_at):
            name = f"{incident.name} ({incident.id})"
            if fault := chain.first_break(incident):
                faults.append(f"{name}: {fault} outside the app.")
            else:
                size, head = incident.journal_length, incident.journal_head
                whole.append(f"{name}: {size:,} entries, whole, ending in {head}")
        orphans = set(_run_sqlite_check("PRAGMA foreign_key_check"))
    faults += [f"The database is damaged: {line}" for line in damage if line != "ok"]
    faults += [f"Rows of {table} point at rows that were removed." for table in sorted(orphans)]
    return whole, faults


def _run_sqlite_check(check: str) -> list[str]:
    """Run one of SQLite's checks. On PostgreSQL, return nothing.

    PostgreSQL always enforces its foreign keys, and has its own tools for checking its pages.
    """
    return [] if db.is_shared() else [row[0] for row in db.database.execute_sql(check)]


def _validate_backup(path: Path) -> Path:
    """Return `path` if it is a sound backup that this release can use, and otherwise raise."""
    snapshots.read_secret(path)
    with snapshots.reading(path) as backup:
        if backup.execute("PRAGMA integrity_check(1)").fetchone()[0] != "ok":
            raise snapshots.Damaged(f"{path} is damaged. Try an earlier backup.")
        applied = {name for (name,) in backup.execute("SELECT name FROM schema_migration")}
    upgrade.refuse_if_newer(path, applied)
    return path


def _find_fullest(folder: Path, report: Callable[[str], None]) -> Path:
    """Return the sound backup in `folder` that has the most entries.

    Unlike a file's time or name, that count cannot be upset by a wrong clock or by renaming.
    """
    by_server: dict[str, list[tuple[int, float, Path]]] = {}
    for path in sorted(folder.glob("*.sqlite3")):
        try:
            _validate_backup(path)
        except snapshots.Damaged as error:
            report(f"Passed over: {error}")
            continue
        with snapshots.reading(path) as backup:
            [size] = backup.execute("SELECT count(*) FROM entry").fetchone()
        found = by_server.setdefault(snapshots.read_secret(path), [])
        found.append((size, path.stat().st_mtime, path))
    best = [max(found)[2] for found in by_server.values()]
    if len(best) > 1:
        names = ", ".join(path.name for path in best)
        raise Unusable(f"{folder} has backups of several servers. Name one of: {names}")
    if not best:
        raise Unusable(f"{folder} has no sound .sqlite3 backup in it. Name a backup file.")
    return best[0]
