"""People change their minds, come back to forms, and tap twice."""

from playwright.sync_api import expect


def test_a_second_change_with_no_signal_builds_on_the_first(server, live, new_phone):
    phone = new_phone().check_in(live).ready()
    server.stop()
    for name, contact in (("Ames", "Tac 1"), ("Bell", "Tac 2")):
        phone.go("log").unfold("Who is assigned")
        phone.tap("Change who is assigned")
        phone.tap("Add a name")
        phone.fill({"Name": name})
        phone.save("Save")
        phone.go("card").status("1 waiting" if name == "Ames" else "3 waiting")
        phone.tap("Add or correct details")
        phone.fill({"Phone or radio on this incident": contact})
        phone.save("Save")
    server.start()
    phone.status("All sent")
    resource = live.chief.resources()["Sam Sample"]["id"]
    assert "6. Resources assigned Ames Bell 7." in live.chief.reads(f"logs/{resource}")
    assert "Phone or radio Tac 2" in live.chief.reads(f"resources/{resource}")
    assert "Two people" not in live.chief.reads(f"resources/{resource}")


def test_an_abandoned_edit_says_so_and_can_be_discarded(live, new_phone):
    phone = new_phone().check_in(live).go("card")
    phone.tap("Add or correct details")
    phone.fill({"Agency": "A slip"})
    phone.tap("Close")
    live.chief.do("checkin.edit", resource=live.chief.resources()["Sam Sample"]["id"], state="MT")
    phone.go("card").tap("Add or correct details")
    phone.sees("Not saved yet")
    expect(phone.field("Agency")).to_have_value("A slip")
    expect(phone.field("Home state")).to_have_value("MT")
    phone.tap("Discard")
    expect(phone.field("Agency")).to_have_value("Sample Fire")


def test_one_persons_signature_never_goes_on_anothers_rating(live, new_phone):
    ames, bell = (live.member(name).resource for name in ("Ames", "Bell"))
    phone = new_phone().join(live, "incident_commander", "Ira Sample")
    phone.go(f"ratings/new#resource={ames}").field("They sign now, on this phone").check()
    phone.draw()
    phone.field("Who are you rating?").select_option(bell)
    expect(phone.page.locator("[name=their_signature]")).to_have_value("")
    phone.fill({"Remarks": "About Bell"})
    for person, remarks in ((ames, ""), (bell, "About Bell")):
        phone.go().go(f"ratings/new#resource={person}")
        expect(phone.field("Who are you rating?")).to_have_value(person)
        expect(phone.field("Remarks")).to_have_value(remarks)


def test_a_double_tap_does_not_confirm_the_next_arrival_too(live, new_phone):
    for name in ("Ames", "Bell"):
        live.arrival(name)
    phone = new_phone().join(live, "recorder", "Rae Sample").go("arrivals")
    phone.status("All sent")
    # Both clicks are created before either is sent, so a slow computer cannot space them out.
    second_was_dropped = phone.page.evaluate("""() => {
      const where = { bubbles: true, cancelable: true, detail: 1, clientX: 80, clientY: 400 };
      const taps = [new MouseEvent("click", where), new MouseEvent("click", where)];
      const [first, second] = document.querySelectorAll("[data-kind='checkin.confirm'] button");
      first.dispatchEvent(taps[0]);
      return new Promise((done) => setTimeout(() => done(!second.dispatchEvent(taps[1])), 200));
    }""")
    assert second_was_dropped
    phone.sees("To confirm (1)")


def test_a_refusal_clears_when_the_same_entry_goes_in_and_a_late_one_says_so(live, new_phone):
    it = {"resource": live.member("Sam Sample").resource}
    live.chief.do("demob.start", units=["time"], **it)
    live.chief.do("demob.sign", unit="time", **it)
    phone = new_phone().join(live, "demob", "Dee Sample").go("demob")
    phone.tap("Release")
    live.chief.do("demob.hold", unit="time", reason="Time sheet", **it)
    phone.fill({"Or type the name": "Dee Sample"})
    phone.tap("Sign and release")
    phone.sees("Still to sign: Time Unit")
    phone.tap("Close")
    live.chief.do("demob.sign", unit="time", **it)
    phone.tap("Release")
    live.chief.do("demob.release", **it)
    phone.save("Sign and release")
    phone.status("All sent")
    phone.sees("Kept, and marked late")


def test_a_crew_boss_signs_again_if_a_score_changes(live, new_phone):
    crew = live.member("Olsen", kind="crew", identifier="Crew 1", personnel="20")
    phone = new_phone().join(live, "incident_commander", "Ira Sample")
    phone.go(f"ratings/crew#resource={crew.resource}")
    phone.field("They sign now, on this phone").check()
    phone.draw()
    theirs = phone.page.locator("[name=their_signature]")
    expect(theirs).not_to_have_value("")
    phone.page.locator("[name=factor_safety]").last.check()
    expect(theirs).to_have_value("")


def test_a_signer_with_no_signal_changes_their_answer_both_ways(server, live, new_phone):
    it = {"resource": live.member("Sam Sample").resource}
    live.chief.do("demob.start", units=["time"], **it)
    phone = new_phone().join(live, "demob", "Dee Sample").ready()
    server.stop()
    release = phone.go("demob").page.get_by_role("link", name="Release", exact=True)
    for _ in range(2):
        expect(release).to_be_hidden()
        phone.tap("Sign on its behalf")
        phone.fill({"Or type the name": "Dee Sample"})
        phone.save("Sign off")
        expect(release).to_be_visible()
        phone.lacks("On hold")
        phone.tap("Hold")
        phone.form.locator("[name=reason]").fill("Time sheet")
        phone.save("Hold")
        phone.sees("On hold")
        phone.lacks("Signed ·")
    server.start()
    phone.status("All sent")
    assert "On hold" in live.chief.reads("demob")


def test_a_roll_call_answer_is_put_right_with_no_signal_and_reopens_as_given(
    server, live, new_phone
):
    phone = new_phone().check_in(live).ready()
    live.chief.do("roll.start")
    phone.go("status").sees("Roll call for Sam Sample")
    server.stop()
    phone.tap("I am accounted for")
    phone.tap("Change")
    phone.fill({"People accounted for": "0", "Note": "At the drop point"})
    phone.save("Report")
    server.start()
    phone.status("All sent")
    desk = new_phone().join(live, "resources", "Rae Sample").go("roll-call")
    desk.tap("Enter their count")
    expect(desk.field("People accounted for")).to_have_value("0")
    expect(desk.field("Note")).to_have_value("At the drop point")


def test_a_one_tap_button_on_an_unsent_row_saves_with_no_signal(server, live, new_phone):
    one_tap = '{{ forms.tap("log.strike", "Take back", {"line": "ENTRY"}) }}'
    row = '<a {{ correcting("ENTRY") }}>'
    server.upgrade(("templates/field/activity/log.html", row, one_tap + row))
    server.start()
    phone = new_phone().check_in(live).ready()
    server.stop()
    phone.go("log").log("A slip")
    phone.tap("Take back")
    phone.status("2 waiting")
    server.start()
    phone.status("All sent")
    [line], [strike] = live.chief.entries("log"), live.chief.entries("log.strike")
    assert strike["fields"]["line"] == line["id"]
