"""Faults on the server. The numbers are those in docs/reliability.md."""

import http.client
import resource
import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import pytest

from tests.support.people import Person, entry
from tests.support.server import PATIENCE, Server, eventually, stalled_upload


def line(text):
    return entry("log", {"text": text})


def test_05_one_entry_reaching_several_workers_at_once_is_one_record(server, live):
    person, second = live.member("Sam Sample"), Server(server.folder).start()
    try:
        copies = [person, Person(second.client, person.token)] * 4
        with ThreadPoolExecutor(len(copies)) as pool:
            for sent in map(line, "ABCDE"):
                answers = pool.map(Person.statuses, copies, [sent] * len(copies))
                assert list(answers) == [["applied"]] * len(copies)
    finally:
        second.stop()
    assert live.chief.lines() == list("ABCDE")


def test_23_every_receipted_entry_outlives_a_kill(server, live):
    people, receipted, unanswered = [live.member(f"Sample {n}") for n in range(4)], [], []

    def send_until_cut_off(person):
        for n in range(500):
            batch = [line(f"Line {n}") for _ in range(3)]
            try:
                assert person.statuses(*batch) == ["applied"] * 3
            except (OSError, http.client.HTTPException):
                return unanswered.append((person, batch))
            receipted.extend(each["id"] for each in batch)
        return None

    for kills in range(1, 4):
        with ThreadPoolExecutor(len(people)) as pool:
            senders = pool.map(send_until_cut_off, people)
            eventually(lambda kills=kills: len(receipted) > 150 * kills)
            server.stop()
            list(senders)
        server.start()
        assert len(unanswered) == kills * len(people)
        assert set(receipted) <= {each["id"] for each in live.chief.entries("log")}
    for person, batch in unanswered:
        assert person.statuses(*batch) == ["applied"] * 3
    assert len(live.chief.lines()) == len(receipted) + 3 * len(unanswered)
    server.run("verify")


@pytest.mark.skipif(sys.platform != "linux", reason="Limits a running process, as only Linux can")
def test_24_a_full_disk_gives_no_receipt_and_needs_no_restart(server, live, phone, all_arrive):
    pid = server.process.pid
    [worker] = map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split())
    # From here on no file can be written past its first kilobyte.
    usual = resource.prlimit(worker, resource.RLIMIT_FSIZE)
    resource.prlimit(worker, resource.RLIMIT_FSIZE, (1024, usual[1]))
    reply = live.chief.sync([line("x" * 10_000) for _ in range(200)])
    assert (reply.status_code, list(reply.json)) == (503, ["error"])
    phone.log("No room on the server")
    phone.go("outbox").sees("disk is full")
    phone.status("1 waiting")
    resource.prlimit(worker, resource.RLIMIT_FSIZE, usual)
    all_arrive(phone, "No room on the server")
    server.run("verify")


def test_24_a_locked_database_gives_no_receipt_and_needs_no_restart(server, phone, all_arrive):
    with closing(sqlite3.connect(server.data / "fieldapp.sqlite3")) as other_program:
        other_program.execute("BEGIN IMMEDIATE")
        phone.log("Locked out")
        phone.go("outbox").sees("database is busy or locked")
        phone.status("1 waiting")
    all_arrive(phone, "Locked out")


def test_25_a_hundred_stalled_uploads_hold_up_nobody(server, live):
    person = live.member("Sam Sample")
    with ExitStack() as stack:
        stalled = [stack.enter_context(stalled_upload(server, person, n)) for n in range(100)]
        person.do("log", text="Answered")
        assert "Answered" in live.chief.reads("logs")
        for connection in stalled:
            connection.setblocking(False)
            with pytest.raises(BlockingIOError):
                connection.recv(1)
    assert live.chief.lines() == ["Answered"]


def test_25_a_stalled_upload_gives_its_thread_back(server):
    server.upgrade(
        ("fieldapp/ops/server/engines.py", "SILENCE_SECONDS = 60", "SILENCE_SECONDS = 1")
    )
    camp = server.camp()
    server.start()
    for n in range(2):
        with stalled_upload(server, camp.chief, n) as connection, suppress(ConnectionError):
            connection.settimeout(PATIENCE)
            assert connection.recv(12) in {b"", b"HTTP/1.1 400"}
    camp.chief.do("log", text="Still serving")
