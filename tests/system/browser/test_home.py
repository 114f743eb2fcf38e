"""Home and the other kept pages follow waiting entries and the clock, with the server stopped."""

import re
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.support.people import MET, ago
from tests.support.planning import small_plan


def confirmed_crew(camp, phone):
    phone.check_in(camp)
    it = {"resource": camp.chief.resources()["Sam Sample"]["id"]}
    crew = {"kind": "crew", "name": "Crew 7", "leader": "Sam Sample", "personnel": "20"}
    camp.chief.do("checkin.edit", **crew, **it)
    camp.chief.do("checkin.confirm", **it)
    phone.sees(re.compile("^Confirmed"))
    return it


def tabs(phone):
    return [(each.inner_text(), each.bounding_box()) for each in phone.page.locator("#bar a").all()]


def test_all_that_waits_fits_one_screen_and_is_done_with_no_signal(server, live, new_phone):
    phone = new_phone().check_in(live, "Kim Sample")
    unconfirmed = tabs(phone)
    phone = new_phone()
    it = confirmed_crew(live, phone)
    assert tabs(phone) == unconfirmed
    small_plan(live, it["resource"])
    live.staff("incident_commander").do("plan.publish")
    live.chief.do("log", text="Yesterday’s line", at=ago(days=1), **it)
    live.chief.do("rating", discussion="share", remarks="Good work", **it, **MET)
    live.chief.do("demob.start", units=["supply", "time"], **it)
    live.chief.do("roll.start")
    phone.go().sees("Roll call for Crew 7")
    phone.ready()
    server.stop()

    rows = [
        "Roll call for",
        "Go next to: Supply Unit",
        "Sign your log",
        "Read and sign your rating",
    ]
    phone.use_a_phones_font()
    above_the_tabs = phone.page.locator("#bar").bounding_box()["y"]
    tops = []
    for words in (*rows, "Sam Sample", "On shift", "End our shift", "Division A", "Medical plan"):
        box = phone.page.locator("main").get_by_text(words).filter(visible=True).bounding_box()
        assert box["y"] + box["height"] <= above_the_tabs, words
        tops.append(box["y"])
    assert tops[:4] == sorted(tops[:4])
    phone.count_on("Home", 4)
    phone.tap("All 20 accounted for")
    phone.count_on("Home", 3)
    phone.follow("Sign your log").draw()
    phone.save("Sign and hand in")
    phone.sees("Signed · Not sent yet")
    expect(phone.page.get_by_role("link", name="Sign this log")).to_have_count(1)
    phone.count_on("Log", 0)
    phone.tab("Home").lacks("Sign your log")
    phone.follow("Read and sign your rating")
    expect(phone.page.locator("dialog[open]")).to_contain_text("Good work")
    phone.save("Sign")
    phone.tab("Home").count_on("Home", 1)

    phone.tap("End our shift")
    phone.sees("Off shift")
    phone.lacks("End our shift")
    phone.lacks("On shift")
    phone.go("status").sees("Off shift")
    phone.lacks("End our shift")
    phone.tap("Start our shift")
    phone.go().sees("On shift")
    server.start()
    phone.status("All sent")
    phone.count_on("Home", 1)


def test_home_moves_on_to_the_next_period_by_itself(server, live, new_phone):
    phone = new_phone()
    it = confirmed_crew(live, phone)
    small_plan(live, it["resource"])
    live.staff("incident_commander").do("plan.publish")
    phone.go().sees("Division A")
    phone.ready()
    server.stop()
    phone.tab("Log").log("Only on this phone")
    phone.tab("Home").sees("Nothing is waiting for you")
    phone.set_clock(datetime.now(UTC) + timedelta(hours=6))
    phone.go().sees("No plan for this period")
    phone.sees("Wed Sep 16, 0600 to 1800")
    phone.count_on("Log", 1)
    phone.tab("Log").log("In the night")
    phone.page.get_by_role("button", name="Off shift").click()
    phone.count_on("Log", 2)
    phone.tab("Home").sees("Wed Sep 16, 1800 to 0600")


def test_a_signers_queue_and_a_supervisors_people_follow_waiting_entries(server, live, new_phone):
    crews = [live.member(f"Boss {n}", kind="crew", identifier=f"Crew {n}").resource for n in "ABC"]
    live.chief.do("demob.start", resource=crews[:2], units=["supervisor", "supply"])
    supply = new_phone().join(live, "supply", "Sue").ready()
    boss = new_phone().join(live, "supervisor", "Metcalf")
    live.chief.do("supervisor.assign", resource=crews[0], supervisor=boss.reader["device"])
    boss.go().sees("Crew A is leaving")
    boss.sees("Sign off Crew A")
    boss.ready()
    server.stop()
    supply.tab("Sign").sees("Waiting on you (2)")
    for left in (1, 0):
        supply.page.get_by_role("link", name="Sign off").first.click()
        if left:
            supply.draw()
        supply.save("Sign off")
        supply.sees(f"Waiting on you ({left})")
        supply.count_on("Sign", left)
        supply.page.wait_for_timeout(600)
    supply.tab("Home").sees("Nothing is waiting for you")

    boss.tab("People").tap("Take on resources")
    boss.field("Crew C").check()
    boss.save("Take them on")
    boss.tap("Rate", boss.page.locator("li", has_text="Crew C"))
    expect(boss.field("Who are you rating?")).to_have_value(crews[2])
    server.start()
    boss.status("All sent")


def test_a_crew_asks_for_release_and_a_chief_approves_from_home(live, new_phone):
    chief = new_phone().join(live, "operations_chief", "Olga")
    crew = new_phone()
    confirmed_crew(live, crew)
    crew.go("check-out").tap("Ask for release")
    crew.fill({"Reason": "Day 14"})
    crew.save("Ask for release")
    crew.sees("A section chief decides next")
    chief.go().follow("Crew 7 asks for release").draw()
    chief.page.locator("dialog[open] .submit button").click()
    chief.status("All sent")
    crew.go("check-out").sees("It is approved")


def test_a_kept_page_gains_new_choices_without_losing_what_is_typed(live, new_phone):
    live.member("Ames")
    chief = new_phone().join(live, "planning_chief", "Pat").go("ratings/new").ready()
    chief.field("Who are you rating?").select_option(label="Ames")
    chief.field("Remarks").press_sequentially("Half a thou")
    live.member("Bell")
    chief.page.evaluate("dispatchEvent(new Event('online'))")
    expect(chief.page.locator("option", has_text="Bell")).to_have_count(1)
    chief.page.keyboard.type("ght")
    expect(chief.field("Remarks")).to_have_value("Half a thought")
    expect(chief.page.locator("option:checked")).to_have_text("Ames")


def test_a_kept_page_that_is_no_longer_the_readers_gives_way(live, new_phone):
    phone = new_phone().join(live, "recorder", "Rae").ready()
    live.chief.do("position.withdraw", member=phone.reader["device"], position="recorder")
    phone.page.goto(f"{phone.url}/i/{live.id}/arrivals", wait_until="commit")
    phone.sees("This is not open to you")


def test_release_everyone_takes_only_those_whom_the_chief_saw_and_left_ticked(
    server, live, new_phone
):
    for name in ("Ames", "Bell"):
        live.member(name)
    chief = new_phone().join(live, "incident_commander", "Ira").go("here").ready()
    chief.tap("Release everyone")
    live.member("Cole")
    expect(chief.field("Cole")).not_to_be_checked()
    chief.tap("Close")
    server.stop()
    chief.tap("Release Ames")
    chief.sees("People here: 2")
    chief.tap("Release everyone")
    expect(chief.field("Bell")).to_be_checked()
    expect(chief.field("Ames")).to_have_count(0)
    chief.save("Release them")
    chief.sees("People here: 0")
    chief.page.locator("#toast").get_by_role("button", name="Undo").click()
    chief.sees("People here: 2")
    expect(chief.page.locator("[data-list=released] li:visible")).to_have_text([re.compile("Ames")])


def test_the_scan_page_still_works_after_it_is_updated_in_place(live, new_phone):
    phone = new_phone().join(live, "recorder", "Rae").go("scan").ready()
    base = live.chief.do("station.add", name="Base", kind="base")
    phone.page.evaluate("dispatchEvent(new Event('online'))")
    phone.field("Station that they arrive at").select_option(label="Base")
    expect(phone.page.get_by_role("button", name="Start the camera")).to_be_enabled()
    expect(phone.page.locator("[data-tap] [name=station]").first).to_have_value(base)


def test_the_start_page_offers_a_way_in_once_the_server_has_forgotten_the_phone(live, new_phone):
    phone = new_phone().check_in(live).ready()
    phone.context.clear_cookies()
    phone.go("/").sees("This phone is no longer signed in")
    phone.go("/").sees("Scan the poster to check in")
