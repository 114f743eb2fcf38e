"""gunicorn's threaded worker, for phones that vanish without closing their connections."""

import os
import socket
from contextlib import suppress
from typing import Any

from gunicorn import util
from gunicorn.workers.gthread import ThreadWorker


class Worker(ThreadWorker):
    def handle(self, conn: Any) -> Any:
        """gunicorn would wait two seconds for each goodbye, on the thread that accepts everyone."""
        keep = ThreadWorker.handle(self, conn)
        if not keep:
            with suppress(OSError):
                util.close_graceful(socket.socket(fileno=os.dup(conn.sock.fileno())))
                conn.sock.shutdown(socket.SHUT_RD)
        return keep
