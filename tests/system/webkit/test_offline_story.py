"""The offline story in Safari's engine: WebKitGTK, driven by Selenium."""

import os
import shutil
import time
from contextlib import suppress
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.common.exceptions import WebDriverException
from selenium.webdriver import ActionChains
from selenium.webdriver.webkitgtk.service import Service

from tests.support import fixed_clock
from tests.support.server import eventually, free_port


class Safari:
    """Each session has storage of its own."""

    def __init__(self, url, incident):
        self.url, self.incident = url, incident
        options = webdriver.WebKitGTKOptions()
        options.binary_location = str(next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser")))
        options.add_argument("--automation")
        environment = os.environ | fixed_clock.libfaketime_variables()
        service = Service(shutil.which("WebKitWebDriver"), port=free_port(), env=environment)
        self.driver = webdriver.WebKitGTK(options=options, service=service)
        self.driver.set_window_size(450, 900)

    def go(self, path=""):
        self.driver.get(self.url + (path if path.startswith("/") else f"/i/{self.incident}/{path}"))
        return self

    def find(self, xpath):
        def shown():
            with suppress(WebDriverException):
                found = self.driver.find_elements("xpath", xpath)
                element = [each for each in found if each.is_displayed()][-1:]
                for each in element:
                    self.driver.execute_script(
                        "arguments[0].scrollIntoView({block:'center'})", each
                    )
                return element

        return eventually(shown)[0]

    def fill(self, label, text):
        self.find(f"//*[@id=//label[normalize-space()='{label}']/@for]").send_keys(text)

    def tap(self, name):
        self.find(f"//main//*[self::button or self::a][normalize-space()='{name}']").click()

    def draw(self):
        pad = self.find("//canvas[@width > 0]")
        strokes = ActionChains(self.driver).click_and_hold(pad)
        strokes.move_by_offset(30, -20).move_by_offset(30, 30).release().perform()

    def sees(self, text):
        def says():
            with suppress(WebDriverException):
                return text in self.driver.execute_script("return document.body.innerText")

        eventually(says)
        return self


@pytest.fixture
def new_safari(server, live):
    made = []

    def make():
        made.append(Safari(server.url, live.id))
        return made[-1]

    yield make
    for each in made:
        each.driver.quit()


def test_it_is_on_the_test_clock(new_safari):
    now = new_safari().go("/").driver.execute_script("return Date.now()")
    assert abs(now / 1000 - time.time()) < 60


def test_all_four_forms_are_saved_with_the_server_stopped_and_arrive_once(server, live, new_safari):
    leader = new_safari().go(f"/c/{live.station}").sees("Ready offline")
    server.stop()
    leader.go(f"/c/{live.station}").sees("No signal")
    leader.fill("Your name", "B. Olsen")
    leader.fill("Agency", "CDJ")
    leader.tap("Check in")
    leader.sees("You can start your log now")
    leader.go("log").sees("1 waiting").sees("No signal").fill("What happened", "Hose lay complete")
    leader.tap("Add to log")
    leader.sees("2 waiting").go("log").sees("Hose lay complete")
    server.start()
    leader.sees("All sent")
    it = {"resource": live.chief.resources()["B. Olsen"]["id"]}
    live.chief.do("checkin.confirm", **it)
    live.chief.do("demob.start", units="supply", **it)

    commander = new_safari().go(live.invitation(position="incident_commander")).sees("All sent")
    commander.fill("Your name", "Ira Sample")
    commander.tap("Accept")
    commander.sees("Who is here").sees("Ready offline")
    server.stop()
    commander.go(f"ratings/new#resource={it['resource']}").sees("No signal")
    for block in range(11, 24):
        commander.find(f"//input[@name='factor_{block}'][@value='4']").click()
    commander.draw()
    commander.tap("Sign the rating")
    commander.sees("By you").sees("1 waiting").go("demob").sees("No signal")
    commander.tap("Sign on its behalf")
    commander.tap("Sign off")
    commander.sees("2 waiting").tap("Release")
    commander.tap("Sign and release")
    commander.sees("3 waiting")
    server.start()
    commander.sees("All sent")

    leader.go("check-out").sees("You are released")
    kinds = [each["kind"] for each in live.chief.entries()]
    once = ("checkin", "log", "rating", "demob.sign", "demob.release")
    assert [kinds.count(kind) for kind in once] == [1] * len(once)
    assert live.chief.entries("demob.sign")[0]["fields"]["signature"].startswith("M")
