import re

from fieldapp.core.access import throttle
from fieldapp.setup.admin import accounts
from tests.support.people import entry

PAT = {"name": "Pat Sample", "password": "a long password"}


def join(camp, code=None):
    return camp.client.post("/api/v1/devices", json={"station": code or camp.station})


def test_a_whole_shift_joins_at_one_station(camp):
    assert {join(camp).status_code for _ in range(650)} == {200}


def test_past_the_limit_one_station_waits_and_others_go_on(new_camp, monkeypatch):
    monkeypatch.setattr(throttle.NEW_DEVICES, "amount", 3)
    busy, quiet = new_camp(), new_camp()
    joined = [busy.phone() for _ in range(3)]
    for reply in (join(busy), busy.client.get(f"/c/{busy.station}")):
        assert (reply.status_code, reply.headers["Retry-After"]) == (429, "60")
    assert join(quiet).status_code == 200
    joined[0].do("log", text="Sync has no rate limit")


def test_wrong_codes_are_limited_and_never_hold_up_a_right_one(camp):
    for n in range(100):
        assert join(camp, f"guess{n}").status_code == 404
    for path in ("/c/guess", "/join/guess", "/setup/guess", "/practice/time/guess"):
        assert camp.client.get(path).status_code == 429
    assert join(camp).status_code == 200


def test_wrong_passwords_lock_one_name_until_it_is_reset(browse):
    pat = accounts.add(**PAT)
    accounts.add("Kim Sample", PAT["password"])
    for _ in range(10):
        assert "do not match" in browse().scan("/admin").submit(**PAT | {"password": "guess"}).says
    assert "Try again in 5 minutes" in browse().scan("/admin").submit(**PAT).says
    assert "Incidents" in browse().scan("/admin").submit(**PAT | {"name": "Kim Sample"}).says
    accounts.set_password(pat, PAT["password"])
    assert "Incidents" in browse().scan("/admin").submit(**PAT).says


def test_past_a_thousand_an_arrivals_entries_wait_for_confirmation(camp):
    person = camp.phone()
    for text in ("Line", "", "Line", "Line", "Line"):
        assert "waiting" not in person.statuses(*(entry("log", {"text": text}) for _ in range(200)))
    extra = entry("log", {"text": "One more"})
    assert "1,000" in person.send(extra)[0]["reason"]
    resource = person.do("checkin", station=camp.station, name="Sam Sample", agency="Sample")
    assert person.statuses(extra) == ["waiting"]
    camp.chief.do("checkin.confirm", resource=resource)
    assert person.statuses(extra) == ["applied"]


def test_tokens_and_codes_stay_out_of_the_log_even_when_things_fail(server):
    guard = "        if request.endpoint:"
    fail = "        assert 'fail' not in request.args, (request.url, dict(request.headers))\n"
    server.upgrade(("fieldapp/core/access/guards.py", guard, fail + guard))
    camp = server.camp()
    server.start()
    link = camp.invitation(position="time")
    cookie = camp.client.get(f"/c/{camp.station}").headers["Set-Cookie"].partition(";")[0]
    for path in (f"/c/{camp.station}?", f"{link}?", f"/c?code={camp.station}&"):
        reply = camp.client.get(f"{path}fail", headers={**camp.chief.headers, "Cookie": cookie})
        assert reply.status_code == 500
    log = server.log.read_text()
    assert len(re.findall("AssertionError", log)) == 3
    for secret in (camp.station, link[-26:], camp.chief.token[-26:], cookie[-26:]):
        assert secret not in log
