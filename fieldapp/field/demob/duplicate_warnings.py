"""Warns of what a release would leave behind under the same name: a check-in, or a position.

A name alone does not prove that two records are of one person, so the check-out only warns, and
staff decide.
"""

from collections import defaultdict
from collections.abc import Iterator

from fieldapp.core.access.models import Grant
from fieldapp.core.access.permissions import PROGRAM, TITLES
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.field.demob import duty_warnings
from fieldapp.journal import Context, conflicts
from fieldapp.resources import duplicates, hierarchy, spelling
from fieldapp.resources.models import Resource

_CHECKED_IN_TWICE = (
    "It looks checked in twice. Have a recorder merge the two, or the other stays on the list"
)


@cached_until_board_changes
def warnings_by_card(incident: Incident) -> dict[str, list[str]]:
    """Return the warnings by the id of the card whose release they are about."""
    found: dict[str, list[str]] = defaultdict(list)
    for key in {each for pair in duplicates.originals_by_repeat(incident).items() for each in pair}:
        found[key].append(_CHECKED_IN_TWICE)
    for grant, card in _namesakes(incident):
        words = f"A {card.person} is {TITLES[grant.position]}. That does not end at this release"
        for each in () if card.gone else (card, *hierarchy.ancestors(card)):
            found[each.id].append(words)
    return dict(found)


def flag_left_behind(context: Context, card: Resource) -> None:
    """Show a conflict for each check-in or position that a released card has left behind."""
    for other in duplicates.find_repeats_of(card):
        if not other.gone and card.left_at and other.placed_at < card.left_at:
            text = f"{card.label} was released, but a check-in that looks the same is still here."
            away = {"resource": other.id, "reason": "Checked in twice"}
            remedy = conflicts.remedy("Turn the other away", "checkin.turn_away", **away)
            conflicts.record_conflict(context, f"left behind:{other.id}", other.id, text, remedy)
    for grant, named in _namesakes(context.incident):
        if named.released_at and card in (named, *hierarchy.ancestors(named)):
            fields = {"member": grant.member_id, "position": grant.position}
            text = f"{named.person} was released, but someone of that name is still "
            text += f"{TITLES[grant.position]}."
            remedy = conflicts.remedy("Withdraw the position", "position.withdraw", **fields)
            topic = f"position:{grant.member_id}:{grant.position}"
            conflicts.record_conflict(context, topic, named.id, text, remedy)


def _namesakes(incident: Incident) -> Iterator[tuple[Grant, Resource]]:
    """Yield `(grant, card)` where someone with a position but no card has a card's name.

    Someone who joined by invitation has a position but no card, so no release would end it.
    """
    grants, staff_cards = duty_warnings.staff_and_their_cards(incident)
    holders = {each.holder_id for each in staff_cards}
    by_name = defaultdict(list)
    for each in grants:
        if each.member.name != PROGRAM and each.member.person_id not in holders:
            by_name[spelling.name_key(each.member.name)].append(each)
    if names := sorted(by_name.keys() - {""}):
        named = (Resource.name_key << names) | (Resource.leader_key << names)
        for card in Resource.listed(incident).where(named):
            yield from ((each, card) for each in by_name[spelling.name_key(card.person)])
