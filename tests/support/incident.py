"""Two weeks of a big incident, as sample data sent through the sync route by its own phones."""

import asyncio
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

from peewee import chunked

from fieldapp.desk.definitions import DEFINITIONS
from tests.support import access, load
from tests.support.people import MET, PASSED, SATISFACTORY, STROKES, Camp, Person, entry
from tests.support.planning import small_plan

DAYS = 14
# Of every 50 phones: 3 lead a crew of 20, 6 an engine of 4, and 41 are by themselves.
PHONES, RESOURCES, ENTRIES = 50, 125, 12_500
_UNITS = {**dict.fromkeys(range(3), ("crew", 19)), **dict.fromkeys(range(3, 9), ("engine", 3))}
_POSITIONS = ("recorder", "demob", "supply", "documentation", "supervisor")


@dataclass
class Sample:
    camp: Camp
    began: datetime
    phones: list[Person] = field(default_factory=list)
    staff: dict[str, Person] = field(default_factory=dict)
    places: list[str] = field(default_factory=list)
    call: str = ""
    plan: str = ""
    request: str = ""
    started: dict[str, str] = field(default_factory=dict)

    @property
    def crew(self):
        return self.phones[0].resource

    @property
    def entries(self):
        return self.camp.chief.sync([]).json["seq"]

    def made(self, hours, kind, /, **fields):
        return entry(kind, fields, made_at=(self.began + timedelta(hours=hours)).isoformat())

    def send(self, batches):
        def job(person, entries):
            async def send(line):
                load.all_applied(await line.ask(load.sync(person, entries)))

            return send

        sending = load.crowd(self.camp.client.port, 4, (job(*each) for each in batches))
        # Playwright may have an event loop running on this thread.
        with ThreadPoolExecutor(1) as apart:
            apart.submit(asyncio.run, sending).result()

    def at_the_desk(self, entries):
        for some in chunked(entries, 100):
            assert set(self.camp.chief.statuses(*some)) == {"applied"}


def build(camp, fifties, days=DAYS, entries=None):
    """Each of `fifties` adds 50 phones and 125 resources, and by default 12,500 entries."""
    began = datetime.now(UTC) - timedelta(days=days - 1, hours=13)
    sample = Sample(camp, began)
    camp.chief.do("periods.set", starts=began.isoformat(), hours="24")
    sample.places = camp.places("division", *(f"Division {n}" for n in range(1 + fifties // 2)))
    sample.phones = [camp.phone() for _ in range(PHONES * fifties)]
    sample.send((phone, [_check_in(sample, n, phone)]) for n, phone in enumerate(sample.phones))
    ids = [phone.resource for phone in sample.phones]
    sample.at_the_desk(entry("checkin.confirm", {"resource": each}) for each in ids)
    sample.staff = {key: camp.staff(key) for key in _POSITIONS}
    sample.staff["supervisor"].do("supervisor.take_on", resource=ids[:7])
    chance = random.Random(1)
    for day in range(days):
        left = (ENTRIES * fifties if entries is None else entries) - sample.entries
        each = -(-left // (len(ids) * (days - day)))
        sample.send((phone, _day(sample, day, each, chance)) for phone in sample.phones)
    sample.at_the_desk(_desk_work(sample, ids))
    sample.send(
        (phone, [entry("roll.answer", {"call": sample.call, "count": "1"})])
        for phone in sample.phones[1::2]
    )
    _plan(sample)
    return sample


def _plan(sample):
    """A published plan for every division, and a message and a request for each 10 phones."""
    chief, tenth = sample.camp.chief, sample.phones[::10]
    sample.staff["incident_commander"] = commander = sample.camp.staff("incident_commander")
    small_plan(sample.camp, place="Division Z")
    sample.at_the_desk(
        entry("204.work", {"sheet": p, "work": "Hold the line"}) for p in sample.places
    )
    sample.plan = commander.do("plan.publish")
    sample.started = {
        n: chief.do("form.start", number=n) for n, d in DEFINITIONS.items() if d.start
    }
    chief.do("228.lines", category="miscellaneous", item="Caterer", rate="100")
    for phone in tenth:
        chief.do("219-9.issues", item="Radio", pick=phone.resource)
        phone.do("weather.log", place="DP-4", dry="85")
        phone.do("message", to="planning_chief", subject="Sample", text="Sample message")
        chief.do("message", to=phone.id, subject="Sample", text="Sample message")
        sample.request = phone.do("request", item_description="Hose", location="DP-4")
        chief.do("309.log", sender="Sample", subject="Radio check")


def _check_in(sample, n, phone):
    kind, parts = _UNITS.get(n % PHONES, ("person", 0))
    fields = {
        "station": sample.camp.station,
        "kind": kind,
        "agency": f"Sample Agency {n % 40}",
        "name": f"Sample Leader {n}",
        "order_number": f"{kind[0]}-{n + 1}",
        "position": "CRWB",
        "contact": "555-0100",
        "home_unit": "Kalispell",
        "days": str(14 + n % 8),
    }
    if parts:
        names = [f"Sample {n} Member {part}" for part in range(parts)]
        fields |= {"identifier": f"Sample {kind} {n}", "person_name": names}
    made = sample.made(0, "checkin", **fields)
    phone.resource = made["id"]
    return made


def _day(sample, day, count, chance):
    """A shift, an assignment, log lines, and a signature. One shift in 200 is never ended."""
    start = 24 * day + chance.random() / 2
    made = [sample.made(start, "shift.start")] if day else []
    made.append(sample.made(start + 0.1, "status", place=chance.choice(sample.places)))
    lines = max(count - len(made) - 2, 1)
    for n in range(lines):
        text = f"Sample line {n}: hose lay complete to DP-{day}"
        made.append(sample.made(start + 0.2 + 11 * n / lines, "log", text=text))
    made.append(sample.made(start + 11.5, "log.sign", signature=STROKES))
    return made + [sample.made(start + 12, "shift.end")] * (chance.random() > 0.005)


def _desk_work(sample, ids):
    """A tenth are rated and leave, a tenth are checking out, and a twentieth more are expected."""
    chief = sample.camp.chief
    sample.call = chief.do("roll.start")
    for n in range(len(ids) // 20):
        yield entry(
            "order.add", {"name": f"Ordered {n}", "kind": "engine", "order_number": f"X-{n}"}
        )
        yield entry(
            "checkin",
            {
                "station": sample.camp.station,
                "self": "no",
                "name": f"Walk-up {n}",
                "agency": "Sample",
            },
        )
    for first in range(0, len(ids), PHONES):
        some = ids[first : first + PHONES]
        yield entry("team.form", {"kind": "task_force", "leader": some[9], "resource": some[5:7]})
        yield entry("release.propose", {"resource": some[20:25]})
        yield entry("rating.crew", {"resource": some[2], **SATISFACTORY})
        for engine in some[7:9]:
            yield entry("inspection", {"resource": engine, **PASSED})
        for leaving in (some[1], some[7], *some[30:33]):
            yield entry("demob.start", {"resource": leaving})
        for gone in (some[2], some[8], *some[40:43]):
            yield entry("rating", {"resource": gone, "signature": STROKES, **MET})
            yield entry("demob.start", {"resource": gone, "units": ["supply"]})
            yield entry("demob.travel", {"resource": gone, "destination": f"Town {first % 7}"})
            yield entry("demob.sign", {"resource": gone, "unit": "supply"})
            yield entry("demob.release", {"resource": gone})


def pages(sample):
    """Every page, with someone who opens it: a label, that person, and its path."""
    leader, chief = sample.phones[0], sample.camp.chief
    found = [(f"phone /{path}", leader, path) for path in access.merged("phone_pages")]
    found += [(f"desk /{path}", chief, path) for path in access.merged("desk_pages")]
    return found + [(label, *page) for label, page in access.merged("other_pages", sample).items()]
