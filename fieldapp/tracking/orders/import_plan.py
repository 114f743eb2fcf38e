"""Compares a roster with the incident: which orders are new, and which already have cards."""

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
from fieldapp.tracking.orders.columns import NAME_COLUMNS
from fieldapp.tracking.orders.roster import Order, Roster
from fieldapp.web.importing.problems import Problem, Unreadable, quoted
from fieldapp.web.importing.tables import Table

_ID_NAMESPACE = uuid.UUID("0c5a5b0e-7d1c-4f43-b1de-6b6f0d3f2a19")
# The columns of `Resource` that matching needs.
_INDEX_COLUMNS = (
    "id",
    "order_number",
    "name",
    "name_key",
    "agency",
    "id_number",
    "kind",
    "status",
    "parent",
    "ordered_under",
    "imported",
    "unordered",
    "confirmed_at",
    "confirmed_by",
    "released_at",
    "turned_away_at",
)


@dataclass
class Plan:
    """What an import would do with each order in a roster."""

    roster: Roster
    # For each order, with parents before their parts: the row to send in an `order.import` entry,
    # and whether it is "new", "updated" or "unchanged".
    rows: list[tuple[dict[str, str], str]] = field(default_factory=list)
    # The order that each of `rows` came from.
    orders: list[Order] = field(default_factory=list)

    def sample(self, limit: int) -> list[tuple[Order, str]]:
        """Return the first orders with their states, for the preview.

        They are sorted by request number where there is one, so that parts follow their teams.
        """
        states = zip(self.orders, (state for _, state in self.rows), strict=True)
        return sorted(
            states, key=lambda each: (spelling.order_key(each[0]["order_number"]), each[0].row)
        )[:limit]

    @property
    def counts(self) -> Counter[str]:
        return Counter(state for _, state in self.rows)

    def summary(self) -> list[str]:
        """Return the sentences that tell the user what the import does."""
        orders, counts = self.roster.orders, self.counts
        states = ", ".join(f"{counts[each]:,} {each}" for each in ("new", "updated", "unchanged"))
        stages = Counter(order.stage for order in orders)
        parts = sum(bool(row.get("parent")) for row, _ in self.rows)
        shifts = sum(len(order.shifts) for order in orders)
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


def build_plan(incident: Incident, roster: Roster, table: Table) -> Plan:
    """Match each order to an existing card or give it a new id, and return the plan.

    This changes nothing in the database. It does add notes, and implied crews, to `roster`.
    """
    index = _Index(incident)
    plan = Plan(roster)
    ids = dict[Order | None, str]()
    _find_parents(roster, index, table)
    index.name_counts.update(spelling.name_key(order["name"]) for order in roster.orders)
    depths = {order: _depth(order, table) for order in roster.orders}
    for order in sorted(roster.orders, key=lambda each: depths[each]):
        parent = ids[order.parent] if order.parent else index.find_parent_id(order)
        card = index.match(order, parent, table)
        ids[order] = card.id if card else index.new_id(order, parent)
        shifts = " ".join(
            f"{clock.iso(start)}/{clock.iso(end) if end else ''}" for start, end in order.shifts
        )
        row = {**order.values, "parent": parent, "shifts": shifts}
        row = {name: value for name, value in row.items() if value}
        state = (
            "new" if card is None else "unchanged" if _is_already_imported(card, row) else "updated"
        )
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
    """Return whether someone else has already checked in on the card that an order matches."""
    names = {card.name_key, spelling.name_key(card.imported.get("name", order["name"]))}
    arrived = card.kind == "person" and not card.expected
    return arrived and spelling.name_key(order["name"]) not in names


def _is_already_imported(card: Resource, row: dict[str, str]) -> bool:
    """Return whether earlier imports have already given the card everything in this row."""
    shifts = set(row.get("shifts", "").split()) <= set(card.imported.get("shifts", "").split())
    return shifts and all(
        card.imported.get(name) == value for name, value in row.items() if name != "shifts"
    )


def _parent_numbers(number: str) -> list[str]:
    """Return the request numbers that this one could come under, nearest first.

    E-10.2.1 comes under E-10.2 or, if there is no such order, under E-10.
    """
    parts = number.split(".")
    return [".".join(parts[:n]) for n in range(len(parts) - 1, 0, -1)] if "-" in parts[0] else []


def _find_parents(roster: Roster, index: "_Index", table: Table) -> None:
    """Link each order to its parent in the same file, by request number or by name."""
    numbered = {order["order_number"]: order for order in roster.orders if order["order_number"]}
    named = defaultdict(list)
    implied = set()
    for order in roster.orders:
        named[spelling.text_key(order["name"])].append(order)
    for order in list(roster.orders):
        key = spelling.text_key(order.part_of)
        number = spelling.order_number(order.part_of)
        above = next(
            (
                n
                for n in _parent_numbers(order["order_number"])
                if n in numbered or n in index.numbered
            ),
            "",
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
                # A roster often names a crew only in its members' rows, so add an order for it.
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
        _fill_in_parent(part, implied)


def _fill_in_parent(part: Order, implied: set[Order]) -> None:
    """Fill in what a part implies about its parent: that it is a crew, and who leads it.

    A crew in `implied` has no row of its own, so it checks in when its first member does.
    """
    if (parent := part.parent) is None:
        return
    if parent in implied and part["checked_in_at"]:
        times = (part["checked_in_at"], parent["checked_in_at"])
        parent.values["checked_in_at"] = min(filter(None, times))
    if parent["kind"] == "person":
        parent.values["kind"] = "crew"
    if part["kind"] == "person" and resource_kinds.is_leader_position(part["position"]):
        parent.values.setdefault("leader", part["name"])


def _depth(order: Order, table: Table) -> int:
    """Return how many parents are above an order. Refuse a circle, or too deep a nesting."""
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
    """The incident's cards that an order could match, by request number and by name.

    A check-in that no recorder has confirmed is left out, unless it has taken over an order.
    """

    def __init__(self, incident: Incident) -> None:
        self.incident_id = incident.id
        # The ids that orders in this file have already been given.
        self.used_ids: set[str] = set()
        # How many orders in the file have each name key.
        self.name_counts = Counter[str]()
        self.numbered: dict[str, Resource] = {}
        self.named: dict[str, list[Resource]] = defaultdict(list)
        columns = (getattr(Resource, name) for name in (*_INDEX_COLUMNS, "merged_into"))
        query = Resource.select(*columns).where(
            Resource.incident == incident, Resource.team_number.is_null()
        )
        # Of two cards with one request number, the one that is still here comes last, and so is the
        # one that `numbered` keeps.
        cards = sorted(query.order_by(Resource.first_seq), key=lambda card: not card.gone)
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

    def find_parent_id(self, order: Order) -> str:
        """Return the id of the existing card that an order names as its parent, or ""."""
        numbers = (spelling.order_number(order.part_of), *_parent_numbers(order["order_number"]))
        found = (self.numbered[number] for number in numbers if number in self.numbered)
        return next((card.id for card in found if card.kind != "person"), "")

    def match(self, order: Order, parent: str, table: Table) -> Resource | None:
        """Return the card that an order is about, by request number or else by name, or None.

        Refuse the file if several cards fit equally well.
        """
        card = self.numbered.get(order["order_number"])
        if card is None or card.id in self.used_ids:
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
                        table.name(next(key for key in NAME_COLUMNS if key in table.found)),
                    )
                )
            card = next(iter(alike), None)
        if card:
            self.used_ids.add(card.id)
        return card

    def new_id(self, order: Order, parent: str) -> str:
        """Return an id for a new card, derived from the order.

        Importing the file again after a restore gives the same ids, so that entries on phones find
        their cards again.
        """
        who = order["order_number"] or " ".join(
            (
                spelling.name_key(order["name"]) or order["name"],
                order["agency"],
                order["id_number"],
                parent,
            )
        )
        made = str(uuid.uuid5(_ID_NAMESPACE, f"{self.incident_id} {who}"))
        while made in self.ids:
            made = str(uuid.uuid5(_ID_NAMESPACE, made))
        self.ids.add(made)
        self.used_ids.add(made)
        return made

    def _could_be(self, order: Order, parent: str, card: Resource) -> bool:
        """Return whether a card with the order's name agrees with the order's other details."""

        def agree(name: str) -> bool:
            ours = {
                spelling.text_key(each)
                for each in (getattr(card, name), card.imported.get(name, ""))
                if each
            }
            return not (order[name] and ours) or spelling.text_key(order[name]) in ours

        under = {card.parent_id, card.ordered_under_id, card.imported.get("parent")} - {None}
        only_one = self.name_counts[card.name_key] == len(self.named[card.name_key]) == 1
        same_unit = not (parent and under) or parent in under or only_one
        ordered_again = card.gone and order["order_number"] and order.stage == "expected"
        same_id = bool(order["id_number"]) and order["id_number"] == card.id_number
        same_kind = (order["kind"] == "person") == (card.kind == "person") or bool(card.imported)
        fits = (
            agree("order_number")
            and agree("id_number")
            and (same_id or (agree("agency") and same_unit))
        )
        return fits and same_kind and not ordered_again and card.id not in self.used_ids


def _likeness(order: Order, card: Resource) -> tuple[bool, ...]:
    """Return a sort key that ranks a card by its ID number, its agency, and being still here."""
    same = (
        order[name] == card.imported.get(name, getattr(card, name))
        for name in ("id_number", "agency")
    )
    return (*same, not card.gone)
