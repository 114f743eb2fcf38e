"""Tells whether a backup still holds everything that the database does.

It compares the two row by row, so it needs no list of what can change, and it also notices a backup
that has been damaged since it was written. SQLite does the work, without holding Python's lock.
"""

import sqlite3
from pathlib import Path

from fieldapp.core.db.engines import read_only_uri
from fieldapp.ops.backups import snapshots, transfer

# What changes all the time, and is worth no backup: phones' heartbeats, and notes about backups.
_IGNORED_COLUMNS = {
    "device": {"heard_at", "clock_ahead", "waiting", "waiting_for"},
    "incident": {"backed_up"},
    # A copy of PostgreSQL is migrated as it is made.
    "schema_migration": {"applied"},
}
_COMPARED_ROWS = {"setting": "name NOT IN ('epoch', 'backed_up_at')"}


def is_up_to_date(backup: Path, database: Path) -> bool:
    """Return whether `backup` is sound, and has the same rows as `database`."""
    ignored = {model._meta.table_name for model in transfer.NOT_COPIED}
    try:
        with snapshots.reading(database) as both:
            both.execute("ATTACH ? AS backup", [read_only_uri(backup.resolve())])
            both.execute("BEGIN")
            # Every entry changes its incident's row, so a busy server has its answer at once.
            tables = both.execute(
                "SELECT name FROM main.sqlite_master WHERE type = 'table' "
                "AND name NOT LIKE 'sqlite%' ORDER BY name <> 'incident'"
            ).fetchall()
            if any(_differs(both, name) for (name,) in tables if name not in ignored):
                return False
            return bool(both.execute("PRAGMA backup.integrity_check(1)").fetchone()[0] == "ok")
    except snapshots.Damaged:
        return False


def _differs(both: sqlite3.Connection, table: str) -> bool:
    columns = both.execute("SELECT name, pk FROM pragma_table_info(?, 'main')", [table]).fetchall()
    # The plus sign keeps SQLite from searching by any index but that of the primary key.
    same = " AND ".join(
        f'{"" if is_key else "+"}old."{name}" IS new."{name}"'
        for name, is_key in columns
        if name not in _IGNORED_COLUMNS.get(table, ())
    )
    rows = _COMPARED_ROWS.get(table, "1")
    [differs] = both.execute(
        f"""SELECT (SELECT count(*) FROM main."{table}" WHERE {rows})
                <> (SELECT count(*) FROM backup."{table}" WHERE {rows})
            OR EXISTS (SELECT 1 FROM main."{table}" AS new WHERE {rows}
                AND NOT EXISTS (SELECT 1 FROM backup."{table}" AS old WHERE {same}))
        """  # noqa: S608 - names are the schema's
    ).fetchone()
    return bool(differs)
