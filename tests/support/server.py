"""The real `fieldapp` command, and its server on loopback."""

import http.client
import json as jsonlib
import os
import shutil
import signal
import socket
import ssl
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from tests.support.people import Camp

ROOT = Path(__file__).parent.parent.parent
STARTUP = Path(__file__).with_name("startup")
COMMAND = (sys.executable, "-m", "fieldapp")
# How long anything is waited for. It only bounds a failing test.
PATIENCE = int(os.environ.get("TEST_PATIENCE", "40"))
# Each test process has its own ports, below those that the system hands out, so that a stopped
# server finds its port still free.
_WORKER = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:])
_ports = iter(range(20000 + 1000 * (_WORKER % 10), 21000 + 1000 * (_WORKER % 10)))


def free_port():
    for port in _ports:
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port
    raise RuntimeError("No port is free")


def eventually(check, seconds=PATIENCE):
    """Wait for `check` to give something true."""
    deadline = time.monotonic() + seconds
    while not (result := check()):
        assert time.monotonic() < deadline, f"Never became true: {check}"
        time.sleep(0.05)
    return result


def stalled_upload(server, person, n):
    """A phone that goes silent mid-request: in the body for an even `n`, else in the headers."""
    head = f"POST /api/v1/sync HTTP/1.1\r\nHost: camp.test\r\nAuthorization: Bearer {person.token}"
    rest = '\r\nContent-Length: 5000\r\n\r\n{"entries": ['
    connection = socket.create_connection(("127.0.0.1", server.port))
    connection.sendall((head if n % 2 else head + rest).encode())
    return connection


def altered_copy(folder, *changes, also=()):
    """Copy the product, with changes. Each change is a path, the old text and the new text."""
    for name in ("fieldapp", "static", "templates", *also):
        shutil.copytree(ROOT / name, folder / name)
    for name, old, new in changes:
        path = folder / name
        text = path.read_text() if old else ""
        assert old in text, (name, old)
        path.write_text(text.replace(old, new))
    return folder


@dataclass
class Reply:
    status_code: int
    headers: http.client.HTTPMessage
    data: bytes

    @property
    def text(self):
        return self.data.decode()

    @property
    def json(self):
        return jsonlib.loads(self.data)


class Client:
    """The part of Flask's test client that `Person` uses, over a real socket."""

    def __init__(self, port, timeout=PATIENCE):
        self.port, self.timeout = port, timeout
        # Over TLS: the name to expect, and the file of the authority to trust.
        self.tls = None

    def connect(self):
        plain = socket.create_connection(("127.0.0.1", self.port), self.timeout)
        if self.tls is None:
            return plain
        with plain:
            context = ssl.create_default_context(cafile=self.tls[1])
            context.verify_flags |= ssl.VERIFY_X509_STRICT
            return context.wrap_socket(plain, server_hostname=self.tls[0])

    def get(self, path, headers=None):
        return self._ask("GET", path, None, headers or {})

    def post(self, path, json=None, data=None, headers=None):
        body = jsonlib.dumps(json) if data is None else data
        return self._ask("POST", path, body, headers or {})

    def _ask(self, method, path, body, headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=self.timeout)
        try:
            connection.sock = self.connect()
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read())
        finally:
            connection.close()


class Server:
    start_seconds = 60

    def __init__(self, folder, command=COMMAND, database_url=""):
        self.folder, self.command = folder, command
        self.data, self.log = folder / "data", folder / "server.log"
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.client = Client(self.port)
        self.process, self.health = None, "/healthz"
        self.variables = {"PYTHONPATH": str(ROOT), "DATABASE_URL": database_url}

    @property
    def environment(self):
        # Without XDG_CURRENT_DESKTOP, a server on Linux does not ask to keep the computer awake.
        ours = ("FIELDAPP_", "DATABASE_URL", "PORT", "PYTHONDONTWRITEBYTECODE", "XDG_CURRENT")
        clean = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        path = os.pathsep.join([self.variables["PYTHONPATH"], str(STARTUP)])
        return clean | {"FIELDAPP_DATA": str(self.data), **self.variables, "PYTHONPATH": path}

    def run(self, *arguments, check=True, typed=""):
        done = subprocess.run(
            [*self.command, *map(str, arguments)],
            env=self.environment,
            cwd=self.folder,
            input=typed,
            capture_output=True,
            text=True,
            timeout=120,
            start_new_session=True,
        )
        assert not check or done.returncode == 0, done.stderr
        return done

    def new_incident(self, name="Sample Fire", zone="America/Denver"):
        return jsonlib.loads(self.run("incident", "new", name, "--timezone", zone, "--json").stdout)

    def camp(self, *name_and_zone, **named):
        return Camp(self.client, self.new_incident(*name_and_zone, **named))

    def start(self, *options, verb="serve"):
        return self.launch(
            [*self.command, verb, "--host", "127.0.0.1", "--port", str(self.port), *options]
        )

    def start_with_https(self, *options, host="camp.test"):
        self.url = f"https://{host}:{self.port}"
        self.client.tls = host, self.data / "tls" / "ca.crt"
        self.trust = getattr(self, "trust", None) or Client(free_port())
        return self.start("--https", "--url", self.url, "--trust-port", self.trust.port, *options)

    def launch(self, command):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                list(map(str, command)),
                env=self.environment,
                cwd=self.folder,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        eventually(self._answers, self.start_seconds)
        return self

    def stop(self):
        """Kill the server with no chance to tidy up, as a power cut would."""
        if self.process:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
            self.process = None
            eventually(self._port_is_closed)

    close = stop

    def upgrade(self, *changes):
        self.stop()
        self.variables["PYTHONPATH"] = str(altered_copy(self.folder / "release", *changes))
        return self

    def lose_everything_since(self, backup):
        """Lose the data folder, restore `backup`, and start again at the same address."""
        self.stop()
        shutil.rmtree(self.data)
        self.run("restore", backup)
        return self.start()

    def _answers(self):
        assert self.process.poll() is None, self.log.read_text()
        with suppress(OSError):
            return self.client.get(self.health).status_code == 200

    def _port_is_closed(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) != 0
