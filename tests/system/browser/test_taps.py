"""The jobs that are done most often, each played on a phone with its taps counted."""

import re

from playwright.sync_api import expect

from tests.support.people import STROKES, Person

TEAM = "Strike Team 9610"


def with_a_signature(phone):
    """A signer draws once, and the phone then offers that signature."""
    phone.page.evaluate(
        """([strokes]) => {
          const { incident, device } = JSON.parse(document.getElementById("reader").textContent);
          localStorage[`${incident}/${device}/lasting`] = JSON.stringify({ signature: strokes });
        }""",
        [STROKES],
    )
    return phone


def code_on(phone):
    code = phone.page.locator(".qr")
    expect(code).to_be_in_viewport(ratio=1)
    return code.get_attribute("data-url").removeprefix(phone.url)


def test_a_leader_types_three_fields_and_five_captains_join_by_the_code(live, new_phone):
    leader = new_phone()
    leader.incident = live.id
    leader.go(f"/c/{live.station}").start_counting()
    leader.field("Strike team").check()
    leader.fill({"Your name": "B. Olsen", "Agency": "CDJ", "Unit or team ID": TEAM})
    leader.tap("Check in")
    leader.at()
    leader.follow("Show your captains the code")
    code = code_on(leader)
    assert leader.effort() == (3, 3)
    captain = new_phone()
    captain.incident = live.id
    captain.go(code).start_counting().fill({"Your name": "Ames"})
    captain.tap("Check in")
    captain.sees("Enter the unit’s ID, or choose Person")
    captain.fill({"Unit or team ID": "Engine 1", "Number of people": "4"})
    captain.lacks("There is a problem")
    captain.tap("Check in")
    captain.at()
    assert captain.effort() == (2, 3)
    team = re.search(r"/team/([\w.-]+)", code)[1]
    for n in range(2, 6):
        unit = {"kind": "engine", "identifier": f"Engine {n}", "personnel": "4"}
        live.arrival(f"Captain {'ABCDEF'[n]}", team=team, **unit)
    leader.sees("So far: 21 people")


def test_five_engines_can_be_typed_at_one_line_each(live, new_phone):
    leader = new_phone()
    leader.incident = live.id
    leader.go(f"/c/{live.station}").field("Strike team").check()
    leader.fill({"Your name": "B. Olsen", "Agency": "CDJ", "Unit or team ID": TEAM})
    leader.unfold("Type the units yourself")
    for n, captain in enumerate(("Ames", "Bell", "Cole", "Diaz", "Egan")):
        typed = {"Unit ID": f"Engine {n}", "In charge": captain, "People": "4"}
        for label, answer in typed.items():
            leader.field(label).nth(n).fill(answer)
        bottoms = {leader.field(label).nth(n).bounding_box()["y"] for label in typed}
        assert len(bottoms) == 1
    leader.tap("Check in")
    leader.at()
    leader.sees("21 people so far")


def test_a_221_is_signed_in_two_taps_from_home_or_from_the_queue(live, new_phone):
    crews = [live.member(f"Boss {n}", kind="crew", identifier=f"Crew {n}") for n in "AB"]
    live.chief.do("demob.start", resource=[each.resource for each in crews], units="supply")
    supply = with_a_signature(new_phone().join(live, "supply", "Sue").ready())
    supply.start_counting().follow("Sign off Crew A")
    expect(supply.page.locator("dialog[open]")).to_contain_text("Crew A: Supply Unit")
    supply.save("Sign off")
    assert supply.effort() == (2, 0)
    supply.sees("Waiting on others (1)")
    supply.tap("Sign off")
    supply.save("Sign off")
    assert supply.effort() == (2, 0)
    supply.sees("Waiting on you (0)")
    supply.status("All sent")
    assert len(live.chief.entries("demob.sign")) == 2


def test_a_225_is_given_directly_with_the_scale_in_view(live, new_phone):
    crew = live.member("Boss A", kind="crew", identifier="Crew A")
    rater = with_a_signature(new_phone().join(live, "supervisor", "Metcalf").ready())
    rater.start_counting().tab("People").tap("Rate someone")
    rater.field("Who are you rating?").select_option(label="Boss A (Crew A)")
    for block in (block for block in range(11, 24) if block not in {14, 20}):
        rater.page.click(f"[name=factor_{block}][value='4']")
    for words in ("1 Unacceptable", "5 Exceeded expectations", "11 of 13 rated"):
        expect(rater.page.get_by_text(words)).to_be_in_viewport(ratio=1)
    assert rater.effort() == (2 + 11, 0)
    for gap in (14, 20):
        rater.tap("Sign the rating")
        field = rater.page.locator(f"[data-name=factor_{gap}]")
        expect(field.locator("input").first).to_be_focused()
        expect(field.locator(".error")).to_be_in_viewport()
        field.locator("[value='3']").click()
        expect(rater.page.locator(".error:visible")).to_have_count(0)
    rater.use_a_phones_font()
    assert rater.page.evaluate("document.documentElement.scrollHeight") < 3 * 740
    rater.tap("Sign the rating")
    rater.at("ratings")
    assert live.chief.entries("rating")[0]["fields"]["resource"] == crew.resource


def test_the_chief_grants_a_typed_position_in_one_tap(live, new_phone):
    chief = new_phone().join(live, "incident_commander", "Ira").ready().start_counting()
    sue = live.member("Sue Sample", position="supply unit leader")
    chief.sees("Sue Sample checked in as Supply Unit Leader")
    chief.tap("Grant it")
    chief.lacks("Sue Sample checked in as")
    assert chief.effort() == (1, 0)
    chief.status("All sent")
    assert sue.get("demob").status_code == 200


def test_a_small_incident_from_the_set_up_link_until_everyone_has_gone(server, new_phone):
    server.start()
    chief = new_phone(timezone_id="America/Denver")
    chief.go(re.search(r"/setup/\w+", server.log.read_text())[0]).start_counting()
    chief.fill({"Name": "Pat Sample", "Password": "a long password"})
    chief.tap("Start an incident")
    chief.fill({"Incident name": "Sample Search"})
    expect(chief.page.locator("main :is(input, select):visible")).to_have_count(1)
    chief.tap("Start a small incident or event")
    poster = code_on(chief)
    assert chief.effort() == (2, 3)
    chief.incident = chief.reader["incident"]
    assert chief.reader["zone"] == "America/Denver"

    searcher = new_phone()
    searcher.incident = chief.incident
    searcher.go(poster).fill({"Your name": "Ames", "Agency": "Sample SAR"})
    searcher.tap("Check in")
    searcher.at()
    searcher.sees(re.compile("^Confirmed"))
    searcher.ready()
    for name in ("Bell", "Cole", "Diaz"):
        made = server.client.post("/api/v1/devices", json={"station": poster.removeprefix("/c/")})
        fields = {"station": poster.removeprefix("/c/"), "name": name, "agency": "Sample SAR"}
        Person(server.client, made.json["token"]).do("checkin", **fields)

    server.stop()
    searcher.start_counting().tap("Sign me out")
    searcher.sees("Signed out at")
    searcher.sees("0.0 hours")
    searcher.lacks("Sign me out")
    assert searcher.effort() == (1, 0)
    server.start()
    searcher.status("All sent")
    searcher.sees("Check in again")

    chief.tab("People").tap("Release Bell")
    assert chief.effort() == (2, 0)
    chief.sees("People here: 2")
    chief.tap("Release everyone")
    chief.save("Release them")
    chief.sees("Nobody is here")
    chief.page.locator("#toast").get_by_role("button", name="Undo").click()
    chief.sees("People here: 2")
    chief.status("All sent")

    chief.tab("More").lacks("Desk forms")
    chief.tap("Make it a full incident")
    chief.sees("Desk forms")
    chief.tab("Home").sees(re.compile("People here"))
    expect(chief.page.locator(".figures dd").first).to_have_text("2")


def test_a_chief_alone_releases_one_person_in_two_taps(live, new_phone):
    live.member("Ames")
    chief = new_phone().join(live, "incident_commander", "Ira").ready().start_counting()
    chief.tap("Who is here")
    chief.tap("Release Ames")
    chief.sees("Just released")
    assert chief.effort() == (2, 0)
    chief.status("All sent")
    assert live.chief.resources()["Ames"]["status"] == "released"
