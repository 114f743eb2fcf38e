"""What the server remembers between looks never shows once it is stale."""

from datetime import timedelta

from fieldapp import clock
from fieldapp.activity import states
from fieldapp.checkin import sheet
from fieldapp.hours import overview, spans
from fieldapp.web import templating
from tests.support import kinds
from tests.support.cast import Cast, undone
from tests.support.people import entry

MEMORIES = (
    *(states._in_a_period, states._in_all),
    *(overview._summaries, overview._days_lines, sheet._amended, templating._drawings),
    spans._known,
)


def forget():
    for each in MEMORIES:
        each._kept.clear()


def test_after_any_kind_of_entry_a_page_is_as_if_made_afresh(new_camp, monkeypatch):
    cast = Cast(new_camp(), new_camp())
    chief, station = cast.camp.chief, cast.camp.chief.entries("station.add")[0]["id"]
    cast.spare.do("log", text="Not signed")
    chief.do("checkin.sign", station=station)
    chief.do("checkin.confirm", resource=cast.people["arrival"].resource)
    later = clock.now() + timedelta(minutes=1)
    monkeypatch.setattr(clock, "now", lambda: later)
    paths = ("hours", "logs", "demob", f"check-ins?station={station}")
    for name, (fields, writers, _) in kinds.table(cast).items():
        author = cast.people[max(writers, key=lambda role: (role == "planning_chief", role))]
        for path in paths:
            chief.fetch(path)
        with undone():
            author.send(entry(name, fields))
            remembered = [chief.html(path) for path in paths]
            forget()
            assert remembered == [chief.html(path) for path in paths], name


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
