"""Takes automatic backups while the server runs, and reports whether they are working."""

import logging
import shutil
import threading
import time
from datetime import datetime, timedelta
from pathlib import Path

from flask import Flask

from fieldapp.core import clock, codes, db, files
from fieldapp.core.access.models import Administrator, Grant
from fieldapp.core.config import Config, Unusable
from fieldapp.core.incidents.models import Incident
from fieldapp.journal.models import Redacted
from fieldapp.ops.backups import changes, retention, snapshots, transfer
from fieldapp.resources.models import Resource

_POLL_SECONDS = 10
# Deleting old backups to make room stops when this many are left.
_MIN_BACKUPS = 2

log = logging.getLogger(__name__)


class BackupScheduler:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.folder = config.backups
        # A code for this server in the files' names, so that servers can share a folder.
        self.server = codes.derive("backups", length=6)
        # PostgreSQL is left to its host's own backups, unless the operator names a folder.
        self.wanted = bool(config.backup_folder or not config.database_url)
        # Why the last backup failed, or empty if it worked.
        self.problem = ""
        self.on_same_disk = self.has_worked = False
        # When the latest backup was written, if the last check found no change since.
        self.unchanged_since: datetime | None = None

    @property
    def last_good(self) -> datetime | None:
        """When a backup was last written, or was last found to hold everything still."""
        stored = db.Setting.read("backed_up_at")
        return datetime.fromisoformat(stored) if stored else None

    @property
    def overdue(self) -> bool:
        allowed = timedelta(minutes=2 * self.config.backup_minutes + 1)
        return self.last_good is None or clock.now() - self.last_good > allowed

    def start(self) -> None:
        if self.wanted:
            threading.Thread(target=self._run, name="backups", daemon=True).start()

    def take(self) -> None:
        """Take a backup now, unless the latest one still holds everything.

        Record how much of each journal it holds, or why it failed.
        """
        behind = Incident.select().where(Incident.backed_up != Incident.journal_length)
        lengths = [(each.id, each.journal_length) for each in behind]
        try:
            # Create the folder only until a backup has worked. If it vanishes after that, its USB
            # stick was pulled out, and creating it again would put backups on the wrong disk.
            if not self.has_worked:
                self.folder.mkdir(mode=0o700, exist_ok=True)
                files.flush_folder(self.folder.parent)
            with transfer.as_file(self.config) as source:
                db.release_connection()
                self._copy_if_changed(source)
            retention.prune_backups(self.folder, self.server)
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
            db.Setting.write("backed_up_at", clock.iso(clock.now()))

    def _copy_if_changed(self, source: Path) -> None:
        latest = next(iter(retention.list_backups(self.folder, self.server)), None)
        if latest and changes.is_up_to_date(latest.path, source):
            self.unchanged_since = latest.at
            return
        self._make_room(source.stat().st_size)
        snapshots.copy(source, retention.next_path(self.folder, self.server))
        self.unchanged_since = None

    def _run(self) -> None:
        interval = self.config.backup_minutes * 60
        due = 0.0
        backed_up_counts = None
        while True:
            try:
                # Phones may be unable to resend these changes after a restore, so a change in any
                # of these counts starts a backup at once.
                tables = (Incident, Administrator, Grant, Redacted)
                counts = [model.select().count() for model in tables]
                counts.append(Incident.select().where(Incident.closed_at.is_null()).count())
                counts.append(Resource.select().where(Resource.imported != {}).count())
                is_due = time.monotonic() >= due or counts != backed_up_counts or self.problem
                # During a big import the backup could not be recorded, so it waits for the end.
                if is_due and not db.long_write_under_way(""):
                    due, backed_up_counts = time.monotonic() + interval, counts
                    self.take()
            except Exception:
                log.exception("Backups are failing")
            finally:
                db.release_connection()
            time.sleep(min(interval, _POLL_SECONDS))

    def _make_room(self, size: int) -> None:
        """Delete unfinished copies, then the oldest backups until twice `size` is free."""
        for leftover in self.folder.glob(f"fieldapp-{self.server}-*{files.UNFINISHED}*"):
            leftover.unlink()
        found = retention.list_backups(self.folder, self.server)
        while len(found) > _MIN_BACKUPS and shutil.disk_usage(self.folder).free < 2 * size:
            found.pop().path.unlink()


def install(app: Flask) -> None:
    backup_scheduler = app.extensions["backups"] = BackupScheduler(app.config["FIELDAPP"])
    app.jinja_env.globals["backup_scheduler"] = backup_scheduler
