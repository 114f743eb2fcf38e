"""Computes each card's columns from a finished replay: its answers, person, team and count."""

from dataclasses import asdict
from datetime import datetime
from typing import Any

from fieldapp.core import clock
from fieldapp.core.access.models import Trust
from fieldapp.resources import headcount, inheritance, leaders, merged_answers, people
from fieldapp.resources.leaders import Leader
from fieldapp.resources.models import Resource
from fieldapp.resources.people import People
from fieldapp.resources.replay import Replay
from fieldapp.resources.similarity import Identity

# A check-in that is merged away takes these columns from its kept card, so that a query which joins
# a record to the check-in can tell whether the resource has left.
_COPIED_FROM_KEPT_CARD = ("released_at", "left_at", "turned_away_at", "turned_away_for")
# The computed columns start from these values, so that nothing survives from an earlier replay.
_COMPUTED_DEFAULTS: dict[str, Any] = {
    "parent": None,
    "ordered_under": None,
    "turned_away_at": None,
    "turned_away_for": "",
    "merged_into": None,
    "linked": "",
    "handed_to": "",
    "inherits": [],
    "heirs": "",
    "arrivals": [],
}


class Outcome:
    """The cards as pages will show them.

    `resolved` has a copy of every check-in by id, with its final values. The check-ins in
    `replay.cards` keep their own values. `leaders` has the leader of each kept card, and `people`
    says which members are one person.
    """

    def __init__(self, replay: Replay) -> None:
        self.replay = replay
        tree = replay.tree
        tops = [key for key in replay.cards if tree.root(key) == key and not tree.team_of(key)]
        # Each team comes before its parts, because a part takes values from its team.
        roots = [key for top in sorted(tops) for key in (top, *tree.descendants(top))]
        self.leaders = {root: leaders.find_leader(replay, root) for root in roots}
        self.people = self._link_people()
        self.resolved: dict[str, Resource] = {}
        for root in roots:
            self.resolved[root] = self._resolve_card(root)
        for root in roots:
            self._set_leader(self.resolved[root], self.leaders[root])
            self.resolved[root].inherits = [
                list(s) for s in inheritance.compute_spans(replay, root, self.resolved)
            ]
        self._set_heirs()
        counts = headcount.count_people(replay, self.resolved, self._led_from_elsewhere())
        for root, count in counts.items():
            self.resolved[root].__data__.update(asdict(count))
        # The remaining check-ins are merged away, and point to their kept cards.
        for key in replay.cards.keys() - roots:
            kept_card = self.resolved[tree.root(key)]
            state = {name: getattr(kept_card, name) for name in _COPIED_FROM_KEPT_CARD}
            self.resolved[key] = _copy(replay.cards[key], state | {"merged_into": kept_card.id})

    def _link_people(self) -> People:
        """Link the members that the replay has shown to be one person.

        Each link has a `Trust`, which depends on who made the merge and decides which positions the
        members share.
        """
        replay = self.replay
        found = People()
        causes: dict[str, list[tuple[int, datetime | None]]] = {key: [] for key in self.leaders}
        for card, _, cause in replay.links:
            trust = cause.detail.get("trust", Trust.LEADER) if cause else Trust.LEADER
            at = cause.at if cause else replay.cards[card].placed_at
            causes[replay.tree.root(card)].append((trust, at))
        # The check-ins of one card that name the same leader are one person's. The link is only as
        # trusted as the least trusted of the card's merges.
        for root, leader in self.leaders.items():
            trust = min((each for each, _ in causes[root]), default=Trust.CHIEF)
            latest = max(filter(None, (each for _, each in causes[root])), default=None)
            found.link((each.holder_id for each in leader.check_ins), trust, latest)
        # A leader who rides in another unit has two cards, and is one person.
        for person, unit, cause in replay.riders:
            both = (self.leaders[replay.tree.root(each)].check_ins for each in (person, unit))
            ids = [each.holder_id for check_ins in both for each in check_ins]
            found.link(ids, cause.detail["trust"], cause.at)
        # A former leader is the person who made the unit's check-in.
        for former_card in filter(people.is_former_leader, replay.cards.values()):
            unit_check_in = replay.cards[former_card.listed_under_id or ""]
            found.link((former_card.holder_id, unit_check_in.holder_id), Trust.CHIEF, None)
            if check_ins_as_leader := self._check_ins_as_leader(replay.tree.root(former_card.id)):
                check_ins_as_leader += self.leaders[replay.tree.root(former_card.id)].check_ins
                found.link((each.holder_id for each in check_ins_as_leader), Trust.LEADER, None)
        return found

    def _check_ins_as_leader(self, root: str) -> list[Resource]:
        """Return the check-ins of a unit that the person on this card led before a hand-over.

        There are several if they checked the unit in from more than one phone. There are none
        unless this is a former leader's card.
        """
        replay = self.replay
        if not replay.is_person(root):
            return []
        found = []
        members = (replay.cards[each] for each in replay.tree.members(root))
        for former_card in filter(people.is_former_leader, members):
            unit_id = former_card.listed_under_id
            check_ins = self.leaders[replay.tree.root(unit_id or "")].check_ins
            if any(each.id == unit_id for each in check_ins):
                found += check_ins
        return found

    def _resolve_card(self, root: str) -> Resource:
        """Return a kept card with its answers, team, times, confirmation and status."""
        replay, tree = self.replay, self.replay.tree
        values = merged_answers.merge_answers(replay, root, self.leaders[root])
        card = _copy(replay.cards[root], values | {"linked": " ".join(tree.members(root)[1:])})
        team = self.resolved.get(tree.team_of(root) or "")
        arrived = replay.has_arrived(root)
        if team and arrived and team.expected:
            # A part that is here before its team stands alone until the team comes.
            card.ordered_under = None if team.turned_away_at else team.id
            team = None
        if team:
            card.parent = team.id
            # A part of one team cannot also be a member of a formed team.
            card.team = None
        # A part shares its team's times and confirmation if both have arrived, or neither has.
        shared_team = team if team and team.expected != arrived else None
        members = [replay.cards[each] for each in replay.deciding_members(root)]
        not_turned_away = [each for each in members if each.id not in replay.turned_away] or members
        self._set_arrival(card, not_turned_away, shared_team)
        self._set_departure(card, members, shared_team)
        confirmed = [each for each in (*not_turned_away, shared_team) if each and each.confirmed_at]
        confirmed = confirmed or self._confirmed_past_teams(root)
        first = min(confirmed, key=lambda each: each.confirmed_at or each.placed_at, default=None)
        card.confirmed_at = first.confirmed_at if first else None
        card.confirmed_by = first.confirmed_by if first else ""
        # Only "released" and "expected" are decided here. `current_status` computes the others.
        if card.released_at or not arrived:
            card.status = "released" if card.released_at else "expected"
        elif card.status in {"released", "expected"}:
            card.status = "available"
        if led_by := card.led_by_id:
            card.led_by = tree.root(led_by)
        return card

    def _confirmed_past_teams(self, root: str) -> list[Resource]:
        """Return the check-ins of teams that listed a card and were confirmed before it moved out.

        Someone who was confirmed with their crew stays confirmed after leaving it.
        """
        replay, tree = self.replay, self.replay.tree
        stays = (stay for key in tree.members(root) for stay in replay.past_placements.get(key, ()))
        return [
            team
            for placed, until in stays
            for team in map(replay.cards.__getitem__, tree.members(tree.root(placed.team)))
            if team.confirmed_at and team.confirmed_at <= until and not placed.moved
        ]

    def _set_arrival(self, card: Resource, members: list[Resource], team: Resource | None) -> None:
        """Set when a card checked in, and its other `arrivals`.

        Of several check-ins, the one whose time was corrected last gives the time, or else the
        earliest does. A part that came by a take-over has no check-in of its own, and takes the
        time of the arrival that brought it.
        """
        replay = self.replay
        arrived = [each for each in members if not each.expected]
        if arrived:
            edited = [each for each in arrived if "checked_in_at" in each.edited]
            first = max(edited, key=lambda each: each.edited["checked_in_at"], default=None)
            first = first or min(arrived, key=lambda each: each.checked_in_at)
            card.checked_in_at = first.checked_in_at
            card.timed = first.timed
            card.placed_at = min(each.came_at for each in arrived)
        elif card.id in replay.brought_by:
            source = replay.cards[replay.brought_by[card.id].other_id or card.id]
            # If the part is still inside that arrival, it takes its own team's time and shifts. If
            # it has been moved out since, it keeps the arrival's time as a check-in of its own.
            inside = team and replay.tree.root(source.id) in replay.tree.ancestors(card.id)
            source = team if team and inside else source
            card.checked_in_at = source.checked_in_at
            card.placed_at = source.came_at
            card.timed = source.timed and not inside
            card.station_id = source.station_id
        times = {
            e.checked_in_at for e in arrived if e.timed and e.checked_in_at >= card.checked_in_at
        }
        if team and not team.expected:
            times |= set(self._arrivals_with_team(card, team))
        times -= {card.checked_in_at} if card.timed else set()
        card.arrivals = [clock.iso(each) for each in sorted(times)]

    def _arrivals_with_team(self, card: Resource, team: Resource) -> list[datetime]:
        """Return the times at which a team checked in that also count as this part's arrivals.

        A part that shares all the team's shifts has them all. Any other has those from after it
        came.
        """
        placed = self.replay.tree.placement[card.id]
        times = inheritance.arrival_times(team)
        if card.copied_until:
            return [each for each in times if each > card.copied_until]
        if placed.among or (inheritance.shares_shifts(self.replay, card.id) and not placed.moved):
            return times
        since = max(card.checked_in_at, placed.since) if placed.moved else card.checked_in_at
        return [each for each in times if each > since and each != team.checked_in_at]

    def _set_departure(
        self, card: Resource, members: list[Resource], team: Resource | None
    ) -> None:
        """Set when a card was released or turned away, by itself or else with its team."""
        away = self.replay.is_turned_away(card.id)
        released = [each for each in members if each.released_at]
        released = released or ([team] if team and not away else [])
        first = min(released, key=lambda e: e.left_at or e.placed_at, default=None)
        card.released_at = first.released_at if first else None
        card.left_at = first.left_at if first else None
        if away:
            last = max(
                (self.replay.turned_away[each.id] for each in members), key=lambda each: each.at
            )
            card.turned_away_at = datetime.fromisoformat(last.detail["at"])
            card.turned_away_for = last.detail["reason"]
            card.left_at = card.left_at or last.at
        elif team and team.turned_away_at:
            card.turned_away_at = team.turned_away_at
            card.turned_away_for = team.turned_away_for
            card.left_at = card.left_at or team.left_at

    def _set_leader(self, card: Resource, leader: Leader) -> None:
        """Set a card's holder and, after a hand-over, its new leader's name and contact.

        This also sets `kept_by`: if the leader has no phone, someone who checked the unit in or
        handed it over goes on answering for it.
        """
        tree = self.replay.tree
        card.holder_id = self._person_id([*leader.check_ins, *self._check_ins_as_leader(card.id)])
        for person, unit, _ in self.replay.riders:
            if card.id in {tree.root(person), tree.root(unit)} and not card.holder_id:
                both = (self.leaders[tree.root(each)].check_ins for each in (person, unit))
                card.holder_id = self._person_id([each for some in both for each in some])
        phones = filter(None, map(people.phone_member_id, leader.displaced))
        card.kept_by_id = next(phones, card.kept_by_id)
        if not (leader.hand_over and leader.hand_over.other_id):
            return
        successor = self.resolved[tree.root(leader.hand_over.other_id)]
        successor_check_ins = self.leaders[successor.id].check_ins
        card.handed_to = successor.id
        card.kept_by_id = leader.hand_over.detail["from"] or card.kept_by_id
        card.leader = (
            successor.name
            if successor.kind == "person"
            else Identity.from_card(successor_check_ins[0]).person or successor.leader
        )
        all_check_ins = [*successor_check_ins, *self._check_ins_as_leader(successor.id)]
        # A leader who has left while the unit stays no longer holds it.
        card.holder_id = (
            None if successor.gone and not card.gone else self._person_id(all_check_ins)
        )
        # The new leader's contact replaces the unit's, unless that was edited after the hand-over.
        if "contact" not in card.edited or card.edited["contact"] < leader.hand_over.at.isoformat():
            card.contact = successor.contact or card.contact

    def _person_id(self, check_ins: list[Resource]) -> str | None:
        """Return the member id that stands for the first holder among these check-ins, if any."""
        holder = next((each.holder_id for each in check_ins if each.holder_id), None)
        return self.people.person(holder).id if holder else None

    def _led_from_elsewhere(self) -> set[str]:
        """Return the ids of the units whose leader is counted on another card."""
        tree = self.replay.tree
        handed = {key for key, card in self.resolved.items() if card.handed_to not in {"", key}}
        return handed | {tree.root(unit) for _, unit, _ in self.replay.riders}

    def _set_heirs(self) -> None:
        """List on each team the former parts that share some of its history.

        A late entry about the team can change their status too, so `current_status` must find them.
        """
        for key, card in sorted(self.resolved.items()):
            teams = {self.replay.tree.root(team) for team, _, until in card.inherits if until}
            for team in teams:
                self.resolved[team].heirs = f"{self.resolved[team].heirs} {key}".strip()


def _copy(card: Resource, values: dict[str, Any]) -> Resource:
    """Return a copy of a check-in with its computed columns cleared and then `values` set."""
    counts = asdict(headcount.Count())
    return Resource(**card.__data__ | _COMPUTED_DEFAULTS | counts | values)
