import re

from tests.support.pdf import Pdf


def test_details_change_without_touching_the_rest(camp):
    camp.chief.do("incident.edit", number="MT-FNF-1", complexity="2")
    assert "Name Sample Fire Number MT-FNF-1" in camp.chief.reads("settings")
    assert list(camp.chief.refused("incident.edit", timezone="Mars/Olympus")) == ["timezone"]


def test_correcting_the_zone_keeps_periods_at_0600(camp):
    camp.chief.do("incident.edit", timezone="asia/kolkata")
    assert "0600 to 1800" in camp.chief.reads("settings")


def test_a_new_schedule_applies_from_its_start_only(camp):
    camp.chief.do("periods.set", starts="2100-06-01 0700", hours="14", then_hours="10")
    assert "0700 to 2100" in camp.chief.reads("logs?period=2100-06-03T18:00:00Z")
    assert "0600 to 1800" in camp.chief.reads("logs?period=2100-05-20T18:00:00Z")


def test_a_poster_has_its_stations_address_as_a_code_and_in_letters(camp):
    station = camp.chief.do("station.add", name="North Base", kind="base")
    page = camp.chief.html(f"stations/{station}/poster")
    url = re.search('data-url="([^"]*)"', page)[1]
    assert f">{url}<" in page
    assert page.partition('class="poster"')[2].count("<li>") == 3
    assert "at North Base" in camp.client.get(url).text


def test_a_closed_incident_admits_nobody_and_keeps_late_entries_until_reopened(camp):
    person = camp.member("Sam Sample")
    camp.chief.do("incident.close")
    assert camp.client.get(f"/c/{camp.station}").status_code == 410
    person.do("log", text="After closing")
    camp.chief.do("incident.reopen")
    person.do("log", text="After reopening")
    assert [each["late"] for each in camp.chief.entries("log")] == [True, False]
    assert camp.client.get(f"/c/{camp.station}").status_code == 200


def test_the_poster_can_join_the_wifi(camp):
    station = {"station": camp.chief.entries("station.add")[0]["id"]}
    poster = f"stations/{station['station']}/poster"
    assert "WIFI:" not in camp.chief.html(poster)
    assert "wifi_password" in camp.chief.refused("station.edit", wifi_password="short", **station)
    camp.chief.do("station.edit", wifi_name="Camp;  2", **station)
    assert "WIFI:S:Camp\\;  2;T:nopass;;" in camp.chief.html(poster)
    camp.chief.do("station.edit", wifi_password="a:b,c\\d#1", **station)
    assert ";T:WPA;P:a\\:b\\,c\\\\d#1;;" in camp.chief.html(poster)
    printed = Pdf.at(camp.chief, f"{poster}.pdf")
    assert (len(printed.pages), printed.missing("Join the Wi-Fi", "a:b,c\\d#1")) == (1, [])
