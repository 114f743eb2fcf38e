"""Runs the app under gunicorn or cheroot."""

import errno
import os
import signal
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
from fieldapp.ops.server import cheroot_server, desktop, port_holder, tuning
from fieldapp.ops.server.certificates import Certificate

# A phone on a bad link holds a thread for as long as its upload takes, so there are many.
THREADS = 256
# A connection that is silent for this long is dropped.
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
    side_site: tuple[int, Flask] | None = None,
    engine: str | None = None,
    keep_awake: bool = False,
) -> None:
    """Serve the app until the process is stopped.

    `announce` is called once the ports are bound. `side_site` is a port, and a small app to serve
    on it over plain HTTP.
    """
    # Bind here, so that a port in use gives one clear message and not gunicorn's five retries.
    listener = _listen(host, port, tls=bool(tls))
    side = side_site and (side_site[1], _listen(host, side_site[0], "--trust-port"))

    def start_background_work() -> None:
        tuning.tune_runtime()
        if keep_awake:
            desktop.keep_awake()
        app.after_request(tuning.GarbageCollector().after_request)
        app.extensions["monitor"].periodic_tasks.append(tuning.trim_heap)
        for name in ("backups", "monitor"):
            app.extensions[name].start()
        if side:
            side_server = cheroot_server.Server(*side, _SIDE_THREADS, SILENCE_SECONDS)
            threading.Thread(target=side_server.start, name="trust", daemon=True).start()

    _raise_open_file_limit()
    announce()
    if (engine or ("cheroot" if sys.platform == "win32" else "gunicorn")) == "gunicorn":
        _run_gunicorn(app, listener, tls, start_background_work)
        return
    start_background_work()
    context = tls.context() if tls else None
    with suppress(KeyboardInterrupt):
        cheroot_server.Server(app, listener, THREADS, SILENCE_SECONDS, context).safe_start()


class _SocketWithTimeout(ssl.SSLSocket):
    """A TLS socket that always has a timeout.

    When the system's timeout on the socket ends a TLS read, Python retries the read for ever. Only
    Python's own timeout stops it.
    """

    def setblocking(self, flag: bool) -> None:
        self.settimeout(None if flag else 0)

    def settimeout(self, value: float | None) -> None:
        super().settimeout(SILENCE_SECONDS if value is None else value)


def _run_gunicorn(
    app: Flask,
    listener: socket.socket,
    tls: Certificate | None,
    start_background_work: Callable[[], None],
) -> None:
    try:
        from gunicorn.app.base import BaseApplication
    except ImportError as error:
        raise Unusable("gunicorn cannot run here. Use --server cheroot.") from error

    # Each connection inherits these timeouts. Without them, a phone that drives out of range in the
    # middle of a request would hold its thread for good.
    for option in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO):
        listener.setsockopt(socket.SOL_SOCKET, option, struct.pack("ll", SILENCE_SECONDS, 0))
    # gunicorn takes a hang-up as an order to reload, and so would outlive its terminal unseen.
    # Only `nohup` asks for that, by starting the command with the signal ignored.
    under_nohup = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    on_hang_up = signal.SIG_IGN if under_nohup else _terminate

    def start_worker(_worker: object) -> None:
        # The hang-up reaches the worker too. It finishes its requests when the arbiter stops it.
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
        start_background_work()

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
        "when_ready": lambda _arbiter: signal.signal(signal.SIGHUP, on_hang_up),
        "post_worker_init": start_worker,
    }
    if tls:
        context = tls.context()
        context.sslsocket_class = _SocketWithTimeout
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


def _terminate(*_signal: object) -> None:
    os.kill(os.getpid(), signal.SIGTERM)


def _raise_open_file_limit() -> None:
    """Raise the limit on open files. macOS starts at 256, too few for a shift change."""
    if sys.platform == "win32":
        return
    import resource

    soft_limit, hard_limit = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _OPEN_FILES if hard_limit == resource.RLIM_INFINITY else min(hard_limit, _OPEN_FILES)
    if 0 <= soft_limit < wanted:
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard_limit))


def _listen(host: str, port: int, option: str = "--port", *, tls: bool = False) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        why = f"{error.strerror}. Try another {option}."
        if error.errno == errno.EADDRINUSE:
            why = port_holder.describe(host, port, tls=tls) or (
                f"another program is using it. Stop that program. Or give another {option}, "
                "but not once phones have checked in: they can send only to the port they know."
            )
        raise Unusable(f"Cannot listen on {host} port {port}: {why}") from error
