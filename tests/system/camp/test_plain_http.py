"""The four forms over plain HTTP, where there is no service worker, with the server stopped."""

import re

from playwright.sync_api import expect

from tests.support.proxy import Proxy
from tests.support.server import eventually

KEPT_PAGES = """() => new Promise((done) => {
  const opening = indexedDB.open("fieldapp-pages");
  opening.onsuccess = () => {
    const reading = opening.result.transaction("pages").objectStore("pages").count();
    reading.onsuccess = () => done(reading.result);
  };
})"""


def reopen(phone):
    """Restart the browser, and open the bookmarked pad."""
    phone.restart()
    phone.go("/pad").sees("Add to log")
    return phone.tab("Home")


def sign(phone, button):
    expect(phone.page.locator("dialog[open]")).to_be_visible()
    if phone.form.locator(".pad canvas").is_visible():
        phone.draw()
    phone.save(button)


def test_the_whole_story_with_the_server_stopped(server, live, on_http):
    # 211 and 214: the signal goes while the check-in form is being filled in.
    crew = on_http(on_disk=True, device_scale_factor=2)
    crew.incident = live.id
    crew.go(f"/c/{live.station}").status("All sent")
    crew.fill({"Your name": "B. Olsen"})
    crew.ready()
    server.stop()
    crew.field("Crew").first.check()
    crew.fill({"Agency": "CDJ", "Unit or team ID": "Crew 7", "Number of people": "20"})
    crew.tap("Check in")
    crew.at()
    crew.sees("B. Olsen")
    crew.tap("Activity log")
    crew.log("Hose lay complete")
    crew.page.go_back()
    crew.sees("You can start your log now")
    reopen(crew).tab("Log").sees("Hose lay complete")
    crew.tap("Off shift")
    crew.tab("Home").follow("Sign your log")
    sign(crew, "Sign and hand in")
    crew.tab("More").follow("Forms to print")
    crew.sees("That page needs signal")
    server.start()
    crew.status("All sent")

    it = {"resource": live.chief.resources()["Crew 7"]["id"]}
    live.chief.do("checkin.confirm", **it)
    live.chief.do("demob.start", units=["supply", "time"], **it)
    crew.tab("Home").sees("Go next to: Supply Unit")
    crew.ready()
    supply = on_http(on_disk=True, device_scale_factor=2).join(live, "supply", "Sue").ready()
    chief = on_http().join(live, "incident_commander", "Ira").ready()
    server.stop()

    # 221: Supply signs, and its code tells the crew's phone so.
    reopen(supply).sees("Sign off Crew 7")
    crew.follow("Go next to: Supply Unit")
    supply.page.goto(crew.page.locator(".qr").get_attribute("data-url"))
    sign(supply, "Sign off")
    supply.page.wait_for_timeout(600)
    supply.tap("Show the crew a code")
    photo = supply.page.locator("dialog[open] .qr").screenshot()
    reopen(crew).follow("Go next to: Supply Unit").tap("Scan a signer’s code")
    crew.sees("cannot use the camera")
    file = {"name": "code.png", "mimeType": "image/png", "buffer": photo}
    crew.page.locator("[type=file]").set_input_files(file)
    crew.sees("Go next to: Time Unit")
    crew.sees("1 of 2 done")
    crew.tab("Home").sees("Go next to: Time Unit")
    crew.lacks("Go next to: Supply Unit")

    # 225.
    chief.tab("More").follow(re.compile("^Ratings")).tap("Rate someone")
    chief.field("Who are you rating?").select_option(it["resource"])
    for block in range(11, 24):
        chief.page.click(f"[name=factor_{block}][value='4']")
    chief.draw()
    chief.tap("Sign the rating")
    chief.at("ratings")
    server.start()
    for phone in (supply, chief):
        phone.status("All sent")
    crew.sees("Read and sign your rating")
    chief.tab("More").follow("Sign-offs").sees("Sue")
    server.stop()
    chief.tap("Sign on its behalf")
    sign(chief, "Sign off")
    chief.page.wait_for_timeout(600)
    chief.tap("Release")
    sign(chief, "Sign and release")
    server.start()
    chief.status("All sent")
    crew.go().sees("You were released")
    kinds = [each["kind"] for each in live.chief.entries()]
    counted = ("checkin", "log", "shift.end", "log.sign", "rating", "demob.sign", "demob.release")
    assert [kinds.count(kind) for kind in counted] == [1, 2, 1, 1, 1, 2, 1]


def test_moving_between_kept_pages_asks_the_server_for_nothing(server, live, new_phone):
    network = Proxy(server.port)
    phone = new_phone(network.url.replace("127.0.0.1", "camp.test")).check_in(live).ready()
    network.fault(lambda request: request.hang(), when=lambda _: True)
    for tab, words in (("Log", "Add to log"), ("Card", "Sample Fire"), ("Home", "On shift")):
        phone.tab(tab).sees(words)
    phone.sees("No signal")
    # Those pages' scripts do ask for news, but the browser asks for no page or file.
    assert [each.path for each in network.hits if re.match("/pad|/static", each.path)] == []
    network.close()


def test_a_search_works_from_the_pad_and_back_skips_a_page_that_is_not_kept(server, live, on_http):
    for n in range(14):
        live.walk_up(f"Name{n:02}")
    phone = on_http().join(live, "incident_commander", "Ira").ready()
    phone.tap("Who is here")
    phone.page.get_by_role("searchbox").fill("Name07")
    phone.tap("Find")
    phone.lacks("Name01")
    phone.sees("Name07")
    phone.tab("Log")
    server.stop()
    phone.page.go_back()
    phone.sees("Name01")


def test_a_bookmark_opens_the_incident_that_the_phone_is_on_now(server, live, on_http):
    phone = on_http().check_in(live).ready()
    bookmark = phone.page.url
    later = server.camp("Second Sample Fire")
    phone.check_in(later).ready()
    server.stop()
    phone.new_tab().page.goto(bookmark)
    phone.sees("Second Sample Fire")


def test_blocking_a_phone_wipes_its_pages(live, on_http):
    phone = on_http().check_in(live).ready()
    assert phone.page.evaluate(KEPT_PAGES) > 5
    live.chief.do("device.revoke", device=phone.reader["device"])
    phone.page.goto("about:blank")
    phone.page.goto(f"{phone.url}/pad", wait_until="commit")
    phone.sees("has blocked this phone")
    eventually(lambda: phone.page.evaluate(KEPT_PAGES) == 0)


def test_signing_out_with_no_signal_wipes_the_pages(server, live, on_http):
    phone = on_http().check_in(live).ready()
    server.stop()
    phone.tab("More").follow("Outbox").tap("Sign out")
    phone.tap("Sign out")
    phone.sees("Signed out")
    assert phone.page.evaluate(KEPT_PAGES) == 0
    phone.page.go_back()
    phone.sees(re.compile("Scan the check-in poster|Signed out"))
    phone.lacks("Sam Sample")
