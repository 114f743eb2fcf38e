"""Writing a file so that it has its final name only once it is whole and on the disk."""

import errno
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

UNFINISHED = ".unfinished"


@contextmanager
def temporary_file_beside(target: Path) -> Iterator[Path]:
    """Yield a temporary file beside `target`, and delete it unless the caller has renamed it."""
    handle, name = tempfile.mkstemp(UNFINISHED, f"{target.name}.", target.parent)
    os.close(handle)
    try:
        yield Path(name)
    finally:
        Path(name).unlink(missing_ok=True)


def flush_file(path: Path) -> None:
    """Return only once the file's content is on the disk."""
    with path.open("rb+") as written:
        _flush(written.fileno())


def flush_folder(folder: Path) -> None:
    """Flush a folder, so that a new name in it survives a power cut. Not every system can."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            _flush(handle)
        finally:
            os.close(handle)


def _flush(handle: int) -> None:
    # On macOS, fsync leaves the data in the drive's own cache. F_FULLFSYNC empties that too, but
    # some file systems, such as network shares, refuse it.
    if sys.platform == "darwin":
        import fcntl

        try:
            fcntl.fcntl(handle, fcntl.F_FULLFSYNC)
        except OSError as error:
            if error.errno in {errno.EIO, errno.ENOSPC}:
                raise
        else:
            return
    os.fsync(handle)
