"""How forms behave under a thumb."""

from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.support.browser import INSECURE_HOST
from tests.support.server import eventually


def test_check_in_shows_only_what_applies_and_a_double_tap_is_one_record(live, new_phone):
    phone = new_phone().go(f"/c/{live.station}")
    phone.status("All sent")
    assert phone.page.locator("input:not([type=radio]):visible").count() == 2
    phone.field("Crew").check()
    phone.fill({"Your name": "Olsen", "Agency": "CDJ", "Number of people": "twenty"})
    phone.tap("Check in")
    expect(phone.page.locator(".problems")).to_be_focused()
    phone.tap("Enter a whole number from 0 to 9,999")
    expect(phone.field("Number of people")).to_be_focused()
    expect(phone.field("Your name")).to_have_value("Olsen")
    phone.fill({"Number of people": "20"})
    phone.page.get_by_role("button", name="Check in").dblclick()
    phone.sees("You are checked in")
    assert len(live.chief.entries("checkin")) == 1
    phone.go(f"/c/{live.station}").sees("already checked in")


def test_lines_are_tapped_timed_corrected_and_struck_with_no_signal(server, live, new_phone):
    phone = new_phone().check_in(live).go("log").ready()
    server.stop()
    phone.tap("Briefing")
    phone.status("1 waiting")
    phone.unfold("Time, place")
    phone.fill({"Time": "2026-08-23 0930", "Place": "DP-4"})
    phone.fill({"What happened": "<b>Hose</b> to DP-3"})
    phone.tap("Add to log")
    phone.tap("Sun Aug 23 at 0930")
    for line, action in (("Briefing", "Cross out"), ("DP-3", "Correct")):
        row = phone.page.locator(".lines > li", has_text=line)
        row.click()
        if action == "Correct":
            expect(phone.field("Corrected time")).to_have_value("0930")
            phone.fill({"Corrected line": "Hose to DP-4"})
        else:
            phone.tap("Cross this line out")
        phone.tap("Cross it out" if action == "Cross out" else "Save the correction")
        expect(row.locator(".text")).to_have_css("text-decoration-line", "line-through")
    server.start()
    phone.status("All sent")
    expect(phone.page.locator(".lines del")).to_have_text(["<b>Hose</b> to DP-3", "Briefing"])
    expect(phone.page.locator(".lines > li", has_text="Hose to DP-4")).to_have_count(1)
    assert live.chief.entries("log.correct")[0]["happened_at"] == "2026-08-23T15:30:00Z"


def test_the_period_changes_with_no_signal(server, live, new_phone):
    phone = new_phone().check_in(live).go("log").ready()
    server.stop()
    phone.log("This period")
    phone.set_clock(datetime.now(UTC) + timedelta(hours=12))
    phone.go("log").log("The next period")
    periods = phone.page.locator(".period:visible .text")
    expect(periods).to_have_text(["This period", "The next period"])
    expect(phone.page.locator(".period:visible")).to_have_count(2)


def test_the_roster_is_edited_on_the_phone(live, new_phone):
    phone = new_phone().check_in(live).go("log")
    phone.unfold("Who is assigned")
    phone.tap("Change who is assigned")
    phone.fill({"Name": "Ames"})
    phone.tap("Add a name")
    phone.fill({"Name": "Bell", "ICS position": "FFT2"})
    phone.tap("Save")
    phone.sees("who is assigned (2)")


def test_a_refused_entry_reopens_in_its_form_with_everything_typed(server, live, new_phone):
    phone = new_phone().join(live, "time", "Tim Sample").go("check-in")
    phone.fill({"Agency": "Sample Fire"})
    phone.tap("Check in")
    phone.at()
    phone.go("check-out").ready()
    server.stop()
    phone.tap("Fill in travel")
    answers = {"Expected departure": "2030-01-02 0800", "Expected arrival": "2030-01-01 0800"}
    phone.fill({"Destination": "Beaumont", **answers})
    phone.tap("Save")
    phone.go("outbox").sees("Beaumont")
    server.start()
    phone.status("0 waiting · 1 refused")
    phone.tap("Fix it")
    phone.sees("Enter an arrival that is after the departure")
    expect(phone.field("Destination")).to_have_value("Beaumont")
    phone.fill({"Expected arrival": "2030-01-03 0800"})
    phone.tap("Save")
    phone.status("All sent")
    assert "Refused or held (0)" in live.chief.reads("review")


def test_the_recorder_checks_people_in_and_corrects_them_with_no_signal(server, live, new_phone):
    live.arrival("Sam Sampel")
    phone = new_phone().join(live, "recorder", "Rae Sample").ready()
    server.stop()
    phone.go("arrivals").tap("Correct")
    phone.fill({"Name or unit ID": "Sam Sample"})
    phone.tap("Save")
    phone.status("1 waiting")
    phone.tap("Confirm")
    phone.status("2 waiting")
    phone.tap("Check in someone with no phone")
    for count, name in enumerate(("Ames", "Bell"), 3):
        phone.fill({"Name of the person, or of the leader": name, "Agency": "Sample Fire"})
        phone.tap("Check in")
        phone.status(f"{count} waiting")
    server.start()
    phone.status("All sent")
    confirmed = {name: each["confirmed"] for name, each in live.chief.resources().items()}
    assert confirmed == {"Sam Sample": True, "Ames": True, "Bell": True}


def test_check_in_itself_is_saved_with_no_signal(server, live, new_phone):
    phone = new_phone().go(f"/c/{live.station}").ready()
    server.stop()
    phone.check_in(live).sees("Your check-in is saved on this phone")
    phone.go("log").log("Logged before the server knew me")
    server.start()
    phone.status("All sent")
    assert "before the server knew me" in live.chief.reads("logs")
    assert list(live.chief.resources()) == ["Sam Sample"]


def test_over_plain_http_it_saves_and_syncs_and_says_what_is_missing(server, live, new_phone):
    phone = new_phone(f"http://{INSECURE_HOST}:{server.port}").check_in(live)
    phone.sees("only Reload needs the server")
    phone.go("log").status("All sent")
    phone.ready()
    server.stop()
    phone.log("Saved over plain HTTP")
    phone.status("1 waiting")
    server.start()
    phone.status("All sent")
    assert live.chief.lines() == ["Saved over plain HTTP"]


def test_it_works_with_no_javascript(live, new_phone):
    phone = new_phone(java_script_enabled=False).check_in(live).go("log")
    phone.log("A plain form")
    phone.tap("Sign this log")
    phone.fill({"Or type the name": "Sam Sample"})
    phone.tap("Sign and hand in")
    phone.sees("Handed in")


def test_a_member_moves_themselves_to_a_new_phone(live, new_phone):
    old = new_phone().join(live, "supply", "Sue Sample").go("outbox")
    old.tap("Move to a new phone")
    old.tap("Make the code")
    new = new_phone().go(old.page.locator(".qr").get_attribute("data-url").removeprefix(old.url))
    new.tap("Accept")
    new.sees("Supply Unit Leader")
    old.sees("no longer signed in")


def test_the_app_can_be_installed_and_asks_nothing_of_any_other_host(server, live, new_phone):
    phone, asked = new_phone(on_disk=True), []
    phone.context.on("request", lambda request: asked.append(request.url))
    phone.check_in(live).ready()
    devtools = phone.context.new_cdp_session(phone.page)
    assert eventually(lambda: devtools.send("Page.getAppManifest")["data"])
    assert devtools.send("Page.getInstallabilityErrors") == {"installabilityErrors": []}
    assert server.client.get("/manifest.webmanifest").json["display"] == "standalone"
    assert [url for url in asked if not url.startswith(server.url)] == []
