"""Home's rows and the tabs' counts, as the server draws them."""

import re
from datetime import timedelta

import pytest
import time_machine

from fieldapp.core import clock
from tests.support.people import MET, showing


def rows(person):
    return showing(person.html(""), ".todos", ".todo", "b")


def tabs(person, page=""):
    """Each tab's count, by its label."""
    bar = re.search(r'(?s)<nav id="bar".*?</nav>', person.html(page))[0]
    found = re.findall(r'(?s)aria-label="(\w[\w ]*)" aria-describedby.*?>(\d+)</span></a>', bar)
    return {label: int(count) for label, count in found}


def test_nothing_waits_for_a_new_member(camp):
    ames = camp.member("Ames")
    assert (rows(ames), set(tabs(ames).values())) == ([], {0})
    assert "Nothing is waiting for you" in ames.sees("")


def test_a_crews_rows_are_in_order_of_urgency_and_go_when_done(camp):
    crew = camp.member("Olsen", kind="crew", identifier="Crew 1")
    supervisor, it = camp.supervisor_of(crew), {"resource": crew.resource}
    message = supervisor.do("message", to=crew.id, subject="Hose", text="Bring it back")
    rating = supervisor.do("rating", discussion="share", **it, **MET)
    crew.do("log", text="Line tied in")
    crew.do("shift.end")
    camp.chief.do("demob.start", units=["supply", "time"], **it)
    call = camp.chief.do("roll.start")
    assert rows(crew) == [
        "Go next to: Supply Unit",
        "Sign your log",
        "Read and sign your rating",
        "New messages",
        "Show your crew the code",
    ]
    # The roll call is counted, and has a banner in place of a row.
    assert tabs(crew) == tabs(crew, "card") == {"Home": 5, "Log": 1, "Card": 0, "More": 0}
    assert "Nothing is waiting for you" not in crew.sees("")
    crew.do("roll.answer", call=call, count="1", **it)
    crew.do("log.sign")
    crew.do("rating.acknowledge", rating=rating)
    crew.do("message.read", message=message)
    camp.chief.do("demob.sign", unit="supply", **it)
    assert rows(crew) == ["Go next to: Time Unit", "Show your crew the code"]
    assert tabs(crew)["Home"] == 1
    camp.chief.do("demob.sign", unit="time", **it)
    assert rows(crew)[0] == "Go next to: Demobilization Leader"


def test_a_log_waits_to_be_signed_once_its_period_is_over(camp):
    ames = camp.member("Ames")
    ames.do("log", text="Line tied in")
    assert rows(ames) == []
    with time_machine.travel(clock.now() + timedelta(hours=12)):
        assert (rows(ames), tabs(ames)["Log"]) == (["Sign your log"], 1)


def test_a_signer_and_demob_see_whose_turn_it_is(camp):
    supply, demob = camp.staff("supply"), camp.staff("demob")
    ames, bell = (camp.member(name).resource for name in ("Ames", "Bell"))
    demob.do("demob.start", resource=[ames, bell], units="supply")
    assert (sorted(rows(supply)), rows(demob)) == (["Sign off Ames", "Sign off Bell"], [])
    assert tabs(supply)["Sign"] == 2
    supply.do("demob.sign", resource=ames, unit="supply")
    assert (rows(supply), rows(demob)) == (["Sign off Bell"], ["Release Ames"])
    assert (tabs(supply)["Sign"], tabs(demob)["Sign"]) == (1, 1)


def test_a_supervisor_is_asked_to_rate_someone_who_is_leaving(camp):
    ames = camp.member("Ames")
    supervisor = camp.supervisor_of(ames)
    camp.chief.do("demob.start", resource=ames.resource)
    assert (rows(supervisor), tabs(supervisor)["People"]) == (["Ames is leaving"], 1)
    supervisor.do("rating", resource=ames.resource, **MET)
    assert (rows(supervisor), tabs(supervisor)["People"]) == (["Ames is leaving"], 0)


def test_arrivals_are_counted_beyond_those_that_a_phone_follows(camp):
    recorder = camp.staff("recorder")
    arrivals = [camp.arrival(f"Arrival {n}") for n in range(32)]
    assert (rows(recorder), tabs(recorder)["Arrivals"]) == (["Arrivals to confirm"], 32)
    recorder.do("checkin.confirm", resource=arrivals[0].resource)
    assert (tabs(recorder)["Home"], tabs(recorder)["Arrivals"]) == (31, 31)


def test_the_tabs_keep_their_places_through_a_stay(camp):
    seen = [list(tabs(camp.phone()))]
    crew = camp.arrival("Olsen", kind="crew", identifier="Crew 1", person_name="Ames")
    seen.append(list(tabs(crew)))
    for kind in ("checkin.confirm", "demob.start", "demob.release"):
        camp.chief.do(kind, resource=crew.resource, units=[])
        seen.append(list(tabs(crew)))
    assert seen == [["Home", "Log", "Card", "More"]] * 5


def test_whoever_runs_a_small_incident_has_its_people_and_code_as_tabs(camp):
    assert list(tabs(camp.chief)) == ["Home", "Log", "Arrivals", "Board", "More"]
    camp.chief.do("incident.edit", small="yes")
    assert list(tabs(camp.chief)) == ["Home", "Log", "People", "Code", "More"]


@pytest.mark.parametrize("small", ["yes", "no"])
def test_no_page_of_a_crew_links_to_a_spreadsheet(camp, small):
    camp.chief.do("incident.edit", small=small)
    crew = camp.member("Olsen", kind="crew", identifier="Crew 1", person_name="Ames")
    crew.do("log", text="Line tied in")
    camp.chief.do("rating", resource=crew.resource, discussion="share", **MET)
    camp.chief.do("demob.start", resource=camp.chief.resources()["Ames"]["id"], units="supervisor")
    kept = re.search(r'data-pages="(.*?)"', crew.html(""))[1].split()
    listed = re.findall(rf'href="(/i/{camp.id}/[\w/-]*)"', crew.html("more"))
    assert len(pages := {page for page in (*kept, *listed) if page.startswith("/i/")}) > 10
    assert [page for page in pages if re.search(r"\.xlsx|\.csv", crew.html(page))] == []
    assert ".xlsx" in camp.chief.html("demob")
