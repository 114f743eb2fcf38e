import pytest

from fieldapp.field.checkin import views_api
from fieldapp.journal import history
from tests.support.people import entry, now


@pytest.fixture
def person(camp):
    return camp.member("Sam Sample")


def line(text="Briefing", **envelope):
    return entry("log", {"text": text}, **envelope)


def test_a_repeat_gets_the_same_receipt_and_changes_nothing(camp, person):
    good, bad = line(), line("")
    first = person.send(good, bad, good)
    assert first[0] == first[2] == {"id": good["id"], "status": "applied"}
    assert person.send(good, bad, good) == first
    assert camp.chief.lines() == ["Briefing"]


def test_a_known_id_with_another_author_or_content_leaves_the_first_untouched(camp, person):
    first = line()
    person.send(first)
    assert person.statuses(line("Changed", id=first["id"])) == ["refused"]
    assert camp.member("Kim Sample").statuses(first) == ["refused"]
    assert person.statuses(first) == ["applied"]
    assert camp.chief.lines() == ["Briefing"]


@pytest.mark.parametrize(
    ("bad", "field"),
    [
        ("text", "entry"),
        ({}, "id"),
        (line(id="has spaces"), "id"),
        (line(made_at="yesterday"), "made_at"),
        (line(made_at="2026-08-23T12:00:00"), "made_at"),
        (line(incident="another"), "incident"),
        (entry("unheard.of"), "kind"),
        (entry("log", {"text": 5}), "text"),
        (entry("log", {"text": ["one", "two"]}), "text"),
        (entry("log", ["text"]), "fields"),
        (line("x" * 10_001), "text"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_entry_is_refused_by_field_and_holds_up_no_other(camp, person, bad, field):
    receipts = person.send(line("Before"), bad, line("After"))
    assert [each["status"] for each in receipts] == ["applied", "refused", "applied"]
    assert list(receipts[1]["errors"]) == [field]
    assert camp.chief.lines() == ["Before", "After"]


def test_limits_are_named_and_what_is_within_them_is_taken(camp, person):
    assert person.statuses(line("é" * 10_000)) == ["applied"]
    assert "10,000" in person.refused("log", text="x" * 10_001)["text"][0]
    for batch, limit in (([line()] * 201, "200"), ([line("x" * 2_100_000)], "2 MB")):
        reply = person.sync(batch)
        assert (reply.status_code, limit in reply.json["error"]) == (413, True)
    assert set(person.statuses(*(line() for _ in range(200)))) == {"applied"}


@pytest.mark.parametrize("body", [b"", b"{", b"[]", b'{"entries": 1}', b"\xff\xfe{", b"[" * 10**5])
def test_a_malformed_body_gets_a_400_in_json(camp, person, body):
    for path in ("/api/v1/sync", "/api/v1/devices"):
        reply = camp.client.post(path, data=body, headers=person.headers)
        assert (reply.status_code, list(reply.json)) == (400, ["error"])


def test_an_entry_waits_for_the_one_that_it_names(camp):
    arrival = entry("checkin", {"station": camp.station, "name": "Sam", "agency": "Sample"})
    confirm = entry("checkin.confirm", {"resource": arrival["id"]})
    assert camp.chief.statuses(confirm) == ["waiting"]
    camp.phone().send(arrival)
    assert camp.chief.statuses(confirm) == ["applied"]


def test_a_refused_entry_is_kept_for_staff_until_its_author_fixes_it(camp, person):
    bad = entry("log", {"text": "At the drop point", "at": "soon", "weather": "Windy"})
    person.send(bad)
    assert all(text in camp.chief.reads("review") for text in ("drop point", "soon", "Windy"))
    person.send(line("At the drop point", fixes=bad["id"]))
    assert "Refused or held (0)" in camp.chief.reads("review")


def test_an_entry_keeps_three_times(camp, person):
    sent = entry("log", {"text": "Break", "at": "0930"}, made_at="2026-08-23T20:41:07Z")
    before = now()
    person.send(sent)
    [kept] = camp.chief.entries("log")
    assert (kept["happened_at"], kept["made_at"]) == ("2026-08-23T15:30:00Z", sent["made_at"])
    assert before <= kept["received_at"] <= now()


def test_lists_come_in_pages(camp, monkeypatch):
    for n in range(7):
        camp.arrival(f"Sample {n}", order_number=f"O-{n % 3}")
    whole = {what: camp.chief.listed(what) for what in ("entries", "resources")}
    monkeypatch.setattr(history, "PAGE", 2)
    monkeypatch.setattr(views_api, "_PAGE_SIZE", 2)
    for what, items in whole.items():
        path = f"/api/v1/incidents/{camp.id}/{what}"
        assert len(camp.chief.get(path).json["items"]) == 2
        assert camp.chief.listed(what) == items
        assert camp.chief.get(f"{path}?after=nonsense").status_code == 400


def test_a_long_batch_finds_its_repeats_as_a_short_one_does(camp):
    person = camp.member("Sam Sample")
    old, bad, new = (entry("log", {"text": text}) for text in ("Old", "", "New"))
    person.send(old, bad)
    other = new | {"fields": {"text": "Another, under the same id"}}
    statuses = person.statuses(new, old, new, other, bad | {"fields": {"text": "Put right"}}, bad)
    assert statuses == ["applied"] * 3 + ["refused"] * 3
    assert camp.chief.lines() == ["Old", "New"]
