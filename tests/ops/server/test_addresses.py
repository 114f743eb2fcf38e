"""The address on the posters, with each system's network interfaces imitated."""

from datetime import timedelta

import click
import ifaddr
import pytest

from fieldapp.app import create_app
from fieldapp.core import clock
from fieldapp.core.access.models import Device
from fieldapp.ops.server import addresses
from fieldapp.ops.server.launch import Launcher, server_options
from fieldapp.setup.admin import accounts
from tests.support.visitor import Visitor

pytestmark = pytest.mark.sqlite

WIFI = ("Intel(R) Wi-Fi 6 AX201 160MHz", "192.168.8.2")
WIRED = ("Realtek PCIe GbE Family Controller", "10.1.1.20")
HYPER_V = ("Hyper-V Virtual Ethernet Adapter", "172.29.96.1")
VIRTUALBOX = ("VirtualBox Host-Only Ethernet Adapter", "192.168.56.1")
HOTSPOT = ("Microsoft Wi-Fi Direct Virtual Adapter #2", "192.168.137.1")


@pytest.fixture
def plug_in(monkeypatch):
    def plug(*interfaces, disconnected=()):
        found = [ifaddr.Adapter(name, name, [ifaddr.IP(ip, 24, name)]) for name, ip in interfaces]
        monkeypatch.setattr(ifaddr, "get_adapters", lambda: found)
        monkeypatch.setattr(addresses, "_is_usable", lambda host: host not in disconnected)

    return plug


@pytest.fixture
def start(app, monkeypatch):
    """Does what `serve` does with these options, short of listening."""
    config = app.config["FIELDAPP"]
    monkeypatch.setenv("FIELDAPP_DATA", str(config.data))
    for name in ("PORT", "FIELDAPP_URL", "DATABASE_URL"):
        monkeypatch.delenv(name, raising=False)

    def launch(*options):
        command = click.command()(server_options(lambda **given: Launcher(create_app, **given)))
        launcher = command.main([*options, "--trust-disk"], standalone_mode=False)
        launcher.app.extensions["monitor"].note_address()
        return launcher

    return launch


def administrator(launcher):
    visitor, pat = Visitor(launcher.app), {"name": "Pat", "password": "a long password"}
    code = accounts.setup_code()
    return visitor.scan(f"/setup/{code}" if code else "/admin/sign-in").submit(**pat)


@pytest.mark.parametrize(
    ("interfaces", "best"),
    [
        ([HYPER_V, VIRTUALBOX, WIFI], WIFI[1]),
        ([("VMware Virtual Ethernet Adapter for VMnet8", "192.168.40.1"), WIRED], WIRED[1]),
        ([("TAP-Windows Adapter V9", "10.8.0.6"), ("Wintun Tunnel", "10.2.0.2"), WIFI], WIFI[1]),
        ([HYPER_V, VIRTUALBOX, (f"{HYPER_V[0]} #2", "192.168.8.2")], "192.168.8.2"),
        ([WIRED, HOTSPOT], HOTSPOT[1]),
        ([("en0", "10.1.1.20"), ("bridge100", "192.168.2.1")], "192.168.2.1"),
        (
            [("bridge100", "192.168.64.1"), ("bridge101", "10.211.55.2"), ("en0", "10.1.1.2")],
            "10.1.1.2",
        ),
        ([("docker0", "172.17.0.1"), ("eth0", "10.1.1.2"), ("wlp2s0", "10.42.0.1")], "10.42.0.1"),
        ([("wwan0", "100.70.1.2"), ("wg0", "10.6.0.2"), ("wlan0", "192.168.8.2")], "192.168.8.2"),
        ([("lo", "127.0.0.1"), ("en0", "169.254.3.4")], "127.0.0.1"),
    ],
)
def test_the_likeliest_address_is_chosen(plug_in, interfaces, best):
    plug_in(*interfaces)
    assert addresses.lan_address() == best


def test_a_disconnected_adapters_address_is_left_out(plug_in):
    assert addresses._is_usable("127.0.0.1")
    plug_in(HOTSPOT, WIFI, disconnected=[HOTSPOT[1]])
    assert [each.host for each in addresses.networks()] == [WIFI[1]]


def test_the_administrator_picks_the_address_and_it_outlasts_a_restart(plug_in, start):
    plug_in(HYPER_V, WIRED, WIFI)
    admin = administrator(start()).submit(name="Sample Fire", timezone="UTC", run_it="yes")
    poster = admin.reply.request.path
    assert "http://10.1.1.20:8000/c/" in admin.says
    assert (
        "172.29.96.1 on Hyper-V Virtual Ethernet Adapter, probably"
        in admin.scan("/admin/address").says
    )
    assert "does not have that address" in admin.submit(host="192.168.9.9").says
    assert "Posters send phones to http://192.168.8.2:8000" in admin.submit(host=WIFI[1]).says
    assert "http://192.168.8.2:8000/c/" in admin.scan(poster).says
    assert start().address == "http://192.168.8.2:8000"

    plug_in(HYPER_V, WIRED)
    early = start()
    assert early.address == "http://10.1.1.20:8000"
    plug_in(HYPER_V, WIRED, WIFI)
    for task in early.app.extensions["monitor"].periodic_tasks:
        task()
    assert "http://192.168.8.2:8000/c/" in administrator(early).scan(poster).says


def test_a_restart_keeps_the_address_that_phones_use(plug_in, start, camp):
    plug_in(WIFI)
    first = start()
    first.app.test_client().get(first.address, environ_base={"REMOTE_ADDR": "192.168.8.77"})
    first.app.extensions["monitor"].first_contact.store()
    camp.member("Ames")
    plug_in(HOTSPOT, WIFI)
    assert start().address == "http://192.168.8.2:8000"


def test_with_a_certificate_a_pick_waits_for_a_restart(plug_in, start):
    plug_in(WIRED, WIFI)
    admin = administrator(start("--https")).scan("/admin/address").submit(host=WIFI[1])
    assert "https://10.1.1.20:8000 . Restart the server to use 192.168.8.2" in admin.says
    restarted = start("--https")
    assert restarted.address == "https://192.168.8.2:8000"
    assert restarted.certificate.covers(WIFI[1])


@pytest.mark.parametrize("options", [("--url", "http://camp.test"), ("--host", WIRED[1])])
def test_an_address_from_the_options_cannot_be_changed(plug_in, start, options):
    plug_in(WIRED, WIFI)
    administrator(start()).scan("/admin/address").submit(host=WIFI[1])
    fixed = start(*options)
    fixed.app.extensions["poster_address"].follow_pick()
    admin = administrator(fixed)
    assert options[1] in admin.says
    assert "Change the address" not in admin.says
    assert "set by the options" in admin.scan("/admin/address").says


def test_a_computer_on_no_network_says_so(plug_in, start):
    plug_in()
    admin = administrator(start())
    assert "was on no network" in admin.scan("/admin").says
    assert "is on no network" in admin.scan("/admin/address").says


def test_it_says_so_until_another_device_has_reached_the_address(plug_in, start, monkeypatch):
    plug_in(WIFI, WIRED)
    launcher, doubt = start(), "No phone has reached http://192.168.8.2:8000 yet"
    monitor = launcher.app.extensions["monitor"]
    admin = administrator(launcher).submit(name="Sample Fire", timezone="UTC", run_it="yes")

    def visit(host, client):
        source = {"REMOTE_ADDR": client}
        launcher.app.test_client().get(f"http://{host}:8000/", environ_overrides=source)

    assert doubt in admin.says
    assert monitor.warnings() == {}
    visit(WIFI[1], WIFI[1])
    visit(WIRED[1], "10.1.1.77")
    assert admin.scan("/admin").says.count(doubt) == 1
    later = clock.now() + timedelta(minutes=11)
    monkeypatch.setattr(clock, "now", lambda: later)
    assert doubt in monitor.warnings()["unreached"]
    assert admin.scan("/admin").says.count(doubt) == 1
    visit(WIFI[1], "192.168.8.77")
    assert doubt not in admin.scan("/admin").says
    for task in monitor.periodic_tasks:
        task()
    assert start().app.extensions["monitor"].warnings() == {}


@pytest.mark.parametrize(("client", "warned"), [(WIFI[1], False), ("192.168.8.77", True)])
def test_a_pick_warns_only_if_a_phone_used_the_old_address(plug_in, start, client, warned):
    plug_in(WIFI, WIRED)
    launcher = start()
    admin = administrator(launcher).submit(name="Sample Fire", timezone="UTC", run_it="yes")
    Device.update(heard_at=clock.now()).execute()
    launcher.app.test_client().get(f"http://{WIFI[1]}:8000/", environ_base={"REMOTE_ADDR": client})
    admin.scan("/admin/address").submit(host=WIRED[1])
    assert ("moved" in launcher.app.extensions["monitor"].warnings()) == warned
