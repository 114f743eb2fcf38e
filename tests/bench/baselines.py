"""What sync is measured against, each on the same disk and cores as the server."""

import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path

from tests.support.server import Server

_LOGIN = {"identity": "bench@example.org", "password": "a sample password"}
FIELDS = ("entry", "kind", "made_at", "text")


@contextmanager
def floor(folder):
    with closing(Server(folder)) as server:
        server.variables["FLOOR_DATABASE"] = str(folder / "floor.sqlite3")
        options = ("--threads", "16", "--bind", f"127.0.0.1:{server.port}", "--no-control-socket")
        yield server.launch([sys.executable, "-m", "gunicorn", *options, "tests.bench.floor:app"])


@contextmanager
def pocketbase(folder):
    """Start PocketBase with its default settings, and one collection that anyone may add to."""
    program, data = Path(sys.executable).with_name("pocketbase"), f"--dir={folder / 'pocketbase'}"
    admin = [program, "superuser", "upsert", *_LOGIN.values(), data]
    subprocess.run(admin, cwd=folder, check=True, capture_output=True)
    with closing(Server(folder)) as server:
        server.health = "/api/health"
        server.launch([program, "serve", f"--http=127.0.0.1:{server.port}", data])
        headers = {"Content-Type": "application/json"}
        signing_in = "/api/collections/_superusers/auth-with-password"
        token = server.client.post(signing_in, _LOGIN, headers=headers).json["token"]
        fields = [{"name": name, "type": "text", "required": True} for name in FIELDS]
        collection = {"name": "lines", "type": "base", "createRule": "", "fields": fields}
        made = server.client.post(
            "/api/collections", collection, headers=headers | {"Authorization": token}
        )
        assert made.status_code == 200, made.text
        yield server
