"""What a phone downloads: for its first page, to work offline, and to learn that nothing is new."""

from tests.support.browser import INSECURE_HOST
from tests.support.meter import received
from tests.support.people import STROKES, entry
from tests.support.planning import small_plan
from tests.support.server import eventually

SYNC = "/api/v1/sync"


def plain_http(url):
    """The heavier case, with no Brotli. Nor does a service worker go on to fetch the rest."""
    return url.replace("127.0.0.1", INSECURE_HOST)


def first_visit(phone, camp, meter):
    phone.go(f"/c/{camp.station}").status("All sent")
    phone.page.wait_for_load_state("networkidle")
    return received(meter.take())


def crew_leader(phone, camp):
    """Of a confirmed crew of 20, with a day's log, a published plan and a message."""
    phone.check_in(camp)
    it = {"resource": camp.chief.resources()["Sam Sample"]["id"]}
    camp.chief.do("checkin.edit", kind="crew", name="Sample Crew", leader="Sam Sample", **it)
    camp.chief.do("checkin.add", person_name=[f"Sample Member {n}" for n in range(19)], **it)
    camp.chief.do("checkin.confirm", **it)
    lines = [entry("log", {"text": f"Sample line {n} of the day's work", **it}) for n in range(20)]
    camp.chief.send(*lines, entry("log.sign", {"signature": STROKES, **it}))
    small_plan(camp, it["resource"])
    camp.staff("incident_commander").do("plan.publish")
    leader = camp.chief.entries("checkin")[0]["author"]
    camp.chief.do("message", to=leader, subject="Briefing", text="It has moved to the kitchen tent")


def everything(phone, meter):
    """From empty caches, as a phone that is moved to would."""
    phone.go().ready().page.goto("about:blank")
    devtools = phone.context.new_cdp_session(phone.page)
    devtools.send("Network.clearBrowserCache")
    stores = "service_workers,cache_storage"
    devtools.send("Storage.clearDataForOrigin", {"origin": phone.url, "storageTypes": stores})
    meter.take()
    phone.go().ready()
    return received(meter.take())


def looks(phone, meter, count=2):
    """The exchanges by which an open page learns how things stand, `count` times over."""
    meter.take()
    found = []
    for _ in range(count):
        phone.page.evaluate("dispatchEvent(new Event('online'))")
        eventually(lambda: any(e["path"] == SYNC and e["down"] for e in meter.exchanges))
        phone.page.wait_for_timeout(300)
        found += meter.take()
    return found


def on_opening(phone, meter):
    """What is asked beside the page itself, when all its pages are already kept."""
    meter.take()
    phone.go().ready()
    return [each for each in meter.take() if each["path"] != f"/i/{phone.incident}/"]
