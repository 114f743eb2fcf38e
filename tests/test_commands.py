import json
import re
import shlex
import shutil
import site
import subprocess
import sys

import pytest

from tests.support.people import Camp
from tests.support.server import ROOT, Server


def test_serve_prints_its_address_a_code_and_the_set_up_link(server):
    printed = server.start().log.read_text()
    assert f"fieldapp is at {server.url}" in printed
    assert "█" in printed
    assert server.client.get(re.search(r"/setup/\w+", printed)[0]).status_code == 200
    assert server.client.get("/healthz", headers={"Host": "camp.test"}).status_code == 200


def test_codes_carry_the_public_address(server):
    camp = server.camp()
    server.start("--url", "https://camp.test/")
    station = camp.chief.entries("station.add")[0]["id"]
    assert f"https://camp.test/c/{camp.station}" in camp.chief.reads(f"stations/{station}/poster")


def test_the_procfile_honours_port(server):
    program, *arguments = shlex.split((ROOT / "Procfile").read_text().removeprefix("web:"))
    server.variables["PORT"] = str(server.port)
    assert program == "python"
    server.launch([sys.executable, *arguments, "--host", "127.0.0.1"])
    assert server.client.get("/").status_code == 200


@pytest.mark.repeats_sql
def test_demo_prints_a_working_link_for_each_role(server):
    printed = server.run("demo", "--no-serve").stdout
    assert server.run("demo", "--no-serve").stdout == printed
    server.start()
    links = re.findall(r"/practice/\w+/\w+", printed)
    assert len(links) > 10
    assert {server.client.get(link).status_code for link in links} == {302}


def test_an_incident_made_while_serving_is_usable_at_once(server):
    made = server.start().run("incident", "new", "Sample Fire", "--timezone", "UTC", "--json")
    assert list(json.loads(made.stdout)) == ["incident", "station", "token"]
    assert server.client.get(f"/c/{json.loads(made.stdout)['station']}").status_code == 200


def test_on_a_small_incident_from_the_command_line_people_sign_themselves_out(server):
    made = server.start().run("incident", "new", "Search", "--timezone", "UTC", "--json", "--small")
    camp = Camp(server.client, json.loads(made.stdout))
    camp.arrival("Ames").do("demob.release_now")
    assert camp.chief.resources()["Ames"]["status"] == "released"


def test_a_password_is_reset_from_the_command_line(server):
    server.run("admin", "add", "Pat Sample", typed="first password\n" * 2)
    done = server.run("admin", "reset-password", "pat sample", typed="second password\n" * 2)
    assert "The password of Pat Sample is changed" in done.stdout
    assert "/setup/" not in server.start().log.read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("incident", "new", "Sample", "--timezone", "Mars/Olympus"), "like America/Denver"),
        (("incident", "new", " ", "--timezone", "UTC"), "Give a name"),
        (("admin", "reset-password", "Nobody"), "No administrator is called Nobody"),
        (("serve", "--url", "camp.test/path"), "give an address with no path"),
    ],
)
def test_a_failure_is_one_clear_message(server, arguments, message):
    done = server.run(*arguments, check=False)
    assert done.returncode != 0
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_a_port_in_use_is_named(server):
    done = server.start().run("serve", "--host", "127.0.0.1", "--port", server.port, check=False)
    assert f"Cannot listen on 127.0.0.1 port {server.port}" in done.stderr


def test_the_wheel_serves_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    shutil.unpack_archive(next(tmp_path.glob("*.whl")), tmp_path / "site", "zip")
    # With -S, Python skips the file that points at the checkout. It also skips sitecustomize.py,
    # which sets the test clock.
    run = "import runpy, sitecustomize; runpy.run_module('fieldapp', run_name='__main__')"
    server = Server(tmp_path, (sys.executable, "-S", "-c", run))
    server.variables["PYTHONPATH"] = ":".join([str(tmp_path / "site"), *site.getsitepackages()])
    try:
        camp = server.camp()
        page = server.start().client.get(f"/c/{camp.station}").text
        files = re.findall(r'"(/static/[^"]*)"', page)
        assert {server.client.get(path).status_code for path in files} == {200}
        assert camp.chief.fetch("papers/blank/214.pdf").startswith(b"%PDF")
    finally:
        server.stop()
