import shutil
import sqlite3
import threading
from contextlib import closing
from datetime import timedelta

import pytest

from fieldapp.core import clock
from fieldapp.ops.backups import retention
from fieldapp.setup.admin import accounts
from tests.support.people import entry
from tests.support.server import Server, eventually

# tests/system/postgres tests backups and restores on PostgreSQL.
pytestmark = pytest.mark.sqlite
NEXT_RELEASE = (
    "fieldapp/core/migrations/9999_later.py",
    "",
    "def up(migrator, db):\n    db.execute_sql('CREATE TABLE later (id INTEGER)')\n",
)


def sql(path, statement, *values):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement, values).fetchall()


def fails(server, *arguments):
    done = server.run(*arguments, check=False)
    assert done.returncode != 0
    assert "Traceback" not in done.stderr
    return done.stderr


@pytest.fixture
def spare(tmp_path):
    (tmp_path / "spare").mkdir()
    return Server(tmp_path / "spare")


def test_a_backup_taken_under_load_is_one_moment(server, live, spare, tmp_path):
    done, sent = threading.Event(), []

    def write():
        while not done.is_set() and len(sent) < 2000:
            sent.append(live.chief.send(*(entry("log", {"text": "Busy"}) for _ in range(5))))

    writer = threading.Thread(target=write)
    writer.start()
    try:
        eventually(lambda: sent)
        before = 5 * len(sent)
        server.run("backup", tmp_path / "backup")
    finally:
        done.set()
        writer.join()
    spare.run("restore", tmp_path / "backup")
    spare.run("verify")
    [[lines, entries]] = sql(
        spare.data / "fieldapp.sqlite3",
        "SELECT (SELECT count(*) FROM log_line), count(*) FROM entry WHERE kind = 'log'",
    )
    assert lines == entries >= before
    assert lines % 5 == 0
    assert (tmp_path / "backup").stat().st_mode & 0o077 == 0


def test_nothing_is_ever_overwritten_but_an_earlier_backup(server, spare, tmp_path):
    assert "There is no database" in fails(server, "backup", tmp_path / "backup")
    server.camp()
    spare.camp()
    for _ in range(2):
        server.run("backup", tmp_path / "backup")
    (tmp_path / "notes").write_text("Mine")
    files = [tmp_path / "notes", tmp_path / "backup", spare.data / "fieldapp.sqlite3"]
    before = [path.read_bytes() for path in files]
    for path, message in zip(files, ("not a backup", "not a backup", "itself"), strict=True):
        assert message in fails(spare, "backup", path)
    assert "never overwrites" in fails(spare, "restore", tmp_path / "backup")
    assert "No such file" in fails(server, "backup", tmp_path / "no stick" / "backup")
    assert [path.read_bytes() for path in files] == before


def test_a_bad_file_is_named_and_leaves_nothing_behind(server, spare, tmp_path):
    server.camp()
    server.run("backup", tmp_path / "good")
    good = (tmp_path / "good").read_bytes()
    for content in (
        b"",
        b"A letter",
        good[: len(good) // 2],
        good[:8192] + bytes(len(good) - 8192),
    ):
        (tmp_path / "bad").write_bytes(content)
        assert "bad is" in fails(spare, "restore", tmp_path / "bad")
        assert not spare.data.exists()


def test_serve_keeps_backups_on_a_stick_and_restore_takes_the_fullest_sound_one(server, tmp_path):
    stick, camp = tmp_path / "stick", server.camp()
    server.start("--backup-dir", stick, "--backup-minutes", "0.01")
    for text in ("Backed up by itself", "Only in the last backup"):
        camp.chief.do("log", text=text)
        eventually(lambda: (reply := camp.chief.sync([]).json)["backed_up"] == reply["seq"])
    server.stop()
    retention.list_backups(stick)[0].path.write_text("Pulled out too soon")
    server.lose_everything_since(stick)
    assert camp.chief.lines() == ["Backed up by itself"]


def test_a_backup_put_in_place_by_hand_also_has_a_new_epoch(server, live, tmp_path):
    epoch = live.chief.sync([]).json["epoch"]
    server.run("backup", tmp_path / "backup")
    server.stop()
    shutil.rmtree(server.data)
    server.data.mkdir()
    shutil.copy(tmp_path / "backup", server.data / "fieldapp.sqlite3")
    server.start()
    assert live.chief.sync([]).json["epoch"] != epoch


def test_a_bounded_number_is_kept_and_other_files_are_left(tmp_path, monkeypatch):
    others = [tmp_path / "photo.jpg", retention.next_path(tmp_path, "other")]
    for path in others:
        path.touch()
    start = clock.now()
    for minutes in (*range(0, 20 * 1440, 50), -(10**6)):
        monkeypatch.setattr(clock, "now", lambda m=minutes: start + timedelta(minutes=m))
        newest = retention.next_path(tmp_path, "ours")
        newest.touch()
        retention.prune_backups(tmp_path, "ours")
        kept = retention.list_backups(tmp_path, "ours")
        assert kept[0].path == newest
        assert len(kept) <= 20
    assert kept[1].at - kept[-1].at > timedelta(days=5)
    assert all(path.exists() for path in others)


def test_the_administrator_sees_its_age_and_any_failure(app, camp, browse, monkeypatch):
    scheduler = app.extensions["backups"]
    admin = browse().scan(f"/setup/{accounts.setup_code()}")
    admin.submit(name="Pat Sample", password="a long password")
    assert "No backup has been taken yet" in admin.scan("/admin").says
    scheduler.take()
    assert "Last good backup: just now" in admin.scan("/admin").says
    assert "same disk" in admin.says
    later = clock.now() + timedelta(minutes=42)
    monkeypatch.setattr(clock, "now", lambda: later)
    scheduler.folder.rename(scheduler.folder.with_name("pulled out"))
    scheduler.take()
    assert "Last good backup: 42 minutes ago. Backups are failing." in admin.scan("/admin").says
    assert "Backups are failing" in camp.chief.reads("review")


def test_one_is_taken_before_a_migration_and_an_older_release_then_refuses(server, spare, tmp_path):
    camp, older = server.camp(), dict(server.variables)
    server.upgrade(NEXT_RELEASE).run("verify")
    server.run("backup", tmp_path / "newer")
    [before] = (server.data / "backups").glob("before-9999_later-*")
    assert sql(before, "SELECT name FROM sqlite_master WHERE name = 'later'") == []
    spare.run("restore", before)
    assert camp.id in spare.run("verify").stdout

    server.variables = older
    serve = ("serve", "--host", "127.0.0.1", "--port", server.port)
    assert "newer release of fieldapp" in fails(server, *serve)
    shutil.rmtree(spare.data)
    assert "newer release of fieldapp" in fails(spare, "restore", tmp_path / "newer")


def test_with_no_backup_there_is_no_migration(server):
    server.camp()
    (server.data / "backups").write_text("In the way")
    fails(server.upgrade(NEXT_RELEASE), "verify")
    assert ("later",) not in sql(server.data / "fieldapp.sqlite3", "SELECT name FROM sqlite_master")


def test_verify_fails_and_names_the_entry(server, live):
    line = live.chief.do("log", text="As it was")
    assert "whole, ending in" in server.run("verify").stdout
    sql(server.data / "fieldapp.sqlite3", "UPDATE entry SET fields = '{}' WHERE id = ?", line)
    assert f"({line}) was changed" in fails(server, "verify")
    exported = server.run("export", live.id, server.folder / "package.zip")
    assert f"({line}) was changed" in exported.stderr


def test_a_fuller_backup_by_hand_is_preferred_and_never_replaced_by_less(server, live, tmp_path):
    (stick := tmp_path / "stick").mkdir()
    server.run("backup", stick / "older.sqlite3")
    live.chief.do("log", text="Only in the second")
    server.run("backup", stick / "a.sqlite3")
    server.lose_everything_since(stick / "older.sqlite3")
    assert "entries that this server lacks" in fails(server, "backup", stick / "a.sqlite3")
    server.lose_everything_since(stick)
    assert live.chief.lines() == ["Only in the second"]


def test_a_stick_plugged_in_late_is_used(app, tmp_path):
    scheduler = app.extensions["backups"]
    scheduler.folder = tmp_path / "stick" / "fieldapp"
    scheduler.take()
    assert "Plug its stick in" in scheduler.problem
    scheduler.folder.parent.mkdir()
    scheduler.take()
    assert (scheduler.problem, len(retention.list_backups(scheduler.folder))) == ("", 1)
