"""A plan from the desk to a phone with no signal, and messages the other way."""

import re
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.sections.planning.test_channels import CHIRP
from tests.support.browser import DESK
from tests.support.planning import picture, small_plan

pytestmark = pytest.mark.forms


def become(server, phone, role):
    phone.incident = "practice"
    return phone.go(re.search(rf"/practice/{role}/\w+", server.log.read_text())[0])


def open_form(desk, name):
    desk.page.locator(".menu").get_by_text(name, exact=True).click()
    desk.status("All sent")


def choose(desk, name, data):
    desk.page.locator("[type=file]").set_input_files(
        {"name": name, "mimeType": "text/plain", "buffer": data}
    )


def test_a_plan_is_built_published_and_read_with_the_server_stopped(server, new_phone):
    server.start(verb="demo")
    crew = become(server, new_phone(on_disk=True), "crew").ready()
    desk = become(server, new_phone(size=DESK), "planning_chief")
    open_form(desk.tab("More"), "Build the plan")
    desk.sees("The plan names no hospital.")
    desk.tap("Copy from the last period")
    desk.sees("No gaps were found.")

    open_form(desk, "Channels available")
    desk.tap("Import a file")
    choose(desk, "radio.csv", CHIRP.encode())
    desk.tap("Import")
    desk.tap("See the channels")
    desk.tap("The whole plan")
    open_form(desk, "Radio plan")
    desk.tap("Add a channel")
    desk.field("From the 217A").select_option(label="2 · RIDGE · 146.9600 W")
    desk.fill({"Function": "Backup"})
    desk.field("Division A").check()
    desk.save("Save")
    desk.sees("146.3600 W")
    desk.tap("The whole plan")
    open_form(desk, "Division A")
    desk.tap("Edit the work")
    expect(desk.field("Special instructions")).to_have_value(re.compile("Snags along the ridge"))
    desk.fill({"Work assignments": "Burn out from DP-2 at dusk"})
    desk.save("Save")
    desk.sees("Burn out from DP-2 at dusk")
    desk.tap("Sign as preparer")
    desk.draw()
    desk.save("Sign")
    desk.sees(re.compile(r"Signed \w+ \w+ \d"))
    desk.tap("The whole plan")
    open_form(desk, "Maps and attachments")
    desk.tap("Attach a map or another page")
    choose(desk, "Burn plan.txt", picture())
    desk.tap("Attach")
    desk.sees("Burn plan")

    commander = become(server, new_phone(size=DESK), "incident_commander").go("planning")
    commander.status("All sent")
    commander.tap("Approve and publish")
    commander.draw()
    commander.save("Approve and publish")
    commander.sees("Version 1 was published")
    commander.tap("Who has the plan")
    crew.go().ready()
    expect(commander.page.locator("li", has_text="C. Johnson")).to_contain_text("Received")

    server.stop()
    crew.restart()
    crew.go().tap("Medical plan")
    crew.sees("Sample Valley Hospital")
    crew.go("plan")
    for words in ("Hold the line from the road", "The next plan.", "Burn out from DP-2 at dusk"):
        crew.sees(words)
    crew.sees("RX 146.9600 W tone CSQ TX 146.3600 W tone 103.5")
    crew.sees(re.compile(r"Picture, \d+ KB"))
    crew.lacks("Patrol the dozer line")
    crew.lacks("This plan is old.")
    crew.set_clock(datetime.now(UTC) + timedelta(hours=25))
    crew.go("plan").sees("This plan is old.")
    crew.sees("Burn out from DP-2 at dusk")
    crew.lacks("Hold the line from the road")


def test_two_planners_add_and_edit_rows_with_the_server_gone(server, live, new_phone):
    live.chief.do("206.hospitals", name="North")
    desks = [
        new_phone(size=DESK).join(live, "medical", name).go("forms/206")
        for name in ("Ames", "Bell")
    ]
    for desk in desks:
        desk.status("All sent")
    server.stop()
    for desk, (label, answer), names in zip(
        desks,
        (("Travel Time by Air", "9 min"), ("Travel Time by Ground", "55 min")),
        (("East", "West"), ("South",)),
        strict=True,
    ):
        desk.tap("Edit North")
        desk.fill({label: answer})
        desk.save("Save")
        for name in names:
            desk.tap("Add a hospital")
            expect(desk.field("Hospital Name")).to_have_value("")
            desk.fill({"Hospital Name": name})
            desk.save("Save")
            expect(desk.page.locator("li", has_text=name)).to_contain_text("Not sent yet")
    server.start()
    for desk in desks:
        rows = desk.page.locator("#part-hospitals tbody tr")
        expect(rows.locator("td:first-child")).to_have_text(["North", "East", "West", "South"])
        expect(rows.first).to_contain_text(re.compile(r"9 min\s*55 min"))
        desk.lacks("Two people changed")


def test_a_message_a_request_and_a_radio_log_are_written_with_no_signal(server, live, new_phone):
    supply = new_phone().join(live, "supply", "Sue Sample").ready()
    supply.page.goto("about:blank")
    crew = new_phone().join(live, "radio_operator", "Ray Sample").ready()
    server.stop()
    crew.go("messages").tap("Write a message")
    crew.sees("Emergencies go by radio")
    crew.field("To").select_option("supply")
    crew.fill({"Subject": "Hose", "Message": "Two lengths, please"})
    crew.save("Save and send")
    expect(crew.page.locator("li", has_text="Two lengths")).to_contain_text(
        re.compile("Not sent yet.*Nobody has it", re.S)
    )
    crew.tap("Request resources")
    crew.fill({"Item": "Water tender", "How many": "1", "Where to": "DP-4"})
    crew.save("Save and send")
    crew.go("forms/309/mine").fill({"From": "Div A", "Subject": "Radio check"})
    crew.tap("Add to log")
    expect(crew.page.locator(".lines").first).to_contain_text("Radio check")
    crew.go("messages").status("3 waiting")

    server.start()
    crew.sees("It is not on their phone yet")
    crew.sees("With the Operations chief")
    supply.go().ready()
    crew.page.evaluate("dispatchEvent(new Event('online'))")
    crew.sees("to their phone, and not read yet")
    server.stop()
    supply.go("messages").lacks("Two lengths, please")
    supply.tap("Open this new message")
    supply.sees("Two lengths, please")
    supply.tap("Reply")
    supply.fill({"Your reply": "On the next truck"})
    supply.save("Save and send")
    server.start()
    crew.sees("by Sue Sample")
    crew.sees("Re: Hose")


def test_a_phone_that_keeps_no_pages_has_the_plan_once_it_opens_it(server, live, new_phone):
    phone = new_phone(server.url.replace("127.0.0.1", "camp.test")).join(
        live, "supply", "Sue Sample"
    )
    small_plan(live)
    live.staff("incident_commander").do("plan.publish")
    assert "Sue Sample Not yet" in live.chief.reads("plan/received")
    with phone.page.expect_response(re.compile("/received")):
        phone.go("plan")
    assert "Sue Sample Received" in live.chief.reads("plan/received")


def test_a_sketch_is_drawn_undone_and_drawn_on_again(live, new_phone):
    desk = new_phone(size=DESK).join(live, "incident_commander", "Ira Sample").go("forms/201")
    desk.status("All sent")
    desk.tap("Start a briefing")
    desk.tap("Start it")
    desk.sees("Nothing is drawn.")
    desk.status("All sent")
    shown = desk.page.locator("#part-map path")
    for lines in (1, 2):
        desk.tap("Edit map or sketch")
        desk.draw()
        desk.draw()
        desk.tap("Undo a line")
        desk.save("Save")
        expect(shown).to_have_attribute("d", re.compile(rf"^(M[^M]+){{{lines}}}$"))


def test_weather_is_observed_with_no_signal_and_reaches_the_222(server, live, new_phone):
    phone = new_phone().join(live, "supervisor", "Dana Sample").ready()
    server.stop()
    phone.go("more").tap("Weather observations")
    phone.fill({"Place": "DP-4", "Eye-level wind": "NW 16", "Dry bulb": "85"})
    phone.tap("Add the observation")
    expect(phone.page.locator(".lines").first).to_have_text(
        re.compile(r"Place DP-4\s+Eye-level wind NW 16\s+Dry bulb 85\s*Not sent yet"),
        use_inner_text=True,
    )
    server.start()
    phone.status("All sent")
    assert "NW 16" in live.chief.reads(
        f"forms/222?sheet={live.chief.do('form.start', number='222')}"
    )


def test_a_page_left_open_chooses_no_addressee_or_approver_by_itself(live, new_phone):
    crew = new_phone().join(live, "radio_operator", "Ray Sample").ready()
    crew.go("messages").status("All sent")
    live.staff("supply", "Sue Sample")
    crew.page.evaluate("dispatchEvent(new Event('online'))")
    expect(crew.page.locator("[name=to] [value=supply]")).to_be_attached()
    crew.tap("Write a message")
    for name in ("to", "approver"):
        expect(crew.page.locator(f"select[name={name}]")).to_have_value("")
