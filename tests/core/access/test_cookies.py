"""A browser can hold one cookie from HTTPS and another from plain HTTP."""

import pytest

from fieldapp.core.access import devices
from fieldapp.core.access.models import Device
from fieldapp.setup.admin import accounts


@pytest.mark.parametrize("scheme", ["http", "https"])
@pytest.mark.parametrize("suffixes", [("", ".plain"), (".plain", "")])
def test_a_blocked_devices_cookie_does_not_hide_a_good_one(camp, scheme, suffixes):
    gone, good = camp.member("Ames"), camp.member("Cole")
    gone.do("device.sign_out")
    tokens = (devices.token(Device.get_by_id(each.id), devices.Use.READ) for each in (gone, good))
    pairs = zip(suffixes, tokens, strict=True)
    cookies = "; ".join(f"fieldapp-{camp.id}{suffix}={token}" for suffix, token in pairs)
    reply = camp.client.get(f"{scheme}://camp.test/i/{camp.id}/", headers={"Cookie": cookies})
    assert (reply.status_code, "Cole" in reply.text) == (200, True)


def test_an_administrators_session_under_the_first_releases_name_still_works(app, browse):
    visitor = browse().scan(f"/setup/{accounts.setup_code()}")
    visitor.submit(name="Pat", password="a long password")
    session = visitor.client.get_cookie("fieldapp_admin.plain").value
    released = app.test_client()
    released.set_cookie("fieldapp_admin", session)
    assert released.get("/admin").status_code == 200
