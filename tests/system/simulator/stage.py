"""The app, on a clock and with chance of the story's own, so that a seed replays exactly."""

import random
import shutil
import sqlite3
import uuid
from contextlib import ExitStack, closing
from datetime import UTC, datetime, timedelta
from unittest.mock import patch

from fieldapp.app import create_app
from fieldapp.core import clock, codes, db
from fieldapp.core.config import Config
from fieldapp.ops.backups import restore, snapshots
from fieldapp.setup.admin import actions
from tests.support import memory
from tests.support.people import Camp

DAWN = datetime(2026, 8, 20, 6, 0, 0, 1, tzinfo=UTC)


class Stage(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder, self.config, self.time = folder, Config(folder / "data"), DAWN
        self.chance = random.Random(0)
        self.enter_context(patch.object(clock, "now", self.now))
        self.enter_context(patch("tests.support.people.now", lambda: self.now().isoformat()))
        self.enter_context(patch.object(codes, "random_code", self._code))
        self.enter_context(patch.object(uuid, "uuid4", self._uuid))
        self.callback(db.close_database)
        client = create_app(self.config).test_client(use_cookies=False)
        incident = actions.create_incident({"name": "Sample Fire", "timezone": "UTC"})
        made = {"incident": incident.id, "token": actions.program_token(incident)}
        self.camp = Camp(client, made | {"station": incident.stations()[0].code})
        self._empty = sqlite3.connect(":memory:")
        db.database.connection().backup(self._empty)

    def now(self):
        self.time += timedelta(milliseconds=1)
        return self.time

    def draw_from(self, label):
        """Seed the ids that the app makes next."""
        self.chance.seed(label)

    def reset(self):
        db.close_database()
        shutil.rmtree(self.config.data)
        self.config.data.mkdir()
        with closing(sqlite3.connect(self.config.database)) as fresh:
            self._empty.backup(fresh)
        self.time = DAWN + timedelta(minutes=1)
        self._start()

    def back_up(self):
        (self.folder / "backup").unlink(missing_ok=True)
        snapshots.back_up(self.config.database, self.folder / "backup")

    def restore(self):
        db.close_database()
        shutil.rmtree(self.config.data)
        restore.restore(self.config, self.folder / "backup")
        self._start()

    def _start(self):
        db.open_database(self.config)
        memory.forget()

    def _code(self, length):
        return "".join(self.chance.choices("abcdefghjkmnpqrstvwxyz", k=length))

    def _uuid(self):
        return uuid.UUID(int=self.chance.getrandbits(128), version=4)
