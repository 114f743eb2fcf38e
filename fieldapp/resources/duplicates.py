"""Finds cards that look like the same resource, until a recorder merges them or tells them apart.

There are two levels of likeness. A card that could be another is flagged for the recorder, by
pointing its `Resource.twin` at that other card. Of the flagged cards, one that plainly repeats
another is also left out of totals in the meantime.
"""

from collections import defaultdict
from typing import Any

from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.resources import hierarchy, people, similarity, spelling
from fieldapp.resources.models import Decision, DecisionKind, Resource
from fieldapp.resources.similarity import Identity

# The most candidates that one card is compared with. A common name can have very many.
_MAX_CANDIDATES = 30


def flag_duplicate(card_id: str, *, later_too: bool = False) -> None:
    """Flag the likeliest duplicate of a card, by request number, name, leader or unit number.

    Only cards that checked in before it are considered, unless `later_too` is set. A card that is
    already flagged, or is not on the incident, is left as it is.
    """
    card = Resource.get_by_id(card_id).kept
    if not card.name_key or card.twin_id or card.expected or card.gone:
        return
    other = Resource.id != card.id if later_too else Resource.first_seq < card.first_seq
    here = Resource.select().where(Resource.counts(), Resource.released_at.is_null(), other)
    found = [
        each
        for each in here.where(_shares_a_key(card)).limit(_MAX_CANDIDATES)
        if _could_be_same(card, each)
    ]
    found = _not_ruled_out(card, found)
    if found:
        best = min(found, key=lambda each: (not _is_repeat(card, each), each.first_seq, each.id))
        Resource.update(twin=best.id).where(Resource.id == card.id).execute()


def flag_within_team(team: Resource, parts: list[Resource], new: set[str]) -> None:
    """Flag people who seem to be in a team twice, by two routes and under different spellings.

    Only the parts whose ids are in `new` are flagged. If the team has more people than the number
    that it gave, one shared word is enough.
    """
    single = [each for each in parts if each.kind == "person" and not (each.linked or each.gone)]
    too_many = team.personnel is not None and team.total > team.personnel + team.moved
    taken: set[str] = set()
    for card in (each for each in single if each.id in new and not each.twin_id):
        others = (each for each in single if each.listed_under_id != card.listed_under_id)
        near = [each for each in others if spelling.share_a_word(card.name, each.name)]
        close = [each for each in near if spelling.are_much_alike(card.name, each.name)]
        close = near if too_many and not close else close
        close = [each for each in close if taken.isdisjoint((each.id, card.id))]
        apart = _ids_told_apart(card) if close else set()
        if found := next((each for each in close if each.id not in apart), None):
            taken |= {card.id, found.id}
            Resource.update(twin=found.id).where(Resource.id == card.id).execute()


def find_repeats_of(card: Resource) -> list[Resource]:
    """Return the cards that plainly repeat this one, whether here, released or turned away."""
    unmerged = Resource.select().where(Resource.merged_into.is_null(), Resource.id != card.id)
    found = (
        unmerged.where(Resource.arrived(), _shares_a_key(card)).limit(_MAX_CANDIDATES)
        if card.name_key
        else ()
    )
    alike = [each for each in found if _is_plainly_same(each, card) or _is_plainly_same(card, each)]
    return _not_ruled_out(card, alike)


def _not_ruled_out(card: Resource, alike: list[Resource]) -> list[Resource]:
    """Return `alike` without the card's own teams and parts, or any said to be different."""
    apart = (
        _ids_told_apart(card) | {each.id for each in hierarchy.ancestors(card)} if alike else set()
    )
    return [
        each for each in alike if each.id not in apart and card not in hierarchy.ancestors(each)
    ]


def reflag_after_leaving(gone: list[str]) -> None:
    """Find a new match for each card that was flagged as a duplicate of one that has now left."""
    pointing = Resource.select(Resource.id).where(Resource.twin << gone, ~(Resource.id << gone))
    for key in [each.id for each in pointing.where(Resource.released_at.is_null())]:
        Resource.update(twin=None).where(Resource.id == key).execute()
        flag_duplicate(key, later_too=True)


def _shares_a_key(card: Resource) -> Any:
    """Return a condition for the cards that share a name, leader or number with this one.

    Each alternative repeats the test of the incident, so that the database can use its own index.
    """
    lookups = [
        (Resource.name_key, card.name_key),
        (Resource.unit_key, card.unit_key),
        (Resource.order_key, card.order_key if card.order_number else ""),
        (Resource.leader_key, card.name_key if card.kind == "person" else card.leader_key),
        (Resource.name_key, card.leader_key),
    ]
    first, *rest = (
        (Resource.incident == card.incident_id) & (c == key) for c, key in lookups if key
    )
    for each in rest:
        first |= each
    return first


def _could_be_same(card: Resource, other: Resource) -> bool:
    """Return whether two cards are alike enough to ask a recorder about."""
    first, second = Identity.from_card(card), Identity.from_card(other)
    if _are_on_one_list(card, other):
        return False
    if card.name_key == other.name_key or (first.order_number == second.order_number != ""):
        return True
    if first.is_person or second.is_person:
        return spelling.name_key(card.person) == spelling.name_key(other.person)
    return similarity.compare_units(first._replace(order_number=""), second) > similarity.UNLIKE


def _are_on_one_list(card: Resource, other: Resource) -> bool:
    """Return whether two people were typed on one list. A crew that lists a name twice has two."""
    one_list = card.listed_under_id and card.listed_under_id == other.listed_under_id
    listed = not any(each.imported or people.is_former_leader(each) for each in (card, other))
    return bool(one_list and listed and card.kind == other.kind == "person")


def _ids_told_apart(card: Resource) -> set[str]:
    """Return the ids of the cards on both sides of this card's UNMERGE and DISTINCT decisions."""
    mine = (Decision.card << card.ids) | (Decision.other << card.ids)
    parted = Decision.select().where(
        mine, Decision.what << (DecisionKind.UNMERGE, DecisionKind.DISTINCT)
    )
    named = [key for each in parted for key in (each.card_id, each.other_id) if key]
    return (
        {each.kept_id for each in Resource.select().where(Resource.id << named)} if named else set()
    )


def originals_by_repeat(incident: Incident) -> dict[str, str]:
    """Map the id of each card that plainly repeats another to that other's id.

    Totals count the two as one.
    """
    return {card.id: original for card, original in _find_repeats(incident).items()}


@cached_until_board_changes
def _find_repeats(incident: Incident) -> dict[Resource, str]:
    """Among flagged cards and their twins, map each repeat to the id of the card that counts."""
    listed = Resource.listed(incident).order_by()
    pointing = listed.where(Resource.twin.is_null(False))
    doubtful = listed.where(
        (Resource.id << pointing.select(Resource.id))
        | (Resource.id << pointing.select(Resource.twin))
    )
    known: dict[str, list[Resource]] = defaultdict(list)
    found = {}
    team = Resource.alias()
    given = team.select(team.personnel).where(team.id == Resource.parent)
    for each in sorted(doubtful.select_extend(given.alias("team_gave")), key=_precedence):
        keys = list(
            filter(None, (each.name_key, each.leader_key, each.order_number, each.unit_key))
        )
        if same := next((r for key in keys for r in known[key] if _is_repeat(each, r)), None):
            found[each] = same.id
        else:
            for key in keys:
                known[key].append(each)
    return found


@cached_until_board_changes
def double_counted_people(incident: Incident) -> dict[str, int]:
    """Return how many people present are counted twice, by id of each repeat and of its parts."""
    tops = list(_find_repeats(incident))
    cards = (*tops, *hierarchy.descendants(tops))
    return {each.id: 0 if each.released_at else each.aboard for each in cards}


def _precedence(resource: Resource) -> tuple[object, ...]:
    """Return a sort key that puts first the card to count, out of several that repeat each other.

    The order is chosen to give the total that merging them would give: a unit before a person, a
    part of a team before a card that stands alone, and then the larger head count.
    """
    # A listed unit with no number, in a team that gave none, counts only its leader. Its size is
    # unknown, so being in a team does not put it first.
    numbers = (resource.personnel, vars(resource)["team_gave"])
    unknown = resource.kind != "person" and numbers == (None, None) and resource.total <= 1
    in_a_team = resource.parent_id is not None and not unknown
    first = (resource.kind == "person", not in_a_team, -resource.headcount)
    return (*first, not resource.parent_id, resource.checked_in_at, resource.id)


def _is_repeat(later: Resource, first: Resource) -> bool:
    """Return whether one card plainly repeats another, and both or neither have been released."""
    return bool(later.released_at) == bool(first.released_at) and _is_plainly_same(later, first)


def _is_plainly_same(later: Resource, first: Resource) -> bool:
    """Return whether two cards are so alike that totals should count them once.

    The same name is not enough if their agencies or request numbers differ. Two towns may each have
    an Engine 1, and two crews may each have a Jose Garcia.
    """
    agencies = {spelling.text_key(each.agency) for each in (later, first)} - {""}
    numbers = {each.order_number for each in (later, first)} - {""}
    one_number = len(numbers) == 1 and later.order_number == first.order_number
    nothing_differs = len(agencies) < 2 and len(numbers) < 2
    if later.kind != "person":
        # Different agencies rule out a match by captain only if the captains' names differ too, and
        # neither unit is in a team. A listed unit has its team's agency unless its own was given,
        # so its agency proves little.
        vague = later.leader_key != first.leader_key and not (later.parent_id or first.parent_id)
        one_captain = similarity.have_same_number_and_captain(
            Identity.from_card(later), Identity.from_card(first)
        )
        one_captain = one_captain and not (vague and len(agencies) > 1)
        by_name = nothing_differs and later.name_key == first.name_key
        return bool(one_number or by_name or (one_captain and len(numbers) < 2))
    if (later.parent_id and later.parent_id != first.parent_id) or _are_on_one_list(later, first):
        return False
    if first.kind != "person":
        return one_number or (len(agencies) < 2 and later.name_key == first.leader_key)
    return later.name_key == first.name_key and (one_number or nothing_differs)
