"""The built scripts and stylesheet use nothing that the oldest promised browsers lack.

esbuild lowers the syntax, and tsc limits the language's library. This covers the rest.
"""

import re
from html.parser import HTMLParser

from fieldapp.core.config import FILES
from tests.support.cast import Cast

STATIC = FILES / "static"
TOO_NEW = re.compile(
    r"requestSubmit|structuredClone|AbortSignal\.(?:timeout|any)|randomUUID|checkVisibility|:has\("
    r"|\.hasOwn\(|\.at\(|\.findLast|\.toSorted|\(\?<[=!]|showPopover|\.inert\b"
)


def test_no_script_uses_a_newer_feature():
    scripts = [*STATIC.glob("dist/**/*.js"), *STATIC.glob("vendor/*.js")]
    assert len(scripts) > 20
    found = {path.name: TOO_NEW.findall(path.read_text()) for path in scripts}
    assert {name: uses for name, uses in found.items() if uses} == {}


def test_a_selector_that_may_be_unknown_takes_no_other_down_with_it():
    css = (STATIC / "dist/css/app.css").read_text()
    rules = [each for each in re.findall(r"[^{}]+(?=\{)", css) if ":has(" in each]
    assert rules
    for rule in rules:
        selectors = re.sub(r"\([^()]*\)", "()", rule).split(",")
        assert all(":has(" in each for each in selectors), rule
    assert re.findall(r"\w*dvh", css) == ["1dvh", "1dvh"]


class Waiting(HTMLParser):
    """Finds the elements that are about a waiting entry, and notes whether each is hidden."""

    def __init__(self, page):
        super().__init__()
        self.hidden = []
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        if "after" in (dict(attrs).get("class") or "").split():
            self.hidden.append("hidden" in dict(attrs))


def test_what_says_saved_is_hidden_by_the_page_itself(new_camp):
    people = Cast(new_camp(), new_camp()).people
    for role in ("leader", "arrival", "supply", "incident_commander"):
        for path in people[role].get("offline.json").json["pages"]:
            if path.startswith("/i/"):
                assert all(Waiting(people[role].html(path)).hidden), (role, path)
    assert Waiting(people["leader"].html("")).hidden
