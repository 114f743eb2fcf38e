"""How each card stands at the end of a replay: its answers, its person, its team and its count."""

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
from fieldapp.resources.similarity import Said

# A check-in that is merged away shows these as its card does, for queries that join on it.
_IN_COMMON = ("released_at", "left_at", "turned_away_at", "turned_away_for")
_UNPLACED: dict[str, Any] = {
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
    """`shown` has a copy of every card, as it now stands. The replay's stay as they came."""

    def __init__(self, replay: Replay) -> None:
        self.replay, tree = replay, replay.tree
        tops = [key for key in replay.cards if tree.root(key) == key and not tree.team_of(key)]
        roots = [key for top in sorted(tops) for key in (top, *tree.descendants(top))]
        self.leaders = {root: leaders.find_leader(replay, root) for root in roots}
        self.people = self._gather_people()
        self.shown: dict[str, Resource] = {}
        for root in roots:
            self.shown[root] = self._show(root)
        for root in roots:
            self._lead(self.shown[root], self.leaders[root])
            self.shown[root].inherits = [
                list(s) for s in inheritance.spans(replay, root, self.shown)
            ]
        self._name_heirs()
        for root, count in headcount.count(replay, self.shown, self._led_from_elsewhere()).items():
            self.shown[root].__data__.update(asdict(count))
        for key in replay.cards.keys() - roots:
            kept = self.shown[tree.root(key)]
            state = {name: getattr(kept, name) for name in _IN_COMMON}
            self.shown[key] = _copy(replay.cards[key], state | {"merged_into": kept.id})

    def _gather_people(self) -> People:
        replay, found = self.replay, People()
        causes: dict[str, list[tuple[int, datetime | None]]] = {key: [] for key in self.leaders}
        for card, _, cause in replay.links:
            trust = cause.detail.get("trust", Trust.LEADER) if cause else Trust.LEADER
            at = cause.at if cause else replay.cards[card].placed_at
            causes[replay.tree.root(card)].append((trust, at))
        for root, leader in self.leaders.items():
            trust = min((each for each, _ in causes[root]), default=Trust.CHIEF)
            latest = max(filter(None, (each for _, each in causes[root])), default=None)
            found.link((each.holder_id for each in leader.check_ins), trust, latest)
        for person, unit, cause in replay.riders:
            both = (self.leaders[replay.tree.root(each)].check_ins for each in (person, unit))
            ids = [each.holder_id for check_ins in both for each in check_ins]
            found.link(ids, cause.detail["trust"], cause.at)
        for own in filter(people.is_former_leader, replay.cards.values()):
            led = replay.cards[own.listed_under_id or ""]
            found.link((own.holder_id, led.holder_id), Trust.CHIEF, None)
            if theirs := self._before_handing_over(replay.tree.root(own.id)):
                theirs += self.leaders[replay.tree.root(own.id)].check_ins
                found.link((each.holder_id for each in theirs), Trust.LEADER, None)
        return found

    def _before_handing_over(self, root: str) -> list[Resource]:
        """For a former leader's own card: their check-ins of the unit, from any phone."""
        replay, found = self.replay, []
        members = (replay.cards[each] for each in replay.tree.members(root))
        for own in filter(people.is_former_leader, members) if replay.is_person(root) else ():
            theirs = self.leaders[replay.tree.root(own.listed_under_id or "")].check_ins
            found += theirs if any(each.id == own.listed_under_id for each in theirs) else []
        return found

    def _show(self, root: str) -> Resource:
        replay, tree = self.replay, self.replay.tree
        values = merged_answers.combined(replay, root, self.leaders[root])
        card = _copy(replay.cards[root], values | {"linked": " ".join(tree.members(root)[1:])})
        team, arrived = self.shown.get(tree.team_of(root) or ""), replay.arrived(root)
        if team and arrived and team.expected:
            # A part that is here before its team stands alone until the team comes.
            card.ordered_under, team = None if team.turned_away_at else team.id, None
        if team:
            card.parent, card.team = team.id, None
        with_team = team if team and team.expected != arrived else None
        members = [replay.cards[each] for each in replay.counted(root)]
        standing = [each for each in members if each.id not in replay.away] or members
        self._arrive(card, standing, with_team)
        self._leave(card, members, with_team)
        vouching = [each for each in (*standing, with_team) if each and each.confirmed_at]
        vouching = vouching or self._confirmed_before_it_left(root)
        first = min(vouching, key=lambda each: each.confirmed_at or each.placed_at, default=None)
        card.confirmed_at = first.confirmed_at if first else None
        card.confirmed_by = first.confirmed_by if first else ""
        if card.released_at or not arrived:
            card.status = "released" if card.released_at else "expected"
        elif card.status in {"released", "expected"}:
            card.status = "available"
        if led_by := card.led_by_id:
            card.led_by = tree.root(led_by)
        return card

    def _confirmed_before_it_left(self, root: str) -> list[Resource]:
        """The check-ins of teams that it was in when they were confirmed."""
        replay, tree = self.replay, self.replay.tree
        stays = (stay for key in tree.members(root) for stay in replay.former.get(key, ()))
        return [
            team
            for placed, until in stays
            for team in map(replay.cards.__getitem__, tree.members(tree.root(placed.team)))
            if team.confirmed_at and team.confirmed_at <= until and not placed.moved
        ]

    def _arrive(self, card: Resource, members: list[Resource], team: Resource | None) -> None:
        replay = self.replay
        here = [each for each in members if not each.expected]
        if here:
            edited = [each for each in here if "checked_in_at" in each.edited]
            first = max(edited, key=lambda each: each.edited["checked_in_at"], default=None)
            first = first or min(here, key=lambda each: each.checked_in_at)
            card.checked_in_at, card.timed = first.checked_in_at, first.timed
            card.placed_at = min(each.came_at for each in here)
        elif card.id in replay.brought:
            came = replay.cards[replay.brought[card.id].other_id or card.id]
            # One that has been moved out since still checked in with the team that brought it.
            inside = team and replay.tree.root(came.id) in replay.tree.ancestors(card.id)
            came = team if team and inside else came
            card.checked_in_at, card.placed_at = came.checked_in_at, came.came_at
            card.timed, card.station_id = came.timed and not inside, came.station_id
        times = {e.checked_in_at for e in here if e.timed and e.checked_in_at >= card.checked_in_at}
        if team and not team.expected:
            times |= set(self._with_its_team(card, team))
        times -= {card.checked_in_at} if card.timed else set()
        card.arrivals = [clock.iso(each) for each in sorted(times)]

    def _with_its_team(self, card: Resource, team: Resource) -> list[datetime]:
        """The times at which its team checked in, as far as those were this part's too."""
        placed, times = self.replay.tree.placement[card.id], inheritance.arrivals(team)
        if card.copied_until:
            return [each for each in times if each > card.copied_until]
        if placed.among or (inheritance.shares_shifts(self.replay, card.id) and not placed.moved):
            return times
        since = max(card.checked_in_at, placed.since) if placed.moved else card.checked_in_at
        return [each for each in times if each > since and each != team.checked_in_at]

    def _leave(self, card: Resource, members: list[Resource], team: Resource | None) -> None:
        away = self.replay.is_away(card.id)
        released = [each for each in members if each.released_at]
        released = released or ([team] if team and not away else [])
        first = min(released, key=lambda e: e.left_at or e.placed_at, default=None)
        card.released_at = first.released_at if first else None
        card.left_at = first.left_at if first else None
        if away:
            last = max((self.replay.away[each.id] for each in members), key=lambda each: each.at)
            card.turned_away_at = datetime.fromisoformat(last.detail["at"])
            card.turned_away_for, card.left_at = last.detail["reason"], card.left_at or last.at
        elif team and team.turned_away_at:
            card.turned_away_at, card.turned_away_for = team.turned_away_at, team.turned_away_for
            card.left_at = card.left_at or team.left_at

    def _lead(self, card: Resource, leader: Leader) -> None:
        """If the leader has no phone, someone who checked the unit in goes on answering for it."""
        tree = self.replay.tree
        card.holder_id = self._person([*leader.check_ins, *self._before_handing_over(card.id)])
        for person, unit, _ in self.replay.riders:
            if card.id in {tree.root(person), tree.root(unit)} and not card.holder_id:
                both = (self.leaders[tree.root(each)].check_ins for each in (person, unit))
                card.holder_id = self._person([each for some in both for each in some])
        phones = filter(None, map(people.by_phone, leader.displaced))
        card.kept_by_id = next(phones, card.kept_by_id)
        if not (leader.handed and leader.handed.other_id):
            return
        new = self.shown[tree.root(leader.handed.other_id)]
        first = self.leaders[new.id].check_ins
        card.handed_to, card.kept_by_id = new.id, leader.handed.detail["from"] or card.kept_by_id
        card.leader = new.name if new.kind == "person" else Said.on(first[0]).person or new.leader
        theirs = [*first, *self._before_handing_over(new.id)]
        card.holder_id = None if new.gone and not card.gone else self._person(theirs)
        if "contact" not in card.edited or card.edited["contact"] < leader.handed.at.isoformat():
            card.contact = new.contact or card.contact

    def _person(self, check_ins: list[Resource]) -> str | None:
        holder = next((each.holder_id for each in check_ins if each.holder_id), None)
        return self.people.person(holder).id if holder else None

    def _led_from_elsewhere(self) -> set[str]:
        """The units whose leader is counted on another card."""
        tree = self.replay.tree
        handed = {key for key, card in self.shown.items() if card.handed_to not in {"", key}}
        return handed | {tree.root(unit) for _, unit, _ in self.replay.riders}

    def _name_heirs(self) -> None:
        for key, card in sorted(self.shown.items()):
            teams = {self.replay.tree.root(team) for team, _, until in card.inherits if until}
            for team in teams:
                self.shown[team].heirs = f"{self.shown[team].heirs} {key}".strip()


def _copy(card: Resource, values: dict[str, Any]) -> Resource:
    counts = asdict(headcount.Count())
    return Resource(**card.__data__ | _UNPLACED | counts | values)
