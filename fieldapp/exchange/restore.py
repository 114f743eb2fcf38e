"""Putting a backup in place, and checking a database."""

from pathlib import Path

from fieldapp import db
from fieldapp.config import Config, Unusable
from fieldapp.exchange import shelf, snapshots, upgrade
from fieldapp.incidents.models import Incident
from fieldapp.journal import chain


def restore(config: Config, source: Path) -> Path:
    """Restore a backup, or the latest sound one in a folder of them, and say which it was."""
    if any(Path(f"{config.database}{part}").exists() for part in ("", "-wal", "-journal")):
        raise Unusable(
            f"{config.data} already has a database, and restore never overwrites one. "
            "Move that folder aside, or set FIELDAPP_DATA to an empty folder."
        )
    chosen = _latest_in(source) if source.is_dir() else source
    _check(chosen)
    try:
        config.data.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise Unusable(f"Cannot make {config.data}: {error.strerror}.") from error
    snapshots.copy(chosen, config.database)
    return chosen


def verify() -> tuple[list[str], list[str]]:
    """A line for each journal that is whole, and one for each fault."""
    whole, faults = [], []
    # One snapshot, so that entries arriving meanwhile are not taken for tampering.
    with db.database.atomic("DEFERRED"):
        damage = [row[0] for row in db.database.execute_sql("PRAGMA integrity_check(5)")]
        for incident in Incident.select().order_by(Incident.created_at):
            name = f"{incident.name} ({incident.id})"
            if fault := chain.first_break(incident):
                faults.append(f"{name}: {fault} outside the app.")
            else:
                size, head = incident.journal_length, incident.journal_head
                whole.append(f"{name}: {size:,} entries, whole, ending in {head}")
        orphans = {row[0] for row in db.database.execute_sql("PRAGMA foreign_key_check")}
    faults += [f"The database is damaged: {line}" for line in damage if line != "ok"]
    faults += [f"Rows of {table} point at rows that were removed." for table in sorted(orphans)]
    return whole, faults


def _check(path: Path) -> None:
    snapshots.secret_of(path)
    with snapshots.reading(path) as backup:
        if backup.execute("PRAGMA integrity_check(1)").fetchone()[0] != "ok":
            raise snapshots.Damaged(f"{path} is damaged. Try an earlier backup.")
        applied = {name for (name,) in backup.execute("SELECT name FROM schema_migration")}
    upgrade.refuse_if_newer(path, applied)


def _latest_in(folder: Path) -> Path:
    found = shelf.listing(folder)
    latest = {each.server: each.path.name for each in reversed(found)}
    if len(latest) > 1:
        names = ", ".join(sorted(latest.values()))
        raise Unusable(f"{folder} has backups of several servers. Name one. The latest: {names}")
    for backup in found:
        try:
            _check(backup.path)
        except snapshots.Damaged:
            continue
        return backup.path
    raise Unusable(f"{folder} has no sound automatic backup in it. Name a backup file.")
