"""Starting and stopping at a laptop. The browser and the system's sleep tools are imitated."""

import io
import os
import pty
import signal
import socket
import subprocess
import sys

import pytest

from fieldapp.ops.server import desktop
from tests.support.server import PATIENCE, eventually

pytestmark = pytest.mark.sqlite


def serve(server):
    return [*server.command, "serve", "--host", "127.0.0.1", "--port", str(server.port)]


def second_start(server):
    done = server.run(*serve(server)[len(server.command) :], check=False)
    assert done.returncode == 1
    return done.stderr


def imitate(server, name, script):
    """Put a program first on the server's PATH. It can write to the file that is returned."""
    program, notes = server.folder / name, server.folder / f"{name}.notes"
    program.write_text(f"#!/bin/sh\nexec >> '{notes}'\n{script}\n")
    program.chmod(0o700)
    notes.touch()
    server.variables["PATH"] = f"{server.folder}{os.pathsep}{os.environ['PATH']}"
    return notes


@pytest.mark.parametrize("engine", ["gunicorn", "cheroot"])
def test_closing_the_terminal_stops_the_server(server, engine):
    # The tests may themselves be running under nohup, which their children would inherit.
    before = signal.signal(signal.SIGHUP, signal.SIG_DFL)
    try:
        server.start("--server", engine)
    finally:
        signal.signal(signal.SIGHUP, before)
    os.killpg(server.process.pid, signal.SIGHUP)
    server.process.wait(PATIENCE)
    assert server._port_is_closed()


def test_under_nohup_it_goes_on_and_a_second_start_says_where(server):
    server.launch(["nohup", *serve(server)])
    os.killpg(server.process.pid, signal.SIGHUP)
    said = second_start(server)
    assert f"fieldapp is already running with this data, at {server.url}" in said
    assert f"its process, {server.process.pid}." in said
    assert "--port" not in said
    assert "SIGHUP" not in server.log.read_text()
    asked = server.client.get("/healthz", {"Fieldapp-Same-Data": "a guess"})
    assert (asked.status_code, asked.headers["Fieldapp-Running"]) == (200, None)


def test_a_server_over_https_is_recognized_and_a_restored_copy_is_other_data(server, tmp_path):
    server.start_with_https()
    assert f"with this data, at {server.url}" in second_start(server)
    server.run("backup", tmp_path / "backup.sqlite3")
    server.data = tmp_path / "copy"
    server.run("restore", tmp_path / "backup.sqlite3")
    assert "another fieldapp server is there" in second_start(server)


def test_a_port_that_another_program_holds_is_not_taken_for_ours(server):
    with socket.create_server(("127.0.0.1", server.port)):
        assert "another program is using it" in second_start(server)


@pytest.mark.skipif(sys.platform != "linux", reason="It imitates a Linux desktop")
def test_a_first_start_at_a_desktop_opens_the_set_up_page_and_keeps_it_awake(server):
    opened = imitate(server, "browser", 'echo "$1"')
    awake = imitate(server, "systemd-inhibit", 'echo "$1"; cat; echo released')
    server.variables |= {"BROWSER": "browser", "XDG_CURRENT_DESKTOP": "X", "SSH_CONNECTION": ""}
    screen, terminal = pty.openpty()
    with os.fdopen(screen), os.fdopen(terminal):
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
        server.process = subprocess.Popen(
            serve(server), env=server.environment, start_new_session=True, **streams
        )
        link = eventually(opened.read_text).strip()
        assert link.startswith(f"{server.url}/setup/")
        assert server.client.get(link.removeprefix(server.url)).status_code == 200
        assert eventually(awake.read_text) == "--what=sleep\n"
        server.stop()
    eventually(lambda: "released" in awake.read_text())


@pytest.mark.parametrize(
    ("system", "at_terminal", "variables", "expected"),
    [
        ("win32", True, {}, True),
        ("darwin", True, {}, True),
        ("linux", True, {"XDG_CURRENT_DESKTOP": "GNOME"}, True),
        ("linux", True, {}, False),
        ("darwin", True, {"SSH_CONNECTION": "somewhere"}, False),
        ("win32", False, {}, False),
    ],
)
def test_a_browser_opens_only_for_a_person_at_the_screen(
    monkeypatch, system, at_terminal, variables, expected
):
    screen, terminal = pty.openpty()
    with os.fdopen(screen), os.fdopen(terminal) as tty, monkeypatch.context() as m:
        m.setattr(os, "environ", variables)
        m.setattr(sys, "platform", system)
        m.setattr(sys, "stdin", tty)
        m.setattr(sys, "stdout", tty if at_terminal else io.StringIO())
        assert desktop.has_operator() == expected


def test_a_mac_without_its_sleep_tool_is_warned(monkeypatch, tmp_path, caplog):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(sys, "platform", "darwin")
    desktop.keep_awake()
    eventually(lambda: "cannot keep this computer awake" in caplog.text)
