"""Running the app under gunicorn or cheroot."""

import socket
import ssl
import struct
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from flask import Flask

from fieldapp.core import db
from fieldapp.core.config import Unusable
from fieldapp.ops.server import cheroot_server, tuning
from fieldapp.ops.server.certificates import Certificate

# A phone on a bad link holds a thread for as long as its upload takes, so there are many.
THREADS = 256
SILENCE_SECONDS = 60
ENGINES = ("gunicorn", "cheroot")
_SIDE_THREADS = 32
_OPEN_FILES = 4096


def serve(
    app: Flask,
    host: str,
    port: int,
    announce: Callable[[], None],
    *,
    tls: Certificate | None = None,
    also: tuple[int, Flask] | None = None,
    engine: str | None = None,
) -> None:
    """`also` is a port, and a small site to serve on it over plain HTTP."""
    # Bound here, so that a port in use is one clear message and not gunicorn's five retries.
    listener = _listen(host, port)
    side = also and (also[1], _listen(host, also[0], "--trust-port"))

    def begin() -> None:
        tuning.tune()
        app.after_request(tuning.Sweeper().after)
        app.extensions["monitor"].chores.append(tuning.give_back_memory)
        for name in ("backups", "monitor"):
            app.extensions[name].start()
        if side:
            small = cheroot_server.Server(*side, _SIDE_THREADS, SILENCE_SECONDS)
            threading.Thread(target=small.start, name="trust", daemon=True).start()

    _allow_more_files()
    announce()
    if (engine or ("cheroot" if sys.platform == "win32" else "gunicorn")) == "gunicorn":
        _gunicorn(app, listener, tls, begin)
        return
    begin()
    context = tls.context() if tls else None
    with suppress(KeyboardInterrupt):
        cheroot_server.Server(app, listener, THREADS, SILENCE_SECONDS, context).safe_start()


class _Impatient(ssl.SSLSocket):
    """Python retries a TLS read that the socket's own time limit has ended, and so never stops."""

    def setblocking(self, flag: bool) -> None:
        self.settimeout(None if flag else 0)

    def settimeout(self, value: float | None) -> None:
        super().settimeout(SILENCE_SECONDS if value is None else value)


def _gunicorn(
    app: Flask, listener: socket.socket, tls: Certificate | None, begin: Callable[[], None]
) -> None:
    try:
        from gunicorn.app.base import BaseApplication
    except ImportError as error:
        raise Unusable("gunicorn cannot run here. Use --server cheroot.") from error

    # Each connection inherits these. Without them, a phone that drives out of range in
    # mid-request would hold its thread for good.
    for option in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO):
        listener.setsockopt(socket.SOL_SOCKET, option, struct.pack("ll", SILENCE_SECONDS, 0))
    settings: dict[str, Any] = {
        "bind": f"fd://{listener.detach()}",
        "worker_class": "fieldapp.ops.server.gunicorn_worker.Worker",
        "workers": 1,
        "threads": THREADS,
        # By default gunicorn believes forwarded headers from this computer. `web.proxies` decides.
        "forwarded_allow_ips": "",
        "graceful_timeout": 5,
        "loglevel": "warning",
        "control_socket_disable": True,
        # A form opened without JavaScript carries its answers in the address.
        "limit_request_line": 8190,
        "post_worker_init": lambda _worker: begin(),
    }
    if tls:
        context = tls.context()
        context.sslsocket_class = _Impatient
        settings |= {"certfile": str(tls.file), "keyfile": str(tls.key)}
        settings["ssl_context"] = lambda _config, _default: context

    class Server(BaseApplication):
        cfg: Any

        def __init__(self) -> None:
            BaseApplication.__init__(self)

        def load_config(self) -> None:
            for name, value in settings.items():
                self.cfg.set(name, value)

        def load(self) -> Flask:
            return app

    # A connection must not cross the fork into a worker.
    db.close_database()
    BaseApplication.run(Server())


def _allow_more_files() -> None:
    """macOS starts a program with 256, which is fewer than a shift change needs."""
    if sys.platform == "win32":
        return
    import resource

    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _OPEN_FILES if most == resource.RLIM_INFINITY else min(most, _OPEN_FILES)
    if 0 <= allowed < wanted:
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))


def _listen(host: str, port: int, option: str = "--port") -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        problem = f"Cannot listen on {host} port {port}: {error.strerror}. Try another {option}."
        raise Unusable(problem) from error
