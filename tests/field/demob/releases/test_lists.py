from datetime import datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest

from tests.support.pdf import Pdf

DENVER = ZoneInfo("America/Denver")


@pytest.fixture
def people(camp):
    return [camp.member(name, position="FFT1") for name in ("Ames", "Bell", "Cole")]


@pytest.fixture
def supervisor(camp, people):
    return camp.supervisor_of(*people)


@pytest.fixture
def listed(supervisor, people):
    ids = [each.resource for each in people]
    return {"release_list": supervisor.do("release.propose", resource=ids)}


def test_an_approved_list_becomes_check_outs_in_one_step(camp, people, supervisor, listed):
    demob, chief = camp.staff("demob"), camp.staff("operations_chief", "Pat Chief")
    pdf = f"releases/{listed['release_list']}/223.pdf"
    assert "NOT APPROVED" in Pdf.at(supervisor, pdf).text
    assert "approve" in demob.refused("release.start", **listed)["release_list"][0]
    chief.do("release.approve", **listed)
    supervisor.do("release.strike", resource=people[1].resource, **listed)
    demob.do("release.start", units="supply", **listed)
    assert ["Supply Unit" in each.reads("check-out") for each in people] == [True, False, True]
    assert demob.refused("release.start", **listed)
    printed = Pdf.at(demob, pdf)
    assert printed.missing("Ames", "FFT1", "Pat Chief", "Taken off by", "AMENDED") == []


def test_someone_already_checking_out_does_not_hold_up_the_list(camp, people, listed):
    camp.chief.do("release.approve", **listed)
    for each in people[:2]:
        camp.chief.do("demob.start", resource=each.resource, units=[])
    camp.chief.do("demob.release", resource=people[0].resource)
    camp.chief.do("release.start", **listed)
    assert len(camp.chief.table("check-outs")) == 3


def test_a_list_that_is_turned_down_releases_nobody(camp, supervisor, listed):
    camp.chief.do("release.decline", reason="Still needed", **listed)
    assert camp.chief.refused("release.approve", **listed)
    assert "Still needed" in supervisor.reads("releases")


def test_a_crew_boss_proposes_only_their_own(camp, people):
    boss = camp.member("Olsen", identifier="Crew 1", kind="crew", person_name="Dee")
    assert boss.refused("release.propose", resource=people[0].resource)
    boss.do("release.propose", resource=camp.chief.resources()["Dee"]["id"])


def test_departures_are_grouped_by_destination_and_a_late_arrival_warns(camp, people):
    day = datetime.now(DENVER).date() + timedelta(days=1)
    camp.chief.do("demob.start", resource=[each.resource for each in people], units=[])
    trips = (("Boise", time(22)), ("Reno", time(22, 30)), ("boise ", time(20)))
    for person, (destination, home) in zip(people, trips, strict=True):
        leaves, arrives = (datetime.combine(day, t, DENVER).isoformat() for t in (time(9), home))
        person.do("demob.travel", destination=destination, departs_at=leaves, arrives_at=arrives)
    assert "Ames" not in camp.chief.reads("departures")
    page = camp.chief.reads(f"departures?day={day}")
    assert max(page.index("Ames"), page.index("Cole")) < page.index("Reno") < page.index("Bell")
    assert page.count("which is after 2200") == 1
    assert "Arrives home at 2230" in people[1].reads("check-out")
    camp.chief.do("demob.release", resource=people[1].resource)
    camp.chief.do("limits.set", home_by="11 pm")
    assert "Arrives home" not in camp.chief.reads(f"departures?day={day}")
