"""What iPhones and older Androids do differently, imitated in Chromium."""

import io
import re
import shutil

import pytest
import qrcode
from playwright.sync_api import expect

from tests.support.browser import INSECURE_HOST
from tests.support.server import eventually

IPHONE = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) AppleWebKit/605.1.15 Safari/604.1"
INSTALLED = "Object.defineProperty(navigator, 'standalone', { value: true })"
# Android has this until it has downloaded a module, and it finds nothing.
BLIND_DETECTOR = """window.BarcodeDetector = class {
  static getSupportedFormats = async () => ["qr_code"];
  detect = async () => [];
}"""
CHROME_91 = """delete Object.hasOwn;
for (const name of ["at", "findLast", "findLastIndex"]) delete Array.prototype[name];
delete HTMLFormElement.prototype.requestSubmit;
delete window.structuredClone;
delete AbortSignal.timeout;
delete Crypto.prototype.randomUUID;
"""


def scan(phone, text):
    photo = io.BytesIO()
    qrcode.make(text).save(photo)
    expect(phone.page.locator("[data-camera]")).to_be_enabled()
    file = {"name": "code.png", "mimeType": "image/png", "buffer": photo.getvalue()}
    phone.page.locator("[type=file]").set_input_files(file)


def with_stylesheet(phone, change):
    def answer(route):
        reply = route.fetch()
        route.fulfill(response=reply, body=change(reply.text()))

    phone.context.route("**/app.css", answer)


def test_an_installed_app_moves_from_a_rehearsal_to_the_real_incident(server, live, new_phone):
    live.chief.do("incident.edit", exercise="yes")
    real = server.camp("Real Sample Fire")
    phone = new_phone(user_agent=IPHONE)
    phone.context.add_init_script(f"{INSTALLED}; {BLIND_DETECTOR}")
    phone.check_in(live).ready()
    expect(phone.page.locator("header.exercise")).to_contain_text("Exercise")
    # The poster may name the server by another of its addresses.
    scan(phone.go("scan"), f"http://{INSECURE_HOST}:1/c/{real.station}")
    phone.sees("Real Sample Fire")
    phone.incident = real.id
    phone.tap("Check in")
    phone.at()
    phone.tab("Log").log("A real line")
    phone.status("All sent")
    assert (live.chief.lines(), real.chief.lines()) == ([], ["A real line"])

    phone.tab("More").follow("Join another incident").follow("Exercise")
    live.chief.do("incident.close")
    phone.page.evaluate("dispatchEvent(new Event('online'))")
    expect(phone.page.locator("header.closed")).to_contain_text("Closed")

    phone.go("outbox").tap("Sign out")
    phone.tap("Sign out")
    phone.sees("Signed out")
    phone.status("All sent")
    phone.tap("Start again")
    scan(phone, "WIFI:T:WPA;S:Camp;P:sample word;;")
    phone.sees("joins a Wi-Fi network")
    scan(phone, server.url + real.invitation(position="time"))
    phone.sees("Join as Time Unit Leader")


def test_a_browser_at_the_floor_saves_with_no_signal(server, live, new_phone):
    phone = new_phone(service_workers="block")
    phone.context.add_init_script(CHROME_91)
    # A browser drops a rule whose selector it does not know, and a unit that it does not know.
    with_stylesheet(phone, lambda css: css.replace(":has(", ":unknown(").replace("dvh", "xx"))
    phone.go(f"/c/{live.station}").status("All sent")
    phone.lacks("is saved on this phone")
    phone.check_in(live).tab("Log")
    expect(phone.page.get_by_role("button", name="Add to log")).to_be_in_viewport(ratio=1)
    phone.status("All sent")
    server.stop()
    phone.log("On an old Android")
    phone.lacks("Nothing yet")
    server.start()
    phone.status("All sent")
    assert live.chief.lines() == ["On an old Android"]


@pytest.mark.parametrize("failed", ["app.css", "main.js"])
def test_no_failure_to_load_shows_anything_as_saved(live, new_phone, failed):
    phone = new_phone(service_workers="block")
    phone.context.route(f"**/{failed}", lambda route: route.abort())
    phone.go(f"/c/{live.station}").sees("Your name")
    phone.lacks(re.compile("saved", re.IGNORECASE))
    phone.check_in(live).sees("You are checked in")
    phone.lacks("Off shift")


def test_a_browser_below_the_floor_has_plain_forms_and_says_so(live, new_phone):
    phone = new_phone()
    phone.context.add_init_script("delete window.HTMLDialogElement")
    phone.check_in(live).sees("This browser is too old")
    phone.tab("Log").log("By a plain form")
    assert live.chief.lines() == ["By a plain form"]
    assert phone.page.evaluate("navigator.serviceWorker.getRegistrations()") == []


def test_after_falling_back_to_plain_http_everyone_can_sign_in(server, new_phone):
    camp = server.camp()
    server.start_with_https()
    phone = new_phone(ignore_https_errors=True).check_in(camp)
    account = {"Name": "Pat Sample", "Password": "a long password"}
    phone.go(re.search(r"/setup/\w+", server.log.read_text())[0]).fill(account)
    phone.tap("Start an incident")
    phone.sees("Incident name")
    server.stop()
    server.client.tls = None
    server.start()
    phone.url = f"http://{INSECURE_HOST}:{server.port}"
    phone.check_in(camp).sees("You are checked in")
    phone.go(f"/c/{camp.station}").sees("already checked in")
    phone.go("/admin/sign-in").fill(account)
    phone.tap("Sign in")
    phone.sees("This server")


def test_an_installed_iphone_app_shares_a_pdf_and_stays_in_the_app(server, live, new_phone):
    phone = new_phone(user_agent=IPHONE)
    phone.context.add_init_script(f"""{INSTALLED};
      navigator.canShare = () => true;
      navigator.share = async ({{ files: [file] }}) => {{
        window.shared = [file.name, file.type, (await file.text()).slice(0, 4)];
      }};""")
    phone.check_in(live).go("papers").page.wait_for_load_state("networkidle")
    phone.follow("Your T-card")
    phone.tap("Share, print or save")
    name, *content = eventually(lambda: phone.page.evaluate("window.shared"))
    assert (name[-4:], content) == (".pdf", ["application/pdf", "%PDF"])
    phone.tap("Close")
    server.stop()
    phone.follow("Your logs")
    expect(phone.form).to_contain_text("This file needs signal")
    phone.at("papers")


def test_an_iphone_on_plain_http_is_told_to_bookmark_and_not_to_install(live, on_http):
    phone = on_http(user_agent=IPHONE).check_in(live).go("phone")
    phone.sees("Use a bookmark, not the Home Screen")
    phone.lacks("Add the app to your Home Screen")
    manifest = phone.page.evaluate("fetch('/manifest.webmanifest').then((reply) => reply.json())")
    assert (manifest["start_url"], manifest["display"]) == ("/pad", "browser")


def test_a_phone_notices_a_lost_entry_though_the_journal_has_grown(
    server, live, new_phone, tmp_path
):
    phone = new_phone().check_in(live).go("log").ready()
    other = live.member("Kim Sample")
    server.stop()
    shutil.copytree(server.data, tmp_path / "disk")
    server.start()
    phone.log("Lost with the disk’s cache")
    phone.status("All sent")
    phone.page.goto("about:blank")
    server.stop()
    shutil.rmtree(server.data)
    shutil.copytree(tmp_path / "disk", server.data)
    server.start()
    for n in range(3):
        other.do("log", text=f"Later {n}")
    phone.go("log")
    eventually(lambda: "Lost with the disk’s cache" in live.chief.lines())


@pytest.mark.parametrize("over_http", [False, True])
def test_a_late_phone_keeps_only_what_it_never_sent_to_a_deleted_incident(
    server, live, new_phone, on_http, over_http
):
    phone = (on_http() if over_http else new_phone()).check_in(live).tab("Log").ready()
    phone.log("Went in")
    phone.status("All sent")
    live.chief.do("incident.close")
    server.stop()
    phone.log("Never went in")
    server.run("incident", "delete", live.id, "--yes")
    server.start()
    phone.sees("Their incident was deleted")
    phone.status("1 never sent")
    phone.sees("Never went in")
    eventually(lambda: not re.search("Went in|Sample Fire", phone.stored_text()))
    phone.go("/incidents").sees("Never went in")
    phone.tap("Delete them from this phone")
    phone.lacks("Never went in")
    assert "Never went in" not in phone.stored_text()


def test_with_no_signal_the_app_opens_the_incident_that_was_used_last(server, live, new_phone):
    rehearsal = server.camp("Sample Rehearsal")
    rehearsal.chief.do("incident.edit", exercise="yes")
    phone = new_phone().check_in(live).ready().check_in(rehearsal).ready()
    phone.incident = live.id
    phone.go("log").ready()
    server.stop()
    phone.go("/").at()
    phone.tab("More").follow("Join another incident").follow("Sample Rehearsal (exercise)")
    expect(phone.page.locator("header.exercise")).to_be_visible()


@pytest.mark.parametrize("over_http", [False, True])
def test_redacting_and_deleting_reach_a_phone_that_has_moved_on(
    server, live, new_phone, on_http, over_http
):
    phone = (on_http() if over_http else new_phone()).check_in(live).tab("Log").ready()
    for words in ("Treated Quillfeather", "Went in"):
        phone.log(words)
    phone.status("All sent")
    eventually(lambda: len(live.chief.lines()) == 2)
    live.chief.do("log.redact", line=live.chief.entries("log")[0]["id"], reason="A patient")
    phone.page.goto("about:blank")
    phone.check_in(server.camp("Next Incident")).ready()
    eventually(lambda: "Quillfeather" not in phone.stored_text())
    assert "Went in" in phone.stored_text()
    live.chief.do("incident.close")
    server.run("incident", "delete", live.id, "--yes")
    phone.go("/incidents")
    eventually(lambda: "Went in" not in phone.stored_text())
