import hashlib
import io
import json
import re
import zipfile

import pytest

from tests.support.pdf import Pdf
from tests.support.people import MET
from tests.support.server import eventually

SECRET = "Confidential sample remark"


def sha256(data):
    return hashlib.sha256(data if isinstance(data, bytes) else data.encode()).hexdigest()


def opened(data):
    """Checks it as docs/printing.md tells an auditor to, and gives each file's words."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
        assert len(files) == len(archive.namelist())
    manifest = json.loads(files.pop("manifest.json"))
    assert manifest["files"] == {name: sha256(content) for name, content in files.items()}
    link = ""
    for line in map(json.loads, files["journal.jsonl"].splitlines()):
        digest, stated = line.pop("digest"), line.pop("link")
        if not line.get("withheld"):
            assert digest == sha256(json.dumps(line, sort_keys=True, separators=(",", ":")))
        link = sha256(link + digest)
        assert link == stated
    assert link == manifest["journal"]["last_link"]
    return {n: Pdf(c).text if n.endswith(".pdf") else c.decode() for n, c in files.items()}


def order(person):
    token = re.search(r'name="_token" value="([^"]*)"', person.html("documentation"))[1]
    path = f"/i/{person.incident}/documentation"
    assert person.client.post(path, data={}, headers=person.headers).status_code == 400
    person.client.post(path, data={"_token": token}, headers=person.headers)
    eventually(lambda: "It is ready" in person.reads("documentation"))
    return opened(person.get("documentation/package.zip").data)


@pytest.fixture
def rated(camp):
    people = [camp.member("../Sam Sample") for _ in range(2)]
    for person in people:
        person.do("log", text="Briefing")
    people[0].do("log.sign")
    people[0].do("log", text="Afterwards")
    camp.chief.do("rating", resource=people[0].resource, remarks=SECRET, **MET)
    camp.chief.refused("rating", resource=people[0].resource, remarks=SECRET)


def test_the_command_writes_everything(server, tmp_path):
    server.run("demo", "--no-serve")
    server.run("export", "practice", tmp_path / "all.zip")
    files = opened((tmp_path / "all.zip").read_bytes())
    folders = {name.rpartition("/")[0] for name in files}
    assert folders == {
        "",
        "csv",
        *(f"pdf/ics-{number}" for number in (210, 211, 212, 214, 218, 219, 221, 223, 224, 225)),
        *(f"pdf/ics-{number}" for number in (202, 203, 204, 205, "205a", 206, 207, 208, "217a")),
        *(f"pdf/ics-{number}" for number in (201, "208hm", 209, 213, "213rr", 215, "215a", 216)),
        *(f"pdf/ics-{number}" for number in (217, "219-9", "219-9a", 220, 222, 226, 227, 228)),
        *(f"pdf/ics-{number}" for number in (229, 230, 233, 308, 309)),
        "pdf/iap",
        "pdf/after-action",
        "pdf/weather",
    }
    assert {"csv/resources.csv", "csv/activity.csv", "csv/hours.csv"} < set(files)
    holding = {name for name, words in files.items() if "kept the crew rested" in words}
    assert holding == {"journal.jsonl", "csv/ratings.csv", "pdf/ics-225/ics-225-c-johnson.pdf"}
    assert all("EXERCISE" in words for name, words in files.items() if name.endswith(".pdf"))


@pytest.mark.sqlite
def test_the_command_fails_clearly_and_overwrites_no_other_file(server, tmp_path):
    camp, database = server.camp(), server.data / "fieldapp.sqlite3"
    for incident, file, message in (
        ("nope", tmp_path / "a.zip", f"There are: {camp.id} (Sample Fire)"),
        (camp.id, database, "is not an incident package"),
        (camp.id, tmp_path / "no stick" / "a.zip", "No such file"),
    ):
        done = server.run("export", incident, file, check=False)
        assert (done.returncode, message in done.stderr) == (1, True)
    server.run("verify")


@pytest.mark.repeats_sql
def test_documentations_package_holds_no_rating_and_its_chain_still_checks(camp, rated):
    files = order(camp.staff("documentation"))
    assert not any(SECRET in words or "factor_" in words for words in files.values())
    assert not any("225" in name or "ratings" in name for name in files)
    assert '"withheld":true' in files["journal.jsonl"]
    logs = {name: words for name, words in files.items() if "ics-214" in name}
    assert sorted(("AMENDED" in w, "AS SIGNED" in w) for w in logs.values()) == [
        (False, False),
        (False, True),
        (True, False),
    ]
    assert not any(".." in name for name in files)


def test_a_package_is_its_readers_alone_and_goes_with_their_position(camp, rated):
    commander = camp.staff("incident_commander")
    camp.chief.do("position.grant", member=commander.id, position="documentation")
    assert SECRET in order(commander)["csv/ratings.csv"]
    assert camp.chief.get("documentation/package.zip").status_code == 404
    camp.chief.do("position.withdraw", member=commander.id, position="incident_commander")
    assert commander.get("documentation/package.zip").status_code == 404
    path = f"/i/{camp.id}/documentation"
    assert camp.client.post(path, headers=camp.staff("supply").headers).status_code == 403


def test_the_desk_shows_progress_and_then_downloads_it(server, new_phone):
    server.start(verb="demo")
    desk = new_phone()
    desk.go(re.search(r"/practice/documentation/\w+", server.log.read_text())[0]).ready()
    desk.tab("More").tap("Documentation")
    desk.tap("Make the package")
    desk.page.get_by_role("progressbar").wait_for()
    with desk.page.expect_download() as download:
        desk.tap("Download the package")
    assert download.value.suggested_filename == "practice-fire-package.zip"
    assert "Flathead IHC" in opened(download.value.path().read_bytes())["csv/resources.csv"]
