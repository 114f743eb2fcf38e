"""Faults between the phone and the server. The numbers are those in docs/reliability.md."""

import json
import threading
from datetime import UTC, datetime, timedelta

import pytest

from tests.support.proxy import SYNC, Request

LOGIN = b"<!doctype html><html><h1>Accept the terms to use this Wi-Fi</h1></html>"


def receipt_for_another(request):
    receipts = [{"id": "another", "status": "applied"}]
    reply = {"epoch": json.loads(request.body)["epoch"], "seq": 10**6, "receipts": receipts}
    request.answer(200, json.dumps(reply).encode())


NOT_RECEIPTS = {
    "login page": lambda request: request.answer(200, LOGIN),
    "redirect": lambda request: request.answer(302, headers={"Location": "/healthz"}),
    "empty": lambda request: request.answer(200),
    "another id": receipt_for_another,
}


@pytest.mark.parametrize("answer", NOT_RECEIPTS)
def test_03_only_a_receipt_marks_an_entry_sent(phone, network, all_arrive, answer):
    network.fault(NOT_RECEIPTS[answer])
    phone.log("Kept")
    network.wait_for_hits(2)
    phone.status("1 waiting")
    all_arrive(phone, "Kept")


def test_04_errors_a_dead_browser_and_a_month_do_not_drop_it(new_logger, network, all_arrive):
    phone = new_logger(on_disk=True)
    network.fault(lambda request: request.answer(500))
    phone.log("Kept")
    network.wait_for_hits(2)
    network.fault(Request.hang)
    network.wait_for_hits(1)
    phone.kill()
    network.cut()
    phone.restart()
    phone.set_clock(datetime.now(UTC) + timedelta(days=30))
    phone.go("log").sees("Kept")
    phone.status("1 waiting")
    all_arrive(phone, "Kept")


def test_04_a_request_that_never_ends_is_given_up_and_sent_again(phone, network, all_arrive):
    network.fault(Request.hang, when=lambda request: request.entries and not network.hits)
    phone.log("Kept")
    phone.status("1 waiting")
    phone.status("All sent")
    all_arrive(phone, "Kept")


def test_05_a_lost_reply_makes_one_record(phone, live, network, all_arrive):
    network.fault(Request.ask_server)
    phone.log("Once")
    network.wait_for_hits(2)
    assert live.chief.lines() == ["Once"]
    phone.status("1 waiting")
    all_arrive(phone, "Once")


def test_06_two_tabs_sending_at_once_make_one_record_each(phone, network, all_arrive):
    tabs = [phone.page, phone.new_tab().go("log").page]
    network.cut()
    for n, phone.page in enumerate(tabs):
        phone.log(f"Tab {n}")
    together = threading.Barrier(2)

    def side_by_side(request):
        together.wait()
        request.pass_on()

    network.fault(side_by_side, when=lambda request: request.entries and len(network.hits) < 2)
    for phone.page in tabs:
        phone.status("All sent")
    assert [len(request.entries) for request in network.hits] == [2, 2]
    all_arrive(phone, "Tab 0", "Tab 1")


def test_07_bad_entries_hold_up_no_good_one(server, live, phone, network):
    rule = "    # A line never waits for its author's check-in"
    crash = f'    assert form.text.data != "Crashes"\n{rule}'
    server.upgrade(("fieldapp/field/activity/actions.py", rule, crash))
    phone.log("Good 1")
    phone.page.evaluate("document.querySelector('#log [name=resource]').value = 'no such'")
    for text in ("Invalid", "Crashes", "Good 2", "Huge " + "x" * 5000, "Good 3"):
        phone.log(text)
    network.fault(lambda request: request.answer(413), when=lambda r: len(r.body) > 4000)
    server.start()
    phone.status("2 waiting · 1 refused")
    assert live.chief.lines() == ["Good 1", "Good 2", "Good 3"]
    phone.go("outbox")
    for text in ("Invalid", "Crashes", "Huge", "too large for the server", "server failed on"):
        phone.sees(text)


@pytest.mark.parametrize("share", [0, 0.9])
def test_09_a_cut_body_gets_no_receipt_and_no_post_meets_the_worker(
    live, phone, network, all_arrive, share
):
    answers = []
    phone.context.on("response", lambda response: answers.append(response))
    network.fault(lambda request: request.pass_on(request.body[: int(len(request.body) * share)]))
    phone.log("Whole")
    network.wait_for_hits(2)
    phone.status("1 waiting")
    assert live.chief.lines() == []
    all_arrive(phone, "Whole")
    posts = [each for each in answers if each.url.endswith(SYNC)]
    assert {each.status for each in posts} == {400, 200}
    assert not any(each.from_service_worker for each in posts)


def test_09_a_plain_form_cut_short_saves_no_half_line(live, network, new_phone):
    phone = new_phone(network.url, java_script_enabled=False).check_in(live).go("log")
    network.fault(lambda r: r.pass_on(r.body.partition(b"+not")[0]), when=lambda r: r.body)
    phone.fill({"What happened": "The road is not safe"})
    phone.tap("Add to log")
    phone.sees("nothing was saved")
    assert live.chief.lines() == []


def test_11_it_sends_when_the_browser_wrongly_says_offline(phone, all_arrive):
    phone.context.add_init_script("Object.defineProperty(navigator, 'onLine', { value: false })")
    phone.go("log").log("Sent anyway")
    assert phone.page.evaluate("navigator.onLine") is False
    all_arrive(phone, "Sent anyway")


def test_11_pages_open_and_save_while_the_server_hangs(phone, network, all_arrive):
    network.fault(Request.hang, when=lambda _: True)
    phone.go("log").sees("No signal")
    assert phone.page.evaluate("navigator.onLine") is True
    phone.log("Saved anyway")
    phone.status("1 waiting")
    all_arrive(phone, "Saved anyway")


def test_12_the_outbox_drains_with_no_background_sync(phone, network, all_arrive):
    phone.context.add_init_script(
        "delete ServiceWorkerRegistration.prototype.sync; delete window.SyncManager"
    )
    phone.go("log").status("All sent")
    network.fault(lambda _: None)
    phone.log("By the timer alone")
    network.wait_for_hits(1)
    all_arrive(phone, "By the timer alone")


def fragment(request):
    reply = request.ask_server()
    request.answer(200, b'<div id="live">A fragment</div>', reply.headers)


def half_a_page(request):
    reply = request.ask_server()
    request.answer(200, reply.data[: len(reply.data) // 3], reply.headers)


NOT_PAGES = {
    "redirect": lambda request: request.answer(302, headers={"Location": "/offline"}),
    "error": lambda request: request.answer(500, LOGIN, request.ask_server().headers),
    "login page": lambda request: request.answer(200, LOGIN),
    "fragment": fragment,
    "half a page": half_a_page,
}


@pytest.mark.parametrize("offered", NOT_PAGES)
def test_19_what_is_not_a_whole_page_is_never_kept(live, phone, network, all_arrive, offered):
    network.fault(NOT_PAGES[offered], when=lambda request: request.path.endswith("/log"))
    live.chief.do("incident.edit", number="Makes every kept page stale")
    phone.go("log").sees("What happened")
    network.wait_for_hits(3)
    network.cut()
    phone.go("log").log("From the good copy")
    all_arrive(phone, "From the good copy")
