"""A network that misbehaves, on loopback, between a browser and the real server."""

import http.client
import json
import socket
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.support.server import PATIENCE, Reply, eventually, free_port

SYNC = "/api/v1/sync"
_OURS_TO_SET = {"connection", "content-length", "transfer-encoding", "accept-encoding"}


class Request(BaseHTTPRequestHandler):
    def handle(self):
        with suppress(OSError, http.client.HTTPException):
            super().handle()

    def do_GET(self):
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.rule(self)

    def do_POST(self):
        self.do_GET()

    def log_message(self, *_):
        pass

    @property
    def entries(self):
        return json.loads(self.body)["entries"] if self.path == SYNC else []

    def ask_server(self, body=None):
        """With a `body`, the server gets only that much of the upload before the link drops."""
        connection = http.client.HTTPConnection("127.0.0.1", self.server.target, timeout=PATIENCE)
        headers = {k: v for k, v in self.headers.items() if k.lower() not in _OURS_TO_SET}
        headers["Content-Length"] = str(len(self.body))
        connection.request(self.command, self.path, self.body if body is None else body, headers)
        if body is not None:
            connection.sock.shutdown(socket.SHUT_WR)
        with connection.getresponse() as response:
            reply = Reply(response.status, response.headers, response.read())
        connection.close()
        return reply

    def answer(self, status, body=b"", headers=None):
        self.send_response_only(status)
        for name, value in (headers or {"Content-Type": "text/html"}).items():
            if name.lower() not in _OURS_TO_SET:
                self.send_header(name, value)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def pass_on(self, body=None):
        reply = self.ask_server(body)
        self.answer(reply.status_code, reply.data, reply.headers)

    def hang(self):
        self.server.mended.wait(3 * PATIENCE)


class Proxy(ThreadingHTTPServer):
    request_queue_size = 128

    def __init__(self, target):
        super().__init__(("127.0.0.1", free_port()), Request)
        self.target, self.url = target, f"http://127.0.0.1:{self.server_port}"
        self.rule, self.mended, self.hits = Request.pass_on, threading.Event(), []
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def fault(self, do, when=lambda request: request.entries):
        """From now on, `do` handles the chosen requests. If it does nothing, the link drops."""
        hits = self.hits = []
        self.mended = threading.Event()

        def rule(request):
            if not when(request):
                return request.pass_on()
            hits.append(request)
            return do(request)

        self.rule = rule

    def cut(self):
        self.fault(lambda _: None, when=lambda _: True)

    def wait_for_hits(self, count=1):
        eventually(lambda: len(self.hits) >= count)

    def mend(self):
        self.rule = Request.pass_on
        self.mended.set()

    def close(self):
        self.mend()
        self.shutdown()
        self.server_close()
