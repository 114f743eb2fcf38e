"""When a backup is copied again, and how it reaches the disk."""

import errno
import fcntl
import os
import stat
from datetime import timedelta
from types import SimpleNamespace

import pytest

from fieldapp.core import clock, db, files
from fieldapp.core.access.models import Device
from fieldapp.core.config import Unusable
from fieldapp.core.incidents.models import Incident
from fieldapp.ops.backups import retention, snapshots
from fieldapp.ops.backups.scheduler import BackupScheduler
from fieldapp.setup.admin import accounts
from fieldapp.site.exports import package
from tests.support.people import ago, upload

F_FULLFSYNC = 51


def test_a_backup_is_copied_after_each_real_change_and_only_then(app, camp, tmp_path):
    def latest():
        # Each scheduler is new, as after a restart.
        scheduler = BackupScheduler(app.config["FIELDAPP"])
        scheduler.folder = tmp_path / "stick"
        scheduler.take()
        assert (scheduler.problem, scheduler.overdue) == ("", False)
        return retention.list_backups(scheduler.folder)[0]

    def change_a_byte():
        path = latest().path
        path.write_bytes(path.read_bytes().replace(b'"Hose"', b'"HosX"'))

    administrator = accounts.add("Pat Sample", "a long password")
    assert latest().number == 1
    camp.chief.sync([], sent_at=ago(hours=1))
    assert Device.get_by_id(camp.chief.id).clock_ahead < -3000
    camp.client.get("/c/wrong")
    assert latest().number == 1
    changes = {
        "an entry": lambda: camp.chief.do("log", text="Hose"),
        "a refused entry": lambda: camp.chief.refused("log"),
        "a new phone": camp.phone,
        "an upload": lambda: upload(camp.chief, b"Name,Agency\nAmes,Sample"),
        "a password": lambda: accounts.set_password(administrator, "another password"),
        "a setting": lambda: db.Setting.write("addresses", "{}"),
        "a row that goes": administrator.delete_instance,
        "a damaged backup": change_a_byte,
        "a ruined backup": lambda: latest().path.write_text("Pulled out too soon"),
    }
    for number, (name, change) in enumerate(changes.items(), 2):
        change()
        assert (latest().number, latest().number) == (number, number), name
    reply = camp.chief.sync([]).json
    assert reply["backed_up"] == reply["seq"]


@pytest.mark.sqlite
def test_an_old_backup_that_holds_everything_is_not_called_stale(app, camp, monkeypatch):
    scheduler = app.extensions["backups"]
    scheduler.take()
    later = clock.now() + timedelta(hours=3, minutes=1)
    monkeypatch.setattr(clock, "now", lambda: later)
    assert 'class="note bad" id="backups"' in camp.chief.html("review")
    scheduler.take()
    assert 'class="hint" id="backups"' in camp.chief.html("review")
    said = "Last good backup: 3 hours ago. It was checked just now, and nothing had changed."
    assert said in camp.chief.reads("review")


@pytest.mark.sqlite
def test_sqlite_is_asked_for_full_flushes(app):
    names = ("synchronous", "fullfsync", "checkpoint_fullfsync")
    assert [db.database.pragma(name) for name in names] == [2, 1, 1]


@pytest.fixture
def macos(monkeypatch):
    """Imitates macOS. It lists each flush, and fails F_FULLFSYNC if given an `error`."""
    system = SimpleNamespace(platform="darwin", flushes=[], error=None)

    def flush(handle, how="fsync"):
        if system.error and how == F_FULLFSYNC:
            raise OSError(system.error, os.strerror(system.error))
        system.flushes.append((how, "folder" if stat.S_ISDIR(os.fstat(handle).st_mode) else "file"))

    monkeypatch.setattr(files, "sys", system)
    monkeypatch.setattr(fcntl, "F_FULLFSYNC", F_FULLFSYNC, raising=False)
    monkeypatch.setattr(fcntl, "fcntl", flush)
    monkeypatch.setattr(os, "fsync", flush)
    return system


@pytest.mark.sqlite
def test_on_macos_backups_and_packages_get_past_the_drives_cache(app, camp, macos, tmp_path):
    database = app.config["FIELDAPP"].database
    snapshots.back_up(database, tmp_path / "backup")
    package.export(Incident.get(), tmp_path / "package.zip", lambda _done, _total: None)
    assert macos.flushes == 2 * [(F_FULLFSYNC, "file"), (F_FULLFSYNC, "folder")]
    macos.flushes, macos.error = [], errno.ENOTSUP
    snapshots.back_up(database, tmp_path / "on a share")
    assert macos.flushes == [("fsync", "file"), ("fsync", "folder")]
    macos.error = errno.EIO
    with pytest.raises(Unusable, match="Input/output error"):
        snapshots.back_up(database, tmp_path / "on a failing stick")
    assert not list(tmp_path.glob("on a failing*"))
