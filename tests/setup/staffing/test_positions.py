from datetime import timedelta

from fieldapp.core import clock
from tests.support.people import entry


def test_a_position_is_granted_and_withdrawn(camp):
    person = camp.staff("recorder")
    assert person.get("arrivals").status_code == 200
    camp.chief.do("position.withdraw", member=person.id, position="recorder")
    assert person.get("arrivals").status_code == 403


def test_an_invitation_works_once_and_opening_it_does_not_use_it_up(camp, browse):
    link = camp.invitation(position="time")
    first, second = browse().scan(link), browse().scan(link)
    assert "Time Unit Leader" in second.accept("Tim Sample").says
    assert "used up" in first.accept().says
    assert browse().scan(link).reply.status_code == 410


def test_an_invitation_expires(camp, browse, monkeypatch):
    link = camp.invitation(position="time")
    opened = browse().scan(link)
    tomorrow = clock.now() + timedelta(hours=25)
    monkeypatch.setattr(clock, "now", lambda: tomorrow)
    assert browse().scan(link).reply.status_code == 410
    assert "expired" in opened.accept().says


def test_an_invitations_id_is_not_enough_to_accept_it(camp, browse):
    opened = browse().scan(camp.invitation(position="incident_commander"))
    copied = {name: opened.hidden(name) for name in ("invitation", "ticket")}
    assert list(camp.phone().refused("invitation.accept", name="Sam", **copied)) == ["ticket"]


def test_a_cancelled_invitation_is_dead(camp, browse):
    link = camp.invitation(position="time")
    camp.chief.do("invitation.cancel", invitation=camp.chief.entries("invitation")[-1]["id"])
    assert browse().scan(link).reply.status_code == 410


def test_a_member_moves_to_a_new_phone_with_their_log_and_position(camp, browse):
    old = camp.staff("supply", "Sue Sample")
    old.do("log", text="From the old phone")
    new = browse().scan(camp.invitation("invitation.move", member=old.id)).accept()
    assert "Sue Sample Supply Unit Leader" in new.says
    assert "From the old phone" in new.scan(f"/i/{camp.id}/log").says
    assert old.get("").status_code == 403


def test_a_member_moves_only_themselves(camp):
    person = camp.member("Sam Sample")
    assert person.refused("invitation.move", member=camp.chief.id)
    assert (
        person.get(f"invitations/{person.do('invitation.move', member=person.id)}").status_code
        == 200
    )


def test_a_revoked_phone_reads_nothing_and_what_it_sends_is_held(camp):
    lost = camp.staff("supply")
    camp.chief.do("device.revoke", device=lost.id)
    assert lost.get("log").status_code == 403
    assert lost.get(f"/api/v1/incidents/{camp.id}/resources").status_code == 403
    good, bad = entry("log", {"text": "Saved before it was lost"}), entry("log", {"text": "Prank"})
    assert lost.statuses(good, bad) == ["waiting", "waiting"]
    assert camp.chief.lines() == []
    assert "Saved before it was lost" in camp.chief.reads("review")
    camp.chief.do("entry.accept", entry=good["id"])
    camp.chief.do("entry.dismiss", entry=bad["id"])
    assert lost.statuses(good, bad) == ["applied", "refused"]
    assert [each["author"] for each in camp.chief.entries("log")] == [lost.id]


def test_revoking_a_phone_ends_the_invitations_made_on_it(camp, browse):
    link = camp.invitation(position="incident_commander")
    camp.staff("incident_commander").do("device.revoke", device=camp.chief.id)
    assert browse().scan(link).reply.status_code == 410


def test_after_signing_out_a_phone_still_sends_but_reads_nothing(camp):
    person = camp.member("Sam Sample")
    person.do("device.sign_out")
    person.do("log", text="Waiting since before the sign-out")
    assert person.get("log").status_code == 403
