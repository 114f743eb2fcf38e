"""The person whom an entry means when it names a card."""

from dataclasses import dataclass
from datetime import datetime

from fieldapp.core.access import devices
from fieldapp.core.access.models import Member
from fieldapp.core.incidents import board_cache
from fieldapp.journal import Context, Waiting
from fieldapp.resources import lookup, people, settling
from fieldapp.resources.cluster import as_it_came
from fieldapp.resources.models import Decision, DecisionKind, Resource
from fieldapp.resources.replay import FOREVER


@dataclass(frozen=True)
class Term:
    """A time during which someone led a unit. With no `since`, they checked it in."""

    unit: Resource
    # Their own card.
    leader: Resource
    since: datetime | None
    until: datetime

    def overlaps(self, start: datetime, end: datetime) -> bool:
        return (self.since is None or self.since < end) and start < self.until


def hand_overs(card: Resource) -> list[Decision]:
    """Oldest first."""
    theirs = Decision.select().where(
        Decision.card << card.ids, Decision.what == DecisionKind.HAND_OVER
    )
    return list(theirs.order_by(Decision.at, Decision.id)) if card.handed_to else []


def terms_at(unit: Resource) -> list[Term]:
    """Who has led it, oldest first. None if it has never been handed over."""
    if not (every := hand_overs(unit)):
        return []
    firsts = [people.former_leader_id(each) for each in unit.ids]
    named = Resource.select().where(Resource.id << [*firsts, *(each.other_id for each in every)])
    cards = {each.id: each.kept for each in named}
    first = next((each for each in firsts if each in cards and cards[each] != unit), "")
    starts = [(first, None), *((each.other_id or "", each.at) for each in every)]
    ends = [*(each.at for each in every), FOREVER]
    both = zip(starts, ends, strict=True)
    return [Term(unit, cards[key], since, until) for (key, since), until in both if key in cards]


def terms_of(card: Resource) -> list[Term]:
    """Those of the person on this card, at units that have changed hands."""
    own = Resource.get_by_id(card.handed_to) if card.handed_to else card
    given = Decision.select().where(
        Decision.other << own.ids, Decision.what == DecisionKind.HAND_OVER
    )
    ids = {each.card_id for each in given}
    rows = Resource.select().where(Resource.id << own.ids) if own.linked else [own]
    ids |= {each.listed_under_id or "" for each in rows if people.is_former_leader(each)}
    units = {each.kept for each in Resource.select().where(Resource.id << ids)} if ids else ()
    return [term for unit in units for term in terms_at(unit) if term.leader == own]


def check_in_of(context: Context, card: Resource) -> Resource:
    """As it came, the check-in of the person who was on the card as far as the author knew.

    A rating written about one leader must not go to the next, who took over before it was sent.
    """
    every = hand_overs(card)
    known = [each for each in every if context.knew_of(each.seq)]
    key = lookup.meant(context, card)
    # A person's own check-in means that person, whoever leads the unit that it is merged into.
    if known and (key == card.id or as_it_came(Resource.get_by_id(key)).kind != "person"):
        key = card.handed_to if known == every else known[-1].other_id or ""
    if card.handed_to or key != card.id or "person on" in context.entry.basis:
        key = context.recall("person on", key)
    row = card if key == card.id else Resource.with_key(key)
    if row is None:
        raise Waiting("It is about a resource that has not reached the server yet.")
    came = as_it_came(row)
    # An order names whoever was expected to lead, who may not be who came.
    return as_it_came(row.kept) if came.expected and row.merged_into_id else came


def person_on(context: Context, check_in: Resource) -> Member:
    """Someone with no phone becomes a member when something first belongs to them."""
    if check_in.holder_id:
        return Member.get_by_id(check_in.holder_id)
    origin = check_in.listed_under_id if people.is_former_leader(check_in) else None
    origin = origin or check_in.id
    member = devices.member_for(context.incident, people.id_without_phone(origin))
    with board_cache.changing_board(context.incident, inside_a_rule=True):
        for card in Resource.select().where(
            Resource.id << (origin, people.former_leader_id(origin))
        ):
            card.holder = member
            card.save()
        settling.settle(context, [origin])
    return Member.get_by_id(member.id)


def card_of(person: Member, named: Resource) -> Resource:
    """The card that an entry named, or their own if someone else leads that one by now."""
    card = Resource.get_by_id(named.id) if named.holder_id is None else named
    return card if card.holder_id in person.ids else lookup.find_card_of(person) or card
