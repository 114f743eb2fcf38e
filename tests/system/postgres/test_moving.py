"""Into PostgreSQL and out again."""

import sqlite3
import subprocess
from contextlib import closing

import pytest

from tests.support import postgres
from tests.support.people import Person
from tests.support.server import eventually

PASSING = {"setting", "schema_migration", "tally", "package", "package_block"}


def fails(server, *arguments):
    done = server.run(*arguments, check=False)
    assert done.returncode != 0
    assert "Traceback" not in done.stderr
    return done.stderr


def tables(path):
    with closing(sqlite3.connect(path)) as file:
        names = {
            name for (name,) in file.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
        }
        return {n: set(file.execute(f'SELECT * FROM "{n}"')) for n in names - PASSING}  # noqa: S608


@pytest.fixture
def laptop(new_server):
    return new_server(url="")


def test_a_laptop_moves_in_whole_and_its_phones_go_on(laptop, new_server, database_url, tmp_path):
    laptop.run("demo", "--no-serve")
    camp = laptop.camp()
    laptop.start()
    crew = camp.member("Zoë 🚒", days="14", first_day="2026-08-01")
    crew.do("log", text="Tab\t, newline\n and \\N")
    crew.do("log.sign")
    epoch, pages = crew.sync([]).json["epoch"], [camp.chief.reads(p) for p in ("board", "logs")]
    laptop.stop()
    before = tables(laptop.data / "fieldapp.sqlite3")

    laptop.variables["DATABASE_URL"] = database_url
    assert "The database is sound" in laptop.run("move-to-postgres").stdout
    assert "in use already" in fails(laptop, "move-to-postgres")
    host = new_server()
    host.run("backup", tmp_path / "backup")
    assert tables(tmp_path / "backup") == before == tables(laptop.data / "fieldapp.sqlite3")

    crew, chief = (Person(host.client, each.token) for each in (crew, camp.chief))
    host.start()
    assert crew.sync([]).json["epoch"] != epoch
    assert [chief.reads(page) for page in ("board", "logs")] == pages
    # A signature's id comes from a sequence, which has to continue after the copied rows.
    crew.do("log.sign")
    host.run("verify")


def test_a_backup_restores_into_either_database(new_server, laptop, cluster, tmp_path):
    host = new_server()
    camp = host.camp()
    host.start("--backup-dir", tmp_path / "shelf", "--backup-minutes", "0.01")
    camp.chief.do("log", text="Backed up")
    reply = camp.chief.sync([]).json
    eventually(lambda: camp.chief.sync([]).json["backed_up"] == reply["seq"])
    host.stop()
    for other in (laptop, new_server(cluster.new_database())):
        other.run("restore", tmp_path / "shelf")
        other.run("verify")
        chief = Person(other.start().client, camp.chief.token)
        assert chief.lines() == ["Backed up"]
        assert chief.sync([]).json["epoch"] != reply["epoch"]


def test_the_steps_for_pg_dump(new_server, cluster, database_url, tmp_path):
    host, fresh = new_server(), cluster.new_database()
    camp = host.camp()
    host.start()
    camp.chief.do("log", text="Dumped")
    epoch, dump = camp.chief.sync([]).json["epoch"], tmp_path / "fieldapp.dump"
    subprocess.run([postgres.program("pg_dump"), "-Fc", "-f", dump, database_url], check=True)
    subprocess.run([postgres.program("pg_restore"), "--no-owner", "-d", fresh, dump], check=True)
    other = new_server(fresh)
    other.run("new-epoch")
    other.run("verify")
    chief = Person(other.start().client, camp.chief.token)
    assert (chief.lines(), chief.sync([]).json["epoch"] != epoch) == (["Dumped"], True)


def test_a_move_that_fails_leaves_nothing_behind(laptop, cluster, database_url):
    laptop.camp()
    with closing(sqlite3.connect(laptop.data / "fieldapp.sqlite3")) as file, file:
        file.execute("UPDATE entry SET author_id = 'nobody'")
    laptop.variables["DATABASE_URL"] = database_url
    assert "Nothing was copied" in fails(laptop, "move-to-postgres")
    assert cluster.sql(database_url, "SELECT count(*) FROM incident") == [(0,)]


def test_a_failure_names_its_cause_and_never_the_password(new_server, laptop, cluster, tmp_path):
    assert "Set DATABASE_URL" in fails(laptop, "move-to-postgres")
    assert "There is no database" in fails(new_server(), "move-to-postgres")
    for command in (["verify"], ["new-epoch"], ["backup", tmp_path / "backup"]):
        assert "holds no fieldapp data" in fails(new_server(), *command)
    ours = cluster.url("missing")
    for url, cause in (
        ("mysql://fieldapp:hush@127.0.0.1/x", "has to start with postgresql://"),
        (ours.replace("@", ":hush@"), '"missing" does not exist'),
        (ours.replace("@", ":hush%zz@"), "invalid percent-encoded"),
        (cluster.new_database("ENCODING LATIN1"), "Create it with ENCODING UTF8"),
    ):
        said = fails(new_server(url), "incident", "new", "Sample", "--timezone", "UTC")
        assert cause in said
        assert "hush" not in said


def test_a_database_from_a_newer_release_is_left_alone(new_server, cluster, database_url):
    host = new_server()
    host.camp()
    cluster.sql(database_url, "INSERT INTO schema_migration VALUES (99, '9999_later', now())")
    assert "from a newer release" in fails(host, "verify")


def test_a_server_that_was_started_on_the_empty_database_takes_the_move_up(
    laptop, new_server, database_url
):
    camp, host = laptop.camp(), new_server().start()
    laptop.variables["DATABASE_URL"] = database_url
    laptop.run("move-to-postgres")
    chief = Person(host.client, camp.chief.token)
    eventually(lambda: chief.sync([]).status_code == 200)
    chief.do("log", text="Moved")
