"""The activity log, which reads like a conversation."""

from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.support.browser import DESK
from tests.support.people import entry


@pytest.fixture
def phone(live, new_phone):
    return new_phone().check_in(live).go("log").ready()


def undo(phone):
    phone.page.locator("#toast").get_by_role("button", name="Undo").click()
    phone.sees("Undone")


def test_the_lines_fill_the_screen_with_the_newest_above_the_box(live, phone, new_phone):
    it = {"resource": live.chief.resources()["Sam Sample"]["id"]}
    live.chief.send(*(entry("log", {"text": f"Line {n}", **it}) for n in range(30)))
    phone.go("log").log("The newest")
    expect(phone.page.locator("[data-copy]")).to_have_count(0)
    expect(phone.field("What happened")).to_be_focused()
    for words in ("The newest", "Line 29", "Line 24"):
        expect(phone.page.get_by_text(words, exact=True)).to_be_in_viewport(ratio=1)
    newest, box, toast, said = (
        each.bounding_box()
        for each in (
            phone.page.get_by_text("The newest"),
            phone.field("What happened"),
            phone.page.locator("#toast"),
            phone.page.locator("main"),
        )
    )
    assert newest["y"] < box["y"] > 600
    assert toast["y"] + toast["height"] <= said["y"]

    laptop = new_phone(size=DESK).check_in(live, "Kim Sample").go("log")
    expect(laptop.field("What happened")).to_be_focused()
    laptop.page.keyboard.type("By the keyboard\n")
    expect(laptop.page.locator(".lines")).to_contain_text(["By the keyboard"])
    expect(laptop.field("What happened")).to_have_value("")


def test_a_tap_on_a_line_edits_it_and_a_save_can_be_undone(server, live, phone):
    phone.log("At DP-3")
    phone.status("All sent")
    server.stop()
    phone.page.get_by_text("At DP-3").click()
    phone.fill({"Corrected line": "At DP-4"})
    phone.save("Save the correction")
    undo(phone)
    phone.log("A slip")
    undo(phone)
    phone.log("Wrong log")
    phone.page.locator(".lines").get_by_text("Wrong log").click()
    phone.tap("Cross this line out")
    phone.save("Cross it out")
    server.start()
    phone.status("All sent")
    in_force = [row for row in live.chief.table("activity") if not row["Struck"]]
    assert [row["What happened"] for row in in_force] == ["At DP-3"]


def test_off_shift_and_started_work_end_and_start_the_shift(server, live, phone):
    def status():
        phone.status("All sent")
        return live.chief.resources()["Sam Sample"]["status"]

    phone.tap("Started work")
    phone.sees("Saved")
    assert (status(), live.chief.entries("shift.start")) == ("available", [])
    server.stop()
    phone.tap("Off shift")
    phone.status("2 waiting")
    phone.go("outbox").sees("Off shift")
    phone.go().sees("Start my shift")
    server.start()
    assert status() == "off_shift"
    phone.go("log").tap("Started work")
    phone.sees("Saved")
    assert status() == "available"
    server.stop()
    undo(phone)
    phone.go().sees("Start my shift")
    server.start()
    assert status() == "off_shift"


def test_an_unlikely_time_is_questioned_before_it_is_saved(server, live, phone):
    # It is 0702 in Denver, two days into the incident.
    server.stop()
    phone.set_clock(datetime(2026, 9, 18, 13, 2, tzinfo=UTC))

    def add(text, time, day=""):
        phone.unfold("Time, place")
        phone.fill({"What happened": text, "Time": time, "Time: date, if another day": day})
        phone.tap("Add to log")

    add("Before midnight", "2350")
    phone.status("1 waiting")
    add("Briefing", "0800")
    phone.sees("That time has not come yet today. Did you mean…")
    phone.sees("Yesterday at 0800")
    phone.status("1 waiting")
    phone.tap("Today at 0800")
    phone.status("2 waiting")
    add("Soon", "0720")
    phone.sees("That time has not come yet. Did")
    phone.tap("Now, 0702")
    phone.status("3 waiting")
    add("Long ago", "0900", "2026-09-01")
    phone.sees("That is before the incident began")
    phone.fill({"Time: date, if another day": "2026-09-17"})
    phone.lacks("Did you mean")
    phone.tap("Add to log")
    phone.status("4 waiting")
    server.start()
    phone.status("All sent")
    times = [datetime.fromisoformat(e["happened_at"]) for e in live.chief.entries("log")]
    assert [f"{each - timedelta(hours=6):%d %H%M}" for each in times] == [
        "17 2350",
        "18 0800",
        "18 0702",
        "17 0900",
    ]


def test_a_change_after_signing_offers_to_sign_again(server, phone):
    phone.log("At DP-3")
    phone.log("At DP-4")
    expect(phone.page.locator("[data-copy]")).to_have_count(0)
    server.stop()
    for change in ("Cross it out", "Save the correction"):
        phone.tap("Sign this log")
        if phone.form.locator(".pad canvas").is_visible():
            phone.draw()
        phone.save("Sign and hand in")
        phone.sees("Signed · Not sent yet")
        phone.lacks("Sign this log")
        phone.page.locator(".lines li:not(.pending) a").first.click()
        if change == "Cross it out":
            phone.tap("Cross this line out")
        phone.save(change)
        phone.lacks("Signed ·")
