"""The head count, as each page and list gives it."""

import re

from tests.support.planning import column


def everywhere(camp, report=None):
    """The head count that each page shows. `report` is the id of an unsigned 209."""
    chief = camp.chief
    report = report or chief.do("form.start", number="209")
    lines = [row for row in chief.table("resources") if not (row["Released"] or row["Team’s id"])]
    cards = [row for row in chief.table("board") if row["Status"] != "Expected"]
    listing = chief.reads("check-ins")
    twice = re.search(r"(\d+) (?:person looks|people look) checked in twice", listing)
    committed = column(camp, "209", "commitment", "people", sheet=report)
    return {
        "Home": on_home(camp),
        "board": sum(int(row["People"]) for row in cards),
        "211": int(re.search(r"People on the incident now (\d+)", listing)[1]),
        "211 lines": sum(int(row["People"]) for row in lines) - int(twice[1] if twice else 0),
        "209": sum(int(people) for people in committed),
    }


def on_home(camp):
    return int(re.search(r"People here (\d+)", camp.chief.reads(""))[1])


def here(camp):
    """The head count, after checking that every page shows the same one."""
    found = everywhere(camp)
    assert len(set(found.values())) == 1, found
    return found["Home"]


def departing(person, day=""):
    headings = re.findall(
        r"<small>(\d+) pe(?:rson|ople)</small>", person.html(f"departures?day={day}")
    )
    return sum(map(int, headings))


def person_hours(person):
    return sum(float(row["Person-hours"] or 0) for row in person.table("hours"))


def conflicts(person):
    return re.findall(r'(?s)<li id="c-[^"]*">\s*<p>(.*?)</p>', person.html("review/conflicts"))


def offers(arrivals):
    """The two cards of each merge that the Arrivals page offers."""
    pair = r'name="resource" value="([\w-]+)">\s*<input type="hidden" name="into" value="([\w-]+)"'
    return re.findall(pair, arrivals)
