"""Generating a file on request and sending it, with a limit on how many are made at once."""

import os
import re
import tempfile
import threading
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import IO, Any

from flask import Response, abort, current_app
from werkzeug.wsgi import FileWrapper

from fieldapp.core import db
from fieldapp.core.access.guards import current
from fieldapp.web.printing import jobs

_MEDIA_TYPES = {
    "pdf": "application/pdf",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
    **{kind: f"image/{kind}" for kind in ("jpeg", "png", "webp", "gif")},
}
_WAIT_SECONDS = 60
# How many files may be made at once in subprocesses, and how many in request threads.
_processes, _threads = threading.Semaphore(2), threading.Semaphore(2)


def download(
    kind: str, name: str, source: jobs.Source, /, *, big: bool = False, **arguments: Any
) -> Response:
    """Generate a file with `source(actor, **arguments)`, and send it.

    `kind` is the file's suffix. A `big` file is made in a subprocess, so that syncs do not wait.
    """
    return _generate_and_send(kind, name, source, arguments, in_subprocess=big)


def big_pdf(name: str, source: jobs.Source, /, **arguments: Any) -> Response:
    """Generate and send a PDF that may be long or hold maps, however small the incident is."""
    return _generate_and_send("pdf", name, source, arguments, in_subprocess=True)


def _generate_and_send(
    kind: str, name: str, source: jobs.Source, arguments: dict[str, Any], *, in_subprocess: bool
) -> Response:
    actor = current()
    config = current_app.config["FIELDAPP"]
    with ExitStack() as on_failure:
        out = on_failure.enter_context(tempfile.TemporaryFile(dir=config.scratch))
        if in_subprocess:
            _generate_in_subprocess(kind, source, arguments, out)
        else:
            with _acquire_slot(_threads):
                jobs.make(actor, kind, source, arguments, out)
        on_failure.pop_all()
    size = out.seek(0, os.SEEK_END)
    out.seek(0)
    return send(FileWrapper(out), size, kind, name)


def send(blocks: Iterable[bytes], size: int, kind: str, name: str) -> Response:
    """Return a response that streams a file. Spreadsheets and zips are saved, and others shown."""
    response = Response(blocks, mimetype=_MEDIA_TYPES[kind], direct_passthrough=True)
    disposition = "attachment" if kind in {"csv", "xlsx", "zip"} else "inline"
    response.headers["Content-Disposition"] = f'{disposition}; filename="{file_name(name)}.{kind}"'
    response.content_length = size
    return response


def heavy_work() -> AbstractContextManager[None]:
    """Take a slot for reading a big upload, which needs as much memory as making a file does."""
    return _acquire_slot(_threads)


def file_name(title: str) -> str:
    """Return a title as a file name that is safe in a header, in a zip, and on any system."""
    letters = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"[a-z0-9]+", letters.lower()))[:100].strip("-") or "file"


def _generate_in_subprocess(
    kind: str, source: jobs.Source, arguments: dict[str, Any], out: IO[bytes]
) -> None:
    config = current_app.config["FIELDAPP"]
    with (
        _acquire_slot(_processes),
        jobs.start(config, current(), kind, source, arguments, out) as job,
    ):
        if job.wait():
            abort(500, "That file could not be made. The server’s log says why.")


@contextmanager
def _acquire_slot(slots: threading.Semaphore) -> Iterator[None]:
    """Wait for a free slot, or abort with 429.

    The database connection is released first, or waiting requests would soon hold every one.
    """
    db.release_connection()
    if not slots.acquire(timeout=_WAIT_SECONDS):
        abort(429, "The server is making other files. Try again in a minute.")
    try:
        yield
    finally:
        slots.release()
