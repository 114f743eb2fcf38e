"""Phones at a camp with no internet, on a name that is not localhost."""

import random
import re

import pytest
from playwright.sync_api import Error, expect

from tests.support import counts
from tests.support.server import eventually

IPHONE = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) AppleWebKit/605.1.15 Mobile/15E148"
LINES = [f"Line {n}: hose lay to drop point {n * 7919 % 1000}" for n in range(20)]


def link(camp, which):
    page = camp.chief.html(f"stations/{camp.chief.entries('station.add')[0]['id']}/links")
    return re.findall(r'data-url="[^"]*(/c/[^"]*)"', page)[("road", "kiosk").index(which)]


def code_on(phone):
    return phone.form.locator(".qr").filter(visible=True).screenshot(caret="initial")


def test_the_app_reopens_offline_once_its_certificate_is_trusted(
    server, secure, new_phone, trusting
):
    with pytest.raises(Error, match="ERR_CERT_AUTHORITY_INVALID"):
        new_phone().go(f"/c/{secure.station}")
    phone = trusting().check_in(secure).ready()
    server.stop()
    phone.restart()
    phone.go("/").page.get_by_role("link", name="Activity log").click()
    phone.log("With the server gone")
    phone.go("phone").sees("Your pages open with no signal")
    phone.sees("The server does not answer")
    server.start_with_https()
    phone.status("All sent")
    phone.sees("The server answers")
    assert secure.chief.lines() == ["With the server gone"]


def test_the_pad_opens_over_http_after_a_restart_with_the_server_stopped(server, live, on_http):
    phone = on_http(on_disk=True).check_in(live)
    phone.ready().sees("Bookmark this page")
    assert "Sam" not in phone.page.evaluate("fetch('/pad').then((reply) => reply.text())")
    server.stop()
    for text in LINES[:2]:
        phone.restart()
        phone.go("/pad").sees("Activity log")
        phone.log(text)
    phone.sees(LINES[0])
    phone.status("2 waiting")

    server.upgrade(
        (
            "templates/field/activity/log.html",
            '"Activity log", "ICS 214"',
            '"Newer log", "ICS 214"',
        ),
        ("static/dist/js/open-kept.js", "// Built by", "window.newer = true; //"),
    ).start()
    phone.status("All sent")
    eventually(lambda: phone.go("/pad").ready().page.evaluate("window.newer"))
    phone.go("/pad").ready()
    assert [(e["author_name"], e["fields"]["text"]) for e in live.chief.entries("log")] == [
        ("Sam Sample", text) for text in LINES[:2]
    ]
    server.stop()
    phone.restart()
    phone.go("/pad").sees("Newer log")
    phone.log(LINES[2])


def test_the_pad_is_nobodys_after_a_sign_out(live, on_http):
    phone = on_http().check_in(live).go("/pad")
    phone.log("Private")
    phone.go("outbox").tap("Sign out")
    phone.tap("Sign out")
    phone.sees("Signed out")
    phone.go("/pad").sees("Scan the check-in poster")
    phone.lacks("Private")
    phone.lacks("Sam Sample")


def test_with_no_kept_pages_the_plain_pad_takes_lines(server, live, on_http):
    phone = on_http().check_in(live).ready()
    server.stop()
    phone.page.evaluate("indexedDB.deleteDatabase('fieldapp-pages')")
    phone.go("/pad").sees("Sam Sample · Sample Fire")
    phone.log("On the plain pad")
    server.start()
    phone.status("All sent")
    assert live.chief.lines() == ["On the plain pad"]


def test_a_file_from_the_pad_rescues_entries_from_an_old_address(server, live, on_http, tmp_path):
    phone = on_http().check_in(live).ready()
    server.stop()
    phone.go("/pad").log("Stranded")
    phone.tab("More").follow("Outbox")
    with phone.page.expect_download() as download:
        phone.tap("Hand over as a file")
    download.value.save_as(file := tmp_path / "handed.txt")
    phone.status("1 waiting · handed over")
    assert "1 entry from Sam Sample.\nNew: 1." in server.run("import", live.id, file).stdout
    server.start()
    carrier = on_http().check_in(live, "Kim Sample").go("scan")
    carrier.sees("cannot use the camera")
    carrier.page.locator("[type=file]").set_input_files(file)
    carrier.tap("Carry it in")
    eventually(lambda: len(live.chief.entries("carry")) == 2)
    phone.status("All sent")
    assert live.chief.lines() == ["Stranded"]


def test_twenty_lines_go_by_camera_in_any_order(server, secure, trusting, camera):
    author = trusting().check_in(secure, "Ames").ready()
    carrier = trusting(flags=camera.flags).check_in(secure, "Bell").ready()
    server.stop()
    author.go("log")
    for text in LINES:
        author.log(text)
    author.go("outbox").tap("Hand over by QR codes")
    author.tap("Pause")
    count, shots = int(author.page.locator("[data-place]").inner_text().split()[-1]), []
    for _ in range(count):
        shots.append(code_on(author))
        author.tap("Next")
    assert count > 2
    random.Random(6).shuffle(shots)

    camera.films(*shots[1:])
    carrier.go("scan").tap("Start the camera")
    carrier.sees(f"{count - 1} of {count} codes read")
    camera.films(*shots)
    carrier.go("scan").tap("Start the camera")
    carrier.sees("20 entries from Ames")
    carrier.tap("Carry it in")
    carrier.status("1 waiting")
    held = "import(document.querySelector('script[src]').src).then((main) => main.store)"
    assert "hose" not in carrier.page.evaluate(f"{held}.then((s) => JSON.stringify(s.outbox))")
    author.tap("They have it all")
    author.status("20 waiting · handed over")
    author.go("log").sees("Handed over")
    author.page.goto("about:blank")

    server.start_with_https()
    carrier.status("All sent")
    arrived = secure.chief.entries("log")
    assert [each["fields"]["text"] for each in arrived] == LINES
    assert {(each["author_name"], each["carried_by"]) for each in arrived} == {("Ames", "Bell")}
    author.go("log").status("All sent")
    assert secure.chief.entries("log") == arrived


def test_a_pass_is_scanned_with_both_phones_offline(server, secure, trusting, camera):
    recorder = trusting(flags=camera.flags).join(secure, "recorder", "Rae").ready()
    crew, road = trusting(), link(secure, "road")
    crew.incident = secure.id
    crew.go(road).ready()
    server.stop()
    crew.restart()
    crew.go(road).fill({"Your name": "B. Olsen", "Agency": "Sample"})
    crew.field("Crew").first.check()
    crew.fill({"Unit or team ID": "Crew 7", "Number of people": "20"})
    crew.tap("Check in")
    crew.at("pass")
    crew.sees("Crew 7, B. Olsen · 20 people")
    expect(crew.page.locator("[data-place]")).to_have_count(0)
    camera.films(code_on(crew))
    crew.page.goto("about:blank")
    recorder.go("scan").tap("Start the camera")
    recorder.sees("Crew 7, B. Olsen · 20 people")
    recorder.tap("Confirm arrival")
    recorder.status("1 waiting")

    server.start_with_https()
    recorder.status("All sent")
    [card] = secure.chief.listed("resources")
    assert (card["name"], card["personnel"], card["confirmed"]) == ("Crew 7", 20, True)
    crew.go("pass").status("All sent")
    expect(crew.page.locator("[data-sealed-pass]")).to_be_hidden()
    assert secure.chief.listed("resources") == [card]

    # From then on their pass only points to their card.
    camera.films(code_on(crew))
    server.stop()
    recorder.go("scan").tap("Start the camera")
    recorder.tap("End shift")
    recorder.status("1 waiting")
    server.start_with_https()
    recorder.status("All sent")
    assert secure.chief.resources()["Crew 7"]["status"] == "off_shift"
    assert recorder.reader["person"] == "Rae"


def test_a_leaders_code_is_scanned_with_both_phones_offline(server, secure, trusting, camera):
    leader = trusting()
    leader.incident = secure.id
    leader.go(f"/c/{secure.station}").fill({"Your name": "B. Olsen", "Agency": "Sample"})
    leader.field("Crew").first.check()
    leader.fill({"Unit or team ID": "Crew 7", "Number of people": "20"})
    leader.tap("Check in")
    leader.at("")
    leader.ready().go("card").unfold("Code for your people to join")
    camera.films(code_on(leader))
    leader.context.close()
    member = trusting(flags=camera.flags).check_in(secure, "Bell").ready()
    assert counts.on_home(secure) == 21
    server.stop()
    member.go("scan").tap("Start the camera")
    member.sees("Crew 7")
    member.tap("Join the team")
    member.status("1 waiting")
    server.start_with_https()
    member.status("All sent")
    assert counts.on_home(secure) == 20


def test_a_photo_of_a_pass_opens_its_check_out_over_http(live, on_http):
    member = on_http().check_in(live)
    resource = live.chief.resources()["Sam Sample"]["id"]
    live.chief.do("checkin.confirm", resource=resource)
    live.chief.do("demob.start", resource=resource, units="supply")
    photo = {"name": "pass.png", "mimeType": "image/png", "buffer": code_on(member.go("pass"))}
    supply = on_http().join(live, "supply", "Sue").go("scan")
    supply.sees("cannot use the camera")
    supply.page.locator("[type=file]").set_input_files(photo)
    supply.tap("Sign its check-out")
    expect(supply.page.locator("dialog[open]")).to_contain_text("Sam Sample: Supply Unit")


def test_a_kiosk_leaves_nothing_for_the_next_person(server, secure, trusting):
    tablet, kiosk = trusting(), link(secure, "kiosk")
    tablet.incident = secure.id
    tablet.go(kiosk).ready()
    server.stop()
    tablet.restart()
    tablet.control_timers()
    tablet.go("/").page.wait_for_url(f"**{kiosk}")
    for count, name in enumerate(("Ames", "Bell"), 1):
        tablet.status(re.compile("sent|waiting"))
        tablet.fill({"Name of the person, or of the leader": name, "Agency": f"{name} Fire"})
        tablet.tap("Check in")
        tablet.sees("Thank you")
        tablet.status(f"{count} waiting")
        expect(tablet.field("Agency")).to_have_value("")
        assert name not in tablet.page.content()
    tablet.fill({"Agency": "Walked away"})
    tablet.page.clock.fast_forward("02:01")
    expect(tablet.field("Agency")).to_have_value("")
    tablet.page.get_by_text("For the recorder").click()
    with tablet.page.expect_download() as download:
        tablet.page.get_by_role("button", name="Hand over as a file").click()
    assert "2 entries from Kiosk" in server.run("import", secure.id, download.value.path()).stdout
    server.start_with_https()
    tablet.page.goto(f"{tablet.url}/i/{secure.id}/outbox", wait_until="commit")
    tablet.page.wait_for_url(f"**{kiosk}")
    tablet.status("All sent")
    assert set(secure.chief.resources()) == {"Ames", "Bell"}


@pytest.mark.parametrize(
    ("agent", "says", "not_said"),
    [
        (f"{IPHONE} Safari/604.1", "Add the app to your Home Screen", "inside another app"),
        (f"{IPHONE} [FBAN/FBIOS]", "inside another app", "Add the app to your Home Screen"),
    ],
)
def test_a_phone_is_told_what_it_has_to_do(live, new_phone, agent, says, not_said):
    phone = new_phone(user_agent=agent).check_in(live).go("phone")
    phone.sees(says)
    phone.sees("It saves with no signal")
    phone.lacks(not_said)
