"""A PostgreSQL server of our own, on loopback."""

import itertools
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from tests.support.server import free_port

# `make test-postgres` sets it.
WANTED = bool(os.environ.get("TEST_POSTGRES"))
# PostgreSQL refuses to run as root.
_USER = "nobody" if os.geteuid() == 0 else None


def program(name):
    debian = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    return debian[-1] if debian else shutil.which(name)


class Cluster:
    def __init__(self, durable=True):
        """One that is not `durable` never waits for the disk, which makes it much faster."""
        self.durable = durable
        self.folder, self.port = Path(tempfile.mkdtemp(prefix="postgres-")), free_port()
        self.numbers = itertools.count()
        if _USER:
            shutil.chown(self.folder, _USER)
        self._run("initdb", "-U", "fieldapp", "-A", "trust", "-E", "UTF8", "--no-locale", "-N")
        self.start()

    def _run(self, name, *arguments):
        command = [program(name), "-D", self.folder / "data", *arguments]
        done = subprocess.run(command, user=_USER, cwd=self.folder, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr

    def start(self):
        options = f"-h 127.0.0.1 -p {self.port} -c unix_socket_directories= -c shared_buffers=32MB"
        if not self.durable:
            options += " -c fsync=off -c full_page_writes=off"
        self._run("pg_ctl", "start", "-w", "-l", self.folder / "log", "-o", options)

    def stop(self):
        """Stop at once, as a crash would."""
        self._run("pg_ctl", "stop", "-w", "-m", "immediate")

    def close(self):
        self.stop()
        shutil.rmtree(self.folder)

    def url(self, name):
        return f"postgres://fieldapp@127.0.0.1:{self.port}/{name}"

    def sql(self, url, statement):
        import psycopg

        with psycopg.connect(url, autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def new_database(self, options="LOCALE_PROVIDER icu ICU_LOCALE 'en-US'"):
        """By default it sorts text by locale, as a hosted database does and SQLite does not."""
        name = f"test_{next(self.numbers)}"
        self.sql(self.url("postgres"), f"CREATE DATABASE {name} TEMPLATE template0 {options}")
        return self.url(name)

    def copy(self, url):
        name, template = f"test_{next(self.numbers)}", url.rpartition("/")[2]
        self.sql(self.url("postgres"), f"CREATE DATABASE {name} TEMPLATE {template}")
        return self.url(name)

    def drop(self, url):
        self.sql(self.url("postgres"), f"DROP DATABASE {url.rpartition('/')[2]} WITH (FORCE)")
