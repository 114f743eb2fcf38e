"""Behind a proxy, and on hosts that throw their disks away."""

import re
from pathlib import Path

import pytest

from fieldapp.core.config import Config, Unusable
from fieldapp.ops.server import disks

FORWARDED = {"X-Forwarded-Proto": "https", "X-Forwarded-Host": "evil.test, fire.test"}


def seen(server, camp, headers):
    """Whether each kind of cookie is Secure, and the address on a poster."""
    replies = [
        server.client.get(path, headers) for path in (f"/c/{camp.station}", "/admin/sign-in")
    ]
    station = camp.chief.entries("station.add")[0]["id"]
    poster = server.client.get(
        f"/i/{camp.id}/stations/{station}/poster", camp.chief.headers | headers
    )
    address = re.search(rf"(https?://[^/]*)/c/{camp.station}", poster.text)[1]
    return ["Secure" in reply.headers["Set-Cookie"] for reply in replies], address


@pytest.mark.parametrize("engine", ["gunicorn", "cheroot"])
@pytest.mark.repeats_sql
def test_forwarded_headers_count_only_behind_a_proxy(server, engine):
    camp = server.camp()
    server.run("admin", "add", "Pat Sample", typed="a long password\n" * 2)
    server.start("--server", engine)
    assert seen(server, camp, FORWARDED) == ([False, False], server.url)
    server.stop()
    server.start("--server", engine, "--behind-proxy")
    assert seen(server, camp, FORWARDED) == ([True, True], "https://fire.test")
    assert seen(server, camp, {}) == ([False, False], server.url)


@pytest.mark.repeats_sql
def test_an_https_address_makes_cookies_secure_whatever_the_headers(server):
    camp = server.camp()
    server.run("admin", "add", "Pat Sample", typed="a long password\n" * 2)
    server.start("--url", "https://camp.test")
    assert seen(server, camp, {}) == ([True, True], "https://camp.test")


@pytest.mark.sqlite
def test_it_refuses_to_serve_sqlite_on_a_host_with_no_disk(server):
    server.variables["DYNO"] = "web.1"
    done = server.run("serve", "--host", "127.0.0.1", "--port", server.port, check=False)
    assert done.returncode != 0
    assert "Set DATABASE_URL" in done.stderr
    assert not server.data.exists()
    server.start("--trust-disk")


@pytest.mark.parametrize(
    ("variable", "folder", "url", "refused"),
    [
        ("", "/home/pat/data", "", ""),
        ("", "/run/my data/fieldapp", "", "held in memory"),
        ("", "/scratch/trial", "", ""),
        ("RENDER", "/home/pat/data", "", "Render"),
        ("RENDER", "/scratch/trial", "", "Render"),
        ("RENDER", "/volume/data", "", ""),
        ("DYNO", "/volume/data", "", "Heroku"),
        ("DYNO", "/app/data", "postgresql://", ""),
    ],
)
def test_which_disks_are_known_to_be_thrown_away(
    monkeypatch, tmp_path, variable, folder, url, refused
):
    mounts = ("/ overlay", "/volume ext4", r"/run/my\040data tmpfs", "/scratch tmpfs")
    (tmp_path / "mounts").write_text("".join(f"device {each} rw 0 0\n" for each in mounts))
    monkeypatch.setattr(disks, "_MOUNTS", tmp_path / "mounts")
    monkeypatch.setattr(disks.sys, "platform", "linux")
    monkeypatch.setattr(disks.tempfile, "gettempdir", lambda: "/scratch")
    monkeypatch.setenv(variable or "UNRELATED", "1")
    said = ""
    try:
        disks.refuse_if_temporary(Config(Path(folder), database_url=url))
    except Unusable as error:
        said = str(error)
    assert refused in said
    assert bool(said) == bool(refused)
