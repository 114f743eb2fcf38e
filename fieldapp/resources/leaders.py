"""Who the person on each card is, once cards have been merged and handed over."""

from dataclasses import dataclass, field

from fieldapp.resources import people, spelling
from fieldapp.resources.models import Decision, Resource
from fieldapp.resources.replay import Replay
from fieldapp.resources.similarity import Said


@dataclass
class Leader:
    # The card's check-ins that name this person as it or as its leader. The first speaks for them.
    check_ins: list[Resource]
    # Its check-ins by other people, who are in the unit and do not lead it.
    others: list[Resource] = field(default_factory=list)
    handed: Decision | None = None

    @property
    def displaced(self) -> list[Resource]:
        """The check-ins whose people need cards of their own."""
        first = self.check_ins[0]
        was_led = self.handed and (first.holder_id or Said.on(first).person)
        return [*([first] if was_led else []), *(each for each in self.others if each.holder_id)]


def find_leader(replay: Replay, root: str) -> Leader:
    keys = replay.tree.members(root)
    members = [replay.cards[each] for each in keys if each not in replay.idle]
    if replay.is_person(root):
        return Leader(members)
    named = (each for each in members if each.holder_id or Said.on(each).person)
    first = next(named, members[0])
    found = Leader([first])
    for each in members:
        if each is not first:
            (found.check_ins if _same_leader(first, each) else found.others).append(each)
    hand_overs = [replay.handed[each] for each in keys if each in replay.handed]
    found.handed = max(hand_overs, key=lambda each: (each.at, each.id), default=None)
    return found


def _same_leader(one: Resource, other: Resource) -> bool:
    """Two phones are one person's only if the names agree, since brothers may share a crew."""
    if one.holder_id and one.holder_id == other.holder_id:
        return True
    if people.by_phone(one) and people.by_phone(other):
        return spelling.could_be_one(one.person, other.person)
    names = [Said.on(each).person for each in (one, other)]
    return not all(names) or spelling.share_a_surname(*names)
