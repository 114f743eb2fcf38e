"""A strike team's whole stay, each person in a browser profile of their own."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import DESK

pytestmark = pytest.mark.core

TEAM = "Strike Team 9610"
LINES = ["Hose lay complete to DP-4", "Spot fire east of the road, picked up"]


def code_on(phone):
    """The path in the QR code that a screen is showing."""
    url = phone.page.locator(".qr").get_attribute("data-url")
    assert url.startswith(phone.url)
    return url.removeprefix(phone.url)


def set_up(server, chief):
    chief.go(re.search(r"/setup/\w+", server.log.read_text())[0])
    chief.fill({"Name": "Pat Sample", "Password": "a long password"})
    chief.tap("Start an incident")
    chief.fill({"Incident name": "Sample Fire"})
    chief.unfold("Time zone, periods and more")
    chief.field("Time zone").select_option("America/Denver")
    chief.tap("Start the incident")
    chief.sees("Check in here")
    chief.incident = chief.reader["incident"]
    return code_on(chief)


def invite(chief, phone, position, name):
    chief.go("staff").tap("Invite by QR code")
    chief.field("Position").select_option(label=position)
    chief.tap("Make the invitation")
    phone.incident = chief.incident
    phone.go(code_on(chief)).fill({"Your name": name})
    phone.tap("Accept")
    phone.at()
    phone.sees(position)
    return phone


def check_in_team(leader, poster):
    leader.go(poster).fill({"Your name": "B. Olsen", "Agency": "CDJ"})
    leader.field("Strike team").check()
    leader.unfold("Type the units yourself")
    leader.fill({"Unit or team ID": TEAM, "Unit ID": "Engine 6186", "People": "3"})
    leader.tap("Add a unit")
    leader.fill({"Unit ID": "Engine 6178", "People": "4"})
    leader.unfold("More details")
    leader.fill({"Request number": "e13"})
    leader.tap("Check in")
    leader.at()
    leader.sees("Not confirmed yet")


def sign(phone, opener, button):
    phone.tap(opener)
    if phone.form.locator(".pad canvas").is_visible():
        phone.draw()
    phone.save(button)


def rate(supervisor):
    supervisor.go("people").unfold(TEAM)
    supervisor.tap("Rate")
    expect(supervisor.field("Who are you rating?")).not_to_have_value("")
    for block in range(11, 24):
        supervisor.page.check(f"[name=factor_{block}][value='{2 if block == 13 else 4}']")
    supervisor.draw()
    supervisor.tap("Sign the rating")
    supervisor.sees("a 1 or a 2 needs remarks")
    supervisor.fill({"Remarks": "Order water earlier"})
    supervisor.tap("Sign the rating")
    supervisor.at("ratings")
    supervisor.status("1 waiting")


def test_a_strike_team_checks_in_logs_is_rated_and_is_released(server, new_phone):
    server.start()
    chief = new_phone(size=DESK)
    poster = set_up(server, chief)
    recorder = invite(chief, new_phone(), "Check-in Recorder", "Rae Sample")
    supervisor = invite(chief, new_phone(on_disk=True), "Division or Group Supervisor", "Metcalf")
    supply = invite(chief, new_phone(on_disk=True), "Supply Unit Leader", "Sue Sample")
    demob = invite(chief, new_phone(), "Demobilization Unit Leader", "Dee Sample")

    # 211: the arrival reaches the recorder's open page, and the confirmation the leader's.
    recorder.go("arrivals")
    leader = new_phone(on_disk=True)
    leader.incident = chief.incident
    check_in_team(leader, poster)
    recorder.sees(f"E-13 {TEAM}")
    recorder.sees("8 people")
    recorder.tap("Confirm")
    leader.sees(re.compile("^Confirmed"))
    leader.ready()
    supervisor.go("people").tap("Take on resources")
    supervisor.field(f"E-13 {TEAM}").check()
    supervisor.tap("Take them on")
    supervisor.sees("Engine 6178")

    # 214, with the server stopped and the browser restarted.
    server.stop()
    leader.restart()
    leader.go("/").page.get_by_role("link", name="Activity log").click()
    leader.log(LINES[0])
    leader.restart()
    leader.go("log").log(LINES[1])
    leader.sees(LINES[0])
    sign(leader, "Sign this log", "Sign and hand in")
    leader.status("3 waiting")
    server.start()
    leader.status("All sent")
    supervisor.go("logs").tap(f"E-13 {TEAM}")
    supervisor.sees("Handed in")
    expect(supervisor.page.locator(".lines .text")).to_have_text(LINES)

    # The 221 starts; the 225 and Supply's sign-off are made with the server stopped.
    demob.go("demob/start").field(f"E-13 {TEAM}").check()
    for unit in ("Communications Unit", "Ground Support Unit", "Documentation Leader"):
        demob.field(unit).uncheck()
    demob.draw()
    demob.tap("Start check-out")
    demob.at("demob")
    demob.sees("No performance rating (225) yet")
    leader.go("check-out").sees("Go next to: Supply Unit")
    supply.go().ready()
    supervisor.go().ready()
    server.stop()
    supervisor.restart()
    rate(supervisor)
    supply.restart()
    supply.go(code_on(leader))
    expect(supply.page.locator("dialog[open]")).to_contain_text(f"{TEAM}: Supply Unit")
    supply.draw()
    supply.tap("Sign off")
    supply.status("1 waiting")
    server.start()
    supervisor.status("All sent")
    supply.status("All sent")

    leader.sees("Go next to: Time Unit")
    leader.tap("Fill in travel")
    leader.fill({"Destination": "Beaumont"})
    leader.tap("Save")
    leader.sees("Beaumont")
    leader.go("ratings").sees("Order water earlier")
    leader.tap("Sign that it was discussed")
    leader.tap("Sign")
    leader.sees("Discussed and signed")
    chief.go("ratings/all").sees("Discussed and signed")

    demob.sees("Travel: Beaumont")
    expect(demob.page.get_by_role("link", name="Release", exact=True)).to_be_hidden()
    sign(demob, "Sign on its behalf", "Sign off")
    sign(demob, "Release", "Sign and release")
    leader.go("check-out").sees("You are released")
    leader.tap("See the whole form")
    leader.sees("On the unit’s behalf")

    journal = chief.page.request.get(f"{server.url}/api/v1/incidents/{chief.incident}/entries")
    kinds = [each["kind"] for each in journal.json()["items"]]
    counted = ("checkin", "log", "log.sign", "rating", "demob.sign", "demob.release")
    assert [kinds.count(kind) for kind in counted] == [1, 2, 1, 1, 2, 1]
