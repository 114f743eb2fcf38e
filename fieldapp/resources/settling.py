"""Brings cards up to date after an entry: loads their cluster, replays it and stores the outcome.

This is the only code that writes a card's team, its merges, its turning away or its head count.
"""

from collections.abc import Iterable

from fieldapp.core import db
from fieldapp.core.access.actor import STAY
from fieldapp.core.access.models import Grant, Member
from fieldapp.core.incidents.models import Incident
from fieldapp.journal import Context, conflicts, lost_rights
from fieldapp.journal.models import Conflict
from fieldapp.resources import (
    current_status,
    duplicates,
    leaders,
    people,
    replay_conflicts,
    signals,
)
from fieldapp.resources.cluster import Cluster, to_json_value
from fieldapp.resources.models import Resource
from fieldapp.resources.replay import Replay
from fieldapp.resources.replay_outcome import Outcome

# The columns that come only from the replay. A check-in has no value of its own for them.
_COMPUTED_COLUMNS = {
    "parent",
    "ordered_under",
    "turned_away_at",
    "turned_away_for",
    "merged_into",
    "linked",
    "handed_to",
    "headcount",
    "total",
    "aboard",
    "moved",
    "inherits",
    "heirs",
    "arrivals",
}
# Changing only these columns does not amend the card's line of the 211, so it keeps its version.
_UNVERSIONED_COLUMNS = {
    "released_at",
    "left_at",
    "status",
    "headcount",
    "aboard",
    "moved",
    "heirs",
    "own",
    "inherits",
    "arrivals",
    "holder",
    "kept_by",
}
# Changing one of these columns means that the card's status must be computed again.
_STATUS_COLUMNS = {
    "linked",
    "merged_into",
    "inherits",
    "arrivals",
    "checked_in_at",
    "timed",
    "status",
}
# Changing one of these columns can take away someone's rights over the card.
_RIGHTS_COLUMNS = {
    "parent",
    "holder",
    "kept_by",
    "merged_into",
    "turned_away_at",
    "supervisor",
    "team",
}
# The columns that a former leader's card copies from the check-in of the unit that they led.
_FORMER_LEADER_COLUMNS = (
    "incident",
    "station",
    "holder",
    "recorded_by",
    "agency",
    "state",
    "home_unit",
    "position",
    "contact",
    "pay",
    "late",
    "checked_in_at",
    "placed_at",
    "first_seq",
    "seq",
    "version",
)
# The most times that `_replay_cluster` plays a cluster to find which former leaders need cards.
_MAX_PASSES = 4


def settle(context: Context | None, ids: Iterable[str]) -> Outcome:
    """Recompute and store these cards, and every card in their cluster.

    A rule calls this after it writes on a check-in or records a decision. It also updates what
    depends on the cards: people, statuses, lost rights, possible duplicates and conflicts.

    With no `context`, as in an upgrade, no card counts as changed by an entry, no lost right is
    recorded, and no new duplicates are looked for.
    """
    cluster = Cluster(ids)
    outcome = Outcome(_replay_cluster(cluster, context))
    changes = {
        key: _changed_columns(cluster, key, resolved) for key, resolved in outcome.resolved.items()
    }
    if context:
        _record_lost_rights(context, cluster, outcome, changes)
    # This, like the lost rights, compares with the stored cards, so it must come before storing.
    leaving = [key for key in changes if _is_leaving(cluster.stored[key], outcome.resolved[key])]
    for key, values in changes.items():
        _store(context, cluster.stored[key], values)
    _link_members(context, cluster, outcome)
    current_status.update_statuses(
        key for key, values in changes.items() if _STATUS_COLUMNS & values.keys()
    )
    if relinked := [
        key for key, values in changes.items() if {"linked", "merged_into"} & values.keys()
    ]:
        _repoint_twins(outcome, relinked)
        signals.relinked.send(None, ids=relinked)
    if context:
        _flag_duplicates(context, cluster, changes, leaving)
        if cluster.decisions:
            _flag_duplicates_in_teams(outcome, {key for key in changes if "parent" in changes[key]})
    if cluster.decisions:
        _store_conflicts(outcome)
    return outcome


def replay_of(ids: Iterable[str]) -> Replay:
    """Return the replay of cards that are already settled, without writing anything."""
    cluster = Cluster(ids)
    former = (each for each in cluster.cards.values() if people.is_former_leader(each))
    idle = {e.id for e in former if cluster.stored[e.id].merged_into_id and _is_idle(cluster, e.id)}
    return Replay(cluster.cards, list(cluster.decisions.values()), idle)


def _is_idle(cluster: Cluster, key: str) -> bool:
    """Return whether a former leader's card is merged into the unit that it was made from.

    That is how an unneeded one is hidden. One that is merged into another card is still in use.
    """
    unit = cluster.stored[cluster.cards[key].listed_under_id or key]
    return cluster.stored[key].kept_id == unit.kept_id


def settle_all(incident: Incident) -> None:
    """Settle every card of an incident, one cluster at a time."""
    done: set[str] = set()
    cards = Resource.select().where(Resource.incident == incident).order_by(Resource.first_seq)
    for (key,) in db.stored(cards, Resource.id):
        if key not in done:
            done |= settle(None, [key]).resolved.keys()


def _replay_cluster(cluster: Cluster, context: Context | None) -> Replay:
    """Replay a cluster, creating a card for each former leader who needs one.

    A leader who checks in a crew has no card but the crew's. When they hand the crew over, they
    need a card of their own inside it. Only a replay can tell who has been displaced, and the new
    card then takes part in the replay, where it may pair with a name on the crew's list. So this
    replays until the set of cards that are needed stops changing.
    """
    cards = cluster.cards
    decisions = list(cluster.decisions.values())
    former = {each.id for each in cards.values() if people.is_former_leader(each)}
    idle = {key for key in former if cluster.stored[key].merged_into_id and not decisions}
    for _ in range(_MAX_PASSES):
        replay = Replay(cards, decisions, idle)
        if not decisions:
            break
        roots = (key for key in cards if replay.tree.root(key) == key)
        displaced = [each for root in roots for each in leaders.find_leader(replay, root).displaced]
        needed = {people.former_leader_id(each.id): each for each in displaced}
        if needed.keys() <= former and idle == former - needed.keys():
            break
        for key in needed.keys() - former:
            cluster.add(_create_former_leader_card(key, needed[key], context))
        former |= needed.keys()
        idle = former - needed.keys()
    # If the last pass added a card, the last replay has not seen it.
    return (
        Replay(cards, decisions, idle) if replay.cards.keys() - replay.identities.keys() else replay
    )


def _create_former_leader_card(key: str, unit: Resource, context: Context | None) -> Resource:
    """Create a person's card, inside a unit, for the leader that the unit's check-in named."""
    values = {name: unit.__data__[name] for name in _FORMER_LEADER_COLUMNS}
    if context:
        values |= {"first_seq": context.entry.seq, "seq": context.entry.seq}
    status = "expected" if unit.expected else "available"
    card = Resource(
        id=key,
        kind="person",
        name=unit.person,
        listed_under=unit.id,
        status=status,
        timed=False,
        **values,
    )
    card.save(force_insert=True)
    return Resource.get_by_id(key)


def _changed_columns(cluster: Cluster, key: str, resolved: Resource) -> dict[str, object]:
    """Return the columns in which a resolved card differs from the stored one, with new values.

    They include `own`, which saves the check-in's own value wherever the card now shows another.
    """
    resolved.set_keys()
    original = cluster.cards[key].__data__
    stored = cluster.stored[key].__data__
    current = resolved.__data__
    differing = (name for name, value in original.items() if current[name] != value)
    own = {
        n: to_json_value(n, original[n])
        for n in differing
        if n not in _COMPUTED_COLUMNS and "_key" not in n
    }
    # The only status that a check-in owns is "expected". `current_status` computes the status of a
    # card that is here, so "available" from the replay must not overwrite, say, "assigned".
    if own.pop("status", "") == "expected":
        own["status"] = "expected"
    if current["status"] == "available" and stored["status"] not in {"expected", "released"}:
        current["status"] = stored["status"]
    current["own"] = own
    return {name: value for name, value in current.items() if stored[name] != value}


def _store(context: Context | None, card: Resource, values: dict[str, object]) -> None:
    """Save a card's changed columns, and record which entry changed it."""
    if context and values.keys() - _UNVERSIONED_COLUMNS:
        values |= {"seq": context.entry.seq, "version": context.entry.id}
    if context and "merged_into" in values:
        values["merged_seq"] = context.entry.seq
    if values:
        # Assigning `own` tells `Resource.save` that these values are not a rule's edits.
        for name, value in {"own": card.own, **values}.items():
            setattr(card, name, value)
        card.save()


def _record_lost_rights(
    context: Context, cluster: Cluster, outcome: Outcome, changes: dict[str, dict[str, object]]
) -> None:
    """Record the rights that people may lose by these changes. See `journal.lost_rights`."""
    stored = cluster.stored
    for key, values in changes.items():
        before = stored[key]
        after = outcome.resolved[key]
        # Nobody had rights over a card that this entry has just created.
        if before.first_seq == context.entry.seq:
            continue
        leaves = _is_leaving(before, after)
        if leaves or any(before.__data__[name] for name in _RIGHTS_COLUMNS & values.keys()):
            lost_rights.record_loss(context, members_with_rights_over(before, stored), before.ids)
        if leaves:
            lost_rights.record_loss(context, [before.holder_id], [STAY])


def _is_leaving(before: Resource, after: Resource) -> bool:
    """Return whether this settling is the one that takes a card off the incident.

    It tests the stored status and not `released_at`, which the rule has already written.
    """
    return after.gone and not (before.status == "released" or before.turned_away_at)


def members_with_rights_over(
    card: Resource, known: dict[str, Resource] | None = None
) -> set[str | None]:
    """Return the ids of all who may have rights over a card, through it or a team above it.

    The set may include None. `known` has cards that are already loaded, to save queries.
    """
    found: set[str | None] = set()
    above: Resource | None = card
    for _ in range(len(known or ()) or 6):
        if above is None:
            break
        found |= {above.holder_id, above.kept_by_id, above.supervisor_id}
        for team in filter(None, (above, above.team if above.team_id else None)):
            found.add(team.led_by.holder_id if team.led_by_id else None)
        key = above.parent_id or above.merged_into_id
        above = ((known or {}).get(key) or Resource.get_by_id(key)) if key else None
    return found


def _link_members(context: Context | None, cluster: Cluster, outcome: Outcome) -> None:
    """Store which members are one person, and give each with no phone the name on their card."""
    cards = {people.id_without_phone(key): card for key, card in cluster.cards.items()}
    if not (cluster.decisions or cards.keys() & cluster.holders):
        return
    for member in Member.select().where(Member.id << sorted(cluster.holders)):
        previous_ids = member.ids
        values = outcome.people.member_columns(member)
        if member.id in cards and not people.has_phone(member.id):
            values["name"] = cards[member.id].person
        for name, value in values.items():
            if getattr(member, name) != value:
                setattr(member, name, value)
        member.save()
        # After an unmerge, a member loses the cards and positions that they had through the other.
        if context and (lost := set(previous_ids) - set(member.ids)):
            lost_grants = Grant.select().where(Grant.member << sorted(lost))
            lost_cards = [key for key, card in cluster.cards.items() if card.holder_id in lost]
            lost_rights.record_loss(
                context, [member.id], [STAY, *lost_cards, *(each.position for each in lost_grants)]
            )


def _repoint_twins(outcome: Outcome, relinked: list[str]) -> None:
    """Update the `twin` pointers to possible duplicates, after merges have changed.

    A pointer between two check-ins of one card is cleared. A pointer to a check-in that has been
    merged away moves to its kept card.
    """
    for key in relinked:
        card = outcome.resolved[key]
        twin = outcome.resolved.get(card.twin_id or "")
        if twin and twin.kept_id == card.kept_id:
            Resource.update(twin=None).where(Resource.id == key).execute()
    for key in relinked:
        if kept_id := outcome.resolved[key].merged_into_id:
            Resource.update(twin=kept_id).where(
                Resource.twin == key, Resource.id != kept_id
            ).execute()


def _flag_duplicates(
    context: Context, cluster: Cluster, changes: dict[str, dict[str, object]], leaving: list[str]
) -> None:
    """Look for duplicates of each card that has just been unmerged or made for a former leader.

    For the cards in `leaving`, also find new matches for whatever looked like them, and end any
    conflict about their having been left behind.
    """
    for key, card in cluster.cards.items():
        made = people.is_former_leader(card) and card.first_seq == context.entry.seq
        if (made or "merged_into" in changes[key]) and not cluster.stored[key].merged_into_id:
            duplicates.flag_duplicate(key, later_too=True)
    if leaving:
        duplicates.reflag_after_leaving(leaving)
        conflicts.end_conflicts(*(f"left behind:{key}" for key in leaving))


def _flag_duplicates_in_teams(outcome: Outcome, placed: set[str]) -> None:
    """Look for repeated names in each team that one of the cards in `placed` has just entered."""
    resolved = outcome.resolved
    tree = outcome.replay.tree
    for team in sorted({team for key in placed if (team := resolved[key].parent_id)}):
        duplicates.flag_within_team(
            resolved[team], [resolved[each] for each in tree.parts(team)], placed
        )


def _store_conflicts(outcome: Outcome) -> None:
    """Make the stored conflicts about a cluster's decisions match those that the replay found.

    One that staff chose to leave (`left_by`) is never deleted, so that it cannot be raised again.
    """
    found = {each.id: each for each in replay_conflicts.find_conflicts(outcome)}
    topics = sorted({replay_conflicts.topic(each.card_id) for each in outcome.replay.decisions})
    known = Conflict.topic << topics
    for stored in Conflict.select().where(known | (Conflict.id << list(found)) if found else known):
        if current := found.pop(stored.id, None):
            stored.subject = current.subject
            stored.text = current.text
            stored.remedy = current.remedy
            stored.save()
        elif not stored.left_by:
            stored.delete_instance()
    db.insert_all(list(found.values()))
