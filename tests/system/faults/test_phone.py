"""Faults on the phone itself. The numbers are those in docs/reliability.md."""

from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.support.server import eventually

EVERYTHING_KEPT = """async () => {
  const kept = [JSON.stringify(localStorage)];
  for (const name of await caches.keys()) {
    for (const page of await (await caches.open(name)).matchAll()) kept.push(await page.text());
  }
  const { outbox } = (await import(document.querySelector("script[src]").src)).store;
  return kept.join() + JSON.stringify(outbox.entries);
}"""


def test_02_with_the_cookie_gone_saving_goes_on(phone, all_arrive):
    phone.context.clear_cookies()
    phone.go("log").sees("To get back in, ask at the command post")
    phone.log("With no cookie")
    all_arrive(phone, "With no cookie")


def test_02_a_revoked_phone_goes_on_saving_for_staff_to_review(live, phone, all_arrive):
    live.chief.do("device.revoke", device=phone.reader["device"])
    phone.go("log").sees("Ask there to be moved back")
    phone.fill({"What happened": "Held for review"})
    phone.tap("Add to log")
    phone.status("1 waiting")
    phone.sees("Held for review")
    assert "Sam Sample" not in phone.page.evaluate(EVERYTHING_KEPT).partition('[{"')[0]
    eventually(lambda: "Held for review" in live.chief.reads("review"))
    live.chief.do("entry.accept", entry=phone.page.get_attribute("[data-copy]", "data-copy"))
    all_arrive(phone, "Held for review")


def test_13_with_storage_full_nothing_falsely_says_saved(live, phone, network, all_arrive):
    # The write is accepted and its transaction then aborts, as when the disk runs out.
    phone.page.evaluate("""() => {
      const { put } = IDBObjectStore.prototype;
      IDBObjectStore.prototype.put = function (...given) {
        const request = put.apply(this, given);
        request.addEventListener("success", () => this.transaction.abort());
        return request;
      };
      Storage.prototype.setItem = () => { throw new DOMException("Full", "QuotaExceededError") };
    }""")
    network.fault(lambda request: request.ask_server())
    phone.fill({"What happened": "No room"})
    phone.tap("Add to log")
    phone.sees("Not saved: this phone’s storage is full")
    expect(phone.page.locator("#toast")).to_be_empty()
    expect(phone.field("What happened")).to_have_value("No room")
    network.mend()
    phone.tap("Add to log")
    phone.sees("Sent straight to the server")
    all_arrive(phone, "No room")


def test_14_a_dropped_storage_connection_is_reopened(phone, network, all_arrive):
    phone.context.add_init_script("""
      const { transaction } = IDBDatabase.prototype;
      IDBDatabase.prototype.transaction = function (...given) {
        window.connection = this;
        return transaction.apply(this, given);
      };
    """)
    network.cut()
    phone.go("log").log("Before")
    phone.page.evaluate("connection.close()")
    phone.log("After")
    phone.status("2 waiting")
    all_arrive(phone, "Before", "After")


def test_15_with_storage_wiped_it_sets_itself_up_again(live, phone, network, all_arrive):
    phone.log("Before")
    phone.status("All sent")
    devtools = phone.context.new_cdp_session(phone.page)
    phone.page.goto("about:blank")
    kinds = "indexeddb,local_storage,cache_storage,service_workers"
    devtools.send("Storage.clearDataForOrigin", {"origin": network.url, "storageTypes": kinds})
    phone.go("/").ready().sees("Sam Sample")
    network.cut()
    phone.go("log").log("After")
    all_arrive(phone, "Before", "After")
    assert len({each["author"] for each in live.chief.entries("log")}) == 1


def test_16_with_no_service_worker_it_works_and_says_so(live, new_phone, all_arrive):
    phone = new_phone()
    phone.context.add_init_script("delete Navigator.prototype.serviceWorker")
    phone.check_in(live).sees("This browser cannot keep pages")
    phone.go("log").log("In another app")
    expect(phone.page.locator("#readiness")).to_have_text("Pages need signal")
    all_arrive(phone, "In another app")


def test_20_a_shared_phone_keeps_nothing_of_its_last_holder(live, phone, network, all_arrive):
    first = phone.reader["device"]
    phone.log("First, sent")
    phone.status("All sent")
    network.cut()
    phone.log("First, waiting")
    phone.fill({"What happened": "First, a draft"})
    other_tab = phone.page
    phone.new_tab().go("outbox").tap("Sign out")
    phone.tap("Sign out")
    phone.sees("Signed out")
    expect(other_tab.locator("main")).not_to_contain_text("First")
    phone.go("log").sees("This page needs signal")
    phone.status("2 waiting")
    kept = phone.page.evaluate(EVERYTHING_KEPT)
    assert [text in kept for text in ("Sam Sample", "First, sent", "First, a draft")] == [False] * 3
    network.mend()
    phone.check_in(live, "Kim Sample").go("log").log("Second")
    all_arrive(phone, "First, sent", "First, waiting", "Second")
    assert "First, " not in phone.page.evaluate(EVERYTHING_KEPT)
    authors = [each["author"] == first for each in live.chief.entries("log")]
    assert authors == [True, True, False]


@pytest.mark.parametrize("year", ["1970", "next"])
def test_21_a_wrong_clock_is_flagged_and_its_entry_kept(live, phone, all_arrive, year):
    early = datetime(1970, 1, 2, tzinfo=UTC)
    wrong = early if year == "1970" else datetime.now(UTC) + timedelta(days=365)
    phone.set_clock(wrong)
    phone.go("log").log("Whenever")
    phone.sees("This phone’s clock and the server’s disagree")
    all_arrive(phone, "Whenever")
    [kept] = live.chief.entries("log")
    assert (kept["clock_flagged"], kept["made_at"][:4]) == (True, str(wrong.year))
    assert "Whenever" in live.chief.reads("review/late")
    assert ("behind" if year == "1970" else "ahead") in live.chief.reads("review/phones")


def test_22_a_draft_outlives_its_tab(phone, network, all_arrive):
    network.cut()
    phone.fill({"What happened": "Half a thou"})
    phone.unfold("Time, place")
    phone.fill({"Place": "DP-4"})
    dying = phone.page
    phone.new_tab().go("outbox")
    eventually(lambda: "DP-4" in phone.page.evaluate("JSON.stringify(localStorage)"))
    dying.close()
    phone.go("log")
    expect(phone.field("What happened")).to_have_value("Half a thou")
    expect(phone.field("Place")).to_have_value("DP-4")
    phone.log("Half a thought, finished")
    all_arrive(phone, "Half a thought, finished")
    phone.go("log").status("All sent")
    expect(phone.field("What happened")).to_have_value("")
