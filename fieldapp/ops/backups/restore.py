"""Restores a backup, and verifies a database."""

from collections.abc import Callable
from pathlib import Path

from fieldapp.core import db, files
from fieldapp.core.config import Config, Unusable
from fieldapp.ops.backups import checks, choosing, snapshots, transfer


def restore(
    config: Config,
    source: Path,
    report: Callable[[str], None] = print,
    *,
    allow_broken_journal: bool = False,
) -> Path:
    """Restore a backup, or the fullest sound one in a folder, and return the file that was used.

    `report` is told of each file that is passed over, and why.
    """
    has_database = any(
        Path(f"{config.database}{part}").exists() for part in ("", "-wal", "-journal")
    )
    if has_database and not config.database_url:
        raise Unusable(
            f"{config.data} already has a database, and restore never overwrites one. "
            "Move that folder aside, or set FIELDAPP_DATA to an empty folder."
        )
    records = not allow_broken_journal
    if source.is_dir():
        chosen = choosing.find_fullest(source, report, records=records)
    else:
        chosen = _check_named(source, records)
    if config.database_url:
        transfer.load(config, chosen)
        return chosen
    try:
        config.data.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise Unusable(f"Cannot make {config.data}: {error.strerror}.") from error
    files.flush_folder(config.data.parent)
    snapshots.copy(chosen, config.database)
    return chosen


def verify() -> tuple[list[str], list[str]]:
    """Check the database. Return a line for each intact journal, and a line for each fault."""
    # One snapshot, so that entries arriving meanwhile are not taken for tampering.
    with db.reading():
        damage = checks.run_sqlite_check("PRAGMA integrity_check(5)")
        whole, faults = checks.check_records()
    return whole, faults + [f"The database is damaged: {line}" for line in damage if line != "ok"]


def _check_named(path: Path, records: bool) -> Path:
    try:
        checks.check_backup(path, records=records)
    except checks.BrokenRecord as error:
        raise checks.BrokenRecord(
            f"{error} Try an earlier backup, or add --allow-broken-journal to restore it as it is."
        ) from error
    except snapshots.Damaged as error:
        raise snapshots.Damaged(f"{error} Try an earlier backup.") from error
    return path
