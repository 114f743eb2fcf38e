"""Takes the automatic backups while the server runs, and knows how they are going."""

import logging
import shutil
import threading
import time
from datetime import datetime, timedelta

from flask import Flask

from fieldapp.core import clock, codes, db, files
from fieldapp.core.access.models import Administrator, Grant
from fieldapp.core.config import Config, Unusable
from fieldapp.core.incidents.models import Incident
from fieldapp.ops.backups import retention, snapshots, transfer
from fieldapp.resources.models import Resource

_LOOK_SECONDS = 10
_NEVER_FEWER = 2

log = logging.getLogger(__name__)


class BackupScheduler:
    def __init__(self, config: Config) -> None:
        self.config, self.folder = config, config.backups
        self.server = codes.derive("backups", length=6)
        # A shared database is backed up where it lives, unless a folder is named.
        self.wanted = bool(config.backup_folder or not config.database_url)
        self.problem = ""
        self.on_same_disk = self.has_worked = False

    @property
    def last_good(self) -> datetime | None:
        noted = db.Setting.get_or_none(db.Setting.name == "backed_up_at")
        return datetime.fromisoformat(noted.value) if noted else None

    @property
    def overdue(self) -> bool:
        allowed = timedelta(minutes=2 * self.config.backup_minutes + 1)
        return self.last_good is None or clock.now() - self.last_good > allowed

    def start(self) -> None:
        if self.wanted:
            threading.Thread(target=self._run, name="backups", daemon=True).start()

    def take(self) -> None:
        behind = Incident.select().where(Incident.backed_up != Incident.journal_length)
        lengths = [(each.id, each.journal_length) for each in behind]
        try:
            # Made again once it has worked, a pulled stick's folder would land on the wrong disk.
            if not self.has_worked:
                self.folder.mkdir(mode=0o700, exist_ok=True)
            with transfer.as_file(self.config) as source:
                db.release_connection()
                self._make_room(source.stat().st_size)
                snapshots.copy(source, retention.next_path(self.folder, self.server))
            retention.thin_out(self.folder, self.server)
            if not db.is_shared():
                self.on_same_disk = self.folder.stat().st_dev == self.config.data.stat().st_dev
        except (OSError, Unusable) as error:
            missing = isinstance(error, FileNotFoundError)
            problem = f"{self.folder} is not there. Plug its stick in." if missing else error
            if not self.problem:
                log.error("Backups are failing. %s", problem)
            self.problem = str(problem)
            return
        self.problem, self.has_worked = "", True
        for incident, length in lengths:
            with db.writing(incident):
                Incident.update(backed_up=length).where(Incident.id == incident).execute()
        with db.writing_settings():
            db.Setting.delete().where(db.Setting.name == "backed_up_at").execute()
            db.Setting.create(name="backed_up_at", value=clock.iso(clock.now()))

    def _run(self) -> None:
        every, due, covered = self.config.backup_minutes * 60, 0.0, None
        while True:
            try:
                # Changes that phones may not be able to send again do not wait their turn.
                set_up = [model.select().count() for model in (Incident, Administrator, Grant)]
                set_up.append(Incident.select().where(Incident.closed_at.is_null()).count())
                set_up.append(Resource.select().where(Resource.imported != {}).count())
                if time.monotonic() >= due or set_up != covered or self.problem:
                    due, covered = time.monotonic() + every, set_up
                    self.take()
            except Exception:
                log.exception("Backups are failing")
            finally:
                db.release_connection()
            time.sleep(min(every, _LOOK_SECONDS))

    def _make_room(self, size: int) -> None:
        for leftover in self.folder.glob(f"fieldapp-{self.server}-*{files.UNFINISHED}*"):
            leftover.unlink()
        found = retention.listing(self.folder, self.server)
        while len(found) > _NEVER_FEWER and shutil.disk_usage(self.folder).free < 2 * size:
            found.pop().path.unlink()


def install(app: Flask) -> None:
    backup_scheduler = app.extensions["backups"] = BackupScheduler(app.config["FIELDAPP"])
    app.jinja_env.globals["backup_scheduler"] = backup_scheduler
