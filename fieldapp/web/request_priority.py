"""Where a request stands in the queue for the database, and that it holds no turn while idle."""

from io import RawIOBase
from typing import IO, Any

from flask import Flask, request

from fieldapp.core import db
from fieldapp.core.db import request_queue

# Seconds for which each gives way to the desk. Saving on a phone never waits for either.
# The second outlasts a full queue on a slow laptop. If it did not, the desk would wait in it.
_A_PHONE, _FETCHING_AHEAD = 2, 15


class _Upload(RawIOBase):
    """An upload can stall for a long time, and needs no database meanwhile."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream

    def readinto(self, buffer: Any) -> int:
        db.release_connection()
        data = self._stream.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)


def install(app: Flask) -> None:
    @app.before_request
    def join_the_queue() -> None:
        view = app.view_functions.get(request.endpoint or "")
        if "Fieldapp-Worker" in request.headers:
            request_queue.rank(_FETCHING_AHEAD)
        else:
            request_queue.rank(0 if getattr(view, "for_the_desk", False) else _A_PHONE)
        request.environ["wsgi.input"] = _Upload(request.environ["wsgi.input"])

    @app.teardown_request
    def leave(_error: BaseException | None) -> None:
        db.release_connection()
        request_queue.rank(None)
