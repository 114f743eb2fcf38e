"""A database and phones' outboxes, as the released commit left them. See `record_release.py`."""

import json
import sqlite3
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path

import peewee
import pytest
import time_machine

from fieldapp.app import create_app
from fieldapp.core import db
from fieldapp.core.access.models import Member
from fieldapp.core.config import Config
from fieldapp.core.db import connection
from fieldapp.core.incidents.models import Incident
from fieldapp.field.demob.models import Checkout
from fieldapp.field.demob.releases.models import ReleaseList
from fieldapp.ops.backups import restore, upgrade
from tests.support import counts
from tests.support.pdf import Pdf
from tests.support.people import Camp, Person

RELEASED = Path(__file__).with_name("released-0005")
FACTS, OUTBOX = (
    json.loads((RELEASED / f"{name}.json").read_text()) for name in ("facts", "outbox")
)


def copy_to_postgres(config, path):
    """Copy a released SQLite file into PostgreSQL, with the schema of that release."""
    db.open_database(config)
    target = connection.engine()
    upgrade.runner_for(target).up("0005_desk_forms")
    with closing(sqlite3.connect(path)) as source, target.atomic():
        target.execute_sql("SET LOCAL session_replication_role = replica")
        for table in set(target.get_tables()) - {"schema_migration"}:
            rows, columns = source.execute(f'SELECT * FROM "{table}"'), target.get_columns(table)  # noqa: S608
            names = ", ".join(f'"{each[0]}"' for each in rows.description)
            with target.cursor().copy(f'COPY "{table}" ({names}) FROM STDIN') as copy:
                for row in rows:
                    copy.write_row(row)
            if any("nextval" in (each.default or "") for each in columns):
                counter = peewee.fn.pg_get_serial_sequence(table, "id")
                peewee.Table(table).select(
                    peewee.fn.setval(counter, peewee.SQL("max(id)"))
                ).execute(target)
    db.close_database()


@pytest.fixture(autouse=True)
def _a_minute_after_it_was_recorded():
    with time_machine.travel(datetime.fromisoformat(FACTS["at"]) + timedelta(minutes=1)):
        yield


@pytest.fixture(params=["in place", "restored"])
def camp(request, tmp_path, database_url):
    config, path = Config(tmp_path / "data", database_url=database_url), tmp_path / "old.sqlite3"
    with closing(sqlite3.connect(path)) as old:
        old.executescript((RELEASED / "dump.sql").read_text())
    if request.param == "restored":
        restore.restore(config, path)
    elif database_url:
        copy_to_postgres(config, path)
    else:
        config.data.mkdir()
        path.rename(config.database)
    made = Camp(create_app(config).test_client(use_cookies=False), FACTS["made"])
    made.people = {name: Person(made.client, token) for name, (token, _) in FACTS["phones"].items()}
    for name, (_, resource) in FACTS["phones"].items():
        made.people[name].resource = resource
    yield made
    db.close_database()


def test_every_entry_and_card_is_as_it_was_but_for_a_double_count(camp):
    assert camp.chief.entries() == FACTS["entries"]
    assert restore.verify()[1] == []
    was, now = (
        {r["id"]: r for r in every}
        for every in (FACTS["resources"], camp.chief.listed("resources"))
    )
    assert sorted(was[key]["name"] for key in was.keys() - now.keys()) == ["Ames", "Bell", "Cole"]
    changed = {
        r["name"]: (was[key]["personnel"], r["personnel"])
        for key, r in now.items()
        if r != was[key]
    }
    assert changed == {"Crew 1": (7, 4)}
    assert counts.here(camp) == sum(
        each["personnel"]
        for each in now.values()
        if each["status"] not in {"expected", "released"}
        and each["parent"] not in {k for k, r in now.items() if r["status"] != "expected"}
    )
    assert counts.conflicts(camp.chief) == []


def test_logs_ratings_and_check_outs_open_whole(camp):
    leader, gone, west = (
        camp.people["leader"],
        camp.people["gone"],
        camp.chief.resources()["West"]["id"],
    )
    assert "Line tied in" in leader.reads("log")
    assert "Handed in" in leader.reads("log")
    assert "Kept for West" in leader.reads(f"log/{west}")
    assert "About West" in leader.reads("ratings")
    assert "Driver" in leader.reads(f"resources/{camp.chief.resources()['Driver']['id']}")
    assert "1 of 1 done" in gone.reads("check-out")
    assert "Radio" in Pdf.at(gone, f"demob/{gone.resource}/221.pdf").text
    for phone in ("sam", "sam again"):
        log = camp.people[phone].reads("log")
        assert ("From the first phone" in log, "From the second phone" in log) == (True, True)
        assert "About Sam" in camp.people[phone].reads("ratings")


def test_access_follows_from_the_old_record(camp):
    medic, recorder, supply = (camp.people[name] for name in ("medic", "recorder", "supply"))
    assert medic.get("forms/226").status_code == 403
    assert recorder.get(f"resources/{recorder.resource}").status_code == 404
    assert supply.get("demob").status_code == 200


def test_old_steps_can_be_taken_back_but_an_old_merge_says_that_it_cannot(camp):
    before, second = counts.here(camp), camp.people["sam again"].resource
    camp.chief.do("checkin.confirm", resource=camp.people["away"].resource)
    camp.chief.do("demob.undo", resource=camp.people["gone"].resource)
    assert counts.here(camp) == before + 4
    camp.chief.do("demob.release", resource=camp.people["gone"].resource)
    assert "so it cannot be undone" in camp.chief.reads(f"resources/{second}")
    assert (
        "cannot be undone" in camp.chief.refused("checkin.unmerge", resource=second)["resource"][0]
    )


def test_an_old_incident_is_a_full_one_that_can_be_made_small(camp):
    assert [each.small for each in Incident.select()] == [False]
    assert {each.direct for each in Checkout.select()} == {False}
    assert {each.declined for each in Member.select()} == {""}
    assert not ReleaseList.select().where(ReleaseList.asked).exists()
    ames = camp.member("A newcomer")
    ames.refused("demob.release_now")
    ames.do("release.ask")
    camp.chief.do("incident.edit", small="yes")
    ames.do("demob.release_now")


def test_what_waited_on_phones_goes_in(camp):
    def send(each):
        sent = {name: each[name] for name in ("id", "kind", "made_at", "fields")}
        return Person(camp.client, each["token"]).statuses(sent)[0]

    waiting = [each for each in OUTBOX if each.get("state", "waiting") == "waiting"]
    held = [each for each in waiting if send(each) != "applied"]
    assert [each["kind"] for each in held] == ["checkin", "rating"]
    for each in held:
        camp.chief.do("entry.accept", entry=each["id"])
    assert {send(each) for each in waiting} == {"applied"}
    zanes = [each["status"] for each in camp.chief.listed("resources") if each["name"] == "Zane"]
    assert sorted(zanes) == ["available", "released"]
    assert "Waited on the second phone" in camp.people["sam"].reads("log")
    assert "Saved in a browser with no signal" in camp.chief.lines()
    assert camp.chief.resources()["Quinn"]["status"] == "off_shift"
