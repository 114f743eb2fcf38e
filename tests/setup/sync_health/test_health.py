from tests.support.people import MET, entry


def test_the_desk_sees_when_each_phone_was_heard_and_what_it_waits_for(camp):
    camp.member("Fine Sample")
    camp.member("Slow Sample").send(sent_at="2000-01-01T00:00:00Z")
    stuck = camp.member("Stuck Sample")
    stuck.send(entry("log.strike", {"line": "not-here-yet"}))
    page = camp.chief.reads("review/phones")
    assert "Fine Sample just now" in page
    assert page.index("years behind") < page.index("Fine Sample")
    assert "1 told to wait It is about a log line" in page
    stuck.send()
    assert "told to wait" not in camp.chief.reads("review/phones")


def test_a_clock_put_right_before_sending_is_still_flagged(camp):
    camp.chief.send(entry("log", {"text": "Old"}, made_at="1970-01-01T00:00:00Z"))
    assert camp.chief.entries("log")[0]["clock_flagged"]


def test_late_entries_are_listed_for_their_readers_until_seen(camp):
    person, recorder = camp.member("Sam Sample"), camp.staff("recorder")
    camp.chief.do("incident.close")
    line = person.do("log", text="After closing")
    camp.chief.do("rating", resource=person.resource, remarks="Confidential", **MET)
    assert "wrong clock (2)" in camp.chief.reads("review/late")
    assert "wrong clock (0)" in recorder.reads("review/late")
    assert recorder.refused("entry.note", entry=line)
    camp.chief.do("entry.note", entry=line, note="Told Finance")
    assert "After closing" not in camp.chief.reads("review/late")
    assert "Told Finance" in camp.chief.reads("review/late?done")


def test_a_refused_entry_can_be_dealt_with_and_stays_readable(camp):
    refused = camp.phone().attempt("checkin", name="No agency given")["id"]
    camp.chief.do("entry.dismiss", entry=refused, note="Checked in at the desk")
    assert "No agency given" not in camp.chief.reads("review")
    assert "No agency given" in camp.chief.reads("review?done")


def test_a_record_shows_who_what_when_it_happened_and_when_it_arrived(camp):
    leader = camp.member("Olsen", kind="crew", identifier="Crew 1", person_name="Ames")
    sent = entry("checkin.edit", {"contact": "Tac 4"}, made_at="2026-08-23T20:41:07Z")
    leader.send(sent)
    history = camp.chief.reads(f"resources/{leader.resource}").partition("History")[2]
    assert "Correct a check-in , by Olsen" in history
    assert all(text in history for text in ("Saved Sun Aug 23", "1441 · Arrived", "Tac 4"))
    ames = camp.chief.resources()["Ames"]["id"]
    assert "Check in , by Olsen" in camp.chief.reads(f"resources/{ames}")
