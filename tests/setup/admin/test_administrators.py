import pytest

from fieldapp.core.incidents.models import Incident
from fieldapp.setup.admin import accounts

PAT = {"name": "Pat Sample", "password": "a long password"}


@pytest.fixture
def admin(browse):
    return browse().scan(f"/setup/{accounts.setup_code()}").submit(**PAT)


def lands_on_the_poster(admin):
    """Checks that the new incident's check-in code is on screen, and gives the path of Home."""
    incident = Incident.get()
    assert admin.reply.request.path == f"/i/{incident.id}/poster"
    assert f"/c/{incident.stations()[0].code}" in admin.page
    return f"/i/{incident.id}/"


def test_the_set_up_link_works_once(browse):
    link = f"/setup/{accounts.setup_code()}"
    assert browse().scan("/setup/guess").reply.status_code == 404
    first, second = browse().scan(link), browse().scan(link)
    assert "8 characters or more" in first.submit(name="Pat", password="short").says
    assert "Start an incident" in first.submit(**PAT).says
    assert second.submit(name="Kim", password="another password").reply.status_code == 410


def test_the_administrator_starts_an_incident_and_runs_it(admin):
    assert "Enter the incident’s name" in admin.submit(number="MT-1").says
    assert 'value="MT-1"' in admin.page
    admin.submit(name="Sample Fire", timezone="America/Denver", period_starts="700", run_it="yes")
    home = lands_on_the_poster(admin)
    assert "Pat Sample Planning Section Chief" in admin.scan(home).says
    assert "0700" in admin.scan(f"{home}more").says
    assert (Incident.get().small, Incident.get().auto_confirm) == (False, False)


def test_the_starter_of_a_small_incident_commands_it(admin, browse):
    admin.submit(name="Creek Search", timezone="UTC", run_it="yes", size="small")
    home = lands_on_the_poster(admin)
    poster = f"/c/{Incident.get().stations()[0].code}"
    assert "Pat Sample Incident Commander" in admin.scan(home).says
    ames = browse().scan(poster)
    ames.post("checkin", station=ames.hidden("station"), name="Ames", agency="Sample SAR")
    assert "Signed out" in ames.scan(home).post("demob.release_now").says


def test_a_small_incident_can_be_started_for_someone_else_to_run(admin):
    admin.submit(name="Creek Search", timezone="UTC", size="small")
    assert admin.reply.request.path == f"/admin/incidents/{Incident.get().id}"
    assert (Incident.get().small, Incident.get().auto_confirm) == (True, True)


def test_or_appoints_its_first_staff_and_then_reads_nothing_of_it(admin, browse):
    admin.submit(name="Sample Fire", timezone="UTC").submit(position="incident_commander")
    link = admin.page.partition('data-url="')[2].partition('"')[0]
    commander = browse().scan(link).accept("Ira Sample")
    assert "Incident Commander" in commander.says
    assert admin.scan(commander.reply.request.path).reply.status_code == 401


def test_another_administrator_is_added_and_signs_in(admin, browse):
    admin.scan("/admin/administrators").submit(name="Kim Sample", password="another password")
    kim = browse().scan("/admin")
    assert "do not match" in kim.submit(name="Kim Sample", password="wrong").says
    assert "Incidents" in kim.submit(name="kim sample", password="another password").says


def test_a_new_password_ends_old_sessions(admin):
    accounts.set_password(accounts.find("Pat Sample"), "a newer password")
    assert admin.scan("/admin").reply.request.path == "/admin/sign-in"


def test_a_post_with_no_csrf_token_changes_nothing(admin):
    admin.scan("/admin/administrators").submit(name="Kim", password="another one", csrf_token="")
    assert [each.name for each in accounts.all_administrators()] == ["Pat Sample"]


@pytest.mark.parametrize("way", ["open", "take"])
def test_on_another_browser_they_are_the_same_person(admin, browse, way):
    admin.submit(name="Sample Fire", timezone="UTC", period_starts="0600", run_it="yes")
    home = lands_on_the_poster(admin)
    admin.scan(f"{home}log").post("log", text="From the laptop")
    assert browse().scan(home).reply.status_code == 401
    second = browse().scan("/admin").submit(**PAT)
    assert f'href="{home}"' in second.page
    if way == "take":
        second.scan(f"/admin/incidents/{home.split('/')[2]}").submit(position="demob", then="take")
    assert "Pat Sample Planning Section Chief" in second.scan(home).says
    assert "From the laptop" in second.scan(f"{home}log").says
    listed = admin.scan(f"{home}staff").says
    assert ("a position (1)" in listed, listed.count("Phone joined")) == (True, 2)
    admin.scan("/admin/administrators").submit(name="Kim", password="another password")
    kim = browse().scan("/admin").submit(name="Kim", password="another password")
    assert kim.scan(home).reply.status_code == 401
