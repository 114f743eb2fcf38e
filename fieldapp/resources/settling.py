"""Bringing cards up to date after an entry: read their cluster, replay it, and store the outcome.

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
from fieldapp.resources.cluster import Cluster, as_stored
from fieldapp.resources.models import Resource
from fieldapp.resources.replay import Replay
from fieldapp.resources.replay_outcome import Outcome

# A card has no values of its own for these.
_WORKED_OUT = {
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
# A change to one of these is no change to a line of the 211.
_OFF_THE_211 = {"released_at", "left_at", "status", "headcount", "aboard", "moved", "heirs", "own"}
_OFF_THE_211 |= {"inherits", "arrivals", "holder", "kept_by"}
_HISTORY = {"linked", "merged_into", "inherits", "arrivals", "checked_in_at", "timed", "status"}
_RIGHTS = {"parent", "holder", "kept_by", "merged_into", "turned_away_at", "supervisor", "team"}
_PASSES = 4


def settle(context: Context | None, ids: Iterable[str]) -> Outcome:
    """With no `context`, as for an upgrade, no card counts as changed by an entry."""
    cluster = Cluster(ids)
    outcome = Outcome(_replay(cluster, context))
    changes = {key: _changes(cluster, key, shown) for key, shown in outcome.shown.items()}
    if context:
        _note_lapses(context, cluster, outcome, changes)
    leaving = [key for key in changes if _leaves(cluster.stored[key], outcome.shown[key])]
    for key, values in changes.items():
        _store(context, cluster.stored[key], values)
    _link_members(context, cluster, outcome)
    current_status.settle(key for key, values in changes.items() if _HISTORY & values.keys())
    if relinked := [
        key for key, values in changes.items() if {"linked", "merged_into"} & values.keys()
    ]:
        _follow_twins(outcome, relinked)
        signals.relinked.send(None, ids=relinked)
    if context:
        _offer_twins(context, cluster, changes, leaving)
        if cluster.decisions:
            _offer_within_teams(outcome, {key for key in changes if "parent" in changes[key]})
    if cluster.decisions:
        _show_conflicts(outcome)
    return outcome


def replay_of(ids: Iterable[str]) -> Replay:
    """For reading only, of cards that are settled."""
    cluster = Cluster(ids)
    former = (each for each in cluster.cards.values() if people.is_former_leader(each))
    idle = {e.id for e in former if cluster.stored[e.id].merged_into_id and _is_idle(cluster, e.id)}
    return Replay(cluster.cards, list(cluster.decisions.values()), idle)


def _is_idle(cluster: Cluster, key: str) -> bool:
    """It is merged into the unit that it led, and not into a card of its own."""
    unit = cluster.stored[cluster.cards[key].listed_under_id or key]
    return cluster.stored[key].kept_id == unit.kept_id


def settle_all(incident: Incident) -> None:
    done: set[str] = set()
    every = Resource.select().where(Resource.incident == incident).order_by(Resource.first_seq)
    for (key,) in db.stored(every, Resource.id):
        if key not in done:
            done |= settle(None, [key]).shown.keys()


def _replay(cluster: Cluster, context: Context | None) -> Replay:
    """Which former leaders need cards depends on the replay, and the replay depends on those."""
    cards, decisions = cluster.cards, list(cluster.decisions.values())
    former = {each.id for each in cards.values() if people.is_former_leader(each)}
    idle = {key for key in former if cluster.stored[key].merged_into_id and not decisions}
    for _ in range(_PASSES):
        replay = Replay(cards, decisions, idle)
        if not decisions:
            break
        roots = (key for key in cards if replay.tree.root(key) == key)
        displaced = [each for root in roots for each in leaders.find_leader(replay, root).displaced]
        needed = {people.former_leader_id(each.id): each for each in displaced}
        if needed.keys() <= former and idle == former - needed.keys():
            break
        for key in needed.keys() - former:
            cluster.add(_card_for_former_leader(key, needed[key], context))
        former |= needed.keys()
        idle = former - needed.keys()
    return Replay(cards, decisions, idle) if replay.cards.keys() - replay.said.keys() else replay


def _card_for_former_leader(key: str, unit: Resource, context: Context | None) -> Resource:
    same = "incident station holder recorded_by agency state home_unit position contact pay late"
    same += " checked_in_at placed_at first_seq seq version"
    values = {name: unit.__data__[name] for name in same.split()}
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


def _changes(cluster: Cluster, key: str, shown: Resource) -> dict[str, object]:
    shown.set_keys()
    came, stored, now = cluster.cards[key].__data__, cluster.stored[key].__data__, shown.__data__
    differing = (name for name, value in came.items() if now[name] != value)
    own = {n: as_stored(n, came[n]) for n in differing if n not in _WORKED_OUT and "_key" not in n}
    # Only whether it has arrived is a card's own. `standing` works out the rest.
    if own.pop("status", "") == "expected":
        own["status"] = "expected"
    if now["status"] == "available" and stored["status"] not in {"expected", "released"}:
        now["status"] = stored["status"]
    now["own"] = own
    return {name: value for name, value in now.items() if stored[name] != value}


def _store(context: Context | None, card: Resource, values: dict[str, object]) -> None:
    if context and values.keys() - _OFF_THE_211:
        values |= {"seq": context.entry.seq, "version": context.entry.id}
    if context and "merged_into" in values:
        values["merged_seq"] = context.entry.seq
    if values:
        for name, value in {"own": card.own, **values}.items():
            setattr(card, name, value)
        card.save()


def _note_lapses(
    context: Context, cluster: Cluster, outcome: Outcome, changes: dict[str, dict[str, object]]
) -> None:
    stored = cluster.stored
    for key, values in changes.items():
        was, now = stored[key], outcome.shown[key]
        if was.first_seq == context.entry.seq:
            continue
        leaves = _leaves(was, now)
        if leaves or any(was.__data__[name] for name in _RIGHTS & values.keys()):
            lost_rights.note(context, overseers(was, stored), was.ids)
        if leaves:
            lost_rights.note(context, [was.holder_id], [STAY])


def _leaves(was: Resource, now: Resource) -> bool:
    """A rule has already written the time of a release, but not the status that follows."""
    return now.gone and not (was.status == "released" or was.turned_away_at)


def overseers(card: Resource, known: dict[str, Resource] | None = None) -> set[str | None]:
    """Everyone who may have a right over a card because of whose it is, or whose team it is in."""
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
    """Someone with no phone goes by the name on their card."""
    cards = {people.id_without_phone(key): card for key, card in cluster.cards.items()}
    if not (cluster.decisions or cards.keys() & cluster.holders):
        return
    for member in Member.select().where(Member.id << sorted(cluster.holders)):
        was, values = member.ids, outcome.people.columns(member)
        if member.id in cards and not people.has_phone(member.id):
            values["name"] = cards[member.id].person
        for name, value in values.items():
            if getattr(member, name) != value:
                setattr(member, name, value)
        member.save()
        if context and (lost := set(was) - set(member.ids)):
            shared = Grant.select().where(Grant.member << sorted(lost))
            theirs = [key for key, card in cluster.cards.items() if card.holder_id in lost]
            lost_rights.note(
                context, [member.id], [STAY, *theirs, *(each.position for each in shared)]
            )


def _follow_twins(outcome: Outcome, relinked: list[str]) -> None:
    """What looked like a check-in that has been merged away looks like the card that was kept."""
    for key in relinked:
        card = outcome.shown[key]
        twin = outcome.shown.get(card.twin_id or "")
        if twin and twin.kept_id == card.kept_id:
            Resource.update(twin=None).where(Resource.id == key).execute()
    for key in relinked:
        if kept := outcome.shown[key].merged_into_id:
            Resource.update(twin=kept).where(Resource.twin == key, Resource.id != kept).execute()


def _offer_twins(
    context: Context, cluster: Cluster, changes: dict[str, dict[str, object]], leaving: list[str]
) -> None:
    """For a card that stands by itself from now on: a former leader's, or one no longer merged."""
    for key, card in cluster.cards.items():
        made = people.is_former_leader(card) and card.first_seq == context.entry.seq
        if (made or "merged_into" in changes[key]) and not cluster.stored[key].merged_into_id:
            duplicates.look_for(key, later_too=True)
    if leaving:
        duplicates.look_again(leaving)
        conflicts.end(*(f"left behind:{key}" for key in leaving))


def _offer_within_teams(outcome: Outcome, placed: set[str]) -> None:
    shown, tree = outcome.shown, outcome.replay.tree
    for team in sorted({team for key in placed if (team := shown[key].parent_id)}):
        duplicates.look_within(shown[team], [shown[each] for each in tree.parts(team)], placed)


def _show_conflicts(outcome: Outcome) -> None:
    found = {each.id: each for each in replay_conflicts.find_conflicts(outcome)}
    topics = sorted({replay_conflicts.topic(each.card_id) for each in outcome.replay.decisions})
    known = Conflict.topic << topics
    for shown in Conflict.select().where(known | (Conflict.id << list(found)) if found else known):
        if now := found.pop(shown.id, None):
            shown.subject, shown.text, shown.remedy = now.subject, now.text, now.remedy
            shown.save()
        elif not shown.left_by:
            shown.delete_instance()
    db.insert_all(list(found.values()))
