"""Says how cards that look alike differ."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from fieldapp.resources.models import Resource

# What may tell two cards apart, the most telling first.
_DETAILS: dict[str, Callable[[Resource], object]] = {
    "Name": lambda card: card.name,
    "Agency": lambda card: card.agency,
    "Leader": lambda card: card.leader,
    "Request number": lambda card: card.order_number,
    "What it is": lambda card: card.described,
    "Position": lambda card: card.position,
    "People": lambda card: card.headcount,
    "Phone or radio": lambda card: card.contact,
    "Home unit": lambda card: card.home_unit,
}
# How many characters of a detail are added to a label.
_LONGEST = 40
_COLUMNS = (
    "id name agency leader order_number kind kind_detail position headcount contact home_unit"
)


def between(cards: Sequence[Resource]) -> list[tuple[str, list[str]]]:
    """Return the label of each detail in which the cards differ, with each card's value."""
    found = ((label, [str(read(card) or "") for card in cards]) for label, read in _DETAILS.items())
    return [(label, values) for label, values in found if len(set(values)) > 1]


def told_apart(labels: dict[str, str]) -> dict[str, str]:
    """Return labels by card id, where those that were the same end with how their cards differ.

    Cards that differ in nothing are numbered in the order that they checked in.
    """
    groups = defaultdict(list)
    for key, label in labels.items():
        groups[label.casefold()].append(key)
    alike = [keys for keys in groups.values() if keys[1:]]
    if not alike:
        return labels
    wanted = Resource.id << [key for keys in alike for key in keys]
    loaded = Resource.select(*Resource.columns(f"{_COLUMNS} first_seq")).where(wanted)
    by_id, found = {card.id: card for card in loaded}, dict(labels)
    for keys in alike:
        cards = sorted((by_id[key] for key in keys), key=lambda card: (card.first_seq, card.id))
        for card, detail in zip(cards, _telling_details(cards), strict=True):
            found[card.id] += f" ({detail})"
    return found


def _telling_details(cards: list[Resource]) -> list[str]:
    for label, values in between(cards):
        if len({each[:_LONGEST].casefold() for each in values}) == len(values):
            return [f"{label}: {each[:_LONGEST] or 'none'}" for each in values]
    return [f"check-in {n} of {len(cards)}" for n in range(1, len(cards) + 1)]
