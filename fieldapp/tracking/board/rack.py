"""The rack: which cards stand in which column, and what they add up to."""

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
    resource: CachedCard
    people: int
    colour: str = ""
    last_day: date | None = None
    # The team that it belongs to, and stands apart from.
    team: CachedCard | None = None
    # Everything that is clipped behind it.
    behind: list[CachedCard] = field(default_factory=list)
    led: bool = True
    # It plainly repeats another card, on which its people are counted.
    doubled: bool = False

    @property
    def facts(self) -> int:
        """All that it shows, to tell whether a drawing of it still holds."""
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
        r, of = self.resource, f"of {self.team.name}" if self.team else ""
        if r.kind == "person":
            return " · ".join(filter(None, (r.position, r.agency, of)))
        what = "" if r.formed else f"{r.described} {r.resource_type}".strip()
        people = f"{self.people} pers." if self.people else ""
        return " · ".join(filter(None, (what, r.leader if r.formed else r.agency, people, of)))


@dataclass(frozen=True)
class Total:
    key: str
    label: str
    cards: int
    people: int


@cached_until_board_changes
def load_cards(incident: Incident) -> list[Card]:
    """A part has a card of its own only while it is not with its team. Nobody is counted twice."""
    every = card_cache.cards_by_id(incident)
    usual, found, twice = limits.load_limits(incident).usual_days, {}, duplicates.doubled(incident)

    def above(resource: CachedCard) -> CachedCard | None:
        team = every.get(resource.parent_id or resource.team_id or "")
        return team if team and not team.released_at else None

    def card_of(resource: CachedCard) -> Card:
        team = above(resource)
        # A team formed here is one more above the deepest.
        for _ in range(DEEPEST + 1):
            if team and not _stands_apart(resource, team):
                resource, team = team, above(team)
        if resource.id not in found:
            last = work_days.last_day_with(
                work_days.dated_in(every, resource), incident.zone, usual
            )
            found[resource.id] = Card(resource, 0, last_day=last, team=team)
        return found[resource.id]

    for resource in every.values():
        if not resource.released_at:
            card = card_of(resource)
            card.people += 0 if resource.id in twice else resource.aboard
            if card.resource is not resource:
                card.behind.append(resource)
    for card in found.values():
        card.doubled = card.resource.id in twice
        leader = every.get(card.resource.led_by_id or "")
        card.led = bool(leader and not leader.released_at)
        card.colour = cards.colour(card.resource, (part.kind for part in card.behind))
    _clip_orders_behind_their_crews(incident, found)
    return [found[key] for key in every if key in found]


def narrowed(incident: Incident, found: list[Card], wanted: dict[str, str]) -> list[Card]:
    """`wanted` has any of q, status, kind and agency. A search also looks behind each card."""
    for name in ("status", "kind", "agency"):
        if value := wanted.get(name):
            found = [card for card in found if _facet(card, name)[0] == value]
    if typed := wanted.get("q"):
        matching = Resource.cards(incident).where(Resource.matching(typed)).select(Resource.id)
        ids = {each.id for each in matching}
        found = [c for c in found if any(each.id in ids for each in (c.resource, *c.behind))]
    return found


def columns(incident: Incident, found: list[Card]) -> list[tuple[Place, list[Card]]]:
    by_place = defaultdict(list)
    for card in found:
        by_place[card.resource.place_id].append(card)
    every = places.load_places(incident).values()
    return [(each, by_place[each.id]) for each in every if by_place[each.id] or not each.closed]


def totals(found: list[Card], name: str) -> list[Total]:
    """By "status", "kind" or "agency"."""
    counts, people, labels = Counter[str](), Counter[str](), dict[str, str]()
    for card in found:
        key, label = _facet(card, name)
        labels.setdefault(key, label)
        counts[key] += 1
        people[key] += card.people
    order = {"status": list(STATUSES), "kind": list(cards.COLOURS)}.get(name) or sorted(labels)
    return [Total(key, labels[key], counts[key], people[key]) for key in order if key in labels]


def overstretched(incident: Incident, found: list[Card]) -> list[str]:
    """Whoever has more reporting to them than the span of control."""
    span = limits.load_limits(incident).span
    direct = Resource.units(incident).order_by()
    # A team formed here counts as one, whatever is in it.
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
    for place, there in columns(incident, found):
        if place.kind in _HAS_ONE_SUPERVISOR:
            led = (
                c for c in there if not c.team and spelling.letters(c.resource.position) != "divs"
            )
            counts.append((f"The supervisor of {place.name}", sum(1 for _ in led)))
    return [
        f"{who} has {count} resources, which is more than {span}."
        for who, count in counts
        if count > span
    ]


def _clip_orders_behind_their_crews(incident: Incident, found: dict[str, Card]) -> None:
    """A crew that checked in on the road and its order are one expected card."""
    for crew, order in en_route.orders_met(incident).items():
        if crew in found and order.id in found:
            found[crew].behind.append(found.pop(order.id).resource)


def _stands_apart(part: CachedCard, team: CachedCard) -> bool:
    if part.expected != team.expected:
        return True
    return part.apart and (part.status, part.place_id) != (team.status, team.place_id)


def _facet(card: Card, name: str) -> tuple[str, str]:
    resource = card.resource
    if name == "status":
        return resource.status, resource.status_label
    if name == "kind":
        return card.colour, cards.COLOURS[card.colour].title
    return resource.agency.casefold() or "-", resource.agency or "No agency given"
