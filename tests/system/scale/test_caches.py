"""What the server remembers between looks never shows once it is stale."""

import re
from datetime import timedelta

import pytest

from fieldapp.core import clock, db
from fieldapp.core.incidents import board_cache
from fieldapp.core.incidents.models import Incident
from fieldapp.desk.definitions import DEFINITIONS
from fieldapp.desk.drafts import Workspace
from fieldapp.journal.kinds import KINDS
from fieldapp.sections.planning import facts
from tests.support import incident, kinds
from tests.support.cast import Cast, undone
from tests.support.memory import forget, snapshot
from tests.support.people import STROKES, Person, entry

# An entry of a `paperwork` kind may change only these tables, and the columns in NOTES.
PAPERS = {
    "entry",
    "latest",
    "clash",
    "signature",
    "log_line",
    "roster",
    "signed_log",
    "document",
    "written",
    "message",
    "delivery",
    "asked",
    "device",
}
NOTES = {
    "member": {"news", "logs", "strokes", "signed_name"},
    "incident": {
        "journal_length",
        "journal_last",
        "journal_head",
        "news_for_all",
        "news_for_staff",
        "log_lines",
        "log_seq",
    },
}


@pytest.mark.long
@pytest.mark.repeats_sql
def test_after_any_kind_of_entry_a_page_is_as_if_made_afresh(new_camp, monkeypatch):
    cast = Cast(new_camp(), new_camp())
    chief, station = cast.camp.chief, cast.camp.chief.entries("station.add")[0]["id"]
    cast.spare.do("log", text="Not signed")
    chief.do("checkin.sign", station=station)
    chief.do("checkin.confirm", resource=cast.people["arrival"].resource)
    later = clock.now() + timedelta(minutes=1)
    monkeypatch.setattr(clock, "now", lambda: later)
    paths = ("hours", "logs", "demob", f"check-ins?station={station}")
    paths += ("board", "departures")
    for path in paths:
        chief.fetch(path)
    warm_caches = snapshot()
    for name, example in kinds.examples(cast).items():
        fields, writers = example.fields, example.writers
        author = cast.people[max(writers, key=lambda role: (role == "planning_chief", role))]
        warm_caches()
        with undone():
            author.send(entry(name, fields))
            remembered = [chief.html(path) for path in paths]
            forget()
            assert remembered == [chief.html(path) for path in paths], name


def all_but_papers():
    found = {}
    for model in db.models():
        if (table := model._meta.table_name) not in PAPERS:
            columns = (f for f in model._meta.sorted_fields if f.name not in NOTES.get(table, ()))
            found[table] = sorted(map(repr, db.stored(model.select(), *columns)))
    return found


@pytest.mark.repeats_sql
def test_paperwork_changes_nothing_else(new_camp):
    cast = Cast(new_camp(), new_camp())
    before, examples = all_but_papers(), kinds.examples(cast)
    for name in (name for name, kind in KINDS.items() if kind.paperwork):
        fields, writers = examples[name].fields, examples[name].writers
        with undone():
            cast.people[max(writers, key=lambda role: (role == "planning_chief", role))].do(
                name, **fields
            )
            assert all_but_papers() == before, name


@pytest.mark.repeats_sql
def test_what_is_kept_until_a_change_reads_no_paperwork(app, server, monkeypatch):
    server.start()
    sample, asked = incident.build(server.camp(), 1, days=2, entries=0), []
    client, kept = app.test_client(use_cookies=False), board_cache.get_or_compute

    def watched(*given):
        db.database.query_hooks.append(asked.append)
        try:
            return kept(*given)
        finally:
            db.database.query_hooks.pop()

    monkeypatch.setattr(board_cache, "get_or_compute", watched)
    for _, person, path in incident.pages(sample):
        reader = Person(client, person.token)
        reader.headers = person.headers
        forget()
        reader.fetch(path)
    read = {name for each in asked for name in re.findall(r'(?:FROM|JOIN) "(\w+)"', each.sql)}
    assert {"resource", "shift_mark", "checkout"} <= read
    # A sign-off's signature is never changed.
    assert read & PAPERS <= {"signature"}


def test_a_form_follows_the_board_between_looks_and_within_a_batch(camp):
    crew, chief = camp.member("Ames", kind="crew", identifier="Crew 7"), camp.chief
    east, west = camp.places("division", "East", "West")
    crew.do("status", place=east)
    assert "Crew 7" in chief.reads(f"forms/204?sheet={east}")
    moved = entry("status", {"resource": crew.resource, "place": west})
    signed = [
        entry("form.sign", {"number": "204", "sheet": p, "signature": STROKES})
        for p in (east, west)
    ]
    assert chief.statuses(signed[0], moved, signed[1]) == ["applied"] * 3
    crew.do("status", place=camp.places("division", "North")[0])
    for place in (east, west):
        assert "Crew 7" in chief.reads(f"forms/204?sheet={place}")


def test_a_look_that_an_entry_overtakes_still_ends_well(camp):
    crew, [east] = (
        camp.member("Ames", kind="crew", identifier="Crew 7"),
        camp.places("division", "East"),
    )
    crew.do("status", place=east)
    first, second, third = (Workspace(Incident.get_by_id(camp.id)) for _ in range(3))
    facts.cards_at(first)
    camp.chief.do("checkin.turn_away", resource=crew.resource, reason="Not ordered")
    camp.chief.fetch("board")
    assert second.open(DEFINITIONS["204"], clock.now(), east).content["resources"] == []
    [row] = first.open(DEFINITIONS["204"], clock.now(), east).content["resources"]
    assert row["identifier"] == "Crew 7"
    camp.places("division", "West")
    listed = third.open(DEFINITIONS["203"], clock.now()).content["places"]
    assert [each["place"] for each in listed] == ["East", "West"]


def test_a_long_table_is_drawn_again_after_an_edit_and_holds_only_its_readers_token(camp):
    one, other = camp.staff("communications", "Ames"), camp.staff("communications", "Bell")
    rows = [one.do("205a.contacts", name=f"Sample {n:03}") for n in range(120)]
    for reader, not_theirs in ((one, other), (other, one)):
        assert not_theirs.form_token() not in reader.html("forms/205a")
    other.do("205a.contacts", row=rows[0], contact="555-0199")
    first, second = one.reads("forms/205a"), one.reads("forms/205a?page=2")
    assert "555-0199" in first
    assert [(first + second).count(f"Sample {n:03}") >= 1 for n in range(120)] == [True] * 120
    assert "Page 2 of 2" in second


def test_a_shift_is_flagged_once_it_runs_too_long_with_no_new_entry(camp, monkeypatch):
    camp.member("Sam Sample")
    assert "an end missing" not in camp.chief.reads("hours")
    later = clock.now() + timedelta(hours=17)
    monkeypatch.setattr(clock, "now", lambda: later)
    assert "1 shift has a start or an end missing" in camp.chief.reads("hours")


def test_long_lists_come_a_page_at_a_time_with_nobody_left_out(camp):
    names = [f"Sample {crew}{n:02}" for crew in "abc" for n in range(40)]
    for n, crew in enumerate("abc"):
        camp.walk_up(
            f"Boss {crew}", kind="crew", identifier=f"Crew {crew}", person_name=names[40 * n :][:40]
        )
    for path in ("check-ins", "hours"):
        first, second = (camp.chief.reads(f"{path}?page={n}") for n in (1, 2))
        assert "Page 2 of 2" in second
        assert [(first + second).count(name) for name in names] == [1] * len(names)
