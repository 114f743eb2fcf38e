"""Running the app under gunicorn, and telling the operator where it is."""

import socket
import struct
from collections.abc import Callable
from ipaddress import ip_address
from typing import Any

import ifaddr
from flask import Flask

from fieldapp import db
from fieldapp.config import Unusable

EVERYWHERE = "0.0.0.0"  # noqa: S104 - phones on the camp's network have to reach it
# A phone on a bad link holds a thread for as long as its upload takes, so there are many.
THREADS = 256
SILENCE_SECONDS = 60
_OPEN_FILES = 4096
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vbox", "utun", "tun", "tailscale", "bridge")


def lan_address() -> str:
    """This computer's address on the local network, read from its interfaces."""
    found = [
        (adapter.nice_name.lower().startswith(_VIRTUAL), ip.ip)
        for adapter in ifaddr.get_adapters()
        for ip in adapter.ips
        if isinstance(ip.ip, str)
        and not (ip_address(ip.ip).is_loopback or ip_address(ip.ip).is_link_local)
    ]
    return min(found, key=lambda each: each[0])[1] if found else "127.0.0.1"


def address(host: str, port: int) -> str:
    return f"http://{_bracketed(lan_address() if host in {EVERYWHERE, '::'} else host)}:{port}"


def serve(app: Flask, host: str, port: int, announce: Callable[[], None]) -> None:
    # Imported here because gunicorn does not exist on Windows, where other commands still work.
    from gunicorn.app.base import BaseApplication

    # Bound here, so that a port in use is one clear message and not gunicorn's five retries.
    listener = _listen(host, port)
    # Each connection inherits these. Without them, a phone that drives out of range in
    # mid-request would hold its thread for good.
    for option in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO):
        listener.setsockopt(socket.SOL_SOCKET, option, struct.pack("ll", SILENCE_SECONDS, 0))
    _allow_more_files()
    settings = {
        "bind": f"fd://{listener.detach()}",
        "worker_class": "gthread",
        "workers": 1,
        "threads": THREADS,
        "graceful_timeout": 5,
        "loglevel": "warning",
        "control_socket_disable": True,
        # A form opened without JavaScript carries its answers in the address.
        "limit_request_line": 8190,
        "post_worker_init": lambda _worker: app.extensions["backups"].start(),
    }

    class Server(BaseApplication):
        cfg: Any

        def __init__(self) -> None:
            BaseApplication.__init__(self)

        def load_config(self) -> None:
            for name, value in settings.items():
                self.cfg.set(name, value)

        def load(self) -> Flask:
            return app

    announce()
    # A connection must not cross the fork into a worker.
    db.close_database()
    BaseApplication.run(Server())


def _allow_more_files() -> None:
    """macOS starts a program with 256, which is fewer than a shift change needs."""
    import resource

    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _OPEN_FILES if most == resource.RLIM_INFINITY else min(most, _OPEN_FILES)
    if 0 <= allowed < wanted:
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        problem = f"Cannot listen on {host} port {port}: {error.strerror}. Try another --port."
        raise Unusable(problem) from error


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host
