"""cheroot: the server where gunicorn cannot run, and for the page that hands out a certificate."""

import logging
import socket
import ssl
from typing import Any

from cheroot import wsgi
from cheroot.makefile import MakeFile
from flask import Flask

log = logging.getLogger(__name__)


class _Tls:
    """cheroot's own adapter shakes hands as it accepts, so one stalled phone would stop all."""

    makefile = staticmethod(MakeFile)

    def __init__(self, context: ssl.SSLContext) -> None:
        self.context = context

    def wrap(self, plain: socket.socket) -> tuple[ssl.SSLSocket, dict[str, str]]:
        wrapped = self.context.wrap_socket(plain, server_side=True, do_handshake_on_connect=False)
        return wrapped, {"wsgi.url_scheme": "https", "HTTPS": "on"}


class Server(wsgi.Server):
    def __init__(
        self,
        app: Flask,
        listener: socket.socket,
        threads: int,
        silence: int,
        tls: ssl.SSLContext | None = None,
    ) -> None:
        super().__init__(
            listener.getsockname()[:2], app, threads, request_queue_size=2048, timeout=silence
        )
        self.listener, self.max_request_header_size = listener, 64 * 1024
        adapter: Any = tls and _Tls(tls)
        self.ssl_adapter = adapter

    def bind(self, *_address: Any, **_more: Any) -> socket.socket:
        self.socket = self.listener
        return self.listener

    def error_log(self, msg: str = "", level: int = logging.INFO, traceback: bool = False) -> None:
        if level > logging.WARNING:
            log.log(level, "%s", msg, exc_info=traceback)
