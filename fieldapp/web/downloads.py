"""Sending a file that is made on request."""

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

_TYPES = {
    "pdf": "application/pdf",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
    **{kind: f"image/{kind}" for kind in ("jpeg", "png", "webp", "gif")},
}
_WAIT_SECONDS = 60
_processes, _threads = threading.Semaphore(2), threading.Semaphore(2)


def download(
    kind: str, name: str, source: jobs.Source, /, *, big: bool = False, **given: Any
) -> Response:
    """Make a file and send it. Another process makes a `big` one, so that syncs do not wait."""
    return _made(kind, name, source, given, elsewhere=big)


def big_pdf(name: str, source: jobs.Source, /, **given: Any) -> Response:
    """For one that may be long, or have maps bound into it, on an incident of any size."""
    return _made("pdf", name, source, given, elsewhere=True)


def _made(
    kind: str, name: str, source: jobs.Source, given: dict[str, Any], *, elsewhere: bool
) -> Response:
    actor, config = current(), current_app.config["FIELDAPP"]
    with ExitStack() as on_failure:
        out = on_failure.enter_context(tempfile.TemporaryFile(dir=config.scratch))
        if elsewhere:
            _make_elsewhere(kind, source, given, out)
        else:
            with _one_of(_threads):
                jobs.make(actor, kind, source, given, out)
        on_failure.pop_all()
    size = out.seek(0, os.SEEK_END)
    out.seek(0)
    return send(FileWrapper(out), size, kind, name)


def send(blocks: Iterable[bytes], size: int, kind: str, name: str) -> Response:
    response = Response(blocks, mimetype=_TYPES[kind], direct_passthrough=True)
    how = "attachment" if kind in {"csv", "xlsx", "zip"} else "inline"
    response.headers["Content-Disposition"] = f'{how}; filename="{file_name(name)}.{kind}"'
    response.content_length = size
    return response


def heavy_work() -> AbstractContextManager[None]:
    """For reading a big upload, which takes as much memory as making a file does."""
    return _one_of(_threads)


def file_name(title: str) -> str:
    """Safe in a header, in a zip, and on any system."""
    letters = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"[a-z0-9]+", letters.lower()))[:100].strip("-") or "file"


def _make_elsewhere(kind: str, source: jobs.Source, given: dict[str, Any], out: IO[bytes]) -> None:
    config = current_app.config["FIELDAPP"]
    with _one_of(_processes), jobs.start(config, current(), kind, source, given, out) as job:
        if job.wait():
            abort(500, "That file could not be made. The server’s log says why.")


@contextmanager
def _one_of(places: threading.Semaphore) -> Iterator[None]:
    """Those who wait for a place hold no connection, or they would soon hold them all."""
    db.release_connection()
    if not places.acquire(timeout=_WAIT_SECONDS):
        abort(429, "The server is making other files. Try again in a minute.")
    try:
        yield
    finally:
        places.release()
