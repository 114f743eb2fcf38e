import pytest

from tests.support.people import imported

# Sample data, with members ahead of their parents.
ORDER = """Request #,Resource Name,Agency,Item Name,Home unit
C-3.2,"Bell, Kim",BLM,Firefighter,
E-9.1.1,"Dee, Lou",PVT,Engine Boss,
C-3.1,"Ames, Sam",BLM,Crew Boss,
S-1,Sack lunches,PVT,Supply,
E-9.1,Engine 41,PVT,"Engine, Type 3",
C-3,Sample Creek IHC,BLM,"Crew, Type 1",Hidden Valley
C-3.10,"Cole, Pat",BLM,Firefighter,
E-9,Team 9610,PVT,"Strike Team, Engine, Type 3",
O-5,"Olsen, Jo",USFS,Safety Officer,Hidden Valley
O-6,,,,
"""


@pytest.fixture
def order():
    return ORDER


@pytest.fixture
def ordered(camp, order):
    """Imports a file, and gives what the desk is told."""

    def load(text=order):
        status, said = imported(camp.chief, text)
        assert status == 200, said
        return said

    return load


@pytest.fixture
def cards(camp):
    """By request number: the name, status, head count and parent's number."""

    def now():
        listed = camp.chief.listed("resources")
        numbers = {each["id"]: each["order_number"] for each in listed}
        assert len(set(numbers.values())) == len(listed)
        return {
            r["order_number"]: (r["name"], r["status"], r["personnel"], numbers.get(r["parent"]))
            for r in listed
        }

    return now
