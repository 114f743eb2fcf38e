"""Setting each request's priority in the queue for the database.

A request also gives up its database connection while it reads an upload, and when it ends.
"""

from io import RawIOBase
from typing import IO, Any

from flask import Flask, request

from fieldapp.core import db
from fieldapp.core.db import request_queue
from fieldapp.web import nested_requests

# A request is queued as if it had arrived this many seconds later, so that staff pages go first.
# Saving on a phone never waits for the server, so neither delay slows it. The prefetch delay is
# longer than a slow laptop takes to clear a full queue, or staff would wait behind prefetches.
_PHONE_DELAY = 2
_PREFETCH_DELAY = 15


class _Upload(RawIOBase):
    """A request body that releases the database connection before each read, which may stall."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream

    def readinto(self, buffer: Any) -> int:
        db.release_connection()
        data = self._stream.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)


def install(app: Flask) -> None:
    @app.before_request
    def set_priority() -> None:
        if nested_requests.is_nested():
            return
        view = app.view_functions.get(request.endpoint or "")
        if "Fieldapp-Worker" in request.headers:
            request_queue.set_priority(_PREFETCH_DELAY)
        else:
            request_queue.set_priority(0 if getattr(view, "for_staff", False) else _PHONE_DELAY)
        request.environ["wsgi.input"] = _Upload(request.environ["wsgi.input"])

    @app.teardown_request
    def release_database(_error: BaseException | None) -> None:
        # A nested request uses the turn of the request around it.
        if not nested_requests.is_nested():
            db.release_connection()
            request_queue.set_priority(None)
