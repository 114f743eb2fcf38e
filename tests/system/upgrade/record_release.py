"""Records a release's data as fixtures: a dump, what its pages said, and phones' outboxes.

Run it in a checkout of that release, with the folder to fill:

    PYTHONPATH=. python /path/to/record_release.py FOLDER

Everything in it is sample data.
"""

import json
import re
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.support.browser import LAUNCH, PHONE, Phone
from tests.support.people import MET, entry, now
from tests.support.server import Server

ROSTER = ["Ames", "Bell", "Cole"]
ORDERS = (
    "Request,Name,Kind\nC-7,Crew 7,crew\nC-7.1,Ida Sample,person\nC-7.2,Jon Sample,person\n"
    "C-8,Crew 8,crew\nC-8.1,Kit Sample,person\nC-8.2,Lou Sample,person"
)
READ_OUTBOX = """async () => {
  const [{ name }] = await indexedDB.databases();
  const done = (asked) => new Promise((then) => (asked.onsuccess = () => then(asked.result)));
  const opened = await done(indexedDB.open(name));
  const [store] = opened.objectStoreNames;
  return done(opened.transaction(store).objectStore(store).getAll());
}"""


def crew(number, **more):
    return {"kind": "crew", "identifier": f"Crew {number}", **more}


def arrivals(camp, people):
    chief = camp.chief
    for name in ("Olsen", "Olsen"):
        twice = camp.walk_up(name, **crew(1, person_name=ROSTER))
        people.setdefault("crew 1", twice)
    chief.do("checkin.merge", resource=twice, into=people.pop("crew 1"))
    first, second = camp.member("Sam Sample"), camp.arrival("Sam Sample", contact="Tac 4")
    first.do("log", text="From the first phone")
    second.do("log", text="From the second phone")
    chief.do("rating", resource=first.resource, discussion="share", remarks="About Sam", **MET)
    chief.do("checkin.merge", resource=second.resource, into=first.resource)
    camp.member("Ida Sample", order_number="C-7", **crew(7))
    camp.member("Kit Sample", order_number="C-8")
    away = camp.member("Pine", **crew(2, person_name=["Reed"]))
    chief.do("checkin.turn_away", resource=away.resource, reason="Not ordered")
    gone = camp.member("Stone", **crew(3, person_name=["Tate"]))
    chief.do("demob.start", resource=gone.resource, units="supply")
    chief.do("demob.hold", resource=gone.resource, unit="supply", reason="Radio")
    chief.do("demob.sign", resource=gone.resource, unit="supply")
    chief.do("demob.release", resource=gone.resource)
    people |= {"sam": first, "sam again": second, "away": away, "gone": gone}


def paperwork(camp, people):
    chief, leader = camp.chief, camp.member("Vale", **crew(4, person_name=["West"]))
    west = chief.resources()["West"]["id"]
    leader.do("log", text="Line tied in")
    leader.do("log", text="Kept for West", resource=west)
    leader.do("log.sign", signature_name="Vale")
    leader.do("rating", resource=west, discussion="share", remarks="About West", **MET)
    leader.do("shift.end")
    leader.do("checkin", station=camp.station, name="Driver", agency="Sample Fire", self="no")
    chief.do("checkin.sign", station=chief.entries("station.add")[0]["id"])
    medic = camp.staff("medical", "Mel Sample")
    medic.do("226.entries", name="Sample Patient")
    chief.do("demob.start", resource=medic.resource, units=[])
    chief.do("demob.release", resource=medic.resource)
    people |= {"leader": leader, "medic": medic, "supply": camp.staff("supply", "Sue Sample")}


def left_waiting(camp, people):
    """Entries saved with no signal, and what the desk did before they could be sent."""
    chief, recorder = camp.chief, camp.staff("recorder", "Rae Sample")
    rated, demob = camp.member("Yates"), camp.staff("demob", "Dee Sample")
    supervisor, back = camp.supervisor_of(rated), camp.member("Zane")
    station = chief.entries("station.add")[0]["id"]
    entered = recorder.do("checkin", station=station, name="Abel", agency="Sample", self="no")
    chief.do("demob.start", resource=back.resource, units=[])
    walk_up = {"station": station, "name": "Walker", "agency": "Sample", "self": "no"}
    waiting = [
        (recorder, entry("checkin", walk_up)),
        (supervisor, entry("rating", {"resource": rated.resource, **MET})),
        (demob, entry("demob.release", {"resource": back.resource})),
        (people["sam again"], entry("log", {"text": "Waited on the second phone"})),
    ]
    chief.do("position.withdraw", member=recorder.id, position="recorder")
    chief.do("supervisor.assign", resource=rated.resource, supervisor=people["supply"].id)
    back.do("checkin", station=camp.station, name="Zane", agency="Sample Fire", self="yes")
    people |= {"recorder": recorder, "back": back}
    recorder.resource = entered
    return [made | {"token": person.token} for person, made in waiting]


def from_a_browser(server, camp):
    with sync_playwright() as playwright, closing(playwright.chromium.launch(**LAUNCH)) as browser:
        phone = Phone(lambda: browser.new_context(**PHONE), server.url).check_in(camp, "Quinn")
        phone.go("log").ready()
        said = {"resources": camp.chief.listed("resources"), "entries": camp.chief.entries()}
        server.stop()
        phone.log("Saved in a browser with no signal")
        phone.go("status").tap("End my shift")
        phone.status(re.compile("2 waiting"))
        return said, phone.page.evaluate(READ_OUTBOX)


def main(folder):
    with tempfile.TemporaryDirectory() as scratch, closing(Server(Path(scratch))) as server:
        camp, people = server.camp(), {}
        (server.folder / "orders.csv").write_text(ORDERS)
        server.start().run("import", camp.id, "orders.csv")
        arrivals(camp, people)
        paperwork(camp, people)
        waiting = left_waiting(camp, people)
        said, stored = from_a_browser(server, camp)
        with closing(sqlite3.connect(next(server.data.glob("*.sqlite3")))) as database:
            (folder / "dump.sql").write_text("\n".join(database.iterdump()) + "\n")
    phones = {name: [each.token, each.resource] for name, each in people.items()}
    made = {"incident": camp.id, "station": camp.station, "token": camp.chief.token}
    facts = {"at": now(), "made": made, "phones": phones, **said}
    for name, content in (("facts", facts), ("outbox", [*waiting, *stored])):
        (folder / f"{name}.json").write_text(json.dumps(content, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
