"""The resource desk, worked by hand on several screens at once."""

import pytest
from playwright.sync_api import expect

from fieldapp.field.demob.inspections.items import SAFETY
from tests.support.browser import DESK


def column(screen, name):
    return screen.page.get_by_role("region", name=name, exact=True)


def holds(screen, name, *cards):
    expect(column(screen, name).locator("li b")).to_have_text(list(cards))


def at_the_board(screen):
    """Open the board, and wait for its late-loading script to count the chosen cards."""
    box = screen.go("board").page.locator(".t-card input").first
    box.check()
    expect(screen.page.locator("#chosen")).to_contain_text("1 chosen")
    box.uncheck()
    return screen


@pytest.fixture
def desk(live, new_phone):
    live.places("division", "Division A", "Division B")
    return new_phone(size=DESK).join(live, "resources", "Pat Sample")


def test_a_second_screen_follows_cards_moved_by_drag_tap_and_keyboard(live, desk, new_phone):
    for name in ("Ames", "Bell", "Cole"):
        live.walk_up(name)
    other = at_the_board(new_phone().join(live, "operations_chief", "Kim Sample"))
    page = at_the_board(desk).page
    desk.status("All sent")

    page.locator(".t-card", has_text="Ames").drag_to(column(desk, "Division A"))
    holds(other, "Division A", "Ames")
    expect(column(other, "Division A")).to_contain_text("Assigned")

    for name in ("Ames", "Bell"):
        other.page.get_by_label(f"Choose {name}").tap()
    other.tap("Move here", column(other, "Division B"))
    holds(desk, "Division B", "Ames", "Bell")

    page.get_by_label("Choose Cole").press("Space")
    page.get_by_label("Choose Cole").press("Enter")
    desk.field("Out of service: rest").press("Space")
    desk.field("Place").press("D")
    desk.form.get_by_role("button", name="Save").press("Enter")
    holds(other, "Division A", "Cole")
    expect(column(other, "Division A")).to_contain_text("rest")
    assert len(live.chief.entries("status")) == 3


def test_a_move_shows_at_once_with_the_server_gone(server, live, desk):
    live.walk_up("Ames")
    at_the_board(desk).status("All sent")
    server.stop()
    desk.page.locator(".t-card").drag_to(column(desk, "Division B"))
    holds(desk, "Division B", "Ames")
    desk.status("1 waiting")
    server.start()
    desk.status("All sent")
    assert live.chief.table("board")[0]["Place"] == "Division B"


def test_a_leader_reports_and_keeps_time_with_no_signal(server, live, new_phone):
    phone = new_phone().check_in(live).ready()
    live.chief.do("roll.start")
    phone.go("status").sees("Roll call for Sam Sample")
    server.stop()
    phone.tap("I am accounted for")
    phone.go("status").tap("Out of service, or moved")
    phone.field("Out of service: mechanical").check()
    phone.fill({"Expected back in service": "1800"})
    phone.save("Save")
    phone.go(f"/c/{live.station}").tap("End my shift")
    phone.status("3 waiting")
    server.start()
    phone.status("All sent")
    assert live.chief.resources()["Sam Sample"]["status"] == "os_mech"
    assert len(live.chief.entries("shift.end")) == 1
    assert live.chief.table("roll-calls")[0]["Accounted for"] == "1"
    assert "Mech" in live.chief.table("status-changes")[0]["To"]
    phone.go(f"/c/{live.station}").tap("Start my shift")
    phone.sees("On shift")


def test_a_vehicle_is_inspected_with_no_signal(server, live, new_phone):
    live.walk_up("Olsen", kind="engine", identifier="Engine 4")
    phone = new_phone().join(live, "ground_support", "Gil Sample").ready()
    server.stop()
    phone.go("inspections/new").field("Whose vehicle").select_option(label="Engine 4")
    for number in SAFETY:
        phone.page.locator(
            f"[name=item_{number}][value={'fail' if number == 8 else 'pass'}]"
        ).check()
    phone.fill({"What is wrong: brakes": "Soft pedal"})
    phone.draw()
    phone.tap("Sign the inspection")
    phone.status("1 waiting")
    server.start()
    phone.status("All sent")
    phone.go("inspections").tap("Record the repair")
    phone.fill({"What was repaired": "Bled the lines"})
    phone.save("Sign that it is repaired")
    phone.sees("Bled the lines")


def refresh(desk):
    """Has the open page bring itself up to date, as it does when another entry arrives."""
    desk.status("All sent")
    desk.page.evaluate("""() => new Promise((done) => {
      addEventListener("fieldapp:redrawn", () => done());
      document.body.dispatchEvent(new Event("fieldapp:stale"));
    })""")


def test_a_roster_is_previewed_corrected_imported_and_checked_in(live, desk, new_phone):
    roster = b"Who,Request\nSam Sample,o1\nKim Sample,o2"
    desk.go("expected").tap("Import a file")
    file = {"name": "roster.csv", "mimeType": "text/csv", "buffer": roster}
    desk.page.locator("[type=file]").set_input_files(file)
    desk.tap("Preview")
    desk.sees("no column is for names")
    desk.field("A. Who").select_option(label="Name")
    desk.tap("Preview again")
    desk.sees("2 resources: 2 new")
    refresh(desk)
    desk.sees("2 resources: 2 new")
    desk.field("Order of dates").select_option("dmy")
    expect(desk.page.locator("#import")).to_be_hidden()
    desk.tap("Preview again")
    desk.tap("Import")
    desk.sees("Imported")
    refresh(desk)
    desk.sees("Imported")
    desk.go("expected").tap("Check in", desk.page.locator("li", has_text="O-2"))
    desk.sees("1 resource.")
    live.arrival("Samuel Sample", order_number="O-1")
    desk.go("arrivals").sees("O-1 Sam Sample")
    desk.tap("Confirm")
    desk.go("expected").sees("Nobody is expected")
    assert list(live.chief.resources()) == ["Samuel Sample", "Kim Sample"]


def test_the_expected_are_checked_in_at_the_chosen_station_with_no_signal(server, live, new_phone):
    north = live.chief.do("station.add", name="North", kind="staging")
    for name in ("Ames", "Bell"):
        live.chief.do("order.add", name=name, kind="person")
    phone = new_phone().join(live, "recorder", "Rae Sample").ready()
    server.stop()
    phone.go("expected").field("Station to check them in at").select_option(north)
    phone.tap("Check in", phone.page.locator("li", has_text="Ames"))
    phone.status("1 waiting")
    phone.go("expected").tap("Check in", phone.page.locator("li", has_text="Bell"))
    phone.status("2 waiting")
    server.start()
    phone.status("All sent")
    there = live.chief.table("resources", f"?station={north}")
    assert len(there) == 2


def test_a_waiting_shift_shows_only_on_the_card_that_it_is_for(live, new_phone):
    ames, bell = (live.walk_up(name) for name in ("Ames", "Bell"))
    phone = new_phone().join(live, "recorder", "Rae Sample").ready()
    phone.context.route("**/api/v1/sync", lambda route: route.abort())
    phone.go(f"hours/{ames}").tap("End a shift")
    phone.save("End a shift")
    phone.sees("Shift ended")
    for path in (f"hours/{bell}", "status"):
        phone.go(path).status("1 waiting")
        phone.lacks("Shift ended")
