"""No entry, whatever its bug, holds the writer for long."""

import threading
from dataclasses import replace

import pytest

from fieldapp.core import db
from fieldapp.core.db import connection
from fieldapp.journal import apply
from fieldapp.journal.kinds import KINDS
from tests.support.people import entry

ENDLESS_SQL = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT count(*) FROM n"


def queries():
    while True:
        db.database.execute_sql("SELECT 1")


def python():
    while True:
        try:
            sum(range(100))
        except Exception:  # noqa: BLE001, S112 - a rule may swallow errors
            continue


def one_statement():
    db.database.execute_sql(ENDLESS_SQL).fetchall()


@pytest.mark.parametrize("loop", [queries, python, one_statement])
def test_an_entry_that_never_ends_is_set_aside_for_staff(camp, monkeypatch, loop):
    person, log = camp.member("Ames"), KINDS["log"]

    def rule(context, form):
        log.rule(context, form)
        if form.text.data == "Endless":
            loop()

    made = [entry("log", {"text": text}) for text in ("Before", "Endless", "After")]
    with monkeypatch.context() as patch:
        patch.setattr(apply, "TIME_LIMIT_SECONDS", 0.5)
        patch.setitem(KINDS, "log", replace(log, rule=rule))
        # Stopping a statement can undo its whole transaction, and the phone then tries again.
        replies = [person.sync(made) for _ in range(3)]
    assert [each["status"] for each in replies[-1].json["receipts"]] == [
        "applied",
        "waiting",
        "applied",
    ]
    assert camp.chief.lines() == ["Before", "After"]
    assert "Held: the server took too long over it" in camp.chief.reads("review")
    # As after a restart, by when the bug has been fixed.
    apply._too_slow.clear()
    assert person.statuses(made[1]) == ["waiting"]
    camp.chief.do("entry.accept", entry=made[1]["id"])
    assert person.statuses(made[1]) == ["applied"]
    assert person.reads("log").count("Endless") == 1


def test_healthz_says_when_writing_is_stuck(app, camp, monkeypatch):
    monkeypatch.setattr(connection, "LOCK_WAIT_SECONDS", 0)
    inside, finish = threading.Event(), threading.Event()

    def stuck():
        with db.writing(camp.id):
            inside.set()
            finish.wait(60)
        db.release_connection()

    writer = threading.Thread(target=stuck)
    writer.start()
    try:
        inside.wait(60)
        reply = app.test_client().get("/healthz")
    finally:
        finish.set()
        writer.join()
    assert (reply.status_code, "busy or locked" in reply.text) == (503, True)
    assert app.test_client().get("/healthz").status_code == 200
