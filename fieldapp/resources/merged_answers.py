"""Chooses the answers that a card shows when several check-ins are merged into it."""

from typing import Any

from fieldapp.resources import spelling
from fieldapp.resources.leaders import Leader
from fieldapp.resources.models import (
    DETAIL_COLUMNS,
    TCARD_COLUMNS,
    VEHICLE_COLUMNS,
    DecisionKind,
    Resource,
)
from fieldapp.resources.replay import Replay
from fieldapp.resources.similarity import Identity

# The columns that any of the merged check-ins may supply.
_SHARED_COLUMNS = (
    *DETAIL_COLUMNS,
    *TCARD_COLUMNS,
    *VEHICLE_COLUMNS,
    "agency",
    "supervisor",
    "team",
    "led_by",
    "imported",
)
# The columns that a person's check-in cannot supply for a unit, nor a unit's for a person.
_SAME_SORT_COLUMNS = ("name", "kind", "personnel")
_BLANK: tuple[object, ...] = ("", None, {})


def merge_answers(replay: Replay, root: str, leader: Leader) -> dict[str, Any]:
    """Return the column values that a card takes from its check-ins, or {} if it has only one.

    For each column the latest edit wins, or else the kept card's answer. The other check-ins fill
    its blanks.
    """
    kept_card = replay.cards[root]
    # A merge from before schema 0006 copied the duplicate's answers across, so it has none to add.
    old = {card for card, _, cause in replay.links if cause and cause.detail.get("old")}
    keys = (each for each in replay.tree.members(root) if each not in replay.idle)
    members = [replay.cards[each] for each in keys if each == root or each not in old]
    if len(members) == 1:
        return {}
    same_sort = [
        each for each in members if (each.kind == "person") == (kept_card.kind == "person")
    ]
    values = {name: _choose_answer(members, name) for name in _SHARED_COLUMNS}
    values |= {name: _choose_answer(same_sort, name) for name in _SAME_SORT_COLUMNS}
    if kept_card.kind == "person":
        values["kept_by"] = _choose_answer(same_sort, "kept_by")
    else:
        leader_check_ins = [each for each in leader.check_ins if each in same_sort]
        values["leader"] = _choose_answer(leader_check_ins or [kept_card], "leader")
    orders = {
        card for card, _, cause in replay.links if cause and cause.what == DecisionKind.TAKE_OVER
    }
    for order in (each for each in members[1:] if each.id in orders or each.expected):
        values |= _values_from_order(replay, kept_card, order) if order.imported else {}
    return values


def _choose_answer(members: list[Resource], name: str) -> Any:
    """Return the latest edit of a column among these check-ins, or else the first answer given."""
    if edited := [each for each in members if name in each.edited]:
        return max(edited, key=lambda each: each.edited[name]).__data__[name]
    given = (each.__data__.get(name) for each in members)
    return next((each for each in given if each not in _BLANK), members[0].__data__.get(name))


def _values_from_order(replay: Replay, arrival: Resource, order: Resource) -> dict[str, Any]:
    """Return the values in which an order overrules the arrival that took it over.

    The order supplies the request number, unless the arrival's was edited. It also supplies the
    unit's name and kind if the arrival gave only one name. So when "Tess Gale" checks in for the
    order of Engine 52, the card is Engine 52, led by Tess Gale.
    """
    # An order's list can include the leader only if it lists people. If it lists only engines, a
    # leader who is named at check-in is one more person.
    parts = (each for each in replay.cards.values() if each.listed_under_id == order.id)
    may_list_leader = not Identity.from_card(arrival).person or any(
        each.kind == "person" for each in parts
    )
    listed = order.leader_listed and order.id in replay.brought_by and may_list_leader
    values: dict[str, Any] = {"leader_listed": listed}
    if order.order_number and "order_number" not in arrival.edited:
        values["order_number"] = order.order_number
    one_name = arrival.kind == "person" or arrival.leader in {"", arrival.name}
    if order.kind != "person" and one_name and not {"name", "kind"} & arrival.edited.keys():
        # Decide whether the one name that was given is the unit's or the leader's.
        is_unit_name = spelling.name_key(arrival.name) == spelling.name_key(order.name)
        is_leader_name = not (
            is_unit_name or arrival.listed_under_id or spelling.unit_number(arrival.name)
        )
        person = (
            arrival.name
            if is_leader_name or (arrival.kind == "person" and not is_unit_name)
            else ""
        )
        values |= {"kind": order.kind, "name": order.name}
        values["leader"] = person or Identity.from_card(order).person
        values["personnel"] = _choose_answer([arrival, order], "personnel")
    return values
