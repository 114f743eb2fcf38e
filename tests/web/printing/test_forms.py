"""Every value entered can be read back out of its form."""

import re

import pytest

from tests.support.pdf import Pdf
from tests.support.people import MET, STROKES

DAY = "2026-08-23T18:00:00Z"
CHECK_IN = (
    "agency",
    "identifier",
    "position",
    "contact",
    "home_unit",
    "state",
    "kind_detail",
    "resource_type",
    "category",
    "departure_point",
    "travel_method",
    "assignment",
    "qualifications",
    "remarks",
)


def given(*names):
    return {name: f"Zq{n}{name[:3]}" for n, name in enumerate(names)}


@pytest.fixture
def crew(camp):
    camp.chief.do("incident.edit", number="MT-FNF-7", agency="Host Forest", complexity="2")
    fields = {"kind": "crew", "identifier": "Crew 1", "order_number": "c4", "home_unit": "Ryan"}
    return camp.member("José Muñoz", person_name="Nguyễn Thị", at=DAY, **fields)


def blocks(pdf):
    return [int(number) for number in re.findall(r"(?<![\d/.])(\d{1,2})\. [A-Z]", pdf.text)]


@pytest.mark.parametrize(("number", "count"), [("211", 17), ("214", 8), ("221", 10), ("225", 26)])
def test_a_blank_has_every_block_and_the_incidents_header(crew, number, count):
    pdf = Pdf.at(crew, f"papers/blank/{number}.pdf")
    assert set(blocks(pdf)) == set(range(1, count + 1))
    assert pdf.missing(f"(ICS {number})", "Sample Fire") == []
    assert number == "214" or "MT-FNF-7" in pdf.text
    assert ("ADAPTED" in pdf.text) == (number in {"221", "225"})
    assert not any(word in pdf.text for word in ("UNSIGNED", "Muñoz"))
    assert pdf.is_numbered()


@pytest.mark.parametrize(("paper", "size"), [("letter", [792, 612]), ("tabloid", [1224, 792])])
def test_the_211_has_every_value_with_a_teams_parts_below_it(camp, paper, size):
    values = given(*CHECK_IN)
    parts = {"unit_name": ["Engine 2", "Engine 1"], "unit_leader": ["Ames", "Bell"]}
    times = {"at": DAY, "departed_at": "2026-08-22 0515", "personnel": "117"}
    camp.member("Olsen", kind="strike_team", order_number="e2", **values, **parts, **times)
    camp.arrival("Next Sample", order_number="e10")
    pdf = Pdf.at(camp.chief, f"check-ins/211.pdf?paper={paper}")
    expected = (*values.values(), "Olsen", "117", "08/23/2026 1200", "08/22/2026 0515")
    assert pdf.missing(*expected, "Not confirmed", "UNSIGNED") == []
    order = [pdf.text.index(name) for name in ("E-2", "Engine 1", "Engine 2", "Next Sample")]
    assert order == sorted(order)
    assert list(pdf.reader.pages[0].mediabox)[2:] == size


def test_each_station_prints_its_own_211_signed_amended_and_as_signed(camp, crew):
    base = camp.chief.do("station.add", name="North Base", kind="base")
    camp.chief.do("checkin", station=base, name="Early Sample", agency="Sample", self="no")
    camp.chief.do("checkin.sign", station=base, signature=STROKES)
    path = f"check-ins/211.pdf?station={base}"
    signed = Pdf.at(camp.chief, path)
    assert signed.missing("X Base", "North Base", "Early Sample", "Command line") == []
    assert not any(text in signed.text for text in ("Muñoz", "UNSIGNED", "AMENDED"))
    camp.chief.do("checkin", station=base, name="Later Sample", agency="Sample", self="no")
    assert Pdf.at(camp.chief, path).missing("AMENDED", "Later Sample") == []
    which = re.search("signed=[0-9]+", camp.chief.html(f"check-ins?station={base}"))[0]
    assert Pdf.at(camp.chief, f"{path}&{which}").missing("AS SIGNED", "Later") == ["Later"]
    assert Pdf.at(camp.chief, "check-ins/211.pdf").missing("Muñoz", "Later Sample") == []


def test_the_214_has_every_value_and_says_what_is_struck_late_or_unsigned(crew):
    path = f"logs/{crew.resource}/214.pdf?period={DAY}"
    wrong = crew.do("log", text="Hose to DP-3", at="2026-08-23 0930", place="Div A")
    crew.do("log.correct", line=wrong, text="Hose to DP-4")
    crew.do("log.strike", line=crew.do("log", text="Not ours", at=DAY), reason="Wrong log")
    unsigned = Pdf.at(crew, path)
    header = ("Crew 1", "José Muñoz", "Sample Fire (Ryan)", "Nguyễn Thị", "From: 0600", "To: 1800")
    lines = ("08/23/2026 0930 Hose to DP-3", "Hose to DP-4", "Div A", "Correction", ": Wrong log")
    assert unsigned.missing(*header, *lines, "Struck by José Muñoz", "UNSIGNED") == []
    signed = crew.do("log.sign", period=DAY, signature_name="José Muñoz")
    assert Pdf.at(crew, path).missing("/s/ José Muñoz", "UNSIGNED") == ["UNSIGNED"]
    crew.do("log", text="Afterwards", at=DAY)
    assert Pdf.at(crew, path).missing("AMENDED", "Afterwards Late entry") == []
    assert Pdf.at(crew, f"{path}&signed={signed}").missing("AS SIGNED", "Afterwards") == [
        "Afterwards"
    ]


def strokes_in(pdf):
    return sum(op == b"S" for page in pdf.reader.pages for _, op in page.get_contents().operations)


def test_a_struck_line_is_ruled_through_and_a_drawn_signature_is_drawn(crew):
    path = f"logs/{crew.resource}/214.pdf"
    line = crew.do("log", text="Briefing", at=DAY, place="Div A")
    plain = strokes_in(Pdf.at(crew, path))
    crew.do("log.strike", line=line)
    assert strokes_in(Pdf.at(crew, path)) == plain + 2
    crew.do("log.sign", period=DAY, signature="M10 10 41 83 97 20")
    signed = Pdf.at(crew, path)
    assert re.search(rb"41 83 l\s97 20 l", signed.reader.pages[0].get_contents().get_data())
    assert re.search(r"Name: ?José Muñoz.*Date/Time: ?\d\d/\d\d/\d{4} \d{4}", signed.text)


def test_documentation_prints_a_periods_logs_as_one_file(camp, crew):
    others = [camp.member(f"Sample {n}", at=DAY) for n in range(3)]
    for n, person in enumerate((crew, *others[:2])):
        person.do("log", text=f"Line of {n}", at=DAY)
    crew.do("log", text="Another period")
    pdf = Pdf.at(camp.staff("documentation"), f"logs/214.pdf?period={DAY}")
    assert [re.findall(r"Line of \d|Page \d of \d", page) for page in pdf.pages] == [
        [f"Line of {n}", "Page 1 of 1"] for n in range(3)
    ]
    assert len(pdf.reader.outline) == 3
    assert "Another period" not in pdf.text
    theirs = Pdf.at(camp.supervisor_of(others[0]), f"logs/214.pdf?period={DAY}")
    assert re.findall(r"Line of \d", theirs.text) == ["Line of 1"]
    camp.phone().do("log", text="From the road", at=DAY)
    assert (
        Pdf.at(camp.chief, f"logs/214.pdf?period={DAY}").missing("From the road", "not checked in")
        == []
    )
    assert "No log was kept" in Pdf.at(camp.chief, "logs/214.pdf?period=2020-01-01T00:00Z").text


def test_the_221_has_every_value(camp, crew):
    it, path = {"resource": crew.resource}, f"demob/{crew.resource}/221.pdf"
    extra = {"extra_title": "Weed wash", "extra_section": "other"}
    camp.chief.do("demob.start", units="supply", planned_at=DAY, remarks="Via Ryan", **it, **extra)
    supply = camp.staff("supply", "Sue Sample")
    supply.do("demob.hold", unit="supply", reason="Return the radio", **it)
    assert Pdf.at(crew, path).missing("NOT RELEASED", "Held by Sue Sample", "the radio") == []
    supply.do("demob.sign", unit="supply", remarks="Radio back", **it)
    camp.chief.do("demob.sign", unit="extra_weedwash", **it)
    typed = ("destination", "method", "contact", "manifest_number", "notified", "next_incident")
    travel = given(*typed, "next_number", "next_location")
    answers = {"manifest": "yes", "overnight": "no", "reassigned": "yes", "next_order_number": "c9"}
    times = {"departs_at": "2026-08-24 0700", "arrives_at": "2026-08-24 1900"}
    crew.do("demob.travel", **travel, **answers, **times)
    camp.chief.do("demob.release", at="2026-08-24 0645", remarks="Drive safely", **it)
    pdf = Pdf.at(crew, path)
    header = ("Crew 1", "C-4", "MT-FNF-7", "Date: 08/23/2026", "Time: 1200", "Via Ryan")
    rows = (
        "X Supply Unit",
        "Radio back",
        "X Weed wash Signed on the unit’s behalf",
        "Drive safely",
    )
    ticks = ("Overnight: Yes X No", "Manifest: X Yes No", "Information: X Yes No")
    when = ("08/24/2026 0700", "08/24/2026 1900", "08/24/2026 0645", "C-9")
    assert pdf.missing(*header, *rows, *ticks, *when, *travel.values()) == []
    assert pdf.missing("X Time Unit", "NOT RELEASED") == ["X Time Unit", "NOT RELEASED"]
    assert len(pdf.pages) == 1
    crew.do("demob.travel", destination="Elsewhere")
    assert Pdf.at(crew, path).missing("AMENDED", "Elsewhere") == []
    assert Pdf.at(crew, f"{path}?signed").missing("AS SIGNED", travel["destination"]) == []


def test_the_225_has_every_value_and_each_score_in_its_column(camp, crew):
    scale = ["na", "1", "2", "3", "4", "5"]
    scores = {name: scale[n % 6] for n, name in enumerate(MET)}
    rater = camp.supervisor_of(crew)
    more = {
        "remarks": "Steady",
        "position": "CRWB",
        "date_from": "2026-08-20",
        "date_to": "2026-08-29",
    }
    rating = rater.do("rating", resource=crew.resource, discussion="share", **scores, **more)
    pdf = Pdf.at(crew, f"ratings/{rating}/225.pdf")
    header = ("José Muñoz", "Sample Fire, Ryan", "Host Forest", "CRWB", "08/20/2026", "08/29/2026")
    assert pdf.missing(*header, "1 X 2", "Steady", "Sample supervisor", "UNSIGNED") == []
    marks = [round(x) for _, x, _ in pdf.where("X")[1:]]
    assert [scale[sorted(set(marks)).index(x)] for x in marks] == list(scores.values())
    assert len(pdf.pages) == 2
    rater.do("rating.discuss", rating=rating, discussion="declined")
    rater.do("rating", resource=crew.resource, replaces=rating, **MET)
    assert Pdf.at(crew, f"ratings/{rating}/225.pdf").missing("Declined to sign", "REPLACED") == []


def test_people_take_their_own_forms_after_release_and_closing(camp, crew):
    crew.do("log", text="First period", at=DAY)
    crew.do("log", text="Last period")
    camp.chief.do("rating", resource=crew.resource, discussion="share", **MET)
    camp.chief.do("rating", resource=crew.resource, **MET)
    camp.chief.do("demob.start", resource=crew.resource, units=[])
    camp.chief.do("demob.release", resource=crew.resource)
    camp.chief.do("incident.close")
    links = re.findall(r'href="([^"]*(?:logs|demob|ratings)/[^"]*\.pdf)"', crew.html("papers"))
    logs, checkout, rating = (Pdf.at(crew, link) for link in links)
    assert logs.missing("First period", "Last period") == []
    assert ("ICS 221" in checkout.text, "ICS 225" in rating.text) == (True, True)


def test_the_poster_has_its_address_and_three_steps(camp):
    station = camp.chief.entries("station.add")[0]["id"]
    pdf = Pdf.at(camp.chief, f"stations/{station}/poster.pdf")
    assert pdf.missing("Check in here", "Sample Fire", "Staging", f"/c/{camp.station}") == []
    assert (blocks(pdf), len(pdf.pages)) == ([1, 2, 3], 1)
