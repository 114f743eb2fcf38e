"""Plays an incident from set-up to restore, on a server that another Python runs.

    python -m tests.system.windows.play wine C:/Python312/python.exe

The arguments are the command for that Python, which needs fieldapp's libraries. It is run in the
checkout. This script itself runs on Linux or macOS.
"""

import hashlib
import io
import json
import re
import sys
import tempfile
import time
import urllib.parse
import urllib.request
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

from werkzeug.datastructures import FileStorage
from werkzeug.test import encode_multipart

from tests.support.pdf import Pdf
from tests.support.people import MET, words
from tests.support.planning import picture, small_plan
from tests.support.server import ROOT, Server, eventually

# Windows's Western code page lacks some of these letters.
NAME, INCIDENT = "Nguyễn Łukasz", "Łąka Fire"
LINE = "Hose lay to DP-4, 20°"


@contextmanager
def step(title):
    began = time.monotonic()
    yield
    print(f"ok  {title} ({time.monotonic() - began:.0f} s)", flush=True)


def post(person, path, **fields):
    boundary, body = encode_multipart({"_token": person.form_token(), **fields})
    headers = person.headers | {"Content-Type": f'multipart/form-data; boundary="{boundary}"'}
    return person.client.post(f"/i/{person.incident}/{path}", data=body, headers=headers)


def set_up(server):
    browser = urllib.request.build_opener(
        urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
    )

    def submit(path, **fields):
        page = browser.open(server.url + path).read().decode()
        fields["csrf_token"] = re.search(r'name="csrf_token" value="([^"]*)"', page)[1]
        reply = browser.open(server.url + path, urllib.parse.urlencode(fields).encode())
        return words(reply.read().decode())

    printed = server.log.read_text(encoding="utf-8")
    assert "█" in printed
    assert server.data.name in printed
    submit(re.search(r"/setup/\w+", printed)[0], name="Pat Sample", password="a long password")
    poster = submit("/admin/incidents/new", name="Drill", timezone="Europe/Warsaw", run_it="yes")
    assert "Check in here" in poster


def fill_and_print_the_four_forms(camp):
    chief, crew = camp.chief, camp.member(NAME, kind="crew", identifier="Crew 1")
    it = {"resource": crew.resource}
    crew.do("log", text=LINE)
    rating = chief.do("rating", discussion="share", remarks="Steady work", **it, **MET)
    chief.do("demob.start", units="supply", **it)
    camp.staff("supply").do("demob.sign", unit="supply", remarks="Radio back", **it)
    chief.do("demob.release", **it)
    for path, text in {
        "check-ins/211.pdf": NAME,
        f"logs/{crew.resource}/214.pdf": LINE,
        f"ratings/{rating}/225.pdf": "Steady work",
        f"demob/{crew.resource}/221.pdf": "Radio back",
    }.items():
        assert Pdf.at(chief, path).missing(INCIDENT, text) == [], path
    assert LINE in str(chief.table("activity"))
    assert zipfile.is_zipfile(io.BytesIO(chief.fetch("lists/activity.xlsx")))


def print_the_plan(camp):
    small_plan(camp)
    # The noise does not compress, so the package takes several blocks to download.
    sketch = FileStorage(io.BytesIO(picture((1400, 1000))), "map.png")
    assert post(camp.chief, "forms/202/attach", file=sketch).status_code < 400
    assert Pdf.at(camp.chief, "planning/draft.pdf").missing("Hold the ridge") == []
    plan = camp.staff("incident_commander").do("plan.publish")
    assert Pdf.at(camp.chief, f"plans/{plan}.pdf").missing(INCIDENT, "Hold the ridge") == []


def check_package(data):
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        listed = json.loads(package.read("manifest.json"))["files"]
        assert {name: hashlib.sha256(package.read(name)).hexdigest() for name in listed} == listed
        assert LINE in str([*map(json.loads, package.read("journal.jsonl").splitlines())])
        assert any(name.startswith("pdf/") for name in listed)


def download_the_package(chief):
    assert post(chief, "documentation").status_code == 303
    path = "documentation/package.zip"
    eventually(lambda: time.sleep(1) or chief.get(path).status_code == 200, 180)
    with ThreadPoolExecutor() as pool:
        for data in pool.map(chief.fetch, [path] * 3):
            check_package(data)


def play(server, folder):
    stick = folder / "clé USB"
    options = ("--backup-dir", stick, "--backup-minutes", "0.05")
    with step("start, and set up"):
        set_up(server.start(*options))
    with step("a second start says that it is running"):
        again = server.run("serve", "--host", "127.0.0.1", "--port", server.port, check=False)
        assert f"already running with this data, at {server.url}" in again.stdout + again.stderr
    with step("the 211, 214, 225 and 221, and their PDFs"):
        camp = server.camp(INCIDENT)
        fill_and_print_the_four_forms(camp)
    with step("the plan's PDF"):
        print_the_plan(camp)
    with step("the package, from the page"):
        download_the_package(camp.chief)
    with step("the package, from the command line, over an earlier one"):
        for _ in range(2):
            server.run("export", camp.id, folder / "package.zip")
        check_package((folder / "package.zip").read_bytes())
    with step("a backup while serving, over an earlier one"):
        for _ in range(2):
            server.run("backup", folder / "backup.sqlite3")
    with step("automatic backups"):
        assert list(stick.glob("*.sqlite3"))
        assert "Backups are failing" not in camp.chief.reads("review")
    entries = camp.chief.entries()
    for source in (folder / "backup.sqlite3", stick):
        with step(f"restore from {source.name}, verify, and serve"):
            server.stop()
            server.data = folder / f"from {source.stem}"
            server.run("restore", source)
            assert INCIDENT in server.run("verify").stdout
            if source == stick:
                server.start_with_https(host="127.0.0.1")
            else:
                server.start()
            assert camp.chief.entries() == entries
    assert "Traceback" not in server.log.read_text(encoding="utf-8")


def main(python):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with closing(Server(folder, (*python, "-m", "fieldapp"))) as server:
            server.folder, server.data = ROOT, folder / "données de Łukasz"
            # Python starts slowly under Wine, and a big file starts another.
            server.start_seconds = server.client.timeout = 180
            # Wine reads arguments and file names in the locale's encoding.
            server.variables["LC_ALL"] = "C.UTF-8"
            try:
                play(server, folder)
            except BaseException:
                print(server.log.read_text(encoding="utf-8", errors="replace"), file=sys.stderr)
                raise


if __name__ == "__main__":
    main(sys.argv[1:] or sys.exit(__doc__))
