"""While a big file is written, the desk sees progress and phones are told to come back."""

import json
import threading
import time

import pytest

from fieldapp.core import db
from fieldapp.core.access.actor import Actor
from fieldapp.core.access.models import Device
from fieldapp.core.db import connection, long_writes
from fieldapp.journal import Refused
from fieldapp.site.exports import export_jobs
from fieldapp.site.exports.models import Package
from fieldapp.tracking.orders import importer
from tests.support import heavy
from tests.support.people import entry, upload
from tests.support.server import PATIENCE, eventually


class PausedImport:
    """An import of 300 rows from the page, which has written its first 200."""

    def __init__(self, camp, monkeypatch):
        self.chief, self.failure = camp.chief, None
        self.paused, self.resumed = threading.Event(), threading.Event()
        submit, calls = importer.submit, []

        def pausing(*arguments):
            calls.append(arguments)
            if len(calls) == 2:
                self.paused.set()
                assert self.resumed.wait(PATIENCE)
                if self.failure:
                    raise self.failure
            return submit(*arguments)

        monkeypatch.setattr(importer, "submit", pausing)
        monkeypatch.setattr(importer, "_BIG_OVER", 250)
        # A request that queued for the lock would now fail with another message.
        monkeypatch.setattr(connection, "LOCK_WAIT_SECONDS", 1)
        self.phone = camp.member("Ames")
        self.preview = upload(camp.chief, heavy.roster(300)).location
        self.page = self.press_import().location
        assert self.paused.wait(PATIENCE)

    def press_import(self):
        fields = {"_token": self.chief.form_token()}
        return self.chief.client.post(self.preview, data=fields, headers=self.chief.headers)

    def finish(self):
        self.resumed.set()
        eventually(lambda: "import" not in {each.name for each in threading.enumerate()})
        return self.chief.reads(self.page)


@pytest.fixture
def importing(camp, monkeypatch):
    started = PausedImport(camp, monkeypatch)
    yield started
    started.finish()


def test_the_desk_sees_progress_and_then_the_report(camp, importing):
    eventually(lambda: "Importing: 200 of 300 resources" in camp.chief.reads(importing.page))
    assert "Importing: 200 of 300 resources" in camp.chief.reads("import")
    assert "data-restless" in camp.chief.html(importing.page)
    assert importing.press_import().location == importing.page
    assert list(camp.chief.resources()) == ["Ames"]
    assert "Imported roster.csv 300 resources: 300 new" in importing.finish()
    assert len(camp.chief.resources()) == 301
    assert importing.press_import().location == importing.page
    assert camp.staff("recorder").get(importing.page).status_code == 404


def test_a_phone_is_told_to_come_back_and_its_entry_then_goes_in(camp, importing):
    line = entry("log", {"text": "Briefing"})
    joining = camp.client.post("/api/v1/devices", json={"station": camp.station})
    for reply in (importing.phone.sync([line]), joining):
        assert (reply.status_code, reply.headers["Retry-After"]) == (503, "5")
        assert "importing a big file" in reply.json["error"]
    # A wrong clock would otherwise make this poll a write.
    assert importing.phone.sync([], sent_at="2020-01-01T00:00:00Z").status_code == 200
    assert "Ames" in importing.phone.reads("card")
    importing.finish()
    assert importing.phone.statuses(line) == ["applied"]


@pytest.mark.parametrize(
    ("failure", "said"),
    [(Refused("row", "Sam: No"), "Sam: No."), (RuntimeError(), "The server failed")],
)
def test_a_big_import_that_fails_leaves_nothing_and_can_be_tried_again(
    camp, importing, failure, said
):
    importing.failure = failure
    assert f"Nothing was imported {said}" in importing.finish()
    assert list(camp.chief.resources()) == ["Ames"]
    importing.press_import()
    assert "300 resources: 300 new" in importing.finish()


def test_an_import_that_died_with_its_process_holds_nobody_up(camp):
    preview = upload(camp.chief, heavy.roster(3)).location
    left = {"incident_id": camp.id, "key": preview.rpartition("/")[2]}
    path = long_writes._path(camp.id)
    path.write_text(json.dumps(left | {"renewed_at": time.time()}))
    assert camp.chief.sync([entry("log", {"text": "Briefing"})]).status_code == 503
    path.write_text(json.dumps(left | {"renewed_at": time.time() - 11}))
    camp.chief.do("log", text="Briefing")
    assert "Nothing from this file has been imported" in camp.chief.reads(f"{preview}/progress")
    with db.announcing_long_write(camp.id):
        assert db.long_write_under_way(camp.id).key == ""
    assert not path.exists()


def test_the_command_shows_its_progress_and_lets_phones_back_in(server, live, tmp_path):
    (file := tmp_path / "order.csv").write_bytes(heavy.roster(2020))
    assert "Importing: 2,000 of 2,020 resources." in server.run("import", live.id, file).stderr
    live.chief.do("log", text="Briefing")


@pytest.mark.usefixtures("importing")
def test_a_server_that_is_importing_is_healthy(camp):
    assert camp.client.get("/healthz").status_code == 200


@pytest.mark.sqlite
def test_a_package_that_is_finished_meanwhile_is_ready_afterwards(app, camp, monkeypatch):
    jobs, may_finish = app.extensions["export_jobs"], threading.Event()

    def make(export, _actor, _source):
        assert may_finish.wait(PATIENCE)
        export.state = "ready"

    failures = []
    monkeypatch.setattr(jobs, "_make", make)
    monkeypatch.setattr(export_jobs.log, "error", lambda *_: failures.append(may_finish.is_set()))
    jobs.start(Actor.for_device(Device.get_by_id(camp.chief.id)))
    importing = PausedImport(camp, monkeypatch)
    may_finish.set()
    try:
        eventually(lambda: failures.count(True) >= 2)
    finally:
        importing.finish()
    eventually(lambda: Package.get().state == "ready")
