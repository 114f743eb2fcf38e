"""Counts the bytes between a browser and the server, headers and all."""

import socket
import socketserver
import threading
from contextlib import suppress

from tests.support.server import free_port


class _Relay(socketserver.BaseRequestHandler):
    def handle(self):
        target = ("127.0.0.1", self.server.target)
        with suppress(OSError), socket.create_connection(target) as onward:
            threading.Thread(target=self.upwards, args=(onward,), daemon=True).start()
            while data := onward.recv(65536):
                self.exchange["down"] += len(data)
                self.request.sendall(data)

    def upwards(self, onward):
        with suppress(OSError):
            while data := self.request.recv(65536):
                if data.startswith((b"GET /", b"POST /")):
                    self.exchange = {"path": data.split()[1].decode(), "up": 0, "down": 0}
                    self.server.exchanges.append(self.exchange)
                self.exchange["up"] += len(data)
                onward.sendall(data)
        with suppress(OSError):
            onward.shutdown(socket.SHUT_RDWR)


class Meter(socketserver.ThreadingTCPServer):
    daemon_threads = allow_reuse_address = True

    def __init__(self, target):
        super().__init__(("127.0.0.1", free_port()), _Relay)
        self.target, self.exchanges = target, []
        self.url = f"http://127.0.0.1:{self.server_address[1]}"
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def take(self):
        """The requests and replies since the last call."""
        taken, self.exchanges = self.exchanges, []
        return taken

    def close(self):
        self.shutdown()
        self.server_close()


def received(exchanges):
    return sum(each["down"] for each in exchanges)
