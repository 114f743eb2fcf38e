"""Warns of the jobs that a release would leave unfilled: a position, or a unit's leadership."""

from collections import defaultdict

from fieldapp.core.access import positions
from fieldapp.core.access.models import Grant
from fieldapp.core.access.permissions import CHIEFS, PROGRAM, TITLES
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.resources import actor_cards, hierarchy
from fieldapp.resources.models import Resource

_ONLY_CHIEF = "Nobody else can run the incident, so grant that to another first"


@cached_until_board_changes
def staff_and_their_cards(incident: Incident) -> tuple[list[Grant], list[Resource]]:
    """Return the grants of position that are in force, and the cards of those who have them."""
    grants = [each for each in positions.in_force(incident) if each.position in TITLES]
    staff_cards = actor_cards.cards_of_members(sorted({each.member.person_id for each in grants}))
    hierarchy.load_teams(staff_cards)
    return grants, staff_cards


@cached_until_board_changes
def warnings_by_card(incident: Incident) -> dict[str, list[str]]:
    """Return warnings by the id of each card whose release ends a position or removes a leader."""
    found: dict[str, list[str]] = defaultdict(list)
    grants, staff_cards = staff_and_their_cards(incident)
    led = (Resource.handed_to != "") | Resource.led_by.is_null(False)
    units = list(Resource.cards(incident).where(led, Resource.released_at.is_null()))
    named = Resource.id << [each.led_by_id or each.handed_to for each in units]
    leaders = {each.id: each for each in Resource.select().where(named)} if units else {}
    hierarchy.load_teams([*units, *leaders.values()])
    cards: dict[str | None, list[Resource]] = defaultdict(list)
    for card in (each for each in staff_cards if not each.gone):
        cards[card.holder_id].append(card)
    chiefs = {
        g.member.person_id for g in grants if g.position in CHIEFS and g.member.name != PROGRAM
    }
    for grant in grants:
        person, title = grant.member, TITLES[grant.position]
        words = f"{person.shown_name} is {title}. That position ends at release"
        if chiefs == {person.person_id} and grant.position in CHIEFS:
            words = f"{person.shown_name} is {title}. {_ONLY_CHIEF}"
        # A position ends only when all of the person's cards have left.
        id_sets = [_ids_with_teams(each) for each in cards[person.person_id]]
        for key in set.intersection(*id_sets) if id_sets else ():
            found[key].append(words)
    for unit in units:
        leader = leaders[unit.led_by_id or unit.handed_to]
        for key in _ids_with_teams(leader) - _ids_with_teams(unit):
            found[key].append(f"{leader.person} leads {unit.name}, which stays. Hand it over first")
    return dict(found)


def _ids_with_teams(card: Resource) -> set[str]:
    return {each.id for each in (card, *hierarchy.ancestors(card))}
