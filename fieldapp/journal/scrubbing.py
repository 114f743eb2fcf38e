"""Clears redacted words out of the unused parts of the SQLite file, and out of its write-ahead log.

SQLite leaves old values in free pages, and in the gaps of pages that it has rearranged. Only
rebuilding the file removes them all, and that cannot be done inside a transaction. So a redaction
stores a request, which is carried out after its commit, and tried again until it has worked.
"""

import logging
import secrets
import sqlite3
import threading
from contextlib import closing

from fieldapp.core import db

# This setting holds a random word while the file has to be rebuilt, and then `_REBUILT` until the
# write-ahead log has been emptied.
_SETTING = "scrub after redaction"
_REBUILT = "rebuilt"
# Writers are locked out while a checkpoint waits for readers, so the wait is short.
_WAIT_FOR_READERS_MS = 1000

_just_requested = threading.Event()
_one_at_a_time = threading.Lock()

log = logging.getLogger(__name__)


def request() -> None:
    """Ask for a scrub, inside the transaction that removes the words."""
    if not db.is_shared():
        db.Setting.write(_SETTING, secrets.token_hex(8))
        _just_requested.set()


def scrub_if_just_requested() -> None:
    """Carry out a request that this process has made. With none, this makes no query."""
    if _just_requested.is_set() and not db.database.in_transaction():
        _just_requested.clear()
        _scrub()


def scrub_if_requested() -> None:
    """Carry out any stored request, such as one that a crash or a long read had interrupted."""
    if db.Setting.read(_SETTING):
        _scrub()


def _scrub() -> None:
    db.release_connection()
    try:
        with _one_at_a_time:
            # Taking the write lock waits for the commit of a request that is still being made.
            with db.writing_settings():
                state = db.Setting.read(_SETTING)
            if state and not db.is_shared():
                _rebuild_and_empty_log(db.database.database, state)
    except (sqlite3.Error, *db.UNAVAILABLE) as error:
        log.error("Redacted text is not yet cleared from the database file: %s", error)


def _rebuild_and_empty_log(path: str, state: str) -> None:
    # The server's own connections keep temporary data in memory, which for VACUUM is the whole
    # database. Each change of the setting names its old value, so as not to undo a newer request.
    with closing(sqlite3.connect(path, isolation_level=None)) as file:
        file.execute("PRAGMA fullfsync = on")
        if state != _REBUILT:
            file.execute("VACUUM")
            change = "UPDATE setting SET value = ? WHERE name = ? AND value = ?"
            file.execute(change, [_REBUILT, _SETTING, state])
        file.execute(f"PRAGMA busy_timeout = {_WAIT_FOR_READERS_MS}")
        blocked_by_a_reader, *_ = file.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
        if not blocked_by_a_reader:
            file.execute("DELETE FROM setting WHERE name = ? AND value = ?", [_SETTING, _REBUILT])
