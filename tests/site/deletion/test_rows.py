"""What deleting removes from the tables and from the database's files."""

import sqlite3
from contextlib import closing, contextmanager

import peewee
import pytest

from fieldapp.core import db
from fieldapp.core.access.models import Member
from fieldapp.core.db import scrubbing
from fieldapp.core.incidents import deletions
from fieldapp.core.incidents.models import Incident
from fieldapp.desk import files
from fieldapp.journal.models import EditConflict, Latest, Signature
from fieldapp.ops.backups import restore
from fieldapp.site.deletion import actions, rows
from tests.support.cast import Cast
from tests.support.people import MET, entry

NAME = "Quillfeather"


def contents():
    """Every row of every table that the database itself lists, but for the settings."""
    tables = set(db.database.get_tables()) - {"setting"}
    select = 'SELECT * FROM "{}"'.format
    return {name: sorted(map(repr, db.database.execute_sql(select(name)))) for name in tables}


@pytest.fixture
def is_in_files(app, request):
    """Searches the bytes of SQLite's file and write-ahead log, or of PostgreSQL's tables."""
    if db.is_shared():
        [number] = db.database.execute_sql(
            "SELECT oid FROM pg_database WHERE datname = current_database()"
        ).fetchone()
        folder = request.getfixturevalue("cluster").folder / "data" / "base" / str(number)
    else:
        # Debian builds SQLite to overwrite what it deletes. By default it does not.
        db.database.pragma("secure_delete", 0, permanent=True)
        folder = app.config["FIELDAPP"].data

    def search(text):
        if db.is_shared():
            db.database.execute_sql("CHECKPOINT")
        found = (each for each in folder.iterdir() if each.is_file())
        return any(text.encode() in each.read_bytes() for each in found)

    return search


@contextmanager
def an_export_reading(config):
    if config.database_url:
        import psycopg

        connection = psycopg.connect(config.database_url, autocommit=True)
        begin = "BEGIN ISOLATION LEVEL REPEATABLE READ"
    else:
        connection, begin = sqlite3.connect(config.database), "BEGIN"
    with closing(connection):
        connection.execute(begin)
        connection.execute("SELECT count(*) FROM incident").fetchall()
        yield


def test_every_table_has_a_path_to_its_incident(app):
    reached = {table for table in db.models() if rows.belongs_to(table, "any") is not None}
    known = {table._meta.table_name for table in (*reached, *rows.FOUND_BY_TEXT, *rows.SERVERS_OWN)}
    assert set(db.database.get_tables()) - known == {"schema_migration"}, (
        "Give the table a required foreign key that leads to Incident, or name it in rows.py"
    )


def test_all_of_an_incident_goes_and_nothing_of_another(new_camp, is_in_files):
    kept = new_camp()
    kept.member("Stays").do("log.sign")
    kept.chief.do("incident.edit", number="Stays")
    before, camp = contents(), new_camp()
    cast = Cast(camp, kept, NAME)
    # These rows have no foreign key to the incident: a conflict, and a witnessed signature.
    camp.chief.do("incident.edit", agency=f"{NAME} too", seen='{"agency": "Never seen"}')
    witnessed = {"discussion": "here", "their_signature_name": NAME, **MET}
    camp.chief.do("rating", resource=cast.spare.resource, **witnessed)
    assert EditConflict.select().exists()
    assert Signature.select().where(Signature.member.is_null()).exists()
    # A sender chooses an entry's id, so it can be one that the other incident's keys contain.
    assert camp.chief.statuses(entry("log", {"text": NAME}, id=kept.id)) == ["applied"]
    with db.writing():
        files.store(Incident.get_by_id(camp.id), NAME.encode() * 50_000, "image/png", 1)
    assert Latest.select().where(Latest.device_id == "").count() > 1
    camp.chief.do("incident.close")
    if db.is_shared():
        # PostgreSQL does this by itself, and keeps samples of the text as statistics.
        db.database.execute_sql("ANALYZE")
    assert is_in_files(NAME)

    actions.delete_incident(camp.id)
    scrubbing.finish()
    assert contents() == before
    assert not is_in_files(NAME)
    assert is_in_files("Stays")
    assert restore.verify()[1] == []
    kept.chief.do("log", text="Still running")


def test_a_later_features_tables_need_no_mention(new_camp, monkeypatch):
    class Hazard(peewee.Model):
        by = peewee.ForeignKeyField(Member, backref="+")

    class Photo(peewee.Model):
        hazard = peewee.ForeignKeyField(Hazard, index=False)

    tables = [*db.models(), Hazard, Photo]
    monkeypatch.setattr(db, "models", lambda: tables)
    camp, kept = new_camp(), new_camp()
    with db.database.bind_ctx([Hazard, Photo], bind_refs=False):
        db.database.create_tables([Hazard, Photo])
        for each in (camp, camp, kept):
            Photo.create(hazard=Hazard.create(by=each.chief.id))
        camp.chief.do("incident.close")
        actions.delete_incident(camp.id)
        assert [each.hazard.by_id for each in Photo.select()] == [kept.chief.id]
        assert Hazard.select().count() == 1


def test_a_reopened_incident_or_a_failure_deletes_nothing(camp, monkeypatch):
    def fail():
        raise peewee.OperationalError("database or disk is full")

    camp.chief.do("incident.close")
    camp.chief.do("incident.reopen")
    with pytest.raises(actions.StillOpen):
        actions.delete_incident(camp.id)
    camp.chief.do("incident.close")
    before = contents()
    monkeypatch.setattr(scrubbing, "request", fail)
    with pytest.raises(peewee.OperationalError):
        actions.delete_incident(camp.id)
    assert (contents(), deletions.all_deletions()) == (before, [])


def test_the_server_clears_the_files_once_an_older_reader_ends(app, camp, is_in_files, monkeypatch):
    monkeypatch.setattr(scrubbing, "PATIENCE_SECONDS", 0)
    monkeypatch.setattr(actions, "RETRY_SECONDS", 0)
    camp.member(NAME)
    camp.chief.do("incident.close")
    with an_export_reading(app.config["FIELDAPP"]):
        actions.delete_incident(camp.id)
        with pytest.raises(scrubbing.Unfinished, match="still reading"):
            scrubbing.finish()
    assert scrubbing.is_pending()
    assert is_in_files(NAME)
    monkeypatch.setattr(scrubbing, "PATIENCE_SECONDS", 10)
    for task in 2 * app.extensions["monitor"].periodic_tasks:
        task()
    assert not scrubbing.is_pending()
    assert not is_in_files(NAME)
