"""Announcing a write that holds the lock for long, so that requests do not queue behind it.

Nothing that a transaction writes can be read until it commits, so the announcement is a small file.
Every process on the machine sees it, which covers a command that runs beside the server. Servers on
other machines do not, and their requests wait for PostgreSQL's lock timeout.
"""

import hashlib
import json
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO

import peewee

from fieldapp.core.db import connection, request_queue

_RENEW_SECONDS = 0.5
# An announcement that has not been renewed for this long was left by a process that died.
_STALE_SECONDS = 10
# The file is always this long and is overwritten in place, so that a reader never finds it cut
# short. Windows could not replace it while a reader had it open.
_FILE_BYTES = 512
_folder: Path | None = None


@dataclass
class LongWrite:
    """A long write that is under way. Its writer keeps `done` and `total` up to date."""

    incident_id: str
    # What its writer knows it by.
    key: str
    done: int = 0
    total: int = 0
    renewed_at: float = 0


class Busy(peewee.OperationalError):
    """A long write holds the lock. Nothing was written, and a later try will succeed."""


def set_folder(folder: Path | None) -> None:
    """Say where announcements go. With None, they go in the system's temporary folder."""
    global _folder
    _folder = folder


def writing(incident_id: str = "") -> AbstractContextManager[None]:
    """Open a write as `connection.writing` does, but raise `Busy` if a request would wait long."""
    if (
        request_queue.is_request()
        and not connection.engine().in_transaction()
        and long_write_under_way(incident_id)
    ):
        raise Busy("database is locked by a long write")
    return connection.writing(incident_id)


def long_write_under_way(incident_id: str) -> LongWrite | None:
    """Return the long write that keeps an incident from being written, if there is one.

    With SQLite, it may be on another incident.
    """
    try:
        found = LongWrite(**json.loads(_path(incident_id).read_bytes()))
        return found if abs(time.time() - found.renewed_at) < _STALE_SECONDS else None
    except (OSError, ValueError, TypeError):
        return None


@contextmanager
def announcing_long_write(incident_id: str, key: str = "") -> Iterator[LongWrite]:
    """Announce a long write until the block ends, or raise `Busy` if another is under way.

    Do the write itself inside the block, on a thread that is not serving a request.
    """
    if long_write_under_way(incident_id):
        raise Busy("database is locked by a long write")
    path, write, ended = _path(incident_id), LongWrite(incident_id, key), threading.Event()

    def keep_renewing(file: IO[bytes]) -> None:
        while not ended.wait(_RENEW_SECONDS):
            _renew(file, write)

    with suppress(OSError):
        path.unlink()
    try:
        file = path.open("xb", buffering=0)
    except OSError:
        # The write is still safe with no announcement. Requests only wait longer for their answer.
        file = None
    if file is None:
        yield write
        return
    _renew(file, write)
    renewer = threading.Thread(target=keep_renewing, args=(file,), name="long write", daemon=True)
    renewer.start()
    try:
        yield write
    finally:
        ended.set()
        renewer.join()
        # Emptying the file ends the announcement even if Windows refuses to delete it.
        with suppress(OSError), file:
            file.truncate(0)
        with suppress(OSError):
            path.unlink()


def _renew(file: IO[bytes], write: LongWrite) -> None:
    write.renewed_at = time.time()
    with suppress(OSError):
        file.seek(0)
        file.write(json.dumps(asdict(write)).encode().ljust(_FILE_BYTES))


def _path(incident_id: str) -> Path:
    if _folder:
        return _folder / "long-write.json"
    name = hashlib.sha256(incident_id.encode()).hexdigest()[:16]
    return Path(tempfile.gettempdir()) / f"fieldapp-long-write-{name}.json"
