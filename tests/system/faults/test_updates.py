"""The server moves on while a phone is away. The numbers are those in docs/reliability.md."""

from playwright.sync_api import expect

from tests.support.server import eventually
from tests.support.weights import plain_http

FORMS = "fieldapp/field/activity/forms.py"
NEW_LOOK = [
    ("static/dist/js/main.js", "// Built by", "window.updated = true; //"),
    ("static/dist/sw.js", "// Built by", "self.newer = true; //"),
    ("templates/field/activity/log.html", '"ICS 214"', '"ICS 214, updated"'),
]
WORKER_HAS_TRIED = """() => new Promise((done) => {
  const { name, incident } = JSON.parse(document.getElementById("reader").textContent);
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => done();
  const request = { reader: name, list: `/i/${incident}/offline.json` };
  navigator.serviceWorker.controller.postMessage(request, [port2]);
})"""
A_WEEK_ON = [
    (
        "fieldapp/core/clock.py",
        "return datetime.now(UTC)",
        "return datetime.now(UTC) + timedelta(7)",
    ),
    (
        "fieldapp/__init__.py",
        "",
        "import time\n_time = time.time\ntime.time = lambda: _time() + 6e5",
    ),
]


def test_01_a_page_kept_for_a_week_still_sends(server, phone, all_arrive):
    server.upgrade(*A_WEEK_ON)
    phone.go("log").log("From an old page")
    server.start()
    all_arrive(phone, "From an old page")


def test_08_values_survive_a_change_to_their_form(server, live, phone, all_arrive):
    place = '    place = Text("Place", fold=_EXTRAS)'
    server.upgrade(
        (FORMS, place, '    where = Text("Where", need="Say where", need_when=("text", ["Two"]))'),
        (
            "fieldapp/field/activity/actions.py",
            "form.text.data, form.place.data)",
            'form.text.data, "")',
        ),
    )
    phone.unfold("Time, place")
    phone.fill({"Place": "Old place 1"})
    phone.log("One")
    phone.unfold("Time, place")
    phone.fill({"Place": "Old place 2"})
    phone.log("Two")
    server.start()
    phone.status("0 waiting · 1 refused")
    [kept] = live.chief.entries("log")
    assert kept["fields"]["place"] == "Old place 1"
    assert "Old place 1" in live.chief.reads(f"logs/{live.chief.resources()['Sam Sample']['id']}")
    assert "Old place 2" in live.chief.reads("review")
    phone.go("outbox").sees("Old place 2")
    phone.tap("Fix it")
    phone.fill({"Where": "The new field"})
    phone.tap("Add to log")
    all_arrive(phone, "One", "Two")
    assert live.chief.entries("log")[1]["fields"]["place"] == "Old place 2"


def test_17_an_update_disturbs_neither_the_outbox_nor_an_open_form(server, phone, all_arrive):
    server.upgrade(*NEW_LOOK)
    phone.log("Waiting")
    phone.fill({"What happened": "Being typed"})
    old_tab = phone.page
    server.start()
    phone.new_tab()
    eventually(lambda: phone.go("log").page.evaluate("window.updated"))
    phone.page.evaluate("navigator.serviceWorker.ready.then((worker) => void worker.update())")
    phone.page = old_tab
    installed = "navigator.serviceWorker.ready.then((worker) => Boolean(worker.waiting))"
    eventually(lambda: old_tab.evaluate(installed))
    phone.status("All sent")
    expect(phone.field("What happened")).to_have_value("Being typed")
    phone.log("From the old tab")
    all_arrive(phone, "Waiting", "From the old tab")
    assert old_tab.evaluate("window.updated") is None


def test_a_cached_pad_that_lacks_a_script_after_an_update_reloads_itself(server, live, new_phone):
    phone = new_phone(plain_http(server.url)).check_in(live).go("/pad").ready()
    old_script = phone.page.evaluate("document.querySelector('script[src]').src")
    server.upgrade(*NEW_LOOK).start()
    phone.fill({"What happened": "Being typed"})
    with phone.page.expect_event("load"):
        phone.page.evaluate("(main) => void import(new URL('renamed.js', main))", old_script)
    eventually(lambda: phone.page.evaluate("window.updated"))
    expect(phone.field("What happened")).to_have_value("Being typed")
    phone.tap("Add to log")
    eventually(lambda: live.chief.lines() == ["Being typed"])


def test_18_an_update_cut_off_halfway_leaves_the_old_one_working(
    server, phone, network, all_arrive
):
    server.upgrade(*NEW_LOOK).start()
    network.fault(lambda _: None, when=lambda request: request.path.endswith("/main.js"))
    phone.go("log").log("Half updated")
    phone.status("All sent")
    network.wait_for_hits(1)
    phone.page.evaluate(WORKER_HAS_TRIED)
    network.cut()
    phone.go("log").log("On the old version")
    assert phone.page.evaluate("window.updated") is None
    all_arrive(phone, "Half updated", "On the old version")
    eventually(lambda: phone.go("log").page.evaluate("window.updated"))


def test_10_phones_heal_a_restored_server(server, live, new_logger, new_phone, network, tmp_path):
    early = new_logger("Early Sample")
    early.log("In the backup")
    early.status("All sent")
    server.run("backup", tmp_path / "old.sqlite3")
    early.log("After the backup")
    late = new_logger("Late Sample")
    late.log("From a phone that joined later")
    # No phone holds this invitation, and the phone that confirms was no recorder in the backup.
    recorder = new_phone().join(live, "recorder", "Rae Sample").go("arrivals")
    recorder.tap("Confirm", recorder.page.locator("li", has_text="Late Sample"))
    recorder.sees("To confirm (1)")
    for phone in (early, late, recorder):
        phone.status("All sent")
        phone.page.goto("about:blank")
    before = live.chief.entries("log"), live.chief.resources()

    server.lose_everything_since(tmp_path / "old.sqlite3")
    assert live.chief.lines() == ["In the backup"]
    recorder.go().sees("Check-in Recorder")
    recorder.status("1 waiting")
    late.go("log").sees("From a phone that joined later")
    early.go("log").log("After the restore")
    for phone in (late, recorder, early):
        phone.status("All sent")
    lines = sorted(live.chief.entries("log"), key=lambda each: each["received_at"])
    assert (lines[:-1], live.chief.resources()) == before
    assert lines[-1]["fields"]["text"] == "After the restore"
    server.run("verify")


def test_copies_are_dropped_only_once_closed_and_backed_up(server, live, new_phone, tmp_path):
    server.stop()
    server.start("--backup-dir", tmp_path / "stick" / "fieldapp")
    phone = new_phone().check_in(live).go("log")
    live.chief.do("incident.close")
    phone.log("The only other copy")
    phone.sees("This incident is closed")
    phone.status("All sent")
    phone.go("outbox").tap("Send now")
    phone.unfold("Earlier entries")
    phone.sees("The only other copy")
    (tmp_path / "stick").mkdir()
    phone.lacks("Earlier entries")
