"""Check-ins that look like the same resource, until a recorder merges them or tells them apart."""

from collections import defaultdict
from typing import Any

from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.resources import hierarchy, people, similarity, spelling
from fieldapp.resources.models import Decision, DecisionKind, Resource
from fieldapp.resources.similarity import Said

# Common names and numbers can have many look-alikes. This many are compared.
_MOST = 30


def look_for(card_id: str, *, later_too: bool = False) -> None:
    """Note the likeliest other card with its request number, name, leader or unit number."""
    card = Resource.get_by_id(card_id).kept
    if not card.name_key or card.twin_id or card.expected or card.gone:
        return
    other = Resource.id != card.id if later_too else Resource.first_seq < card.first_seq
    here = Resource.select().where(Resource.counts(), Resource.released_at.is_null(), other)
    found = [each for each in here.where(_alike(card)).limit(_MOST) if _could_be(card, each)]
    found = _not_ruled_out(card, found)
    if found:
        best = min(found, key=lambda each: (not _repeats(card, each), each.first_seq, each.id))
        Resource.update(twin=best.id).where(Resource.id == card.id).execute()


def look_within(team: Resource, parts: list[Resource], new: set[str]) -> None:
    """Among a team's people, for a name that came by two routes and was not written the same."""
    single = [each for each in parts if each.kind == "person" and not (each.linked or each.gone)]
    too_many = team.personnel is not None and team.total > team.personnel + team.moved
    taken: set[str] = set()
    for card in (each for each in single if each.id in new and not each.twin_id):
        others = (each for each in single if each.listed_under_id != card.listed_under_id)
        near = [each for each in others if spelling.share_a_word(card.name, each.name)]
        close = [each for each in near if spelling.much_alike(card.name, each.name)]
        close = near if too_many and not close else close
        close = [each for each in close if taken.isdisjoint((each.id, card.id))]
        apart = _told_apart(card) if close else set()
        if found := next((each for each in close if each.id not in apart), None):
            taken |= {card.id, found.id}
            Resource.update(twin=found.id).where(Resource.id == card.id).execute()


def others_like(card: Resource) -> list[Resource]:
    """The cards that plainly repeat it, whether they are here, released or turned away."""
    standing = Resource.select().where(Resource.merged_into.is_null(), Resource.id != card.id)
    found = standing.where(Resource.arrived(), _alike(card)).limit(_MOST) if card.name_key else ()
    alike = [each for each in found if _say_the_same(each, card) or _say_the_same(card, each)]
    return _not_ruled_out(card, alike)


def _not_ruled_out(card: Resource, alike: list[Resource]) -> list[Resource]:
    """Without its own teams and parts, and those that someone has said are different."""
    apart = _told_apart(card) | {each.id for each in hierarchy.ancestors(card)} if alike else set()
    return [
        each for each in alike if each.id not in apart and card not in hierarchy.ancestors(each)
    ]


def look_again(gone: list[str]) -> None:
    """A card that looked like one of these, which have left, may look like another that is here."""
    pointing = Resource.select(Resource.id).where(Resource.twin << gone, ~(Resource.id << gone))
    for key in [each.id for each in pointing.where(Resource.released_at.is_null())]:
        Resource.update(twin=None).where(Resource.id == key).execute()
        look_for(key, later_too=True)


def _alike(card: Resource) -> Any:
    """Each term names the incident, so that the database uses that term's own index."""
    ways = [(Resource.name_key, card.name_key), (Resource.unit_key, card.unit_key)]
    ways.append((Resource.order_key, card.order_key if card.order_number else ""))
    ways.append((Resource.leader_key, card.name_key if card.kind == "person" else card.leader_key))
    ways.append((Resource.name_key, card.leader_key))
    first, *rest = ((Resource.incident == card.incident_id) & (c == key) for c, key in ways if key)
    for each in rest:
        first |= each
    return first


def _could_be(card: Resource, other: Resource) -> bool:
    one, two = Said.on(card), Said.on(other)
    if _on_one_list(card, other):
        return False
    if card.name_key == other.name_key or (one.order_number == two.order_number != ""):
        return True
    if one.is_person or two.is_person:
        return spelling.name_key(card.person) == spelling.name_key(other.person)
    return similarity.of_units(one._replace(order_number=""), two) > similarity.UNLIKE


def _on_one_list(card: Resource, other: Resource) -> bool:
    """A crew that lists Jose Garcia twice has two."""
    one_list = card.listed_under_id and card.listed_under_id == other.listed_under_id
    listed = not any(each.imported or people.is_former_leader(each) for each in (card, other))
    return bool(one_list and listed and card.kind == other.kind == "person")


def _told_apart(card: Resource) -> set[str]:
    mine = (Decision.card << card.ids) | (Decision.other << card.ids)
    parted = Decision.select().where(
        mine, Decision.what << (DecisionKind.UNMERGE, DecisionKind.DISTINCT)
    )
    named = [key for each in parted for key in (each.card_id, each.other_id) if key]
    return (
        {each.kept_id for each in Resource.select().where(Resource.id << named)} if named else set()
    )


def repeats(incident: Incident) -> dict[str, str]:
    """For each card that plainly repeats another, that other's id. Totals count the two once."""
    return {card.id: original for card, original in _repeating(incident).items()}


@cached_until_board_changes
def _repeating(incident: Incident) -> dict[Resource, str]:
    listed = Resource.listed(incident).order_by()
    pointing = listed.where(Resource.twin.is_null(False))
    doubtful = listed.where(
        (Resource.id << pointing.select(Resource.id))
        | (Resource.id << pointing.select(Resource.twin))
    )
    known: dict[str, list[Resource]] = defaultdict(list)
    found, team = {}, Resource.alias()
    given = team.select(team.personnel).where(team.id == Resource.parent)
    for each in sorted(doubtful.select_extend(given.alias("team_gave")), key=_precedence):
        keys = list(
            filter(None, (each.name_key, each.leader_key, each.order_number, each.unit_key))
        )
        if same := next((r for key in keys for r in known[key] if _repeats(each, r)), None):
            found[each] = same.id
        else:
            for key in keys:
                known[key].append(each)
    return found


@cached_until_board_changes
def doubled(incident: Incident) -> dict[str, int]:
    """For each card that repeats another, and each of its parts: the people counted twice."""
    tops = list(_repeating(incident))
    cards = (*tops, *hierarchy.descendants(tops))
    return {each.id: 0 if each.released_at else each.aboard for each in cards}


def _precedence(resource: Resource) -> tuple[object, ...]:
    """The one that counts is the one that gives the total which a merge would give."""
    # A unit that is listed with no number, in a team that gave none, counts only its leader.
    numbers = (resource.personnel, vars(resource)["team_gave"])
    unknown = resource.kind != "person" and numbers == (None, None) and resource.total <= 1
    in_a_team = resource.parent_id is not None and not unknown
    first = (resource.kind == "person", not in_a_team, -resource.headcount)
    return (*first, not resource.parent_id, resource.checked_in_at, resource.id)


def _repeats(later: Resource, first: Resource) -> bool:
    """Two towns each have an Engine 1, and two crews may each have a Jose Garcia."""
    return bool(later.released_at) == bool(first.released_at) and _say_the_same(later, first)


def _say_the_same(later: Resource, first: Resource) -> bool:
    agencies = {spelling.letters(each.agency) for each in (later, first)} - {""}
    numbers = {each.order_number for each in (later, first)} - {""}
    one_number = len(numbers) == 1 and later.order_number == first.order_number
    nothing_differs = len(agencies) < 2 and len(numbers) < 2
    if later.kind != "person":
        # A unit that a team has listed has the team's agency, unless its own was given.
        vague = later.leader_key != first.leader_key and not (later.parent_id or first.parent_id)
        one_captain = similarity.under_one_captain(Said.on(later), Said.on(first))
        one_captain = one_captain and not (vague and len(agencies) > 1)
        by_name = nothing_differs and later.name_key == first.name_key
        return bool(one_number or by_name or (one_captain and len(numbers) < 2))
    if (later.parent_id and later.parent_id != first.parent_id) or _on_one_list(later, first):
        return False
    if first.kind != "person":
        return one_number or (len(agencies) < 2 and later.name_key == first.leader_key)
    return later.name_key == first.name_key and (one_number or nothing_differs)
