"""Several servers on one database."""

import io
import re
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from fieldapp.core.config import PACKAGE
from tests.support.people import Person, entry
from tests.support.server import eventually


def together(*work):
    with ThreadPoolExecutor(len(work)) as pool:
        return [each.result() for each in [pool.submit(job) for job in work]]


@pytest.fixture
def pair(new_server):
    servers = new_server(), new_server()
    together(*(each.start for each in servers))
    return servers


def on(server, person):
    return Person(server.client, person.token)


def test_two_that_start_together_migrate_once_and_keep_nothing_locally(pair, cluster, database_url):
    applied = cluster.sql(database_url, "SELECT name FROM schema_migration ORDER BY id")
    assert [name for (name,) in applied] == sorted(
        path.stem for path in (PACKAGE / "core/migrations").glob("0*.py")
    )
    camp = pair[0].camp()
    assert on(pair[1], camp.chief).fetch("papers/blank/214.pdf").startswith(b"%PDF")
    links = {re.search(r"/setup/\w+", each.log.read_text())[0] for each in pair}
    assert len(links) == 1
    for each in pair:
        assert not each.data.exists()
        assert "Warning" not in each.log.read_text()


def test_a_server_waits_for_another_that_is_migrating(new_server, cluster, database_url):
    with psycopg.connect(database_url) as first, ThreadPoolExecutor() as pool:
        first.execute("SELECT pg_advisory_xact_lock(1856017, 0)")
        starting = [pool.submit(new_server().start) for _ in range(2)]
        waiting = "SELECT 1 FROM pg_locks WHERE NOT granted"
        eventually(lambda: len(cluster.sql(database_url, waiting)) == 2)
        first.commit()
        assert [each.result().client.get("/healthz").status_code for each in starting] == [200] * 2


def test_the_same_entries_sent_to_both_at_once_land_once(pair):
    camp = pair[0].camp()
    phones = [camp.member(f"Sample {n}") for n in range(3)]
    texts = []
    for turn in range(8):
        batches = [
            [entry("log", {"text": f"{p.id} {turn} {n}"}) for n in range(10)] for p in phones
        ]
        texts += [each["fields"]["text"] for batch in batches for each in batch]
        answers = together(
            *(
                lambda s=server, p=phone, b=batch: on(s, p).statuses(*b)
                for phone, batch in zip(phones, batches, strict=True)
                for server in pair
            )
        )
        assert answers == [["applied"] * 10] * 6
    assert sorted(camp.chief.lines()) == sorted(texts)
    assert "The database is sound" in pair[1].run("verify").stdout


def test_a_busy_incident_does_not_hold_up_another(pair, database_url):
    busy, quiet = pair[0].camp(), pair[0].camp("Other Fire")
    with psycopg.connect(database_url) as other_program, ThreadPoolExecutor() as pool:
        other_program.execute("SELECT 1 FROM incident WHERE id = %s FOR UPDATE", [busy.id])
        line = entry("log", {"text": "Held up"})
        stuck = pool.submit(busy.chief.sync, [line])
        quiet.chief.do("log", text="Not held up")
        assert "busy or locked" in stuck.result().json["error"]
    assert on(pair[1], busy.chief).statuses(line) == ["applied"]


def test_they_recover_from_a_crash_of_the_database_and_lose_nothing(pair, cluster):
    camp, done, applied, failed = pair[0].camp(), threading.Event(), [], []

    def keep_sending(server):
        while not done.is_set() and len(applied) < 5000:
            line = entry("log", {"text": "Sample"})
            reply = on(server, camp.chief).sync([line])
            if reply.status_code == 200:
                assert reply.json["receipts"][0]["status"] == "applied"
                applied.append((server, line["id"]))
            else:
                assert (reply.status_code, reply.headers["Retry-After"]) == (503, "5")
                assert "out of reach" in reply.json["error"]
                failed.append(server)
                done.wait(0.05)

    with ThreadPoolExecutor() as pool:
        sending = [pool.submit(keep_sending, server) for server in pair * 2]
        try:
            eventually(lambda: len(applied) > 40)
            cluster.stop()
            try:
                eventually(lambda: set(failed) == set(pair))
                assert [each.client.get("/healthz").status_code for each in pair] == [503] * 2
                assert camp.chief.get("board").status_code == 503
            finally:
                cluster.start()
            since = len(applied)
            eventually(lambda: {server for server, _ in applied[since:]} == set(pair))
        finally:
            done.set()
    for each in sending:
        each.result()
    assert {key for _, key in applied} <= {each["id"] for each in camp.chief.entries("log")}
    pair[0].run("verify")


def test_after_a_restart_that_nobody_saw_the_first_request_works(pair, cluster):
    camp = pair[0].camp()
    camp.chief.do("log", text="Before")
    cluster.stop()
    cluster.start()
    camp.chief.do("log", text="After")


def test_a_package_ordered_from_one_is_downloaded_from_the_other(pair):
    camp = pair[0].camp()
    camp.member("Sam Sample")
    headers = camp.chief.headers | {"Content-Type": "application/x-www-form-urlencoded"}
    token = f"_token={camp.chief.form_token()}"
    camp.client.post(f"/i/{camp.id}/documentation", data=token, headers=headers)
    elsewhere = on(pair[1], camp.chief)
    eventually(lambda: "It is ready" in elsewhere.reads("documentation"))
    pair[0].stop()
    with zipfile.ZipFile(io.BytesIO(elsewhere.fetch("documentation/package.zip"))) as package:
        assert package.testzip() is None
        assert b"Sam Sample" in package.read("csv/resources.csv")


def test_rate_limits_count_across_servers(pair):
    answers = [pair[n % 2].client.get(f"/c/guess{n}").status_code for n in range(102)]
    assert answers == [404] * 100 + [429] * 2


def test_what_one_remembers_follows_what_the_other_was_told(pair):
    camp = pair[0].camp()
    crew, desk = camp.member("Sam Sample"), on(pair[1], camp.chief)
    crew.do("log", text="Briefing")
    assert "Handed in 0 Not signed 1" in desk.reads("logs")
    crew.do("log.sign")
    assert "Handed in 1 Not signed 0" in desk.reads("logs")


def test_a_server_starts_and_an_incident_is_made_during_a_long_write(new_server, database_url):
    new_server().camp()
    with psycopg.connect(database_url) as importing:
        importing.execute("SELECT pg_advisory_xact_lock_shared(1856017, 0)")
        host = new_server().start("--url", "https://camp.test")
        host.camp("Other Fire").chief.do("log", text="Not held up")
