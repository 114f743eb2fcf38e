"""Handing over, unmerging and undoing on a phone, with no signal."""

import pytest

from tests.support import counts

pytestmark = pytest.mark.people


def checked_in_with_a_crew(phone, camp):
    phone.incident = camp.id
    phone.go(f"/c/{camp.station}").fill({"Your name": "Ann Ruiz", "Agency": "Sample Fire"})
    phone.field("Crew").first.check()
    phone.fill({"Unit or team ID": "Crew 1", "Number of people": "3"})
    phone.tap("Check in")
    phone.at("")
    crew = camp.chief.resources()["Crew 1"]["id"]
    camp.chief.do("checkin.confirm", resource=crew)
    camp.chief.do("checkin.add", resource=crew, person_name=["Bo Lee", "Cy Fox"])
    return crew


def test_someone_joins_by_the_leaders_code_and_takes_over_with_no_signal(server, live, new_phone):
    ann, bo = new_phone(), new_phone()
    crew = checked_in_with_a_crew(ann, live)
    bo.incident = live.id
    bo.go(f"team/{live.chief.team_code(f'resources/{crew}')}").sees("Led by Ann Ruiz")
    bo.fill({"Your name": "Bo Lee"})
    bo.tap("Check in")
    bo.at("")
    assert counts.on_home(live) == 3

    ann.go("").ready().go("card").status("All sent")
    server.stop()
    ann.go("log").log("Ann’s last line")
    ann.go("card").tap("Hand over to a new leader")
    ann.field("Who takes over").select_option(label="Bo Lee")
    ann.save("Hand it over")
    ann.sees("Handed over")
    ann.status("2 waiting")
    server.start()
    ann.status("All sent")
    bo.go("card").sees("Cy Fox")
    bo.sees("Hand over to a new leader")
    bo.go("log").lacks("Ann’s last line")
    ann.go("log").sees("Ann’s last line")
    assert (live.chief.resources()["Crew 1"]["leader"], counts.on_home(live)) == ("Bo Lee", 3)


def test_a_recorder_merges_two_namesakes_and_takes_it_back(server, live, new_phone):
    first, _ = live.member("Jo Park"), live.member("Jo Park", agency="Other Fire")
    recorder = new_phone().join(live, "recorder", "Rae").go("arrivals")
    recorder.tap("Merge them")
    recorder.status("All sent")
    recorder.go(f"resources/{first.resource}").sees("Merged into this card")
    assert counts.on_home(live) == 1
    server.stop()
    recorder.page.get_by_role("button", name="Unmerge").click()
    recorder.status("1 waiting")
    server.start()
    recorder.status("All sent")
    recorder.lacks("Merged into this card")
    assert counts.on_home(live) == 2


def test_demob_signs_over_a_hold_releases_and_undoes_it_with_no_signal(server, live, new_phone):
    it, supply = {"resource": live.member("Sam Sample").resource}, live.staff("supply")
    live.chief.do("demob.start", units="supply", **it)
    supply.do("demob.hold", unit="supply", reason="A radio is still out", **it)
    demob = new_phone().join(live, "demob", "Dee").ready().go("demob")
    server.stop()
    demob.tap("Sign over its hold")
    demob.sees("A radio is still out")
    demob.sees("Remarks")
    demob.draw()
    demob.tap("Sign off")
    demob.sees("Say why you sign over the hold")
    demob.fill({"Remarks": "The radio is at Communications"})
    demob.save("Sign off")
    demob.tap("Release")
    demob.save("Sign and release")
    demob.tap("Undo")
    demob.save("Undo it")
    demob.status("3 waiting")
    server.start()
    demob.status("All sent")
    assert live.chief.resources()["Sam Sample"]["status"] == "available"
    [row] = live.chief.table("sign-offs")
    assert (row["Answer"], row["Remarks"].endswith("at Communications")) == ("Signed", True)
