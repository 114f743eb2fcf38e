"""Lays a roster beside the incident: which rows are new, and which it already has cards for."""

import uuid
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from fieldapp.core import clock
from fieldapp.core.incidents.models import Incident
from fieldapp.field.checkin.actions import AUTOMATIC
from fieldapp.resources import spelling
from fieldapp.resources.models import Resource
from fieldapp.resources.tree import DEEPEST
from fieldapp.tracking.orders import resource_kinds
from fieldapp.tracking.orders.columns import NAMES
from fieldapp.tracking.orders.roster import Order, Roster
from fieldapp.web.importing.problems import Problem, Unreadable, quoted
from fieldapp.web.importing.tables import Table

_IDS = uuid.UUID("0c5a5b0e-7d1c-4f43-b1de-6b6f0d3f2a19")
_KNOWN = (
    *("id", "order_number", "name", "name_key", "agency", "id_number", "kind", "status"),
    *("parent", "ordered_under", "imported", "unordered"),
    *("confirmed_at", "confirmed_by", "released_at", "turned_away_at"),
)


@dataclass
class Plan:
    roster: Roster
    # For each order, parents first: its row for an entry, and "new", "updated" or "unchanged".
    rows: list[tuple[dict[str, str], str]] = field(default_factory=list)
    orders: list[Order] = field(default_factory=list)

    def sample(self, most: int) -> list[tuple[Order, str]]:
        """By request number where there is one, so that parts follow their teams."""
        states = zip(self.orders, (state for _, state in self.rows), strict=True)
        return sorted(
            states, key=lambda each: (spelling.order_key(each[0]["order_number"]), each[0].row)
        )[:most]

    @property
    def counts(self) -> Counter[str]:
        return Counter(state for _, state in self.rows)

    def summary(self) -> list[str]:
        orders, counts = self.roster.orders, self.counts
        states = ", ".join(f"{counts[each]:,} {each}" for each in ("new", "updated", "unchanged"))
        stages = Counter(order.stage for order in orders)
        parts, shifts = (
            sum(bool(row.get("parent")) for row, _ in self.rows),
            sum(len(o.shifts) for o in orders),
        )
        lines = [
            f"{len(orders):,} {'resource' if len(orders) == 1 else 'resources'}: {states}.",
            "The file has "
            + ", ".join(f"{count:,} {stage}" for stage, count in sorted(stages.items()))
            + "."
            if orders
            else "",
            f"Under a crew, unit or team: {parts:,}." if parts else "",
            f"Shifts: {shifts:,}." if shifts else "",
            *(f"Skipped {count:,}: {why}." for why, count in self.roster.skipped.items() if count),
        ]
        return [line for line in lines if line]


def make(incident: Incident, roster: Roster, table: Table) -> Plan:
    index, plan, ids = _Index(incident), Plan(roster), dict[Order | None, str]()
    _find_parents(roster, index, table)
    index.in_the_file.update(spelling.name_key(order["name"]) for order in roster.orders)
    depths = {order: _depth(order, table) for order in roster.orders}
    for order in sorted(roster.orders, key=lambda each: depths[each]):
        parent = ids[order.parent] if order.parent else index.above(order)
        card = index.match(order, parent, table)
        ids[order] = card.id if card else index.new_id(order, parent)
        shifts = " ".join(
            f"{clock.iso(start)}/{clock.iso(end) if end else ''}" for start, end in order.shifts
        )
        row = {**order.values, "parent": parent, "shifts": shifts}
        row = {name: value for name, value in row.items() if value}
        state = "new" if card is None else "unchanged" if _said_before(card, row) else "updated"
        if card and _is_someone_else(card, order):
            state = "unchanged"
            roster.notes.append(
                f"Row {order.row} was left out: it names {quoted(order['name'])}, but "
                f"{quoted(card.name)} has checked in as {card.order_number}."
            )
        elif card and card.imported.get("parent", parent) != parent and parent:
            roster.notes.append(
                f"Row {order.row}: {quoted(card.name)} has a card under another team, and was left "
                "there. If this is someone else, give each an ID number."
            )
        plan.orders.append(order)
        plan.rows.append(({"id": ids[order], **row}, state))
    return plan


def _is_someone_else(card: Resource, order: Order) -> bool:
    names = {card.name_key, spelling.name_key(card.imported.get("name", order["name"]))}
    arrived = card.kind == "person" and not card.expected
    return arrived and spelling.name_key(order["name"]) not in names


def _said_before(card: Resource, row: dict[str, str]) -> bool:
    shifts = set(row.get("shifts", "").split()) <= set(card.imported.get("shifts", "").split())
    return shifts and all(
        card.imported.get(name) == value for name, value in row.items() if name != "shifts"
    )


def _upward(number: str) -> list[str]:
    """E-10.2.1 comes under E-10.2 or, if there is none, under E-10."""
    parts = number.split(".")
    return [".".join(parts[:n]) for n in range(len(parts) - 1, 0, -1)] if "-" in parts[0] else []


def _find_parents(roster: Roster, index: "_Index", table: Table) -> None:
    numbered = {order["order_number"]: order for order in roster.orders if order["order_number"]}
    named, implied = defaultdict(list), set()
    for order in roster.orders:
        named[spelling.letters(order["name"])].append(order)
    for order in list(roster.orders):
        key, number = spelling.letters(order.part_of), spelling.order_number(order.part_of)
        above = next(
            (n for n in _upward(order["order_number"]) if n in numbered or n in index.numbered), ""
        )
        if number in numbered or (above and number not in index.numbered):
            order.parent = numbered.get(number) or numbered.get(above)
        elif key and number not in index.numbered:
            if len(named[key]) > 1:
                cause = (
                    f"rows {named[key][0].row} and {named[key][1].row} are both called "
                    f"{quoted(order.part_of)}. Give the request number instead"
                )
                raise Unreadable(Problem(cause, order.row, table.name("parent")))
            if not named[key]:
                # A roster often names its crews only in a column.
                named[key].append(
                    Order(
                        order.row,
                        {"name": order.part_of, "kind": "crew", "agency": order["agency"]},
                    )
                )
                roster.orders.append(named[key][0])
                implied.add(named[key][0])
            order.parent = named[key][0]
        if order.parent is order:
            order.parent = None
    for part in sorted(roster.orders, key=lambda each: spelling.order_key(each["order_number"])):
        _adopt(part, implied)


def _adopt(part: Order, implied: set[Order]) -> None:
    if (parent := part.parent) is None:
        return
    if parent in implied and part["checked_in_at"]:
        times = (part["checked_in_at"], parent["checked_in_at"])
        parent.values["checked_in_at"] = min(filter(None, times))
    if parent["kind"] == "person":
        parent.values["kind"] = "crew"
    if part["kind"] == "person" and resource_kinds.leads(part["position"]):
        parent.values.setdefault("leader", part["name"])


def _depth(order: Order, table: Table) -> int:
    depth, above = 0, order.parent
    while above:
        depth, above = depth + 1, above.parent
        if depth > DEEPEST:
            column = table.name("parent" if order.part_of else "order_number")
            raise Unreadable(
                Problem(
                    f"it is a part of itself, or is nested over {DEEPEST} deep", order.row, column
                )
            )
    return depth


class _Index:
    """The cards that a row could be. A check-in that no recorder has confirmed is never one."""

    def __init__(self, incident: Incident) -> None:
        self.incident_id = incident.id
        self.taken: set[str] = set()
        self.in_the_file = Counter[str]()
        self.numbered: dict[str, Resource] = {}
        self.named: dict[str, list[Resource]] = defaultdict(list)
        columns = (getattr(Resource, name) for name in (*_KNOWN, "merged_into"))
        every = Resource.select(*columns).where(
            Resource.incident == incident, Resource.team_number.is_null()
        )
        # Of two with one number, the one that is still here comes last, and so is the one found.
        cards = sorted(every.order_by(Resource.first_seq), key=lambda card: not card.gone)
        self.ids = {card.id for card in cards}
        for card in cards:
            vouched = card.confirmed_at and card.confirmed_by != AUTOMATIC
            known = card.imported or (vouched and not (card.turned_away_at or card.unordered))
            if known and card.merged_into_id is None:
                self.numbered |= {
                    n: card for n in (card.order_number, card.imported.get("order_number")) if n
                }
                for key in {card.name_key, spelling.name_key(card.imported.get("name", ""))} - {""}:
                    self.named[key].append(card)

    def above(self, order: Order) -> str:
        numbers = (spelling.order_number(order.part_of), *_upward(order["order_number"]))
        found = (self.numbered[number] for number in numbers if number in self.numbered)
        return next((card.id for card in found if card.kind != "person"), "")

    def match(self, order: Order, parent: str, table: Table) -> Resource | None:
        card = self.numbered.get(order["order_number"])
        if card is None or card.id in self.taken:
            alike = [
                each
                for each in self.named[spelling.name_key(order["name"])]
                if self._could_be(order, parent, each)
            ]
            best = max((_likeness(order, each) for each in alike), default=())
            alike = [each for each in alike if _likeness(order, each) == best]
            if len(alike) > 1:
                cause = (
                    f"the incident has {len(alike)} cards for {quoted(order['name'])}. Add a "
                    f"request number or ID number to say which"
                )
                raise Unreadable(
                    Problem(
                        cause,
                        order.row,
                        table.name(next(key for key in NAMES if key in table.found)),
                    )
                )
            card = next(iter(alike), None)
        if card:
            self.taken.add(card.id)
        return card

    def new_id(self, order: Order, parent: str) -> str:
        """The same after a restore, so that entries on phones find their cards again."""
        who = order["order_number"] or " ".join(
            (
                spelling.name_key(order["name"]) or order["name"],
                order["agency"],
                order["id_number"],
                parent,
            )
        )
        made = str(uuid.uuid5(_IDS, f"{self.incident_id} {who}"))
        while made in self.ids:
            made = str(uuid.uuid5(_IDS, made))
        self.ids.add(made)
        self.taken.add(made)
        return made

    def _could_be(self, order: Order, parent: str, card: Resource) -> bool:
        def agree(name: str) -> bool:
            ours = {
                spelling.letters(each)
                for each in (getattr(card, name), card.imported.get(name, ""))
                if each
            }
            return not (order[name] and ours) or spelling.letters(order[name]) in ours

        under = {card.parent_id, card.ordered_under_id, card.imported.get("parent")} - {None}
        only_one = self.in_the_file[card.name_key] == len(self.named[card.name_key]) == 1
        same_unit = not (parent and under) or parent in under or only_one
        ordered_again = card.gone and order["order_number"] and order.stage == "expected"
        same_id = bool(order["id_number"]) and order["id_number"] == card.id_number
        same_kind = (order["kind"] == "person") == (card.kind == "person") or bool(card.imported)
        fits = (
            agree("order_number")
            and agree("id_number")
            and (same_id or (agree("agency") and same_unit))
        )
        return fits and same_kind and not ordered_again and card.id not in self.taken


def _likeness(order: Order, card: Resource) -> tuple[bool, ...]:
    same = (
        order[name] == card.imported.get(name, getattr(card, name))
        for name in ("id_number", "agency")
    )
    return (*same, not card.gone)
