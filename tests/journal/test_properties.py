"""Seeded properties of the journal."""

import itertools
import json
import random
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fieldapp.field.activity.models import LogLine
from fieldapp.field.demob import progress
from fieldapp.field.demob.models import Checkout
from fieldapp.field.ratings.models import Rating
from fieldapp.journal.apply import FAILED
from fieldapp.journal.kinds import KINDS
from fieldapp.ops.backups import restore
from fieldapp.resources.models import Resource
from tests.support.cast import Cast, undone
from tests.support.kinds import examples
from tests.support.people import MET, entry, now

UNITS = ("supply", "time", "security")


def a_shift(camp, chance):
    """The entries that each phone saves, in order. An entry names any other that it depends on."""
    start, ticks = datetime.now(UTC) - timedelta(hours=2), itertools.count()
    desk = {key: camp.staff(key) for key in ("recorder", "demob", "incident_commander", *UNITS)}
    plans = {}

    def save(person, kind, **fields):
        made = entry(kind, fields, made_at=(start + timedelta(seconds=next(ticks))).isoformat())
        plans.setdefault(person, []).append(made)
        return made["id"]

    for n in range(3):
        crew = camp.phone()
        it = {"resource": save(crew, "checkin", station=camp.station, name=f"C{n}", agency="A")}
        save(desk["recorder"], "checkin.confirm", **it)
        for editor in chance.sample([crew, desk["recorder"], camp.chief], 2):
            save(editor, "checkin.edit", contact=editor.id, seen='{"contact": ""}', **it)
        for _ in range(chance.randint(1, 3)):
            line = save(crew, "log", text=f"Line {chance.random()}")
            if chance.random() < 0.5:
                save(chance.choice([crew, camp.chief]), "log.correct", line=line, text="Put right")
        save(desk["incident_commander"], "rating", **it, **MET)
        ticked = chance.sample(UNITS, chance.randint(1, 3))
        it["checkout"] = save(desk["demob"], "demob.start", units=ticked, **it)
        for unit in ticked:
            for answer in chance.choice([["sign"], ["hold", "sign"], ["hold"]]):
                save(desk[unit], f"demob.{answer}", unit=unit, reason="Radio", **it)
        save(camp.chief, "demob.release", **it)
    return plans


def deliver(plans, chance):
    """Send the entries over a bad link. Returns each entry's final receipt."""
    final, waiting = {}, {person: list(saved) for person, saved in plans.items()}
    while unsent := [person for person in waiting if waiting[person]]:
        person = chance.choice(unsent)
        repeats = [each for each in plans[person] if each["id"] in final and chance.random() < 0.1]
        batch = [*repeats, *waiting[person][: chance.randint(1, 6)]]
        luck = chance.choice(["cut", "reply lost", "fine", "fine"])
        if luck == "cut":
            body = json.dumps({"sent_at": now(), "entries": batch})
            cut = body[: chance.randrange(len(body))]
            assert (
                person.client.post("/api/v1/sync", data=cut, headers=person.headers).status_code
                == 400
            )
            continue
        for receipt in person.send(*batch):
            if receipt["status"] != "waiting" and luck == "fine":
                assert final.setdefault(receipt["id"], receipt) == receipt
        waiting[person] = [each for each in waiting[person] if each["id"] not in final]
        for checkout in Checkout.select().where(Checkout.released_at.is_null(False)):
            assert progress.load_progress(checkout).outstanding == []
    return final


def picture():
    """The incident's state, less releases and late marks, which may depend on arrival order."""
    return (
        sorted((r.id, r.contact, r.confirmed_by, r.headcount) for r in Resource.select()),
        sorted((n.id, n.resource_id, n.at, n.text, n.struck_entry) for n in LogLine.select()),
        sorted((r.id, r.resource_id, str(r.scores)) for r in Rating.select()),
        sorted(
            (each.checkout.id, row.unit.key, row.state)
            for each in progress.load_progress_of_all(Checkout.select())
            for row in each.rows
        ),
    )


@pytest.mark.parametrize("seed", range(6))
def test_any_interleaving_lands_each_entry_once_and_gives_one_state(camp, seed):
    chance = random.Random(seed)
    plans, pictures = a_shift(camp, chance), []
    saved = {each["id"]: each for entries in plans.values() for each in entries}
    for _ in range(3):
        with undone():
            final = deliver(plans, chance)
            applied = sorted(
                key for key, receipt in final.items() if receipt["status"] == "applied"
            )
            assert {saved[key]["kind"] for key in saved.keys() - applied} <= {"demob.release"}
            assert sorted(e["id"] for e in camp.chief.entries() if e["id"] in saved) == applied
            pictures.append(picture())
    assert pictures[0] == pictures[1] == pictures[2]
    assert restore.verify()[1] == []


texts = st.text(st.characters(), max_size=30) | st.sampled_from(
    [
        "\0",
        "\ud800",
        " ",
        "-1",
        "9" * 30,
        "²",
        "NaN",
        "{}",
        '{"name": 1}',
        "[[1]]",
        "%",
        "yes",
        "0001-01-01T00:00:00+23:59",
        "9999-12-31T23:59:59-23:59",
        "1900-01-01 0000",
        "2400",
        "2999-12-31 2400",
        "9999-12-31",
        "x" * 10_000,
        "none",
        "M1 1",
        "person",
        "crew",
    ]
)
anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | texts,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(texts, inner, max_size=3),
    max_leaves=6,
)
SHARED = settings(max_examples=200, suppress_health_check=list(HealthCheck))


def test_arbitrary_json_never_gets_a_500(camp):
    keys = ("id", "incident", "kind", "made_at", "fields", "resent", "stamp", "fixes")
    changes = st.dictionaries(st.sampled_from(keys), anything, max_size=3)
    entries = st.lists(
        anything | changes.map(lambda c: entry("log", {"text": "A"}) | c), max_size=3
    )
    others = dict.fromkeys(("sent_at", "epoch", "stamps", "station"), anything)

    @SHARED
    @given(anything | st.fixed_dictionaries({"entries": entries}, optional=others))
    def check(body):
        for path in ("/api/v1/devices", "/api/v1/sync"):
            reply = camp.client.post(path, data=json.dumps(body), headers=camp.chief.headers)
            assert reply.status_code in {200, 400, 404, 429}
            assert FAILED not in reply.text
        if reply.status_code == 200:
            assert len(reply.json["receipts"]) == len(body["entries"])

    check()
    for page in ("review", "review/late", "review/phones", "logs", "log"):
        camp.chief.html(page)


def test_arbitrary_values_in_any_field_never_fail_a_rule_or_a_page(new_camp):
    cast = Cast(new_camp(), new_camp())
    kinds, crew = examples(cast), cast.crew
    ids = st.sampled_from([crew, cast.line, cast.rating, cast.station, cast.held, cast.spare.id])
    values = texts | ids | st.lists(texts | ids, max_size=3)
    pages = ("", "review", "settings", "check-ins", "demob", "ratings/all", "logs", "arrivals")
    pages += tuple(f"{each}/{crew}" for each in ("resources", "logs", "log", "demob"))

    @SHARED
    @given(st.sampled_from(sorted(kinds)), st.data())
    def check(kind, data):
        valid, writers = kinds[kind].fields, kinds[kind].writers
        names = []
        for field in KINDS[kind].form({}, ZoneInfo("UTC")):
            parts = getattr(field, "columns", ["date"] if field.control == "when" else [])
            names += [field.name, *(f"{field.name}_{part}" for part in parts)]
        changed = data.draw(st.dictionaries(st.sampled_from(names or ["any"]), values, max_size=2))
        with undone():
            [receipt] = cast.people[min(writers)].send(entry(kind, valid | changed))
            assert receipt.get("reason") != FAILED
            for page in data.draw(st.lists(st.sampled_from(pages), min_size=2, max_size=2)):
                assert cast.camp.chief.get(page).status_code < 500

    check()
