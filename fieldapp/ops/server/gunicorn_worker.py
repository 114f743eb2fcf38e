"""gunicorn's threaded worker, for phones that vanish without closing their connections."""

import os
import select
import socket
from contextlib import suppress
from typing import Any

from gunicorn import util
from gunicorn.workers.gthread import ThreadWorker

# A proxy, or a phone nearby, sends its next request at once. Handing the connection to the main
# thread and back costs as much as saving an entry, so a thread waits a moment, a few times.
_A_MOMENT_MS, _IN_A_ROW = 5, 20


class Worker(ThreadWorker):
    def handle(self, conn: Any) -> Any:
        for _ in range(_IN_A_ROW):
            keep = ThreadWorker.handle(self, conn)
            if not (keep is True and self.alive and _has_more(conn.sock)):
                break
        if not keep:
            # gunicorn would wait two seconds for each goodbye, on the thread that accepts everyone.
            with suppress(OSError):
                util.close_graceful(socket.socket(fileno=os.dup(conn.sock.fileno())))
                conn.sock.shutdown(socket.SHUT_RD)
        return keep


def _has_more(sock: socket.socket) -> bool:
    if not hasattr(select, "poll"):
        return False
    waiting = select.poll()
    waiting.register(sock, select.POLLIN)
    return bool(waiting.poll(_A_MOMENT_MS))
