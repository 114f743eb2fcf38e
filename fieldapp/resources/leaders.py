"""Finds the person that each card is, or who leads it, after merges and hand-overs."""

from dataclasses import dataclass, field

from fieldapp.resources import people, spelling
from fieldapp.resources.models import Decision, Resource
from fieldapp.resources.replay import Replay
from fieldapp.resources.similarity import Identity


@dataclass
class Leader:
    """A card's check-ins, sorted by whether they name the person who first led it."""

    # The check-ins that name that person, as the resource or as its leader. The first one is used
    # wherever a single check-in is needed.
    check_ins: list[Resource]
    # The check-ins that name someone else, who is in the unit but does not lead it.
    others: list[Resource] = field(default_factory=list)
    # The card's latest hand-over, if any. The person in `check_ins` is then its former leader.
    hand_over: Decision | None = None

    @property
    def displaced(self) -> list[Resource]:
        """The check-ins whose people no longer lead the unit, and so need cards of their own.

        They are the first leader after a hand-over, and the holder of any of `others`, as when two
        members of one crew each checked it in under their own name.
        """
        first = self.check_ins[0]
        was_led = self.hand_over and (first.holder_id or Identity.from_card(first).person)
        return [*([first] if was_led else []), *(each for each in self.others if each.holder_id)]


def find_leader(replay: Replay, root: str) -> Leader:
    """Return a card's leader, who is the person on the first of its check-ins that has one."""
    keys = replay.tree.members(root)
    members = [replay.cards[each] for each in keys if each not in replay.idle]
    if replay.is_person(root):
        return Leader(members)
    named = (each for each in members if each.holder_id or Identity.from_card(each).person)
    first = next(named, members[0])
    found = Leader([first])
    for each in members:
        if each is not first:
            (found.check_ins if _is_same_leader(first, each) else found.others).append(each)
    hand_overs = [replay.hand_overs[each] for each in keys if each in replay.hand_overs]
    found.hand_over = max(hand_overs, key=lambda each: (each.at, each.id), default=None)
    return found


def _is_same_leader(first: Resource, second: Resource) -> bool:
    """Return whether two check-ins of one unit name the same leader.

    A shared surname is usually enough, and so is a missing name. But check-ins from two phones need
    names that agree in full, because brothers may be on one crew.
    """
    if first.holder_id and first.holder_id == second.holder_id:
        return True
    if people.phone_member_id(first) and people.phone_member_id(second):
        return spelling.could_be_same_person(first.person, second.person)
    names = [Identity.from_card(each).person for each in (first, second)]
    return not all(names) or spelling.share_a_surname(*names)
