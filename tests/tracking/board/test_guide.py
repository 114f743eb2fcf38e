"""The worked cards in the check-in recorder's guide, replayed as entries."""

import re

import pytest

from tests.support.pdf import Pdf
from tests.support.people import words

pytestmark = pytest.mark.repeats_sql


def on(day, time):
    month, date = day.split("/")
    return f"2025-{month:0>2}-{date:0>2}T{time[:2]}:{time[2:]}:00-07:00"


@pytest.fixture
def sunset(new_camp):
    camp = new_camp("Sunset", "America/Los_Angeles")
    camp.places("division", *(f"Division {letter}" for letter in "ACEF"))
    camp.places("icp", "ICP")
    return camp


def shown(camp, card):
    """With dates as the guide gives them: no weekday, and no year."""
    return re.sub(r"\w{3} (\w{3} \d+) 2025", r"\1", camp.chief.html(f"cards/{card}"))


def front(camp, card):
    page = shown(camp, card)
    classes, inside = re.search(
        r"""(?s)class="t-card whole ([^"]*)">(.*?)</section>""", page
    ).groups()
    blocks = re.findall(r"(?s)<dt>(.*?)</dt><dd>(.*?)</dd>", inside)
    said = {words(title): [words(line) for line in text.splitlines()] for title, text in blocks}
    return classes.split(), {title: lines for title, lines in said.items() if lines != ["–"]}


def back(camp, card):
    blocks = re.search(r'(?s)id="back">(.*?)</ol>', shown(camp, card))[1]
    return [words(re.sub(r'<p class="hint">.*', "", each)) for each in blocks.split("<li>")[1:]]


def engines(camp, *units):
    return [
        camp.walk_up(number, agency=agency, kind="engine", resource_type="2", at=on("8/29", "0800"))
        for agency, number in map(str.split, units)
    ]


def leaders(camp, position, *names):
    at = on("8/29", "0800")
    return [camp.walk_up(name, agency="LAC", position=position, at=at) for name in names]


def test_figure_14_a_division_supervisor(sunset):
    home, needs = "San Bernardino", "Need 4x4 vehicle for division assignment"
    metcalf = sunset.member(
        "Metcalf",
        state="CA",
        agency="BDU",
        position="DIVS",
        order_number="o8",
        home_unit=home,
        departure_point=home,
        qualifications="PSC2, OSC2",
        travel_method="Own: CDJ Sedan 6501",
        at=on("8/23", "1630"),
    )
    card, desk = metcalf.resource, sunset.chief
    # Out of order, as when a phone has been out of range.
    for who, day, time, place, status, note in (
        (desk, "8/23", "1630", "Division A", "assigned", needs),
        (desk, "8/25", "2130", "Division C", "assigned", needs),
        (desk, "9/4", "2100", "Division E", "assigned", needs),
        (desk, "9/10", "2100", "ICP", "available", ""),
        (metcalf, "9/3", "2130", "ICP", "os_rest", "Will use own transportation"),
    ):
        who.do("status", at=on(day, time), resource=card, place=place, status=status, note=note)
    times = {"ordered_at": on("9/9", "1400"), "transport_confirmed_at": on("9/12", "0800")}
    desk.do("card.edit", resource=card, manifest="no", transport_needs="Own", **times)
    metcalf.do("demob.travel", destination=home, arrives_at=on("9/12", "1700"))

    assert front(sunset, card) == (
        ["person"],
        {
            "ST/Unit": ["CA"],
            "Agency": ["BDU"],
            "Order #": ["O-8"],
            "People": ["1"],
            "Name/ID #": ["Metcalf"],
            "Name": ["Metcalf"],
            "Position/Title": ["DIVS"],
            "Cat/Kind/Type": ["Person"],
            "Date/Time Checked In": ["Aug 23, 1630"],
            "Home Base": [home],
            "Departure Point": [home],
            "Destination Point": [home],
            "Manifest": ["No"],
            "Method of Travel to Incident": ["Own: CDJ Sedan 6501"],
            "Transportation Needs at Incident": ["Own"],
            "Date/Time Ordered": ["Sep 9, 1400"],
            "Date/Time Confirmed": ["Sep 12, 0800"],
            "ETA at Destination": ["Sep 12, 1700"],
            "Remarks": ["Other qualifications: PSC2, OSC2"],
        },
    )
    assert back(sunset, card) == [
        f"Division A Aug 23, 1630 Assigned {needs}",
        f"Division C Aug 25, 2130 Assigned {needs}",
        "ICP Sep 3, 2130 Out of service: rest Will use own transportation",
        f"Division E Sep 4, 2100 Assigned {needs}",
        "ICP Sep 10, 2100 Available",
    ]
    assert desk.resources()["Metcalf"]["status"] == "available"
    printed = Pdf.at(desk, f"cards/{card}/219.pdf")
    assert printed.missing("219-5", "Metcalf", "Division E", "Will use own transportation") == []


def test_figure_25_a_strike_team_formed_on_the_incident(sunset):
    desk, units = sunset.chief, ("LAC 144", "LAC 66", "PCM 41", "MRV 103", "MTC 221")
    cards, (foster, rose) = engines(sunset, *units), leaders(sunset, "STEN", "Foster", "Rose")
    team = desk.do(
        "team.form", at=on("8/30", "0600"), kind="strike_team", leader=foster, resource=cards
    )
    desk.do("team.relieve", at=on("8/30", "2000"), team=team, leader=rose)
    night, mop_up = "Will assist night operational period until 2200", "Moved for mop-up"
    desk.do("status", at=on("8/31", "1700"), resource=team, place="Division A", note=night)
    desk.do("status", at=on("9/3", "2000"), resource=team, place="Division C", note=mop_up)
    name = "Sunset Strike Team E-2 #1"
    assert [(row["Place"], row["Name"]) for row in desk.table("board")] == [
        ("Staging", "Foster"),
        ("Division C", name),
    ]
    desk.do("team.disband", at=on("9/5", "2130"), team=team, note="Engines return to single status")

    classes, blocks = front(sunset, team)
    assert classes == ["engine", "strike_team"]
    assert (blocks["Agency"], blocks["Name/ID #"]) == (["Sunset"], [name])
    assert blocks["Leader Name"] == ["Rose - LAC"]
    assert blocks["Resource ID #(s) or Name(s)"] == [units[n] for n in (2, 1, 3, 0, 4)]
    assert "STEN Rose relieved Foster, Aug 30, 2000" in blocks["Remarks"]
    assert not {"Order #", "Date/Time Checked In", "Home Base"} & blocks.keys()
    assert back(sunset, team) == [
        "Staging Aug 30, 0600 Available",
        f"Division A Aug 31, 1700 Assigned {night}",
        f"Division C Sep 3, 2000 Assigned {mop_up}",
        "Strike team disbanded Sep 5, 2130 Engines return to single status",
    ]
    assert f"Joined {name}, Aug 30, 0600" in front(sunset, cards[0])[1]["Remarks"]
    single = {row["Name"] for row in desk.table("board") if row["Place"] == "Division C"}
    assert single == {"144", "66", "41", "103", "221", "Rose"}


def test_figure_27_a_task_force_takes_the_next_number(sunset):
    desk, (burner, scott) = sunset.chief, leaders(sunset, "STL", "Burner", "Scott")
    for kind in ("strike_team", "task_force"):
        earlier = desk.do("team.form", kind=kind, leader=burner, resource=engines(sunset, "X 9"))
        desk.do("team.disband", team=earlier)
    cards = [
        *engines(sunset, "LAC 66", "LAC 84", "LAC 55"),
        sunset.walk_up("Crew 1", agency="LAC", kind="crew", resource_type="1"),
    ]
    mixed = {"leader": burner, "resource": cards}
    assert (
        "Form a task force" in desk.refused("team.form", kind="strike_team", **mixed)["resource"][0]
    )
    team = desk.do("team.form", at=on("9/1", "0600"), kind="task_force", **mixed)
    desk.do("team.relieve", at=on("9/1", "2100"), team=team, leader=scott)
    desk.do("status", at=on("9/2", "0600"), resource=team, place="Division F")
    desk.do("status", at=on("9/4", "2000"), resource=team, place="Division C", note="For mop-up")
    desk.do("team.disband", at=on("9/6", "2030"), team=team, note="Back to single status")

    classes, blocks = front(sunset, team)
    assert classes == ["misc", "task_force"]
    assert blocks["Name/ID #"] == ["Sunset Task Force #3"]
    assert blocks["Leader Name"] == ["Scott - LAC"]
    assert blocks["Resource ID #(s) or Name(s)"] == [
        "LAC 55 (E-2)",
        "LAC 66 (E-2)",
        "LAC 84 (E-2)",
        "LAC Crew 1 (C-1)",
    ]
    assert "STL Scott relieved Burner, Sep 1, 2100" in blocks["Remarks"]
    assert back(sunset, team)[1:] == [
        "Division F Sep 2, 0600 Assigned",
        "Division C Sep 4, 2000 Assigned For mop-up",
        "Task force disbanded Sep 6, 2030 Back to single status",
    ]
    printed = Pdf.at(desk, f"cards/{team}/219.pdf")
    assert printed.missing("219-8", "Sunset Task Force #3", "Scott - LAC", "Division F") == []


def test_whoever_checked_in_someone_with_no_phone_can_move_their_card(camp):
    supply = camp.staff("supply")
    theirs = supply.do("checkin", station=camp.station, self="no", name="Ames", agency="Sample")
    other = camp.member("Bell").resource
    board = supply.html("board")
    assert [f'name="resource" value="{each}"' in board for each in (theirs, other)] == [True, False]
