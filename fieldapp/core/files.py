"""Writing a file so that a half-written one never has the final name."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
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
