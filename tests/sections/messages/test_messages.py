from datetime import UTC, datetime, timedelta

import pytest

from tests.support.pdf import Pdf
from tests.support.people import entry
from tests.support.planning import column


def news(person):
    return person.sync([], news=True).json["news"]


def store_pages(person):
    address = person.get("offline.json").json["receipt"]
    assert person.client.post(address, headers=person.headers).status_code == 204


def test_the_sender_sees_waiting_delivered_read_and_the_reply(camp):
    crew, supply, other = camp.member("Olsen"), camp.staff("supply", "Sue"), camp.member("Cole")
    quiet = news(other)
    sent = {
        "message": crew.do(
            "message", to="supply", subject="Hose", text="Two lengths", approver="me"
        )
    }
    assert "Emergencies go by radio" in crew.reads("messages")
    assert "1 new message" in supply.reads("card")
    supply.html("messages")
    assert "Waiting at the server. It is not on their phone yet" in crew.reads("messages")
    mark = news(crew)
    store_pages(supply)
    assert news(crew) != mark
    assert "Delivered to their phone, and not read yet" in crew.reads("messages")
    supply.do("message.read", **sent)
    assert "Read by Sue" in crew.reads("messages")
    assert "new message" not in supply.reads("card")
    supply.do("message.reply", text="On the next truck", **sent)
    assert "Re: Hose From Sue, Supply Unit Leader" in crew.reads("messages")
    assert "Waiting at the server" in supply.reads("messages")
    printed = Pdf.at(crew, f"messages/{sent['message']}.pdf")
    assert (
        printed.missing("Two lengths", "/s/ Olsen", "9. Reply: On the next truck", "/s/ Sue") == []
    )
    assert news(other) == quiet


def test_a_message_is_seen_by_its_parties_and_documentation_only(camp):
    ames, bell, supply = camp.member("Ames"), camp.member("Bell"), camp.staff("supply")
    sent = ames.do("message", to=bell.id, subject="Private", text="Between us")
    assert "Between us" in bell.reads("messages")
    assert "Between us" in camp.staff("documentation").reads("messages/all?q=between")
    assert "Private" not in supply.reads("messages")
    assert supply.entries("message") == []
    assert supply.get(f"messages/{sent}.pdf").status_code == 404
    assert supply.refused("message.reply", message=sent, text="Me too")


def test_one_that_needs_approval_goes_nowhere_until_it_has_it(camp):
    crew, boss, supply = (
        camp.member("Olsen"),
        camp.staff("supervisor", "Boss"),
        camp.staff("supply"),
    )
    first, second = (
        {
            "message": crew.do(
                "message", to="supply", subject=subject, text="Please", approver=boss.id
            )
        }
        for subject in ("Hose", "Steaks")
    )
    assert "Waiting for approval by Boss" in crew.reads("messages")
    assert "Hose" not in supply.reads("messages")
    assert supply.refused("message.read", **first)
    assert crew.refused("message.approve", **first)
    boss.do("message.approve", **first)
    boss.do("message.stop", reason="Ask Food", **second)
    assert "Hose" in supply.reads("messages")
    assert "Steaks" not in supply.reads("messages")
    assert "Not sent Boss stopped it: Ask Food" in crew.reads("messages")
    assert "NOT SENT" in Pdf.at(crew, f"messages/{second['message']}.pdf").text
    assert boss.refused("message.approve", **second)
    assert boss.refused("message.stop", reason="Too late", **first)


def test_a_message_to_a_position_reaches_whoever_comes_to_hold_it(camp):
    camp.member("Olsen").do("message", to="food", subject="Lunch", text="Twenty")
    assert "Lunch" in camp.staff("food").reads("messages")


def test_each_holder_of_a_position_reads_it_for_themselves(camp):
    ames, bell, cole = (camp.staff("supervisor", name) for name in ("Ames", "Bell", "Cole"))
    sent = ames.do("message", to="supervisor", subject="Wind", text="Shifting")
    assert "new message" not in ames.reads("card")
    bell.do("message.read", message=sent)
    assert ("new message" in bell.reads("card"), "new message" in cole.reads("card")) == (
        False,
        True,
    )
    assert "Read by Bell (1 of 2)" in ames.reads("messages")
    assert "new message" not in camp.staff("supervisor", "Later").reads("card")


def test_a_phone_offers_positions_and_its_own_people_and_anyone_with_signal(camp):
    crew, inside, _ = (
        camp.member("Olsen", kind="crew", identifier="Crew 1"),
        *map(camp.member, ("Ames", "Cole")),
    )
    camp.chief.do("checkin.attach", resource=inside.resource, into=crew.resource)
    camp.staff("supply", "Sue")
    page = inside.html("messages")
    assert (">Supply Unit Leader: Sue<" in page, ">Olsen<" in page, ">Cole<" in page) == (
        True,
        True,
        False,
    )
    assert ">Cole<" in inside.html("entry/message?everyone=yes")


@pytest.fixture
def asked(camp):
    crew = camp.member("Olsen", kind="crew", identifier="Crew 1")
    wanted = {"item_description": ["Water tender", "Hose"], "item_quantity": ["1", "20"]}
    return crew, crew.do("request", location="DP-4", priority="urgent", **wanted)


def test_a_request_passes_three_desks_in_turn_and_becomes_an_expected_resource(camp, asked):
    (crew, request), desks = asked, ("operations_chief", "supply", "finance_chief")
    chief, supply, finance = map(camp.staff, desks)
    form = {"number": "213rr", "sheet": request}

    def state():
        return crew.reads("messages").partition("No. 1: URGENT: 1 × Water tender, 20 × Hose ")[2]

    assert state().startswith("With the Operations chief")
    assert "1 resource request waits for you" in chief.reads("")
    assert "waits for you" not in supply.reads("")
    assert (
        "is signed first" in supply.refused("form.sign", role="logistics", **form)["signature"][0]
    )
    assert supply.refused("request.fill", request=request)
    assert supply.refused("form.sign", role="approved", **form)
    mark = news(crew)
    chief.do("form.sign", role="approved", **form)
    assert (state().startswith("With Logistics"), news(crew) != mark) == (True, True)
    supply.do("213rr.logistics", sheet=request, supplier="Sample Water")
    first = column(camp, "213rr", "order", "key", sheet=request)[0]
    supply.do("213rr.order", sheet=request, row=first, cost="$900 a day")
    supply.do("form.sign", role="logistics", **form)
    assert state().startswith("With Finance")
    finance.do("213rr.finance", sheet=request, placed_by="proc")
    finance.do("form.sign", role="finance", **form)
    assert state().startswith("Approved, and being filled")
    assert not any(each["late"] for each in camp.chief.entries())
    supply.do(
        "request.expect", request=request, name="Tender 9", kind="equipment", order_number="e21"
    )
    assert state().startswith("Partly filled: E-21 Tender 9")
    assert "1 resource request waits for you" in supply.reads("")
    assert (
        "Tell Logistics"
        in crew.refused("request.close", request=request, reason="No")["request"][0]
    )
    supply.do("213rr.order", sheet=request, row=first, estimated="1800")
    supply.do("request.fill", request=request, note="Hose is on the truck")
    assert state().startswith("Filled: E-21 Tender 9; Hose is on the truck")
    assert camp.chief.resources()["Tender 9"]["status"] == "expected"
    printed = Pdf.at(crew, f"forms/213rr.pdf?sheet={request}")
    assert (
        printed.missing(
            "Olsen, Crew 1", "$900 a day", "Sample Water", *(f"/s/ Sample {d}" for d in desks)
        )
        == []
    )
    assert "AMENDED" not in printed.text


def test_changing_what_was_approved_sends_it_back_to_the_chief(camp, asked):
    crew, request = asked
    for role in ("approved", "logistics"):
        camp.chief.do("form.sign", number="213rr", sheet=request, role=role)
    camp.chief.do("request.expect", request=request, name="Tender 9", kind="equipment")
    assert "With Finance. Partly filled: Tender 9" in crew.reads("messages")
    camp.staff("supply").do("213rr.order", sheet=request, description="Steaks")
    assert "With the Operations chief" in crew.reads("messages")
    assert camp.chief.refused("request.fill", request=request)


def test_a_request_is_closed_by_its_owner_or_a_desk_and_seen_by_no_other_crew(camp, asked):
    (crew, request), other = asked, camp.member("Cole")
    assert other.get(f"forms/213rr?sheet={request}").status_code == 403
    assert other.refused("request.close", request=request, reason="Mine now")
    crew.do("request.close", request=request, reason="Found one")
    assert "Closed: Found one" in crew.reads("messages")
    assert camp.chief.refused("form.sign", number="213rr", sheet=request, role="approved")


def test_a_radio_log_takes_a_line_in_one_entry_and_erases_nothing(camp):
    operator, other = camp.member("Ray"), camp.member("Cole")
    operator.do("309.station", station="W7SAMPLE")
    wrong = operator.do("309.log", sender="Div A", subject="Need hose")
    operator.do("309.log", row=wrong, sender="Div B", subject="Need hose and fittings")
    operator.do(
        "form.remove", number="309", table="log", row=operator.do("309.log", subject="Oops")
    )
    operator.do("309.station", station="Helibase")
    yesterday = (datetime.now(UTC) - timedelta(days=1)).isoformat()
    operator.send(entry("309.log", {"receiver": "Base", "subject": "Earlier", "at": yesterday}))
    assert column(camp, "309", "log", "subject", sheet=operator.id, period=yesterday) == ["Earlier"]
    operator.do("form.sign", number="309")
    printed = Pdf.at(operator, f"forms/309.pdf?sheet={operator.id}")
    assert (
        printed.missing(
            "Div A W7SAMPLE Need hose Struck by Ray",
            "Div B W7SAMPLE Need hose and fittings",
            "/s/ Ray",
        )
        == []
    )
    assert any(path.endswith("/309/mine") for path in operator.get("offline.json").json["pages"])
    assert not any(path.endswith("/309/mine") for path in other.get("offline.json").json["pages"])
    assert other.refused("309.log", sheet=operator.id, subject="Forged")
    assert other.get(f"forms/309?sheet={operator.id}").status_code == 403
    assert "Need hose" in camp.staff("communications").reads(f"forms/309?sheet={operator.id}")
