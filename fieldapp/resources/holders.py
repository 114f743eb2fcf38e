"""Finds the person that an entry means when it names a card, and who led a unit at what time."""

from dataclasses import dataclass
from datetime import datetime

from fieldapp.core.access import devices
from fieldapp.core.access.models import Member
from fieldapp.core.incidents import board_cache
from fieldapp.journal import Context, Waiting
from fieldapp.resources import actor_cards, lookup, people, settling
from fieldapp.resources.cluster import with_own_values
from fieldapp.resources.models import Decision, DecisionKind, Resource
from fieldapp.resources.replay import FOREVER


@dataclass(frozen=True)
class Term:
    """A time during which one person led a unit."""

    unit: Resource
    # The leader's own card.
    leader: Resource
    # This is None for the leader who checked the unit in.
    since: datetime | None
    # This is `FOREVER` for the current leader.
    until: datetime

    def overlaps(self, start: datetime, end: datetime) -> bool:
        return (self.since is None or self.since < end) and start < self.until


def _load_hand_overs(card: Resource) -> list[Decision]:
    """Return the decisions that handed a card over, oldest first."""
    theirs = Decision.select().where(
        Decision.card << card.ids, Decision.what == DecisionKind.HAND_OVER
    )
    return list(theirs.order_by(Decision.at, Decision.id)) if card.handed_to else []


def terms_of_unit(unit: Resource) -> list[Term]:
    """Return the terms of a unit's leaders, oldest first, or [] if it was never handed over."""
    if not (decisions := _load_hand_overs(unit)):
        return []
    former_leader_ids = [people.former_leader_id(each) for each in unit.ids]
    named = Resource.select().where(
        Resource.id << [*former_leader_ids, *(each.other_id for each in decisions)]
    )
    cards = {each.id: each.kept for each in named}
    first = next((each for each in former_leader_ids if each in cards and cards[each] != unit), "")
    starts = [(first, None), *((each.other_id or "", each.at) for each in decisions)]
    ends = [*(each.at for each in decisions), FOREVER]
    both = zip(starts, ends, strict=True)
    return [Term(unit, cards[key], since, until) for (key, since), until in both if key in cards]


def terms_of_person(card: Resource) -> list[Term]:
    """Return the terms that the person on a card has served at units that have changed hands."""
    person_card = Resource.get_by_id(card.handed_to) if card.handed_to else card
    given = Decision.select().where(
        Decision.other << person_card.ids, Decision.what == DecisionKind.HAND_OVER
    )
    ids = {each.card_id for each in given}
    rows = (
        Resource.select().where(Resource.id << person_card.ids)
        if person_card.linked
        else [person_card]
    )
    ids |= {each.listed_under_id or "" for each in rows if people.is_former_leader(each)}
    units = {each.kept for each in Resource.select().where(Resource.id << ids)} if ids else ()
    return [term for unit in units for term in terms_of_unit(unit) if term.leader == person_card]


def resolve_holder_check_in(context: Context, card: Resource) -> Resource:
    """Return the check-in of the person who was on a card, as far as the entry's author knew.

    The check-in has its own values, as from `with_own_values`. Only the hand-overs that the author
    knew of count. A rating written about one leader must not go to the next, who took over before
    the rating was sent.
    """
    decisions = _load_hand_overs(card)
    known = [each for each in decisions if context.knew_of(each.seq)]
    key = lookup.meant_check_in_id(context, card)
    # Naming a person's own check-in means that person, whoever leads the unit it is merged into.
    if known and (key == card.id or with_own_values(Resource.get_by_id(key)).kind != "person"):
        key = card.handed_to if known == decisions else known[-1].other_id or ""
    if card.handed_to or key != card.id or "person on" in context.entry.basis:
        key = context.recall("person on", key)
    row = card if key == card.id else Resource.with_key(key)
    if row is None:
        raise Waiting("It is about a resource that has not reached the server yet.")
    original = with_own_values(row)
    # An order names whoever was expected to lead, so use the arrival that took it over instead.
    return with_own_values(row.kept) if original.expected and row.merged_into_id else original


def get_or_create_holder(context: Context, check_in: Resource) -> Member:
    """Return the member who is the person on a check-in, creating one if there is none.

    Someone with no phone becomes a member when something, such as a log, first belongs to them.
    """
    if check_in.holder_id:
        return Member.get_by_id(check_in.holder_id)
    # A unit's check-in and its former leader's card are one person's, and get the same member.
    origin = check_in.listed_under_id if people.is_former_leader(check_in) else None
    origin = origin or check_in.id
    member = devices.get_or_create_member(context.incident, people.id_without_phone(origin))
    with board_cache.changing_board(context.incident, inside_a_rule=True):
        for card in Resource.select().where(
            Resource.id << (origin, people.former_leader_id(origin))
        ):
            card.holder = member
            card.save()
        settling.settle(context, [origin])
    return Member.get_by_id(member.id)


def card_for_person(person: Member, named: Resource) -> Resource:
    """Return the card that an entry named, or the person's own if they no longer hold that one."""
    card = Resource.get_by_id(named.id) if named.holder_id is None else named
    return card if card.holder_id in person.ids else actor_cards.find_main_card_of(person) or card
