"""The row of a 221 that a resource's own supervisor signs."""

import pytest

from tests.support.pdf import Pdf

ROW = {"unit": "supervisor"}


@pytest.fixture
def ames(camp):
    return camp.member("Ames")


def test_a_division_supervisor_signs_first(camp, ames):
    supervisor, it = camp.supervisor_of(ames), {"resource": ames.resource}
    camp.chief.do("demob.start", units=["supply", "supervisor"], **it)
    assert "Go next to: Supervisor Sample supervisor" in ames.sees("")
    assert "Sign off Ames Supervisor" in supervisor.sees("")
    assert "Waiting on you ( 1 )" in supervisor.reads("demob")
    assert "unit" in supervisor.refused("demob.sign", unit="supply", **it)
    supervisor.do("demob.hold", reason="Finish the line", **ROW, **it)
    assert "Go next to: Supply Unit" in ames.sees("")
    assert "Finish the line" in ames.sees("check-out")
    supervisor.do("demob.sign", remarks="Line is in", **ROW, **it)
    assert "Sign off Ames" not in supervisor.reads("")
    camp.chief.do("demob.sign", unit="supply", **it)
    camp.chief.do("demob.release", **it)
    first = camp.chief.table("sign-offs")[0]
    assert (first["Unit"], first["By"]) == ("Supervisor", "Sample supervisor")
    printed = Pdf.at(ames, f"demob/{ames.resource}/221.pdf")
    assert printed.missing("Supervisor", "Line is in", "Sample supervisor") == []
    assert len(printed.pages) == 1


def test_a_strike_team_leader_with_no_position_signs_for_an_engine(camp, ames):
    leader = camp.member("Olsen", kind="strike_team", identifier="Team 1")
    captain = camp.member("Ruiz", kind="engine", identifier="Engine 11", team=leader.team_code())
    it = {"resource": captain.resource}
    camp.chief.do("demob.start", resource=[captain.resource, ames.resource], units="supervisor")
    assert "Go next to: Supervisor Olsen" in captain.sees("")
    queue = leader.reads("demob")
    assert ("Engine 11" in queue, "Ames" in queue) == (True, False)
    captain.refused("demob.sign", **ROW, **it)
    assert "unit" in leader.refused("demob.sign", resource=ames.resource, **ROW)
    leader.do("demob.sign", **ROW, **it)
    camp.chief.do("demob.release", **it)
    assert "behalf" not in Pdf.at(captain, f"demob/{captain.resource}/221.pdf").text


def test_someone_elses_supervisor_is_refused(camp, ames):
    camp.supervisor_of(ames)
    other = camp.staff("supervisor", "Other")
    camp.chief.do("demob.start", resource=ames.resource, units="supervisor")
    assert "Ames" not in other.reads("demob")
    assert "unit" in other.refused("demob.sign", resource=ames.resource, **ROW)
    assert "unit" in other.refused("demob.hold", resource=ames.resource, reason="No", **ROW)


def test_with_no_supervisor_demob_signs_on_their_behalf(camp, ames):
    it = {"resource": ames.resource}
    camp.chief.do("demob.defaults", units="supervisor")
    camp.chief.do("demob.start", **it)
    assert "You have none, so Demob signs for it" in ames.sees("")
    assert camp.chief.refused("demob.release", **it) == {"resource": ["Still to sign: Supervisor"]}
    assert "Sign off Ames Supervisor" in camp.chief.sees("")
    camp.chief.do("demob.sign", **ROW, **it)
    camp.chief.do("demob.release", **it)
    printed = Pdf.at(ames, f"demob/{ames.resource}/221.pdf")
    assert printed.missing("Signed on the unit’s behalf") == []
