"""The resource order, known as the ICS 308 or the ICS 260.

Its lines come from the 213RRs that Logistics has signed, and from resources that were added or
imported as expected.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime

from fieldapp.core import clock
from fieldapp.desk.actions_parts import define
from fieldapp.desk.answers import joined
from fieldapp.desk.definitions import Definition, Per, Signer
from fieldapp.desk.drafts import Draft, Workspace
from fieldapp.desk.parts import Block, Blocks, Row, Table, by_time, side_by_side
from fieldapp.forms import Count, Text, When
from fieldapp.resources import census, spelling
from fieldapp.resources.models import Resource
from fieldapp.sections.messages.requests import ORDER, OUTCOME, REQUEST

# The columns of `Resource` that the lines use.
_COLUMNS = (
    "id merged_into kind kind_detail resource_type name position agency order_number status "
    "ordered_at departed_at eta released_at checked_in_at parent assignment"
)


def _iso_or_empty(moment: datetime | None) -> str:
    return clock.iso(moment) if moment else ""


def _card_facts(card: Resource) -> Row:
    """Return a card's facts as a row, omitting empty ones so as not to hide the request's own."""
    row = {"request": card.order_number, "agency": card.agency, "assigned": card.name}
    times = {"etd": card.departed_at, "eta": card.eta, "released": card.released_at}
    row |= {name: _iso_or_empty(moment) for name, moment in times.items()}
    return {name: text for name, text in row.items() if text}


def _derive_requests(draft: Draft) -> Iterator[Row]:
    """Yield the lines for signed requests, and then one for each other resource that was ordered.

    A resource that fills a request is listed with that request, and not again.
    """
    ordered = (Resource.imported != {}) & Resource.turned_away_at.is_null()
    query = Resource.select(*Resource.columns(_COLUMNS)).where(
        Resource.incident == draft.incident, ordered
    )
    cards = {each.id: each for each in query.order_by(*Resource.request_number_order())}
    unlisted = {
        key: each
        for key, each in cards.items()
        if not (each.merged_into_id or each.parent_id) and (each.order_number or each.expected)
    }
    for request in draft.workspace.list_ever(REQUEST):
        outcomes = request.rows(OUTCOME)
        named = (cards[row["resource"]] for row in outcomes if row.get("resource") in cards)
        filling = [cards.get(each.merged_into_id or "", each) for each in named]
        if "logistics" in dict(request.signatures) and (
            filling or not (outcomes and outcomes[-1].get("closed"))
        ):
            for card in filling:
                unlisted.pop(card.id, None)
            yield from _request_lines(request, filling)
    for card in unlisted.values():
        row = {
            "key": card.id,
            "quantity": "1",
            "requested": census.ordered_as(card),
            "ordered": _iso_or_empty(card.order_placed),
        }
        yield row | {"deliver_to": card.assignment} | _card_facts(card)


def _request_lines(request: Draft, filling: list[Resource]) -> Iterator[Row]:
    """Yield a request's lines.

    An item's line shows the first resource that fills it, and any others get lines below it.
    Resources that fit no item come last.
    """
    asked = request.typed("asked")
    placed = request.typed("logistics")
    items = request.rows(ORDER)
    common = {
        "request": placed.get("order_number") or f"RR {request.document.serial}",
        "ordered": _iso_or_empty(dict(request.signatures)["logistics"].signed_at),
        "route": joined(asked.get("by", "").partition(",")[0], placed.get("supplier"), by=" to "),
        "deliver_to": asked.get("location", ""),
    }
    cards_by_item = _match_to_items(items, filling)
    for item in items:
        what = _describe_item(item)
        cards = cards_by_item[item["key"]]
        row = common | {"key": item["key"], "quantity": item["quantity"], "requested": what}
        row |= {"needed": item["requested"], "eta": item["estimated"]}
        yield row | (_card_facts(cards[0]) if cards else {})
        for card in cards[1:]:
            yield common | {"key": card.id, "requested": what} | _card_facts(card)
    for card in cards_by_item[""]:
        yield common | {"key": card.id, "requested": census.kind_and_type(card)} | _card_facts(card)


def _describe_item(item: Row) -> str:
    return joined(item["description"], item["kind"], item["type"] and f"Type {item['type']}")


def _match_to_items(items: list[Row], filling: list[Resource]) -> dict[str, list[Resource]]:
    """Assign the resources that fill a request to its items, by the item's key.

    Each goes to an item that is not yet full: one that shares a word with its kind, name or
    position if possible, or else the first. If all are full, it goes under the key "".
    """
    found: dict[str, list[Resource]] = defaultdict(list)
    for card in filling:
        short = [each for each in items if len(found[each["key"]]) < int(each["quantity"] or 1)]
        words = re.findall(r"[^\W\d]{3,}", f"{card.described} {card.name} {card.position}".lower())
        fitting = [each for each in short if any(w in _describe_item(each).lower() for w in words)]
        found[next((each["key"] for each in (*fitting, *short)), "")].append(card)
    return found


def _implied_times(workspace: Workspace) -> Iterator[datetime]:
    """Yield the form's time if it has lines, so that it is exported even if nobody typed on it."""
    began = workspace.incident.created_at
    if workspace.open(RESOURCE_ORDER, began).content["requests"]:
        yield began


RESOURCE_ORDER = define(
    Definition(
        "308",
        "Resource order (260)",
        "RESOURCE ORDER",
        "logistics",
        (
            Blocks(
                "heading",
                "The incident",
                (
                    *side_by_side(
                        reference="4. Office Reference Number",
                        area="5. Descriptive Location/Response Area",
                        legal="6. Sec, Twn, Rng, Base MDM",
                        map="7. Map Reference",
                    ),
                    *side_by_side(
                        base="8. Incident Base/Phone Number",
                        jurisdiction="9. Jurisdiction/Agency",
                        office="10. Ordering Office",
                    ),
                ),
                derive=lambda draft: [{"jurisdiction": draft.incident.agency}],
            ),
            Blocks(
                "aircraft",
                "Aircraft information",
                (
                    Block(
                        "11. Aircraft Information",
                        {"latitude": Text("Lat"), "longitude": Text("Long")},
                    ),
                    Block(
                        "From",
                        {"omni": Text("Base or OMNI"), "bearing": Text("Bearing and distance")},
                        beside=True,
                    ),
                    Block(
                        "Contacts and Frequencies",
                        {"air": Text("Air"), "ground": Text("Ground")},
                        beside=True,
                    ),
                    Block(
                        "Other",
                        {"reload": Text("Reload base"), "hazards": Text("Other aircraft/hazards")},
                        beside=True,
                    ),
                ),
            ),
            Table(
                "requests",
                "12. Requests",
                {
                    "request": (Text("Request Number"), 1.1),
                    "ordered": (When("Ordered Date/Time"), 1.25),
                    "route": (Text("From, To"), 1.5),
                    "quantity": (Count("Qty"), 0.6),
                    "requested": (Text("Resource Requested", need="Say what is ordered"), 2.2),
                    "needed": (When("Needed Date/Time", ahead=True), 1.25),
                    "deliver_to": (Text("Deliver To"), 1.2),
                    "passed": (Text("Filled: To, From, Time"), 1.2),
                    "agency": (Text("Agency ID"), 1.1),
                    "assigned": (Text("Resource Assigned"), 1.7),
                    "etd": (When("ETD", ahead=True), 1.25),
                    "eta": (When("ETA", ahead=True), 1.25),
                    "released": (When("Released"), 1.25),
                    "released_to": (Text("Released To, and ETA"), 1.2),
                },
                add="Add a request",
                derive=_derive_requests,
                order=lambda row: spelling.order_key(row["request"]),
                stretch=3,
            ),
            Table(
                "relayed",
                "13. Order Relayed",
                {
                    "request": (Text("Req. No.", need="Give the request’s number"), 1),
                    "at": (When("Date and Time", hint="If empty, the time you save"), 1.4),
                    "receiver": (Text("To"), 1.5),
                    "sender": (Text("From"), 1.5),
                    "taken": (Text("Action Taken"), 5),
                },
                add="Note an order relayed",
                defaults={"at": "now"},
                order=by_time,
            ),
        ),
        preparers=("supply", "logistics_chief", "procurement", "resources"),
        signers=(Signer("prepared", "Prepared by"),),
        per=Per.INCIDENT,
        implied=_implied_times,
        header=(
            ("1. Initial Date/Time", "started"),
            ("2. Incident/Project Name", "incident"),
            ("3. Incident/Project Order Number", "number"),
        ),
        landscape=True,
    )
)
