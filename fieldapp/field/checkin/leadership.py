"""Handing a crew or a team over. Its card stays as it is, and so does each person's past."""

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
    """`to` is a person's card, or a unit whose leader takes over."""
    if to == unit or to.id == unit.handed_to or (to.holder_id and to.holder_id == unit.holder_id):
        context.require(False, field, f"{to.person} leads it already. Choose someone else")
    if to.kind != "person" and not (to.handed_to or similarity.Said.on(to).person):
        raise Refused(field, f"{to.name} has no leader named. Type the person’s name")
    # Whoever hands it to someone with no phone goes on entering things for it.
    was = unit.holder_id if people.has_phone(unit.holder_id) else unit.kept_by_id
    was, leader = context.recall("hands over", (was, to.handed_to or lookup.meant(context, to)))
    if not Resource.with_key(leader):
        context.missing(field, leader, "a resource")
    if was:
        devices.member_for(context.incident, was)
    if unit.led_by_id:
        records.write(context, unit.id, led_by=None)
    records.keep_confirmation(context, to)
    meant = lookup.meant(context, unit)
    context.entry.subject = meant
    decision = decisions.record(context, DecisionKind.HAND_OVER, meant, leader, **{"from": was})
    decisions.enforce(context, decision, field)
    words = context.recall("handed", f"Handed over by {unit.person} to {to.person}")
    current_status.remark(context, unit, words, "handed over")


def card_called(context: Context, unit: Resource, name: str) -> Resource:
    """The one in the unit who has that name. If nobody does, they are listed now."""
    parts = hierarchy.descendants([unit], expected=unit.expected)
    inside = [each for each in parts if not each.gone]
    left = Resource.select().where(Resource.parent == unit, Resource.left_at > context.server_time)
    inside += [each for each in left if not context.knew_of(each.seq)]
    scores = {each.id: similarity.of_people(each.person, name) for each in inside}
    best = [each for each in inside if scores[each.id] == max(scores.values()) > similarity.UNLIKE]
    units = [each for each in best if each.kind != "person"]
    # A captain may also be named on the team's own list, and is then one person.
    one = units if len(units) == 1 and len(best) == 2 else best
    if key := context.recall("new leader", one[0].id if len(one) == 1 else ""):
        return lookup.by_id(context.actor, key) or context.missing("leader", key, "a resource")
    added = records.add_part(context, "leader", unit, kind="person", name=name)
    return records.settled(context, added.id)


def is_someone_else(unit: Resource, name: str) -> bool:
    """Whether a new name under Leader is another person's, and not a better spelling."""
    was = similarity.Said.on(unit).person
    if not was and unit.holder and unit.holder.name != unit.name:
        was = unit.holder.name
    if not (was and name) or spelling.name_key(was) == spelling.name_key(name):
        return False
    # Mario Lopez and Maria Lopez are two people if she is in his crew.
    inside = hierarchy.descendants([unit], expected=unit.expected)
    named = (
        e for e in inside if spelling.name_key(e.person) == spelling.name_key(name) and not e.gone
    )
    return not spelling.is_respelling(was, name) or any(
        not spelling.could_be_one(was, name) or people.has_phone(each.holder_id)
        for each in named
        if not (each.holder_id and each.holder_id == unit.holder_id) and each.id != unit.handed_to
    )
