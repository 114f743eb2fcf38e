"""The cheroot server, used where gunicorn cannot run and for the certificate's download page."""

import logging
import socket
import ssl
from typing import Any

from cheroot import wsgi
from cheroot.makefile import MakeFile
from flask import Flask

log = logging.getLogger(__name__)


class _TlsAdapter:
    """A TLS adapter that leaves the handshake to the worker thread.

    cheroot's own adapter does the handshake while accepting, so one stalled phone would block all.
    """

    makefile = staticmethod(MakeFile)

    def __init__(self, context: ssl.SSLContext) -> None:
        self.context = context

    def wrap(self, plain: socket.socket) -> tuple[ssl.SSLSocket, dict[str, str]]:
        wrapped = self.context.wrap_socket(plain, server_side=True, do_handshake_on_connect=False)
        return wrapped, {"wsgi.url_scheme": "https", "HTTPS": "on"}


class Server(wsgi.Server):
    """A cheroot server on a socket that is already listening."""

    def __init__(
        self,
        app: Flask,
        listener: socket.socket,
        threads: int,
        timeout_seconds: int,
        tls: ssl.SSLContext | None = None,
    ) -> None:
        super().__init__(
            listener.getsockname()[:2],
            app,
            threads,
            request_queue_size=2048,
            timeout=timeout_seconds,
        )
        self.listener = listener
        self.max_request_header_size = 64 * 1024
        adapter: Any = tls and _TlsAdapter(tls)
        self.ssl_adapter = adapter

    def bind(self, *_address: Any, **_more: Any) -> socket.socket:
        self.socket = self.listener
        return self.listener

    def error_log(self, msg: str = "", level: int = logging.INFO, traceback: bool = False) -> None:
        if level > logging.WARNING:
            log.log(level, "%s", msg, exc_info=traceback)
