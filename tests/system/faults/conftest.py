import pytest

from tests.support.proxy import Proxy


@pytest.fixture
def network(server):
    proxy = Proxy(server.port)
    yield proxy
    proxy.close()


@pytest.fixture
def new_logger(live, network, new_phone):
    """Makes phones that are checked in, with the log open and cached, behind the faulty network."""

    def make(name="Sam Sample", **options):
        phone = new_phone(network.url, **options).check_in(live, name).go("log").ready()
        phone.status("All sent")
        return phone

    return make


@pytest.fixture
def phone(new_logger):
    return new_logger()


@pytest.fixture
def all_arrive(live, network):
    """How a fault test ends: once the fault is over, each line is on the server exactly once."""

    def check(phone, *lines):
        network.mend()
        phone.status("All sent")
        assert sorted(live.chief.lines()) == sorted(lines)

    return check
