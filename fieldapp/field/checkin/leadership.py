"""Hands a crew or a team over to a new leader.

The unit keeps its card, and what each leader wrote or signed stays theirs.
"""

from fieldapp.core.access import devices
from fieldapp.field.checkin import records
from fieldapp.journal import Context, Refused
from fieldapp.resources import (
    current_status,
    decisions,
    hierarchy,
    lookup,
    people,
    similarity,
    spelling,
)
from fieldapp.resources.models import DecisionKind, Resource


def hand_over(context: Context, unit: Resource, to: Resource, field: str) -> None:
    """Make the person on `to` the leader of `unit`.

    `to` is a person's card, or a unit whose leader takes over. `field` is the form field that a
    refusal is shown on.
    """
    if to == unit or to.id == unit.handed_to or (to.holder_id and to.holder_id == unit.holder_id):
        context.require(False, field, f"{to.person} leads it already. Choose someone else")
    if to.kind != "person" and not (to.handed_to or similarity.Identity.from_card(to).person):
        raise Refused(field, f"{to.name} has no leader named. Type the person’s name")
    # Whoever hands a unit to someone with no phone goes on making its entries.
    previous_id = unit.holder_id if people.has_phone(unit.holder_id) else unit.kept_by_id
    previous_id, leader = context.recall(
        "hands over", (previous_id, to.handed_to or lookup.meant_check_in_id(context, to))
    )
    if not Resource.with_key(leader):
        context.missing(field, leader, "a resource")
    if previous_id:
        devices.get_or_create_member(context.incident, previous_id)
    if unit.led_by_id:
        records.write(context, unit.id, led_by=None)
    records.keep_confirmation(context, to)
    meant = lookup.meant_check_in_id(context, unit)
    context.entry.subject = meant
    decision = decisions.record(
        context, DecisionKind.HAND_OVER, meant, leader, **{"from": previous_id}
    )
    decisions.enforce(context, decision, field)
    words = context.recall("handed", f"Handed over by {unit.person} to {to.person}")
    current_status.add_remark(context, unit, words, "handed over")


def find_or_list_leader(context: Context, unit: Resource, name: str) -> Resource:
    """Return the card in the unit that best matches a name.

    With no single match, list a new person.
    """
    parts = hierarchy.descendants([unit], expected=unit.expected)
    inside = [each for each in parts if not each.gone]
    left = Resource.select().where(Resource.parent == unit, Resource.left_at > context.server_time)
    inside += [each for each in left if not context.knew_of(each.seq)]
    scores = {each.id: similarity.compare_names(each.person, name) for each in inside}
    best = [each for each in inside if scores[each.id] == max(scores.values()) > similarity.UNLIKE]
    units = [each for each in best if each.kind != "person"]
    # An engine's captain may also be named on the team's own list. The two matches are then one
    # person, and the engine's card is used.
    matches = units if len(units) == 1 and len(best) == 2 else best
    if key := context.recall("new leader", matches[0].id if len(matches) == 1 else ""):
        return lookup.find_card(context.actor, key) or context.missing("leader", key, "a resource")
    added = records.add_part(context, "leader", unit, kind="person", name=name)
    return records.settle_card(context, added.id)


def is_someone_else(unit: Resource, name: str) -> bool:
    """Return whether a new name under Leader is another person's, and not a better spelling."""
    old_name = similarity.Identity.from_card(unit).person
    if not old_name and unit.holder and unit.holder.name != unit.name:
        old_name = unit.holder.name
    if not (old_name and name) or spelling.name_key(old_name) == spelling.name_key(name):
        return False
    # A name that looks like a respelling can still be someone else's: Mario Lopez and Maria Lopez
    # are two people if she is in his crew.
    inside = hierarchy.descendants([unit], expected=unit.expected)
    named = (
        e for e in inside if spelling.name_key(e.person) == spelling.name_key(name) and not e.gone
    )
    return not spelling.is_respelling(old_name, name) or any(
        not spelling.could_be_same_person(old_name, name) or people.has_phone(each.holder_id)
        for each in named
        if not (each.holder_id and each.holder_id == unit.holder_id) and each.id != unit.handed_to
    )
