"""The T-card rack: which cards are in which column, their totals, and span-of-control warnings."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from peewee import fn

from fieldapp.core.access.models import Member
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.field.hours import work_days
from fieldapp.resources import card_cache, duplicates, limits, spelling
from fieldapp.resources.card_cache import CachedCard
from fieldapp.resources.models import Resource
from fieldapp.resources.tree import DEEPEST
from fieldapp.resources.vocabulary import STATUSES, TEAMS
from fieldapp.tracking.board import cards, places
from fieldapp.tracking.board.models import Place
from fieldapp.tracking.orders import en_route

_HAS_ONE_SUPERVISOR = ("division", "group")


@dataclass(slots=True)
class Card:
    """A card as the board shows it: a resource, with the parts that are clipped behind it."""

    resource: CachedCard
    people: int
    colour: str = ""
    last_day: date | None = None
    # The team that the resource belongs to, if it is shown apart from that team.
    team: CachedCard | None = None
    # The parts that are clipped behind this card, and so have no card of their own on the board.
    behind: list[CachedCard] = field(default_factory=list)
    # Whether the leader of a team formed on the incident is still here.
    led: bool = True
    # Whether it is clearly a duplicate of another card. Its people are counted on that one.
    doubled: bool = False

    @property
    def fingerprint(self) -> int:
        """A hash of all that the card shows, which is the version of its cached HTML."""
        around = (
            self.team and self.team.name,
            bool(self.behind),
            self.led,
            self.last_day,
            self.doubled,
        )
        return hash((self.resource, self.people, self.colour, *around))

    @property
    def tab(self) -> str:
        """The kind of team, which says which tab of the T-card is blacked out, or ""."""
        return self.resource.kind if self.resource.kind in TEAMS else ""

    @property
    def warning(self) -> str:
        if self.doubled:
            return "Looks like a duplicate: not counted"
        if not self.resource.formed:
            return "" if self.resource.confirmed_at or self.resource.expected else "Not confirmed"
        if not self.behind:
            return "Empty: disband it"
        return "" if self.led else "Its leader has left"

    @property
    def summary(self) -> str:
        resource = self.resource
        part_of = f"of {self.team.name}" if self.team else ""
        if resource.kind == "person":
            return " · ".join(filter(None, (resource.position, resource.agency, part_of)))
        what = "" if resource.formed else f"{resource.described} {resource.resource_type}".strip()
        people = f"{self.people} pers." if self.people else ""
        return " · ".join(
            filter(
                None,
                (what, resource.leader if resource.formed else resource.agency, people, part_of),
            )
        )


@dataclass(frozen=True)
class Total:
    """The number of cards and people that have one status, kind or agency."""

    key: str
    label: str
    cards: int
    people: int


@cached_until_board_changes
def load_cards(incident: Incident) -> list[Card]:
    """Return the cards on the board, by request number.

    A part has a card of its own only while it is apart from its team, and is otherwise clipped
    behind the team's card. Nobody is counted twice.
    """
    resources = card_cache.cards_by_id(incident)
    usual_days = limits.load_limits(incident).usual_days
    found = {}
    doubled = duplicates.double_counted_people(incident)

    def team_above(resource: CachedCard) -> CachedCard | None:
        team = resources.get(resource.parent_id or resource.team_id or "")
        return team if team and not team.released_at else None

    def board_card_for(resource: CachedCard) -> Card:
        team = team_above(resource)
        # A team formed on the incident adds one level above the deepest nesting.
        for _ in range(DEEPEST + 1):
            if team and not _is_apart(resource, team):
                resource, team = team, team_above(team)
        if resource.id not in found:
            last = work_days.compute_last_day(
                work_days.find_dated_card(resources, resource), incident.zone, usual_days
            )
            found[resource.id] = Card(resource, 0, last_day=last, team=team)
        return found[resource.id]

    for resource in resources.values():
        if not resource.released_at:
            card = board_card_for(resource)
            card.people += 0 if resource.id in doubled else resource.aboard
            if card.resource is not resource:
                card.behind.append(resource)
    for card in found.values():
        card.doubled = card.resource.id in doubled
        leader = resources.get(card.resource.led_by_id or "")
        card.led = bool(leader and not leader.released_at)
        card.colour = cards.colour(card.resource, (part.kind for part in card.behind))
    _clip_orders_behind_their_crews(incident, found)
    return [found[key] for key in resources if key in found]


def filter_cards(incident: Incident, found: list[Card], filters: dict[str, str]) -> list[Card]:
    """Return the cards that match `filters`, which has any of q, status, kind and agency.

    The search text, q, also matches the parts behind each card.
    """
    for name in ("status", "kind", "agency"):
        if value := filters.get(name):
            found = [card for card in found if _facet(card, name)[0] == value]
    if typed := filters.get("q"):
        matching = Resource.cards(incident).where(Resource.matching(typed)).select(Resource.id)
        ids = {each.id for each in matching}
        found = [c for c in found if any(each.id in ids for each in (c.resource, *c.behind))]
    return found


def columns(incident: Incident, found: list[Card]) -> list[tuple[Place, list[Card]]]:
    """Return each place with its cards. A closed place is left out once it is empty."""
    by_place = defaultdict(list)
    for card in found:
        by_place[card.resource.place_id].append(card)
    all_places = places.load_places(incident).values()
    return [
        (each, by_place[each.id]) for each in all_places if by_place[each.id] or not each.closed
    ]


def totals(found: list[Card], facet: str) -> list[Total]:
    """Return the totals of these cards for one facet: "status", "kind" or "agency"."""
    counts, people, labels = Counter[str](), Counter[str](), dict[str, str]()
    for card in found:
        key, label = _facet(card, facet)
        labels.setdefault(key, label)
        counts[key] += 1
        people[key] += card.people
    order = {"status": list(STATUSES), "kind": list(cards.COLOURS)}.get(facet) or sorted(labels)
    return [Total(key, labels[key], counts[key], people[key]) for key in order if key in labels]


def span_warnings(incident: Incident, found: list[Card]) -> list[str]:
    """Return a warning for each supervisor or leader who is over the span of control."""
    span = limits.load_limits(incident).span
    direct = Resource.units(incident).order_by()
    # A team formed on the incident counts as one resource, whatever is in it.
    reports = fn.COUNT(fn.DISTINCT(fn.COALESCE(Resource.team, Resource.id)))
    supervisors = direct.join(Member, on=Resource.supervisor).select(Member.name, reports)
    grouped: Any = supervisors.group_by(Member.id, Member.name).tuples()
    counts: list[tuple[str, int]] = list(grouped)
    for card in found:
        team = card.resource
        units = (
            p for p in card.behind if team.id in {p.parent_id, p.team_id} and p.kind != "person"
        )
        counts.append((f"The leader of {team.name}", sum(1 for _ in units)))
    for place, place_cards in columns(incident, found):
        if place.kind in _HAS_ONE_SUPERVISOR:
            supervised = (
                c
                for c in place_cards
                if not c.team and spelling.text_key(c.resource.position) != "divs"
            )
            counts.append((f"The supervisor of {place.name}", sum(1 for _ in supervised)))
    return [
        f"{who} has {count} resources, which is more than {span}."
        for who, count in counts
        if count > span
    ]


def _clip_orders_behind_their_crews(incident: Incident, found: dict[str, Card]) -> None:
    """Show a crew that checked in on the road, and the order for it, as one expected card."""
    for crew, order in en_route.orders_by_crew(incident).items():
        if crew in found and order.id in found:
            found[crew].behind.append(found.pop(order.id).resource)


def _is_apart(part: CachedCard, team: CachedCard) -> bool:
    """Return whether a part needs a card of its own on the board.

    It does if only one of the part and its team has arrived, or if it has reported a status or
    place that differs from the team's.
    """
    if part.expected != team.expected:
        return True
    return part.apart and (part.status, part.place_id) != (team.status, team.place_id)


def _facet(card: Card, name: str) -> tuple[str, str]:
    """Return a card's key and label for one facet: "status", "kind" or "agency"."""
    resource = card.resource
    if name == "status":
        return resource.status, resource.status_label
    if name == "kind":
        return card.colour, cards.COLOURS[card.colour].title
    return resource.agency.casefold() or "-", resource.agency or "No agency given"
