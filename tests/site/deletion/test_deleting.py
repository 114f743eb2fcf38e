"""The page and the command that delete an incident, and what its phones are told."""

import io
import json
import zipfile
from collections import namedtuple

import pytest

from fieldapp.core import cache, db
from fieldapp.core.access import devices
from fieldapp.core.access.devices import Claim, Use
from fieldapp.core.access.models import Device, Member
from fieldapp.core.db import scrubbing
from fieldapp.core.incidents import deletions
from fieldapp.core.incidents.models import Incident
from fieldapp.resources import spelling
from fieldapp.setup.admin import accounts
from fieldapp.setup.admin.actions import create_incident, program_token
from fieldapp.site.deletion import actions
from fieldapp.site.exports.models import Package, PackageBlock
from tests.support import memory
from tests.support.people import MET, Person, entry, words
from tests.support.server import eventually


@pytest.fixture
def admin(browse):
    page = browse().scan(f"/setup/{accounts.setup_code()}")
    return page.submit(name="Pat Sample", password="a long password")


def test_the_page_offers_the_whole_package_and_then_deletes(app, camp, admin):
    here = f"/admin/incidents/{camp.id}"
    camp.chief.do("rating", resource=camp.member("Ames").resource, remarks="In confidence", **MET)
    assert f"{here}/delete" not in admin.scan("/admin").page
    for page in ("delete", "package.zip"):
        assert "only a closed one" in admin.scan(f"{here}/{page}").says
    camp.chief.do("incident.close")
    assert f"{here}/delete" in admin.scan("/admin").page

    assert admin.client.post(f"{here}/package").status_code == 400
    token = admin.scan(f"{here}/delete").hidden("csrf_token")
    admin.client.post(f"{here}/package", data={"csrf_token": token})
    eventually(lambda: "Download the package" in admin.scan(f"{here}/delete").says)
    with zipfile.ZipFile(io.BytesIO(admin.client.get(f"{here}/package.zip").data)) as package:
        assert b"In confidence" in package.read("journal.jsonl")
        journal = json.loads(package.read("manifest.json"))["journal"]
    assert journal["withheld"] == 0

    named = {"name": "Sample Fire"}
    assert "not its name" in admin.submit(name="Sample").says
    assert admin.client.post(f"{here}/delete", data=named).status_code == 422
    refused = camp.client.post(f"{here}/delete", data=named, headers=camp.chief.headers)
    assert refused.location == "/admin/sign-in"
    assert (
        f"by Pat Sample. It had {journal['entries']} entries"
        in admin.submit(name="sample  fire").says
    )
    assert "not been cleared" not in admin.says
    assert not any(table.select().exists() for table in (Incident, Package, PackageBlock))
    assert app.extensions["export_jobs"].files == {}
    assert deletions.all_deletions()[0].last_link == journal["last_link"]
    assert not any("Sample" in each.value for each in db.Setting.select())
    assert admin.scan(f"{here}/delete").reply.status_code == 404


@pytest.mark.sqlite
def test_a_nearly_full_disk_is_not_filled_and_the_page_says_so(camp, admin, monkeypatch, caplog):
    usage = namedtuple("Usage", "free")
    monkeypatch.setattr(scrubbing.shutil, "disk_usage", lambda _folder: usage(1000))
    camp.chief.do("incident.close")
    admin.scan(f"/admin/incidents/{camp.id}/delete").submit(name="Sample Fire")
    assert "has not been cleared" in admin.says
    assert "needs room" in caplog.text


def test_a_late_phone_is_told_and_brings_nothing_back(app, new_camp):
    camp, kept = new_camp(), new_camp()
    crew, road = camp.member("Ames"), camp.road_code()
    camp.chief.do("station.new_code", station=camp.chief.entries("station.add")[0]["id"])
    tokens = {use: devices.token(Device.get_by_id(crew.id), use) for use in Use}
    camp.chief.do("incident.close")
    actions.delete_incident(camp.id)

    # A phone that the database does not know normally joins again, as after a restore.
    for token in (tokens[Use.SEND], tokens[Use.PROGRAM], Claim(Use.SEND, camp.id, "new").token):
        for sent in ([], [entry("incident.reopen", resent=True)], ["unreadable"]):
            reply = Person(camp.client, token).sync(sent, epoch="earlier")
            assert reply.status_code == 410
            assert reply.json == {"error": deletions.IncidentDeleted.description, "deleted": True}
    assert crew.get(f"/api/v1/incidents/{camp.id}/entries").json["deleted"] is True

    browser = app.test_client()
    browser.set_cookie(f"fieldapp-{camp.id}", tokens[Use.READ])
    pages = ("", "log", "offline.json", "lists/activity.csv", "team/code", "received", "no/page")
    posters = (camp.station, camp.station.upper(), f"{camp.station}/kiosk", road)
    for path in (*(f"/i/{camp.id}/{page}" for page in pages), *(f"/c/{each}" for each in posters)):
        for reader in (browser, app.test_client(), crew):
            reply = reader.get(path)
            assert (reply.status_code, reply.headers["Fieldapp-Cut-Off"]) == (410, camp.id), path
            assert "This incident was deleted" in words(reply.text)
            assert f'<div id="leftovers" data-incident="{camp.id}"></div>' in reply.text
    assert browser.get("/").status_code == 200
    assert browser.get(f"/i/{kept.id}/").status_code == 401
    assert camp.client.post("/api/v1/devices", json={"station": camp.station}).status_code == 404
    assert {each.incident_id for each in Member.select()} == {kept.id}


def test_an_incident_that_is_only_missing_is_not_called_deleted(app):
    phone = Person(app.test_client(), Claim(Use.PROGRAM, "lost", "phone").token)
    for reply in (phone.sync([]), phone.get("log"), phone.get("/c/unknown")):
        assert (reply.status_code, reply.headers.get("Fieldapp-Cut-Off")) == (404, None)


def test_an_id_that_is_used_again_takes_none_of_the_old_phones(app):
    def start():
        made = create_incident({"id": "practice", "name": "Drill", "timezone": "UTC"})
        return Person(app.test_client(), program_token(made))

    old = start()
    old.do("incident.close")
    actions.delete_incident("practice")
    new = start()
    assert old.sync([entry("log", {"text": "From the last drill"})]).status_code == 410
    assert app.test_client().get("/i/practice/log").status_code == 401
    assert new.lines() == []
    new.do("incident.close")
    actions.delete_incident("practice")
    assert len(deletions.all_deletions()) == 2


def test_a_server_drops_what_it_holds_when_another_process_deletes(app, camp, monkeypatch):
    camp.member("Ames").do("log", text="Briefing")
    for page in ("board", "logs", "hours"):
        camp.chief.html(page)
    [spellings] = [each for each in vars(spelling).values() if hasattr(each, "cache_info")]
    spellings("Ames")
    camp.chief.do("incident.close")
    with monkeypatch.context() as elsewhere:
        elsewhere.setattr(cache, "forget_all", lambda: None)
        actions.delete_incident(camp.id)
    # This is what is left of a package that was being made at that moment.
    held = app.extensions["export_jobs"].files
    held["unfinished"] = io.BytesIO()
    PackageBlock.create(package="another", start=0, data=b"Ames")
    assert any(each._items for each in memory.MEMORIES)
    for task in app.extensions["monitor"].periodic_tasks:
        task()
    assert not any(each._items for each in memory.MEMORIES)
    assert (spellings.cache_info().currsize, held, PackageBlock.select().count()) == (0, {}, 0)


def test_the_command_deletes_while_the_server_runs(server, live, database_url):
    def refusal(*options):
        done = server.run("incident", "delete", live.id, *options, check=False)
        assert (done.returncode, "Traceback" in done.stderr) == (1, False)
        return done.stderr

    live.member("Quillfeather").do("log", text="Quillfeather was hurt")
    assert "only a closed one" in refusal("--yes")
    live.chief.do("incident.close")
    assert f"fieldapp export {live.id}" in refusal()
    assert live.chief.lines() == ["Quillfeather was hurt"]
    for _ in range(2):
        assert "is deleted" in server.run("incident", "delete", live.id, "--yes").stdout
    assert live.chief.sync([]).status_code == 410
    if not database_url:
        for name in ("fieldapp.sqlite3", "fieldapp.sqlite3-wal"):
            assert b"Quillfeather" not in (server.data / name).read_bytes()
