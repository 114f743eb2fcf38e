"""Chromium at the size of a phone."""

import os
import re
import shutil
import signal
from base64 import b64encode
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from playwright.sync_api import expect

from fieldapp.web import printing
from tests.support import fixed_clock
from tests.support.server import PATIENCE

INSECURE_HOST = "camp.test"
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
DESK = {"viewport": {"width": 1280, "height": 800}}
LAUNCH = {
    # With no Chromium on the path, Playwright uses the one that it downloaded.
    "executable_path": shutil.which("chromium") or shutil.which("chromium-browser"),
    "args": [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
        "--no-proxy-server",
        f"--host-resolver-rules=MAP {INSECURE_HOST} 127.0.0.1",
    ],
}
# The headless shell is the same engine with no browser around it. It opens a new profile with about
# a third of the work, so it serves every phone whose profile is not kept on disk.
LAUNCH_SHELL = LAUNCH | {
    "executable_path": shutil.which("chromium-headless-shell") or LAUNCH["executable_path"]
}
PATIENCE_MS = PATIENCE * 1000

# Notes each tap, and each field that is typed into, in the tab's session storage.
COUNT_EFFORT = """for (const type of ["pointerup", "input"]) {
  const note = ({ target, isTrusted }) => {
    const typed = target.matches?.("input:not([type=radio], [type=checkbox]), textarea");
    if (type === "input" ? !typed : !isTrusted || target.matches?.("canvas")) return;
    if (type === "input" && target.counted) return;
    target.counted = type === "input";
    sessionStorage[type] = Number(sessionStorage[type] ?? 0) + 1;
  };
  addEventListener(type, note, true);
}"""

# All that the site has stored: its outbox, its kept pages wherever they are, and its drafts.
STORED = """async () => {
  const done = (asked) => new Promise((resolve) => asked.onsuccess = () => resolve(asked.result));
  const found = [{ ...localStorage }];
  for (const { name } of await indexedDB.databases()) {
    const opened = await done(indexedDB.open(name));
    for (const store of opened.objectStoreNames) {
      found.push(await done(opened.transaction(store).objectStore(store).getAll()));
    }
    opened.close();
  }
  for (const name of (await globalThis.caches?.keys()) ?? []) {
    for (const page of await (await caches.open(name)).matchAll()) found.push(await page.text());
  }
  return JSON.stringify(found);
}"""

expect.set_options(timeout=PATIENCE_MS)


class Phone:
    """One browser profile. `launch` opens it, and opens it again after a restart."""

    def __init__(self, launch, url):
        self.launch, self.url = launch, url
        self.errors = []
        self.incident = None
        self._open()

    def _open(self):
        self.context = self.launch()
        self._clock = self.context.add_init_script(fixed_clock.browser_script())
        self.context.set_default_timeout(PATIENCE_MS)
        self.context.on("weberror", lambda event: self.errors.append(event.error.stack))
        self.context.on("console", self._note_blocked)
        self.page = next(iter(self.context.pages), None) or self.context.new_page()

    def _note_blocked(self, message):
        if "Content Security Policy" in message.text:
            self.errors.append(message.text)

    def set_clock(self, moment):
        """The phone's clock jumps to `moment` and ticks on, until the next `restart`."""
        script = fixed_clock.browser_script(moment)
        self._clock.close()
        self._clock = self.context.add_init_script(script)
        for page in self.context.pages:
            page.evaluate(script)

    def control_timers(self):
        """Hand the pages that open from now on to Playwright's clock, which can `fast_forward`."""
        self._clock.close()
        self.context.clock.install(time=datetime.now(UTC))

    def start_counting(self):
        """Count from now on the taps and typed fields, which `effort` then gives."""
        self.page.add_init_script(COUNT_EFFORT)
        self.page.evaluate(COUNT_EFFORT)
        return self

    def effort(self):
        """The taps and the typed fields since the last call."""
        taken = (
            "(key) => { const n = sessionStorage[key]; delete sessionStorage[key]; return +n || 0 }"
        )
        return tuple(self.page.evaluate(taken, key) for key in ("pointerup", "input"))

    def stored_text(self):
        return self.page.evaluate(STORED)

    def use_a_phones_font(self):
        """Sets the open page in Liberation Sans, for a test that measures how much fits on it.

        That is as wide as Helvetica. The test machine's own font may be far wider than any phone's.
        """
        fonts = Path(printing.__file__).parent / "fonts"
        faces = {
            weight: b64encode((fonts / f"LiberationSans-{name}.ttf").read_bytes()).decode()
            for weight, name in (("400", "Regular"), ("700", "Bold"))
        }
        script = """async (faces) => {
          for (const [weight, data] of Object.entries(faces)) {
            const bytes = Uint8Array.from(atob(data), (each) => each.charCodeAt(0));
            document.fonts.add(await new FontFace("Phone", bytes, { weight }).load());
          }
          document.body.style.fontFamily = "Phone";
        }"""
        self.page.evaluate(script, faces)

    def count_on(self, tab, number):
        badge = (
            self.page.locator("#bar").get_by_role("link", name=tab, exact=True).locator(".count")
        )
        if number:
            expect(badge).to_have_text(str(number))
        expect(badge).to_be_visible(visible=bool(number))

    def follow(self, words):
        """Tap the link that has these words, as a row of Home or of More."""
        self.page.locator("main a:visible", has_text=words).first.click()
        return self

    def restart(self):
        self.context.close()
        self._open()

    def kill(self):
        """The whole browser dies, with no chance to tidy up."""
        devtools = self.context.browser.new_browser_cdp_session()
        processes = devtools.send("SystemInfo.getProcessInfo")["processInfo"]
        with self.context.expect_event("close"):
            for process in processes:
                with suppress(ProcessLookupError):
                    os.kill(process["id"], signal.SIGKILL)

    def new_tab(self):
        self.page = self.context.new_page()
        return self

    def go(self, path=""):
        path = path if path.startswith("/") else f"/i/{self.incident}/{path}"
        self.page.goto(self.url + path)
        return self

    @property
    def form(self):
        """The open dialog, or else the page."""
        dialog = self.page.locator("dialog[open]")
        return dialog if dialog.count() else self.page.locator("main")

    def field(self, label):
        return self.form.get_by_label(label, exact=True).filter(visible=True)

    def fill(self, answers):
        for label, answer in answers.items():
            self.field(label).last.fill(answer)

    def tap(self, name, within=None):
        within = within or self.form
        button, link = (within.get_by_role(r, name=name, exact=True) for r in ("button", "link"))
        button.or_(link).click()

    def save(self, button):
        """Tap a dialog's button, and wait: the dialog closes once its entry is saved."""
        self.tap(button)
        expect(self.page.locator("dialog[open]")).to_have_count(0)

    def unfold(self, summary):
        self.form.locator("summary", has_text=summary).filter(visible=True).first.click()

    def draw(self):
        canvas = self.form.locator(".pad canvas").filter(visible=True).last
        canvas.scroll_into_view_if_needed()
        expect(canvas).to_have_attribute("width", re.compile(r"[1-9]"))
        box = canvas.bounding_box()
        self.page.mouse.move(box["x"] + 20, box["y"] + 60)
        self.page.mouse.down()
        for x, y in ((60, 15), (90, 80), (140, 25), (230, 60)):
            self.page.mouse.move(box["x"] + x, box["y"] + y, steps=3)
        self.page.mouse.up()

    def sees(self, text):
        said = self.page.locator("main, header").get_by_text(text)
        expect(said.filter(visible=True).first).to_be_visible()

    def lacks(self, text):
        expect(self.page.get_by_text(text).filter(visible=True)).to_have_count(0)

    def status(self, text):
        expect(self.page.locator("#sending")).to_have_text(text, use_inner_text=True)

    def ready(self):
        expect(self.page.locator("#readiness")).to_have_text("Ready offline")
        return self

    def at(self, path=""):
        """Wait for a page. Over plain HTTP, it may be under the pad's address."""
        own = f"/i/{self.incident}/{path}"
        self.page.wait_for_url(lambda url: url in {self.url + own, f"{self.url}/pad#{own}"})

    def tab(self, name):
        self.page.locator("#bar").get_by_role("link", name=name, exact=True).click()
        expect(self.page.locator("#bar [aria-current]")).to_have_attribute("aria-label", name)
        return self

    def check_in(self, camp, name="Sam Sample"):
        self.incident = camp.id
        self.go(f"/c/{camp.station}")
        self.fill({"Your name": name, "Agency": "Sample Fire"})
        self.tap("Check in")
        self.at()
        return self

    def join(self, camp, position, name):
        self.incident = camp.id
        self.go(camp.invitation(position=position))
        self.fill({"Your name": name})
        self.tap("Accept")
        self.at()
        return self

    def log(self, text):
        self.fill({"What happened": text})
        self.tap("Add to log")
        expect(self.page.locator(".lines").get_by_text(text, exact=True)).to_be_visible()
        expect(self.field("What happened")).to_have_value("")

    @property
    def reader(self):
        return self.page.evaluate("JSON.parse(document.getElementById('reader').textContent)")
