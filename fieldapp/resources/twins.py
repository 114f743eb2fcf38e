"""Check-ins that look like the same resource, until a recorder merges them or tells them apart."""

from collections import defaultdict
from typing import Any

from fieldapp.incidents.models import Incident
from fieldapp.incidents.remembering import until_changed
from fieldapp.resources import family, likeness, naming
from fieldapp.resources.likeness import Said
from fieldapp.resources.models import Decision, Resource, What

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
    kin = {each.id for each in family.ancestors(card)} | _told_apart(card) if found else set()
    found = [e for e in found if e.id not in kin and card not in list(family.ancestors(e))]
    if found:
        best = min(found, key=lambda each: (not _repeats(card, each), each.first_seq, each.id))
        Resource.update(twin=best.id).where(Resource.id == card.id).execute()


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
    if card.name_key == other.name_key or (one.order_number == two.order_number != ""):
        return True
    if one.is_person or two.is_person:
        return naming.name_key(card.person) == naming.name_key(other.person)
    return likeness.of_units(one._replace(order_number=""), two) > likeness.UNLIKE


def _told_apart(card: Resource) -> set[str]:
    mine = (Decision.card << card.ids) | (Decision.other << card.ids)
    parted = Decision.select().where(mine, Decision.what << (What.UNMERGE, What.DISTINCT))
    named = [key for each in parted for key in (each.card_id, each.other_id) if key]
    return (
        {each.kept_id for each in Resource.select().where(Resource.id << named)} if named else set()
    )


def repeats(incident: Incident) -> dict[str, str]:
    """For each card that plainly repeats another, that other's id. Totals count the two once."""
    return {card.id: original for card, original in _repeating(incident).items()}


@until_changed
def _repeating(incident: Incident) -> dict[Resource, str]:
    listed = Resource.listed(incident).order_by()
    pointing = listed.where(Resource.twin.is_null(False))
    doubtful = listed.where(
        (Resource.id << pointing.select(Resource.id))
        | (Resource.id << pointing.select(Resource.twin))
    )
    known: dict[str, list[Resource]] = defaultdict(list)
    found = {}
    for each in sorted(doubtful, key=_precedence):
        keys = list(
            filter(None, (each.name_key, each.leader_key, each.order_number, each.unit_key))
        )
        if same := next((r for key in keys for r in known[key] if _repeats(each, r)), None):
            found[each] = same.id
        else:
            for key in keys:
                known[key].append(each)
    return found


@until_changed
def doubled(incident: Incident) -> dict[str, int]:
    """For each card that repeats another, and each of its parts: the people counted twice."""
    tops = list(_repeating(incident))
    cards = (*tops, *family.descendants(tops))
    return {each.id: 0 if each.released_at else each.aboard for each in cards}


def _precedence(resource: Resource) -> tuple[object, ...]:
    """A unit counts before a person, and a team's part before the same one alone."""
    return resource.kind == "person", not resource.parent_id, resource.checked_in_at, resource.id


def _repeats(later: Resource, first: Resource) -> bool:
    """Two towns each have an Engine 1, and two crews may each have a Jose Garcia."""
    if bool(later.released_at) != bool(first.released_at):
        return False
    agencies = {naming.letters(each.agency) for each in (later, first)} - {""}
    numbers = {each.order_number for each in (later, first)} - {""}
    one_number = len(numbers) == 1 and later.order_number == first.order_number
    nothing_differs = len(agencies) < 2 and len(numbers) < 2
    if later.kind != "person":
        one, two = Said.on(later), Said.on(first)
        one_captain = likeness.same_number(one, two) and likeness.of_people(one.person, two.person)
        by_name = nothing_differs and later.name_key == first.name_key
        return bool(one_number or by_name or (one_captain and len(numbers) < 2))
    if later.parent_id and later.parent_id != first.parent_id:
        return False
    if first.kind != "person":
        return one_number or (len(agencies) < 2 and later.name_key == first.leader_key)
    return later.name_key == first.name_key and (one_number or nothing_differs)
