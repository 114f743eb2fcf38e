"""Every screen passes axe in both themes, fits a phone, and can be worked with gloves on.

`make test-screens SCREENS=screens` also keeps a picture of each.
"""

import os
import re
import shutil
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.browser import DESK, PHONE
from tests.support.people import entry
from tests.support.server import Server

# For each role: a page, then what to tap on it.
SCREENS = {
    "strike_team": [
        "",
        "check-in",
        "card",
        "card > Add or correct details",
        "card > Add people or units",
        "card > Hand over to a new leader",
        "log",
        "log > Sign this log",
        "log > Hose lay complete to DP-4",
        "more",
        "check-out > Ask for release",
        "people",
        "logs",
        "ratings",
        "check-out",
        "outbox",
        "outbox > Sign out",
        "outbox > Move to a new phone",
        "staff",
    ],
    "resources": [
        "",
        "board",
        "board?status=assigned",
        "board > Add a place",
        "board/places",
        "status-changes",
        "status-changes > Sign the list",
        "teams",
        "teams > Form a team",
        "teams > Relieve the leader",
        "teams > Practice Fire Strike Team E-2 #1",
        "board > C-4 Flathead IHC",
        "board > C-7 Sample Creek IHC",
        "board > C-4 Flathead IHC > Fill in the card",
        "expected",
        "expected > Add one",
        "import",
    ],
    "time": [
        "hours",
        "hours > Day before > J. Burner",
        "last-days",
        "last-days > Change the warnings",
    ],
    "crew": [
        "status",
        "status > Out of service, or moved",
        "status > Ended earlier",
        "",
        "plan",
        "medical",
        "messages",
        "messages > Open this new message",
        "messages > Write a message",
        "messages > Request resources",
        "papers",
        "pass",
        "scan",
        "phone",
        "/pad",
        "ratings",
        "ratings > Sign that it was discussed",
    ],
    "dozer": ["check-out", "check-out > Fill in travel"],
    "supervisor": [
        "",
        "people > Take on resources",
        "ratings/new",
        "ratings/crew",
        "ratings",
        "releases > Propose releases",
        "roll-call > Call the roll",
    ],
    "ground_support": [
        "demob",
        "demob > Sign off",
        "demob > Hold",
        "vehicles",
        "vehicles > Add a vehicle",
        "inspections",
        "inspections/new",
        "inspections > Record the repair",
    ],
    "recorder": [
        "",
        "arrivals",
        "arrivals > Turn away",
        "arrivals/new",
        "check-ins",
        "arrivals > E-6 Bus 2372",
        "arrivals > E-6 Bus 2372 > Merge into another",
        "stations",
        "stations > Poster",
        "stations > Add a station",
        "stations > Road link and kiosk",
        "scan",
        "scan#pass=sample&name=Crew+7&people=20",
    ],
    "demob": [
        "departures",
        "releases",
        "demob",
        "demob > Change",
        "demob/start",
        "demob/finished",
        "here",
        "demob > E-3 Dozer 01",
        "demob/start > Change the usual sign-offs, and where to find them",
    ],
    "planning_chief": [
        "",
        "more",
        "logs",
        "logs > E-13 Strike Team 9610",
        "ratings/all",
        "ratings/all > J. Burner",
        "staff",
        "staff > Grant a position",
        "staff > Invite by QR code",
        "review",
        "settings",
        "staff > Grant to someone with no phone",
        "settings > Change details",
        "settings > Change periods",
        "entry/log.roster",
        "documentation",
        "documentation > Make the package",
    ],
    "incident_commander": [
        "planning",
        "planning > Approve and publish",
        "plan/received",
        "messages/all",
        "plan > Every form in the plan",
        "plan > Every form in the plan > 204 Division A",
        "forms",
        "forms/204",
        "forms/204 > Division A",
        "forms/204 > Division A > Add a resource",
        "forms/202",
        "forms/202/attach",
        "forms/203",
        "forms/207",
        "forms/208 > Edit",
    ],
    "communications": [
        "forms/309/mine",
        "forms/309",
        "forms/309 > Cam Sample",
        "channels/import",
        "forms/217a",
        "forms/205",
        "forms/205 > Add a channel",
        "forms/205a",
        "forms/206",
    ],
    "finance_chief": ["forms", "forms/226", "forms/228", "forms/228 > Add a cost", "forms/229"],
    "documentation": [
        "forms/after-action",
        "timeline?q=line",
        "forms/233",
        "forms/230",
        "forms/201",
        "forms/209 > No. 1: Initial",
        "forms/222 > No. 1: Sample Creek",
        "forms/308",
    ],
    "supply": [
        "forms/219-9",
        "forms/219-9 > Issue an item",
        "forms/219-9a > No. 1: Second Sample Fire",
        "demob",
    ],
    "safety": [
        "forms/weather/mine",
        "forms/208hm",
        "forms/215a",
        "forms/216",
        "forms/217",
        "forms/201 > No. 1: First Sample to Ira Sample",
    ],
    "operations_chief": [
        "forms > Tactics worksheet",
        "forms > Tactics worksheet > Require a resource",
        "forms/220",
        "",
        "forms/213rr",
        "forms/213rr > No. 2: 4 × Saw chain, 28 inch, 2 × Bar oil, gallon",
    ],
}
AT_A_DESK = ("recorder", "resources", "time", "demob", "planning_chief")
AT_A_DESK += (
    "incident_commander",
    "communications",
    "operations_chief",
    "finance_chief",
    "documentation",
    "supply",
    "safety",
)
TOO_SMALL = """() => {
  const top = document.querySelector("dialog[open]") ?? document.body;
  const shown = [...top.querySelectorAll("*")].filter((each) => each.checkVisibility());
  const tapped = "button, summary, select, textarea, input, a[href]:not(p a:not([class]))";
  const small = shown.filter((each) => {
    const { width, height } = (each.closest(".option") ?? each).getBoundingClientRect();
    const tiny = parseFloat(getComputedStyle(each).fontSize) < 16 && each.textContent.trim();
    return tiny || (each.matches(tapped) && Math.min(width, height) < 47.5);
  });
  const wide = [document.documentElement, top].filter((e) => e.scrollWidth > e.clientWidth);
  return [...small, ...wide].map((each) => each.outerHTML.slice(0, 100));
}"""
# Words in the header and the tabs that overlap or are cut short, and a page that is too wide.
COLLISIONS = """() => {
  const words = [...document.querySelectorAll("#bar span:first-of-type, #sending, .brand b")];
  const overlap = (a, b) =>
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const box = (each) => each.getBoundingClientRect();
  const clipped = (each) => each.closest("#bar") && each.scrollWidth > each.clientWidth;
  const bad = words.filter((a) =>
    clipped(a) || words.some((b) => a !== b && overlap(box(a), box(b))));
  const wide = document.documentElement.scrollWidth > document.documentElement.clientWidth;
  return [...bad.map((each) => each.textContent), ...(wide ? ["The page"] : [])];
}"""
RUN_AXE = "async (options) => (await axe.run(options)).violations"


class Inspector:
    def __init__(self):
        self.axe, self.faults = Axe(), []

    def look(self, phone, name, desk=False):
        page = phone.page
        if page.locator("script").count():
            page.locator("#sending").get_by_text(re.compile("sent|waiting")).wait_for()
        # `Axe.run` would load its half a megabyte of script again for every view.
        if not page.evaluate("'axe' in window"):
            page.evaluate(self.axe.axe_script)
        views = [("light", PHONE), ("dark", PHONE), *([("light", DESK)] if desk else [])]
        for theme, size in views:
            page.emulate_media(color_scheme=theme)
            page.set_viewport_size(size["viewport"])
            label = re.sub(r"\W+", "-", f"{name} {theme} {size['viewport']['width']}").lower()
            # The dark theme changes only colours, so only contrast is checked again.
            options = {"runOnly": ["color-contrast"]} if theme == "dark" else {}
            for violation in page.evaluate(RUN_AXE, {"resultTypes": ["violations"], **options}):
                self.faults.append((label, violation["id"], violation["nodes"][0]["html"]))
            self.faults += [(label, "size", each) for each in page.evaluate(TOO_SMALL)]
            if folder := os.environ.get("SCREENS"):
                whole = not page.locator("dialog[open]").count()
                page.screenshot(path=Path(folder, f"{label}.png"), full_page=whole, caret="initial")
        page.set_viewport_size(PHONE["viewport"])


@pytest.fixture
def inspector():
    return Inspector()


@pytest.fixture
def phone(new_phone):
    return new_phone(is_mobile=False)


@pytest.fixture(scope="session")
def practice_data(tmp_path_factory):
    """A data folder with the practice incident, which takes seconds to load."""
    unstarted = Server(tmp_path_factory.mktemp("practice"))
    unstarted.run("demo", "--no-serve")
    return unstarted.data


@pytest.mark.long
@pytest.mark.parametrize("role", SCREENS)
def test_each_roles_screens(server, practice_data, phone, inspector, role):
    shutil.copytree(practice_data, server.data)
    server.start(verb="demo")
    phone.incident = "practice"
    phone.go(re.search(rf"/practice/{role}/\w+", server.log.read_text())[0]).ready()
    for screen in SCREENS[role]:
        path, *taps = screen.split(" > ")
        phone.go(path)
        for name in taps:
            phone.status("All sent")
            controls = phone.page.locator("main :is(a, button):visible")
            controls.get_by_text(name, exact=True).first.click()
            phone.page.wait_for_load_state()
        inspector.look(phone, f"{role} {screen or 'home'}", desk=role in AT_A_DESK and not taps[1:])
    assert inspector.faults == []


def test_the_administrators_screens(server, phone, inspector):
    server.start()
    phone.go(re.search(r"/setup/\w+", server.log.read_text())[0])
    inspector.look(phone, "admin setup", desk=True)
    phone.tap("Try the practice incident")
    phone.sees("There is a problem")
    inspector.look(phone, "admin setup errors")
    phone.fill({"Name": "Pat Sample", "Password": "a long password"})
    phone.tap("Try the practice incident")
    phone.sees("Practice Fire")
    for path in ("practice", "admin", "admin/incidents/new", "admin/administrators"):
        inspector.look(phone.go(f"/{path}"), f"admin {path}", desk=True)
    inspector.look(phone.go("/admin/address"), "admin address", desk=True)
    phone.go("/admin/incidents/practice").tap("Show a QR code for their phone")
    phone.sees("Have them scan this")
    inspector.look(phone, "admin appoint", desk=True)
    inspector.look(phone.go("/admin/sign-in"), "admin sign in")
    assert inspector.faults == []


def test_the_screens_of_an_incidents_end(server, live, phone, new_phone, inspector):
    admin = new_phone(is_mobile=False).go(re.search(r"/setup/\w+", server.log.read_text())[0])
    admin.fill({"Name": "Pat Sample", "Password": "a long password"})
    admin.tap("Start an incident")
    admin.sees("Incident name")
    phone.context.add_init_script("Object.defineProperty(navigator, 'standalone', { value: true })")
    phone.check_in(live).go("papers").ready().follow("Your T-card")
    phone.page.get_by_role("link", name="Download").wait_for()
    inspector.look(phone, "ending file to share")
    live.chief.do("incident.close")
    inspector.look(phone.go("/incidents"), "ending incidents")
    phone.go("log").sees("This incident is closed")
    inspector.look(phone, "ending closed")
    server.stop()
    phone.log("Never sent")
    phone.page.goto("about:blank")
    server.start()
    inspector.look(admin.go(f"/admin/incidents/{live.id}/delete"), "ending delete", desk=True)
    admin.fill({"To confirm, type the incident’s name": "Sample Fire"})
    admin.tap("Delete it for good")
    admin.sees("This server")
    inspector.look(admin, "ending after deleting", desk=True)
    phone.go("log").sees("Their incident was deleted")
    inspector.look(phone, "ending leftovers")
    assert inspector.faults == []


def test_a_small_incidents_screens(server, live, phone, new_phone, inspector):
    live.chief.do("incident.edit", small="yes", auto_confirm="yes")
    live.arrival("Kim Sample", position="Safety Officer")
    phone.join(live, "incident_commander", "Ira Sample")
    for path in ("", "more", "poster", "here"):
        inspector.look(phone.go(path), f"small {path or 'home'}", desk=True)
    phone.tap("Release everyone")
    inspector.look(phone, "small release everyone")
    searcher = new_phone(is_mobile=False).check_in(live).ready()
    inspector.look(searcher, "small searcher")
    server.stop()
    searcher.tap("Sign me out")
    inspector.look(searcher, "small signed out with no signal")
    searcher.go("log").unfold("Time, place")
    searcher.fill({"What happened": "Briefing", "Time": "1400"})
    searcher.tap("Add to log")
    inspector.look(searcher, "small did you mean")
    assert inspector.faults == []


@pytest.mark.parametrize(
    ("size", "text"), [((360, 740), 200), ((740, 360), 100), ((740, 360), 200)]
)
def test_tabs_and_main_buttons_with_big_text_and_in_landscape(live, new_phone, size, text):
    live.member("Kim Sample")
    live.arrival("Lee Sample")
    viewport = {"viewport": dict(zip(("width", "height"), size, strict=True))}
    phone = new_phone(**viewport).join(live, "planning_chief", "Pat Sample")
    main_buttons = {"check-in": "Check in", "log": "Add to log", "ratings/new": "Sign the rating"}
    for path, name in {**main_buttons, "": "Activity log"}.items():
        phone.go(path).status("All sent")
        phone.page.evaluate(f"document.documentElement.style.fontSize = '{text}%'")
        assert phone.page.evaluate(COLLISIONS) == [], path
        button = phone.page.locator("main :is(a, button):visible").get_by_text(name, exact=True)
        button.click(trial=True)
        expect(button).to_be_in_viewport(ratio=0.9)


def test_an_arrivals_screens_with_and_without_signal(server, live, phone, inspector):
    inspector.look(phone.go("/"), "arrival welcome")
    inspector.look(phone.go("/c/nothing"), "arrival unknown code")
    inspector.look(phone.go(live.invitation(position="time")), "arrival invitation")
    inspector.look(phone.go(f"/c/{live.station}"), "arrival check in")
    phone.field("Strike team").check()
    phone.tap("Check in")
    inspector.look(phone, "arrival team with errors")
    phone.field("Person").first.check()
    phone.check_in(live).ready()
    inspector.look(phone, "arrival home")
    server.stop()
    phone.go("log").log("Reached the drop point")
    inspector.look(phone, "arrival log with no signal")
    inspector.look(phone.go("outbox"), "arrival outbox with no signal")
    inspector.look(phone.go("logs"), "arrival page that needs signal")
    assert inspector.faults == []


def test_the_desk_when_things_have_gone_wrong(live, phone, inspector):
    live.member("Sam Sample", order_number="O-1")
    lost = live.arrival("Sam Sample", order_number="o1")
    lost.send(entry("log", {"text": "At the drop point", "at": "half past"}))
    lost.send(entry("log", {"text": "From a phone set to 1970"}), sent_at="1970-01-01T00:00:00Z")
    live.chief.do("device.revoke", device=lost.id)
    lost.send(entry("log", {"text": "Sent after the phone was cut off"}))
    phone.join(live, "planning_chief", "Pat Sample")
    for path in ("arrivals", "review", "review/late", "review/phones"):
        inspector.look(phone.go(path), f"trouble {path}", desk=True)
    assert inspector.faults == []


def test_cards_that_were_merged_disputed_and_released_by_mistake(live, phone, new_phone, inspector):
    chief, crew = live.chief, {"kind": "crew", "identifier": "Crew 7", "person_name": ["Bo Lee"]}
    leader, again = (live.member("Ann Ruiz", **crew) for _ in range(2))
    chief.do("checkin.merge", resource=again.resource, into=leader.resource)
    one, two = (live.walk_up(f"Boss {n}", kind="task_force", identifier=f"TF {n}") for n in "AB")
    first = entry("checkin.attach", {"resource": one, "into": two})
    chief.do("checkin.attach", resource=two, into=one)
    live.staff("recorder").send(first)
    live.release(live.member("Kim Sample").resource)
    chief.do("demob.start", resource=leader.resource, units="supply")
    hold = {"resource": leader.resource, "unit": "supply", "reason": "A radio is still out"}
    live.staff("supply").do("demob.hold", **hold)
    phone.join(live, "planning_chief", "Pat Sample")
    inspector.look(phone.go("review/conflicts"), "people conflicts", desk=True)
    inspector.look(phone.go(f"resources/{two}"), "people card in conflict")
    phone.go(f"resources/{leader.resource}").unfold("Code for your people to join")
    inspector.look(phone, "people merged card")
    inspector.look(phone.go("demob"), "people queue", desk=True)
    for name in ("Sign over its hold", "Undo"):
        phone.go("demob").status("All sent")
        phone.page.locator("main :is(a, button):visible").get_by_text(name, exact=True).click()
        inspector.look(phone, f"people {name}")
    newcomer = new_phone(is_mobile=False).go(f"/i/{live.id}/team/{leader.team_code()}")
    inspector.look(newcomer, "people join")
    assert inspector.faults == []


def test_a_board_of_500_cards(live, phone, inspector):
    places = [
        *live.places("base", "Base"),
        *live.places("division", *(f"Division {n}" for n in "ABCDE")),
    ]
    kinds = [
        {"kind": kind, "personnel": "3"} for kind in ("crew", "engine", "strike_team", "task_force")
    ]
    kinds += [{"kind": "equipment", "kind_detail": "Dozer"}, {"position": "DIVS"}]
    kinds += [{"kind": "aircraft", "kind_detail": each} for each in ("Helicopter", "Airtanker")]
    cards = [
        live.walk_up(f"Sample {n}", order_number=f"E-{n}", **kinds[n % len(kinds)])
        for n in range(1, 501)
    ]
    for n, place in enumerate(places):
        live.chief.do("status", resource=cards[n::7], place=place)
    live.chief.do("status", resource=cards[::23], status="os_mech", returns_at="1800")
    phone.join(live, "planning_chief", "Pat Sample").go("board")
    phone.page.get_by_label("Choose E-7 Sample 7", exact=True).check()
    inspector.look(phone, "busy board", desk=True)
    assert inspector.faults == []


def test_an_import_and_a_roll_call_under_way(live, phone, inspector):
    def choose(roster):
        file = {"name": "roster.csv", "mimeType": "text/csv", "buffer": roster}
        phone.go("import").page.locator("[type=file]").set_input_files(file)
        phone.tap("Preview")
        phone.sees("How the file is read")

    crews = [live.member(f"Boss {n}", identifier=f"Crew {n}", personnel="20") for n in range(3)]
    phone.check_in(live, "Pat Sample")
    pat = live.chief.entries("checkin")[-1]
    live.chief.do("checkin.confirm", resource=pat["id"])
    live.chief.do("position.grant", member=pat["author"], position="resources")
    choose(b"Name,Date,In,People\nSam Sample,Friday,0800,1\nCrew 9,,,a few")
    inspector.look(phone, "import problems", desk=True)
    choose(b"Request,Name,Date,In,Out\nC-1,Crew 9\nC-1.1,Sam Sample\nO-1,Kim,8/7/25,0800,1430")
    inspector.look(phone, "import preview", desk=True)
    phone.tap("Import")
    inspector.look(phone, "import done")
    live.arrival("Sam Sample", order_number="c1")
    inspector.look(phone.go("arrivals"), "import matched", desk=True)
    inspector.look(phone.go(f"/c/{live.station}"), "poster again")
    call = live.chief.do("roll.start", message="Wind shift")
    for crew, count in zip(crews, ("20", "19"), strict=False):
        crew.do("roll.answer", call=call, count=count)
    inspector.look(phone.go("roll-call"), "roll call", desk=True)
    assert inspector.faults == []


def test_a_camps_own_screens(server, new_phone, inspector):
    camp = server.camp()
    server.start_with_https()
    phone = new_phone(is_mobile=False, ignore_https_errors=True)
    station = camp.chief.entries("station.add")[0]["id"]
    camp.chief.do("station.edit", station=station, wifi_name="Camp", wifi_password="sample word")
    phone.join(camp, "recorder", "Rae Sample").go(f"stations/{station}/poster")
    inspector.look(phone, "camp poster", desk=True)
    phone.page.goto(f"http://camp.test:{server.trust.port}")
    for steps in phone.page.locator("summary").all():
        steps.click()
    inspector.look(phone, "camp trust")
    assert inspector.faults == []


def test_a_kiosk_a_pass_and_a_hand_over(server, live, new_phone, phone, inspector):
    inspector.look(new_phone(is_mobile=False).go(f"/c/{live.station}/kiosk"), "kiosk", desk=True)
    links = live.chief.html(f"stations/{live.chief.entries('station.add')[0]['id']}/links")
    phone.incident = live.id
    phone.go(re.search(r"/c/\w+", links)[0]).ready()
    server.stop()
    phone.fill({"Your name": "Sam Sample", "Agency": "Sample Fire"})
    phone.tap("Check in")
    phone.at("pass")
    phone.sees("Show this to the recorder")
    inspector.look(phone, "road pass")
    phone.go("log")
    for n in range(12):
        phone.log(f"Sample line {n}")
    inspector.look(phone.go("outbox"), "hand over offered")
    phone.tap("Hand over by QR codes")
    phone.tap("Pause")
    inspector.look(phone, "hand over codes")
    phone.tap("They have it all")
    inspector.look(phone.go("phone"), "hand over done, and no server")
    assert inspector.faults == []
