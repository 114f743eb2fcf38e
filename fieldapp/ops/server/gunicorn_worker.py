"""gunicorn's threaded worker, adapted to phones that vanish without closing connections."""

import os
import select
import socket
from contextlib import suppress
from typing import Any

from gunicorn import util
from gunicorn.workers.gthread import ThreadWorker

# A proxy, or a phone nearby, sends its next request at once. Handing the connection to the main
# thread and back costs as much as saving an entry. So a thread waits briefly for another request,
# and serves a limited number in a row.
_NEXT_REQUEST_WAIT_MS = 5
_MAX_REQUESTS_IN_A_ROW = 20


class Worker(ThreadWorker):
    def handle(self, conn: Any) -> Any:
        for _ in range(_MAX_REQUESTS_IN_A_ROW):
            keep_alive = ThreadWorker.handle(self, conn)
            if not (keep_alive is True and self.alive and _has_next_request(conn.sock)):
                break
        if not keep_alive:
            # Close here. gunicorn would wait up to two seconds for each client to close, on the one
            # thread that accepts all connections.
            with suppress(OSError):
                util.close_graceful(socket.socket(fileno=os.dup(conn.sock.fileno())))
                conn.sock.shutdown(socket.SHUT_RD)
        return keep_alive


def _has_next_request(sock: socket.socket) -> bool:
    if not hasattr(select, "poll"):
        return False
    poller = select.poll()
    poller.register(sock, select.POLLIN)
    return bool(poller.poll(_NEXT_REQUEST_WAIT_MS))
