"""What a card says when several check-ins are merged into it."""

from typing import Any

from fieldapp.resources import spelling
from fieldapp.resources.leaders import Leader
from fieldapp.resources.models import CARD, DETAILS, VEHICLE, DecisionKind, Resource
from fieldapp.resources.replay import Replay
from fieldapp.resources.similarity import Said

_SHARED = (*DETAILS, *CARD, *VEHICLE, "agency", "supervisor", "team", "led_by", "imported")
# A person's check-in that is merged into a unit's says nothing about these.
_OF_ITS_OWN_SORT = ("name", "kind", "personnel")
_BLANK: tuple[object, ...] = ("", None, {})


def combined(replay: Replay, root: str, leader: Leader) -> dict[str, Any]:
    """The latest edit stands, or else the kept card's answer. The others fill its blanks."""
    kept = replay.cards[root]
    # An earlier version copied the answers across when it merged.
    old = {card for card, _, cause in replay.links if cause and cause.detail.get("old")}
    keys = (each for each in replay.tree.members(root) if each not in replay.idle)
    members = [replay.cards[each] for each in keys if each == root or each not in old]
    if len(members) == 1:
        return {}
    alike = [each for each in members if (each.kind == "person") == (kept.kind == "person")]
    values = {name: _answer(members, name) for name in _SHARED}
    values |= {name: _answer(alike, name) for name in _OF_ITS_OWN_SORT}
    if kept.kind == "person":
        values["kept_by"] = _answer(alike, "kept_by")
    else:
        theirs = [each for each in leader.check_ins if each in alike]
        values["leader"] = _answer(theirs or [kept], "leader")
    orders = {
        card for card, _, cause in replay.links if cause and cause.what == DecisionKind.TAKE_OVER
    }
    for order in (each for each in members[1:] if each.id in orders or each.expected):
        values |= _as_ordered(replay, kept, order) if order.imported else {}
    return values


def _answer(members: list[Resource], name: str) -> Any:
    if edited := [each for each in members if name in each.edited]:
        return max(edited, key=lambda each: each.edited[name]).__data__[name]
    given = (each.__data__.get(name) for each in members)
    return next((each for each in given if each not in _BLANK), members[0].__data__.get(name))


def _as_ordered(replay: Replay, arrival: Resource, order: Resource) -> dict[str, Any]:
    # A leader who checks in is on none of the parts of an order that lists only engines.
    parts = (each for each in replay.cards.values() if each.listed_under_id == order.id)
    could_be = not Said.on(arrival).person or any(each.kind == "person" for each in parts)
    listed = order.leader_listed and order.id in replay.brought and could_be
    values: dict[str, Any] = {"leader_listed": listed}
    if order.order_number and "order_number" not in arrival.edited:
        values["order_number"] = order.order_number
    one_name = arrival.kind == "person" or arrival.leader in {"", arrival.name}
    if order.kind != "person" and one_name and not {"name", "kind"} & arrival.edited.keys():
        # They gave one name, which is the unit's or their own.
        unit = spelling.name_key(arrival.name) == spelling.name_key(order.name)
        theirs = not (unit or arrival.listed_under_id or spelling.unit_number(arrival.name))
        person = arrival.name if theirs or (arrival.kind == "person" and not unit) else ""
        values |= {"kind": order.kind, "name": order.name}
        values["leader"] = person or Said.on(order).person
        values["personnel"] = _answer([arrival, order], "personnel")
    return values
