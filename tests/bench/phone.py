"""A phone's weights and waits, in Chromium."""

from contextlib import closing
from functools import partial
from statistics import median

from playwright.sync_api import sync_playwright

from tests.bench.timing import p95
from tests.support import weights
from tests.support.browser import LAUNCH, PHONE, Phone
from tests.support.meter import Meter
from tests.support.proxy import Proxy, Request

NETWORKS = {
    "up": Proxy.mend,
    "down": Proxy.cut,
    "hanging": lambda network: network.fault(Request.hang, when=lambda _: True),
}
BAD_LINK = {"latency": 400, "downloadThroughput": 50_000, "uploadThroughput": 50_000}
# The page is usable once its status line has text: by then the scripts have read the outbox.
WHEN_USABLE = """new MutationObserver(() => {
  if (document.querySelector("#sending")?.textContent) window.usable ??= performance.now();
}).observe(document, { childList: true, subtree: true });"""
# Measures from the end of the tap to the end of the first frame that shows the new log line.
WHEN_SEEN = """(text) => { window.seen = new Promise((done) => {
  let tapped;
  addEventListener("pointerup", (event) => { tapped = event.timeStamp; }, { once: true });
  const watch = new MutationObserver(() => {
    if (![...document.querySelectorAll("[data-copy], [data-entry]")].some((line) =>
      line.textContent.includes(text))) return;
    watch.disconnect();
    requestAnimationFrame(() => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => done(performance.now() - tapped);
      port2.postMessage(0);
    });
  });
  watch.observe(document.body, { childList: true, subtree: true });
}); }"""

# Notes when a tap ends, and when the next page has drawn a frame with its status line filled in.
WHEN_OPENED = """{
  const now = () => performance.timeOrigin + performance.now();
  addEventListener("pointerup", () => { sessionStorage.tapped = now(); }, true);
  const wait = setInterval(() => {
    if (!document.querySelector("#sending")?.textContent) return;
    clearInterval(wait);
    const note = () => { window.opened = now() - sessionStorage.tapped; };
    requestAnimationFrame(() => setTimeout(note));
    // Opening a page in the pad removes the window's listeners.
    addEventListener("pointerup", () => { sessionStorage.tapped = now(); }, true);
  }, 2);
}"""


def run(server):
    camp = server.camp()
    server.start()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(**LAUNCH)

        def new_phone(url):
            return Phone(lambda: browser.new_context(**PHONE), url)

        with closing(Meter(server.port)) as meter:
            weigh(new_phone, camp, meter)
        times = [usable_in(new_phone(weights.plain_http(server.url)), camp) for _ in range(5)]
        print(
            f"Check-in page usable at 400 kbit/s and 400 ms: median {median(times):,.0f} ms, "
            f"worst {max(times):,.0f} of 5 (target 2,000)"
        )
        for name, address in (
            ("with a service worker", str),
            ("over plain HTTP", weights.plain_http),
        ):
            with closing(Proxy(server.port)) as network:
                times = openings(new_phone(address(network.url)), server.camp(), network)
            print(
                f"Tap to kept page, server hanging, {name}: median {median(times):.0f} ms, "
                f"p95 {p95(times):.0f} of 20 (target 200)"
            )
        for name, fault in NETWORKS.items():
            with closing(Proxy(server.port)) as network:
                times = saves(new_phone(network.url), server.camp(), partial(fault, network))
            print(
                f"Tap to line, CPU slowed 4 times, network {name}: median {median(times):.0f} ms, "
                f"p95 {p95(times):.0f} of 20 (target 100)"
            )


def weigh(new_phone, camp, meter):
    first = new_phone(weights.plain_http(meter.url))
    size = weights.first_visit(first, camp, meter)
    print(f"Check-in page, first visit: {size:,} bytes (target 50,000)")
    first.context.close()
    phone = new_phone(meter.url)
    weights.crew_leader(phone, camp)
    size = weights.everything(phone, meter)
    print(f"All that a crew needs offline: {size:,} bytes (target 150,000)")
    opening = weights.on_opening(phone, meter)
    camp.member("Someone Else").do("log", text="No concern of that crew's")
    for each in {e["path"]: e for e in (*opening, *weights.looks(phone, meter))}.values():
        name = each["path"].rpartition("/")[2]
        print(f"Nothing new, by {name}: {each['down']} bytes (target 1,000), for {each['up']} sent")
    phone.context.close()


def usable_in(phone, camp):
    phone.page.add_init_script(WHEN_USABLE)
    devtools = phone.context.new_cdp_session(phone.page)
    devtools.send("Network.enable")
    devtools.send("Network.emulateNetworkConditions", {"offline": False, **BAD_LINK})
    phone.go(f"/c/{camp.station}").status("All sent")
    with closing(phone.context):
        return phone.page.evaluate("window.usable")


def openings(phone, camp, network):
    weights.crew_leader(phone, camp)
    phone.page.add_init_script(WHEN_OPENED)
    phone.go().sees("Division A")
    phone.ready()
    NETWORKS["hanging"](network)
    times = []
    with closing(phone.context):
        for tab in ("Log", "Card", "More", "Home") * 5:
            phone.tab(tab).page.wait_for_timeout(500)
            times.append(phone.page.evaluate("window.opened"))
    return times


def saves(phone, camp, fault):
    weights.crew_leader(phone, camp)
    phone.go("log").ready()
    devtools = phone.context.new_cdp_session(phone.page)
    devtools.send("Emulation.setCPUThrottlingRate", {"rate": 4})
    fault()
    with closing(phone.context):
        return [one_save(phone, f"Sample line {n}, saved by a tap.") for n in range(20)]


def one_save(phone, text):
    phone.fill({"What happened": text})
    box = phone.page.get_by_role("button", name="Add to log").bounding_box()
    phone.page.wait_for_timeout(700)
    phone.page.evaluate(WHEN_SEEN, text)
    phone.page.touchscreen.tap(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    return phone.page.evaluate("window.seen")
