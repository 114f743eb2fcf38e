"""Replays check-ins, and the decisions about them, in the order that they were saved.

The result does not depend on the order in which they reached the server. This module neither reads
nor writes the database: `settling` passes in the check-ins with their own values, and stores what
follows.

There are three kinds of step: a check-in appears, an expected card arrives, or a decision is
applied. For example:

- 0800: Crew 7 checks in and lists Ana Ruiz and Ben Ito. Three check-ins appear, and the two people
  become parts of the crew.
- 0810: A second phone checks in "Crew Seven" and lists A. Ruiz. Two more check-ins appear.
- 0830: A recorder merges Crew Seven into Crew 7. A. Ruiz moves into Crew 7, where she is paired
  with Ana Ruiz, so that she counts once.
- 0900: Crew 7 is released. A release is a time on the check-in, which later steps compare with.
- 0915: A recorder with no signal moves Ben Ito to Crew 9. He left with his crew at 0900, so the
  decision is blocked, even if it reached the server before the release did.

Cards are passed around by id. A `root` is the id of a kept card, and a `key` is the id of any
check-in, merged away or not (see `tree.Tree`). A method that applies a decision returns the reason
why it is blocked, or "" if it took effect.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from functools import partial

from fieldapp.core.clock import GRACE
from fieldapp.resources import people, similarity, spelling
from fieldapp.resources.models import MERGE_KINDS, Decision, DecisionKind, Resource
from fieldapp.resources.pairing import Pairing
from fieldapp.resources.similarity import EXACT, LOOSE, Identity
from fieldapp.resources.tree import DEEPEST, Placement, Tree

# The reasons why a decision can be blocked, as its author is told them. `tree` has two more.
LEFT = "One of these has left the incident. Choose two that are here"
RELEASED = "This one has already been released"
TAKEN = "Another arrival has already taken over that card"
NOT_A_TEAM = "Choose a crew, unit or team"
OWN_CARD = "Nobody merges another person’s card with their own. Ask another recorder"

FOREVER = datetime.max.replace(tzinfo=UTC)
_TICK = timedelta(microseconds=1)
_A_MINUTE = timedelta(minutes=1)
# Every other kind is a single unit, and has rank 1.
_RANKS = {"person": 0, "strike_team": 2, "task_force": 3}


def rank(kind: str) -> int:
    """Return a kind's level in teams: a person, a single unit, a strike team, a task force."""
    return _RANKS.get(kind, 1)


class Replay:
    """One run through a cluster's history. Creating it plays every step, and leaves the result."""

    def __init__(
        self, cards: dict[str, Resource], decisions: list[Decision], idle: set[str]
    ) -> None:
        """Play `decisions` over `cards`, which are check-ins with their own values, by id.

        `idle` has the ids of former leaders' cards that are no longer needed, as when the merge
        that displaced a leader has been undone. Rows are never deleted, so each of these is hidden
        by merging it into the unit that it was made from.
        """
        self.cards = cards
        self.idle = idle
        self.tree = Tree()
        self.decisions = sorted(decisions, key=lambda each: (each.at, each.id))
        # The names that each check-in has at the current step. A RENAME decision changes them.
        self.identities = {key: Identity.from_card(card) for key, card in cards.items()}
        self.pairing = Pairing(cards, self.tree, self.identities)
        # The time of the step being played.
        self.now = FOREVER
        # By decision id, the reason why the decision did not take effect.
        self.blocked: dict[str, str] = {}
        # Each merge in effect: its two check-ins, and the decision that caused it. The cause is
        # None if two parts were paired as one of them appeared.
        self.links: list[tuple[str, str, Decision | None]] = []
        # Each merge of a leader who rides in another unit (see `_rides`): the person's card, the
        # card of the unit that they lead, and the decision. Both cards stay.
        self.riders: list[tuple[str, str, Decision]] = []
        # By check-in id, the decision that turned it away, unless it has been put back.
        self.turned_away: dict[str, Decision] = {}
        # By the id of a unit's check-in, its latest hand-over.
        self.hand_overs: dict[str, Decision] = {}
        # By the id of an ordered card, the take-over by which it counts as having arrived.
        self.brought_by: dict[str, Decision] = {}
        # The cards that came into a team from outside, on top of the number of people that it gave.
        self.extra_parts: set[str] = set()
        # By check-in id, each place that it has had in a team and left, with the time of leaving.
        self.past_placements: dict[str, list[tuple[Placement, datetime]]] = defaultdict(list)
        # By check-in id, the time of the step at which it appears.
        self._appears_at: dict[str, datetime] = {}
        # The decision being applied, which is recorded as the cause of any merge that follows.
        self._cause: Decision | None = None
        self._play()

    def has_arrived(self, root: str) -> bool:
        """Return whether any check-in of the card has arrived, as opposed to being expected."""
        return any(map(self._check_in_has_arrived, self.tree.members(root)))

    def is_person(self, root: str) -> bool:
        """Return whether every check-in of the card is a person's."""
        return all(self.cards[each].kind == "person" for each in self.tree.members(root))

    def deciding_members(self, root: str) -> list[str]:
        """Return the ids of the check-ins that decide whether the card is on the incident.

        These are the ones that have arrived, or all of them if none has. So once an engine has
        taken over its order, what happens to the order no longer says whether the engine is here.
        """
        members = [each for each in self.tree.members(root) if each not in self.idle]
        return list(filter(self._check_in_has_arrived, members)) or members

    def is_turned_away(self, root: str) -> bool:
        """Return whether the card is turned away, which needs all its check-ins to have been.

        Turning away a duplicate must not remove the resource that it was merged with.
        """
        return all(each in self.turned_away for each in self.deciding_members(root))

    def _with_teams(self, root: str) -> Iterator[str]:
        """Yield the card, and then each team above it that it would leave with.

        An engine that has arrived does not leave with a strike team that is still expected.
        """
        yield root
        for team in self.tree.ancestors(root):
            if self.has_arrived(team) != self.has_arrived(root):
                return
            yield team

    def _check_in_has_arrived(self, card: str) -> bool:
        return not self.cards[card].expected or card in self.brought_by

    def _release_time(self, root: str, *, as_typed: bool = False) -> datetime:
        """Return the earliest release of the card or of a team above it, or `FOREVER`.

        The time is when the release was saved. For `as_typed`, see `_release_time_of`.
        """
        members = (
            self.cards[m] for each in self._with_teams(root) for m in self.deciding_members(each)
        )
        times = (_release_time_of(each, as_typed) for each in members if each.released_at)
        return min(times, default=FOREVER)

    def _is_released(self, root: str) -> bool:
        """Return whether the card or a team above it has been released, as of the current step."""
        return self._release_time(root) <= self.now

    def _is_gone(self, root: str) -> bool:
        """Return whether the card or a team above it has been released or turned away by now."""
        return self._is_released(root) or any(map(self.is_turned_away, self._with_teams(root)))

    def _stays_overlap(self, first: str, second: str) -> bool:
        """Return whether each of two cards appeared before the other was released.

        If not, they are two stays of the resource, and must stay two cards.
        """

        def appeared_at(root: str) -> datetime:
            return min(self._appears_at[each] for each in self.tree.members(root))

        first_left = self._release_time(first)
        return first_left > appeared_at(second) and self._release_time(second) > appeared_at(first)

    def _play(self) -> None:
        """Put all the steps in order of time, and run them."""
        # A step is its time, two tie-breakers, and what to run. At one instant, check-ins (0) go
        # before decisions (1).
        steps: list[tuple[datetime, int, str, Callable[[], None]]] = [
            (self._appearance_time(key), 0, key, partial(self._appear, key)) for key in self.cards
        ]
        # A card that was expected and has since come has a second step, for its arrival.
        for key in (key for key, card in self.cards.items() if "status" in card.edited):
            at = max(self.cards[key].came_at, self._appears_at[key] + _TICK)
            steps.append((at, 0, key, partial(self._arrive, key)))
        for decision in self._decisions_to_play():
            named = filter(None, (decision.card_id, decision.other_id))
            # A decision comes after the cards that it names, and after the parts that they list,
            # which appear one tick later for each level. This matters when one entry makes both a
            # check-in and a decision.
            at = max(decision.at, *(self._appears_at[each] + DEEPEST * _TICK for each in named))
            order = f"{decision.at.isoformat()} {decision.id}"
            steps.append((at, 1, order, partial(self._apply_decision, decision)))
        # Most clusters are one crew with one list, where there is nothing to pair. A second list
        # needs a decision that names two cards, or a mix of imported cards and others.
        self._needs_pairing = len(self.cards) > 1 and (
            any(each.other_id for each in self.decisions)
            or len({bool(card.imported) for card in self.cards.values()}) > 1
        )
        for at, _, _, step in sorted(steps, key=lambda each: each[:3]):
            self.now = at
            step()
        # From now on every release is in the past, and a card with none (`FOREVER`) is still here.
        self.now = FOREVER - _TICK

    def _appearance_time(self, key: str, depth: int = 0) -> datetime:
        """Return when a check-in appears, which is normally when it was saved.

        A part appears after the team that lists it, whatever the two phones' clocks said. A former
        leader's card appears straight after its unit, because that person came with the unit.
        """
        if key not in self._appears_at:
            card = self.cards[key]
            at = card.placed_at
            if (team := card.listed_under_id) and depth <= DEEPEST:
                after = self._appearance_time(team, depth + 1) + _TICK
                at = after if people.is_former_leader(card) else max(at, after)
            self._appears_at[key] = at
        return self._appears_at[key]

    def _decisions_to_play(self) -> list[Decision]:
        """Return the decisions to play, without the merges that a later unmerge took back.

        Going through them from the latest also prepares two things. Each rename is wound back, so
        that a check-in starts with the names that it first had. And `pairing` is told which pairs
        of check-ins must never be paired.
        """
        to_play = []
        undone = set()
        distinct = (each for each in self.decisions if each.what == DecisionKind.DISTINCT)
        for each in reversed(self.decisions):
            pair = frozenset((each.card_id, each.other_id))
            if each.what == DecisionKind.UNMERGE:
                undone.add(pair)
            elif each.what == DecisionKind.RENAME:
                self.identities[each.card_id] = self.identities[each.card_id]._replace(
                    **each.detail["from"]
                )
            # An "old" merge dates from before schema 0006, and cannot be undone.
            if each.what not in MERGE_KINDS or pair not in undone or each.detail.get("old"):
                to_play.append(each)
        self.pairing.never_pair = undone | {frozenset((d.card_id, d.other_id)) for d in distinct}
        return to_play

    def _appear(self, key: str) -> None:
        """Add a check-in to the tree, in the team that lists it, and pair it if it is a repeat."""
        card = self.cards[key]
        self._cause = None
        if key in self.idle:
            self.tree.link(key, self.tree.root(card.listed_under_id or key))
            return
        if card.listed_under_id:
            team = self.tree.root(card.listed_under_id)
            # A part that is added after its team has left stands alone, such as an engine added to
            # a strike team that was released yesterday.
            too_late = self._is_gone(team) if card.imported else self._is_released(team)
            # A part that was expected first is checked when it arrives instead, by `_arrive`.
            too_late = too_late and "status" not in card.edited
            # A name that is typed onto the list late is someone who was in the team all along.
            too_late = too_late and bool(card.imported or card.kind != "person")
            # A part that never came, or has been released too, stays with its team in any case.
            if not too_late or card.expected or card.released_at:
                self.tree.set_parent(key, Placement(card.listed_under_id, self.now))
        if self._needs_pairing:
            self.pairing.index(key)
            self._pair([key])

    def _arrive(self, key: str) -> None:
        """Play the arrival of an expected card, which stands alone if its team has already left."""
        team = self.tree.team_of(key)
        if team and self._is_gone(team) and not self.cards[key].released_at:
            self.tree.set_parent(key, None)

    def _apply_decision(self, decision: Decision) -> None:
        """Apply a decision to the cards that its check-ins now belong to, or note why it cannot."""
        self._cause = decision
        what = decision.what
        if decision.card_id in self.idle and what not in MERGE_KINDS:
            return
        root = self.tree.root(decision.card_id)
        other = self.tree.root(decision.other_id) if decision.other_id else ""
        problem = ""
        if what in MERGE_KINDS:
            problem = "" if root == other else self._merge(decision, root, other)
        elif what in {DecisionKind.ATTACH, DecisionKind.JOIN, DecisionKind.STAY}:
            problem = self._move(decision, root, other)
        elif what == DecisionKind.HAND_OVER:
            problem = self._hand_over(decision, root, other)
        elif what == DecisionKind.TURN_AWAY and self._is_released(root):
            problem = RELEASED
        else:
            self._apply_to_check_in(decision, root)
        if problem:
            self.blocked[decision.id] = problem

    def _apply_to_check_in(self, decision: Decision, root: str) -> None:
        """Apply a turning away, a putting back or a rename, each of which is about one check-in.

        UNMERGE and DISTINCT need nothing here: `_decisions_to_play` has already dealt with them.
        """
        key = decision.card_id
        if decision.what == DecisionKind.TURN_AWAY:
            self.turned_away.setdefault(key, decision)
        elif decision.what == DecisionKind.PUT_BACK:
            self.turned_away.pop(key, None)
        elif decision.what == DecisionKind.RENAME:
            # A corrected name may now match one on another list of the same team.
            self.identities[key] = self.identities[key]._replace(**decision.detail["to"])
            self.pairing.index(key)
            self._pair([root])

    def _merge(self, decision: Decision, duplicate: str, kept: str) -> str:
        """Apply a MERGE, AGAIN or TAKE_OVER decision to two different cards.

        A merge from before schema 0006 ("old") is applied unchecked, in the direction that it had.
        """
        is_old = decision.detail.get("old")
        if not is_old and (problem := self._merge_problem(decision, duplicate, kept)):
            return problem
        if decision.what == DecisionKind.TAKE_OVER:
            return self._take_over(decision, duplicate, kept)
        if not is_old and self._outranks(duplicate, kept):
            duplicate, kept = kept, duplicate
        if decision.what == DecisionKind.MERGE and self._rides(duplicate, kept):
            self.riders.append((duplicate, kept, decision))
            return ""
        return self._link(duplicate, kept, (decision.card_id, decision.other_id or kept))

    def _merge_problem(self, decision: Decision, duplicate: str, kept_root: str) -> str:
        """Return the reason why two cards cannot be merged at this step, or "" if they can."""
        if decision.detail.get("own card"):
            return OWN_CARD
        if decision.what == DecisionKind.AGAIN:
            # Checking in again after leaving starts a new stay, which gets a card of its own.
            left = (
                self._is_gone(kept_root) or self._release_time(kept_root, as_typed=True) <= self.now
            )
            return LEFT if left else ""
        if decision.what == DecisionKind.TAKE_OVER:
            # Here `duplicate` is the order. Two engines cannot both be E-12.
            if any(not self.cards[each].imported for each in self.deciding_members(duplicate)):
                return TAKEN
            left = (
                self.is_turned_away(duplicate)
                or self._is_released(duplicate)
                or self._is_released(kept_root)
            )
            return LEFT if left else ""
        # Two released cards may be merged to tidy the record, but not one released and one here.
        same_state = self._is_released(duplicate) == self._is_released(kept_root)
        return "" if same_state and self._stays_overlap(duplicate, kept_root) else LEFT

    def _outranks(self, duplicate: str, kept_root: str) -> bool:
        """Return whether `duplicate` is the better card to keep, so that the two should swap.

        A card that has arrived beats an expected one. After that, a unit's beats a person's: when
        Crew 7 is merged into its leader's own check-in, the result is still a crew.
        """

        def weight(root: str) -> tuple[bool, bool]:
            return self.has_arrived(root), not self.is_person(root)

        return weight(duplicate) > weight(kept_root)

    def _rides(self, person: str, unit: str) -> bool:
        """Return whether `person` is the leader of `unit`, listed in a team that cannot contain it.

        Say Ruiz leads Strike Team 5, and is also on the list of Engine 52. A recorder merges that
        name with the strike team. A kept card takes the duplicate's place in a team, so an ordinary
        merge would put the strike team inside the engine. Instead both cards stay, and only their
        people are linked.

        The same applies if the person's team is anywhere inside `unit`, or looks like a duplicate
        of it, as when a crew's leader is named on the list of the crew's second check-in.
        """
        team = self.tree.team_of(person)
        if team is None or team == unit or not self.is_person(person) or self.is_person(unit):
            return False
        inside = unit in self.tree.ancestors(team) or self._rank(team) < self._rank(unit)
        inside = inside or self._looks_like_duplicate(team, unit)
        return inside and spelling.share_a_surname(
            self.identities[person].name, self.identities[unit].person
        )

    def _looks_like_duplicate(self, team: str, unit: str) -> bool:
        """Return whether two units look like the same one, ignoring their request numbers."""
        team_identity = self.identities[team]
        unit_identity = self.identities[unit]
        alike = (
            similarity.compare_units(team_identity._replace(order_number=""), unit_identity)
            > similarity.UNLIKE
        )
        return alike and self._rank(team) == self._rank(unit)

    def _rank(self, root: str) -> int:
        return max(rank(self.cards[each].kind) for each in self.tree.members(root))

    def _link(self, duplicate: str, kept_root: str, named_ids: tuple[str, str]) -> str:
        """Merge one card into another, then merge the parts that both of them listed.

        `named_ids` has the two check-ins to record in `links`, which an unmerge will name.
        """
        tree = self.tree
        duplicate_place = tree.placement.get(duplicate)
        parts = tree.parts(duplicate)
        if problem := tree.link(duplicate, kept_root):
            return problem
        self.links.append((*named_ids, self._cause))
        kept_place = tree.placement.get(kept_root)
        # The kept card may take the duplicate's place in a team, unless only the team has left.
        if duplicate_place and not (
            self._is_gone(tree.root(duplicate_place.team)) and not self._is_gone(kept_root)
        ):
            # It does so if it is in no team, or was only moved into that team or one above it.
            # Someone who joins a strike team, and is on the list of its Engine 52, ends up in that
            # engine.
            is_more_specific = (
                kept_place
                and kept_place.moved
                and tree.root(kept_place.team) in self._at_or_above(duplicate_place.team)
            )
            if kept_place is None or is_more_specific:
                tree.set_parent(kept_root, duplicate_place)
        self._pair(parts)
        # Of the parts that are still unpaired, merge those whose names are nearly the same.
        for part in (each for each in parts if tree.root(each) == each):
            if other := self.pairing.find_near_match(part, self._stays_overlap):
                pair = (other, part) if self._outranks(part, other) else (part, other)
                self._link(*pair, pair)
        return ""

    def _at_or_above(self, card: str) -> list[str]:
        """Return a check-in's kept card, and then the teams above it, nearest first."""
        root = self.tree.root(card)
        return [root, *self.tree.ancestors(root)]

    def _pair(self, parts: list[str]) -> None:
        """Merge each of these parts with its match on another list of its team, if it has one.

        Exact matches go first, so that "J. Smith" cannot take the match of "John Smith".
        """
        for min_score in (EXACT, LOOSE):
            for root in (each for each in parts if self.tree.root(each) == each):
                if other := self.pairing.find_match(root, min_score, self._stays_overlap):
                    root_came_alone = (
                        self.pairing.is_unlisted(root) and not self.cards[root].listed_under_id
                    )
                    other_came_alone = (
                        self.pairing.is_unlisted(other) and not self.cards[other].listed_under_id
                    )
                    other_is_former_leader = people.is_former_leader(self.cards[other])
                    # The pair is (duplicate, kept), and the part that was there first is normally
                    # kept. But someone's own check-in is kept over their name on a list, which only
                    # fills its blanks. Any card is kept over a former leader's.
                    pair = (
                        (other, root)
                        if other_is_former_leader or (root_came_alone and not other_came_alone)
                        else (root, other)
                    )
                    duplicate, kept_root = pair[::-1] if self._outranks(*pair) else pair
                    self._link(duplicate, kept_root, (duplicate, kept_root))

    def _take_over(self, decision: Decision, order: str, arrival: str) -> str:
        """Merge an expected card into the arrival that came for it, and bring in its parts.

        Say order C-3 lists 20 people. If the crew checks in with no list, and with no count or one
        of at least 20 ("enough"), all 20 count as having arrived. If it lists its own people or
        gives a smaller count, nobody knows who is missing. Then only its leader and the parts that
        pair with its own have arrived, and the rest stay expected.
        """
        tree = self.tree
        listed = (self.cards[each] for each in tree.descendants(arrival))
        all_came = decision.detail["enough"] and not any(
            each.listed_under_id and not people.is_former_leader(each) for each in listed
        )
        manifest = tree.descendants(order)
        if problem := self._link(order, arrival, (decision.card_id, decision.other_id or arrival)):
            return problem
        leader = spelling.name_key(self.identities[arrival].person or self.identities[order].person)
        for part in (each for each in manifest if tree.root(each) == each):
            identity = self.identities[part]
            leads = identity.is_person and spelling.name_key(identity.name) == leader
            comes = all_came or (leads and tree.team_of(part) == arrival)
            if comes and not (self.has_arrived(part) or self.is_turned_away(part)):
                self.brought_by[part] = decision
        if all_came:
            self.brought_by[decision.card_id] = decision
        return ""

    def _move(self, decision: Decision, root: str, team: str) -> str:
        """Apply an ATTACH, JOIN or STAY decision: put a card in `team`, or in no team."""
        tree = self.tree
        # STAY is exempt, because its purpose is to take a card out of a released team.
        if decision.what != DecisionKind.STAY and (
            self._is_gone(root) or (team and self._is_gone(team))
        ):
            return LEFT
        if team and (team == root or self.is_person(team)):
            return NOT_A_TEAM
        # Someone in Engine 52 who scans the code of its strike team stays in the engine.
        stays_put = team in tree.ancestors(root) and decision.what == DecisionKind.JOIN
        if not stays_put and (team or None) != tree.team_of(root):
            among = bool(team) and self._was_counted(decision, root, team)
            placement = (
                Placement(decision.other_id, self.now, True, among) if decision.other_id else None
            )
            if problem := self._set_parent(root, placement):
                return problem
            self.extra_parts |= {root} if decision.detail.get("extra") else set()
        self._pair([root])
        return ""

    def _was_counted(self, decision: Decision, root: str, team: str) -> bool:
        """Return whether a card that joins a team is one of the people that the team counted.

        Say a crew checks in as 20 with no names, and a member checks in by its code. That member
        was one of the 20, and shares the crew's shifts from the start. Someone who has been here
        alone for longer than `GRACE`, or says that they are extra, keeps their own shifts.
        """
        just_arrived = (
            self.now - min(self._appears_at[each] for each in self.tree.members(root)) <= GRACE
        )
        joins = decision.what == DecisionKind.JOIN and not decision.detail.get("extra")
        return joins and just_arrived and (self.pairing.unnamed_places(team) or 0) > 0

    def _set_parent(self, root: str, placement: Placement | None) -> str:
        """Move a card into a team or out of one, and record the place that it leaves."""
        previous = self.tree.placement.get(root)
        if problem := self.tree.set_parent(root, placement):
            return problem
        if previous:
            self.past_placements[root].append((previous, self.now))
        self.extra_parts.difference_update(self.tree.members(root))
        return ""

    def _hand_over(self, decision: Decision, unit: str, leader: str) -> str:
        """Make the person on the card `leader` the leader of `unit`.

        A person from outside the unit's topmost team moves into the unit, and adds one to its
        count. A person from inside that team stays where they are.
        """
        if self._is_gone(unit) or self._is_gone(leader):
            return LEFT
        if self.is_person(unit):
            return NOT_A_TEAM
        self.hand_overs[decision.card_id] = decision
        top = self._at_or_above(unit)[-1]
        if self.is_person(leader) and top not in self.tree.ancestors(leader):
            inside = Placement(decision.card_id, self.now, moved=True)
            if not self._set_parent(leader, inside):
                self.extra_parts.add(leader)
                self._pair([leader])
        return ""


def _release_time_of(card: Resource, as_typed: bool) -> datetime:
    """Return when a released check-in left, which is normally when its release was saved.

    With `as_typed`, a release that was typed in afterwards counts from the time on the form. So
    someone who left at 1400 and checked in again at 1600 starts a new stay, even if the release was
    not entered until 1700.
    """
    typed = card.released_at or FOREVER
    saved = card.left_at or typed
    earlier = as_typed and card.checked_in_at <= typed < saved - _A_MINUTE
    return typed if earlier else saved
