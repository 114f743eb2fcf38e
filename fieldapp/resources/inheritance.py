"""A team's statuses and shifts are its parts' too.

An entry about a team is stored for each part that it had then. A part that was listed later, that
joined, or that came with a duplicate check-in reads the rest from the team.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from datetime import datetime
from typing import Any, NamedTuple, TypeVar

from peewee import chunked

from fieldapp.core import clock
from fieldapp.resources import people
from fieldapp.resources.card_cache import AnyCard
from fieldapp.resources.models import (
    EVERY_PART,
    LINKS,
    Resource,
    ShiftMark,
    StatusChange,
    TeamEvent,
)
from fieldapp.resources.replay import Replay
from fieldapp.resources.tree import Placement

H = TypeVar("H", bound=TeamEvent)

# The columns of a card that reading its history needs.
NEEDS = "id linked inherits heirs arrivals checked_in_at timed placed_at copied_until"


class Span(NamedTuple):
    """A time during which a team's history is a part's. The times are ISO 8601, or empty."""

    team: str
    since: str
    until: str


def spans(replay: Replay, root: str, shown: dict[str, Resource]) -> list[Span]:
    """None for a part that came in its team's one check-in, since all is stored for it."""
    tree, found = replay.tree, []
    stays: list[tuple[Placement, datetime | None]] = [
        each for key in tree.members(root) for each in replay.former.get(key, ())
    ]
    if (placed := tree.placement.get(root)) and shown[root].parent_id:
        stays.append((placed, None))
    for placement, until in stays:
        team, ends = tree.root(placement.team), _text(until)
        above = [Span(*each) for each in shown[team].inherits] if team in shown else []
        if not until and not above and _came_with(replay, root, team):
            continue
        begins = _text(_since(replay, root, placement, shown[root]))
        found += [Span(each, begins, ends) for each in tree.members(team)]
        found += [
            Span(
                each.team,
                max(begins, each.since),
                min(filter(None, (ends, each.until)), default=""),
            )
            for each in above
        ]
    return sorted(set(found))


def shares_shifts(replay: Replay, root: str) -> bool:
    """It has no arrival of its own, and is on whatever shift its team is on."""
    return any(
        each in replay.brought or not (card.timed or "checked_in_at" in card.imported)
        for each in replay.counted(root)
        if (card := replay.cards[each]).listed_under_id
    )


def _came_with(replay: Replay, root: str, team: str) -> bool:
    card, listing = replay.cards[root], replay.cards[team]
    linked = (each for each in replay.decisions if each.what in LINKS)
    return (
        (card.listed_under_id, card.first_seq, card.timed)
        == (team, listing.first_seq, listing.timed)
        and not people.is_former_leader(card)
        and len(replay.tree.members(team)) == 1
        and not any(team in {each.card_id, each.other_id} for each in linked)
    )


def _since(replay: Replay, root: str, placement: Placement, card: Resource) -> datetime | None:
    # A phone whose clock is fast gives a time of check-in that is still to come.
    came = min(card.checked_in_at, card.placed_at)
    begins = None if placement.among or shares_shifts(replay, root) else came
    moved = placement.moved and not placement.among
    times = (placement.since if moved else begins, replay.cards[root].copied_until)
    return max(filter(None, times), default=None)


def _text(moment: datetime | None) -> str:
    """Of a fixed width, so that two compare as their times do."""
    return moment.isoformat(timespec="microseconds") if moment else ""


def arrivals(card: AnyCard) -> list[datetime]:
    """Each time that it checked in. Any of them starts a shift, if it was not on one."""
    again = filter(None, map(clock.parse_instant, card.arrivals))
    return sorted({*([card.checked_in_at] if card.timed else []), *again})


def marks(cards: Iterable[AnyCard], *columns: Any) -> dict[str, list[ShiftMark]]:
    """By card, those that are not struck. With no `columns` named, each has them all."""
    needed = ShiftMark.columns("starts struck_by") if columns else []
    found = _read(ShiftMark, cards, [*columns, *needed], lambda each: (each.at, each.starts))
    return {key: [each for each in rows if not each.struck_by] for key, rows in found.items()}


def changes(cards: Iterable[Resource], *columns: Any) -> dict[str, list[StatusChange]]:
    needed = StatusChange.columns("status place") if columns else []
    return _read(StatusChange, cards, [*columns, *needed], lambda each: (each.at, each.status))


def _read(
    model: type[H], cards: Iterable[AnyCard], columns: list[Any], same: Callable[[H], Hashable]
) -> dict[str, list[H]]:
    cards, stored = list(cards), defaultdict(list)
    ids = {key for card in cards for key in (*card.ids, *(span[0] for span in card.inherits))}
    if columns:
        columns += model.columns("id resource entry_id at ranked_at saved_at with_team left_out")
    for some in chunked(ids, 500):
        wanted = model.select(*{each.name: each for each in columns}.values())
        for row in wanted.where(model.resource << some).order_by(*model.in_order()):
            stored[row.resource_id].append(row)
    found = {}
    for card in cards:
        rows = stored[card.id]
        if card.linked or card.inherits:
            rows = _once(_gathered(card, stored), same)
        found[card.id] = rows
    return found


def _gathered(card: AnyCard, stored: dict[str, list[H]]) -> list[H]:
    """A late entry about a team is stored for the parts that it has now, which may be wrong."""
    inherited = list(_inherited(card, stored))
    teams = () if card.copied_until else (stored[span[0]] for span in card.inherits)
    not_its = {row.entry_id for rows in teams for row in rows} - {row.entry_id for row in inherited}
    own = (row for key in card.ids for row in stored[key])
    return [*(row for row in own if not (row.with_team and row.entry_id in not_its)), *inherited]


def _inherited(card: AnyCard, stored: dict[str, list[H]]) -> Iterator[H]:
    mine = {EVERY_PART, *card.ids}
    for team, since, until in card.inherits:
        theirs = [row for row in stored[team] if mine.isdisjoint(row.left_out.split())]
        rows = [row for row in theirs if not until or _text(row.ranked_at) < until]
        earlier = [row for row in rows if _text(row.ranked_at) < since]
        # Whoever joins a team is where it is, but was not on its earlier shifts.
        placed = [row for row in earlier if isinstance(row, StatusChange) and row.place][-1:]
        latest = [row for row in earlier[-1:] if isinstance(row, StatusChange)]
        for row in (*(() if card.copied_until else (*placed, *latest)), *rows[len(earlier) :]):
            yield type(row)(**row.__data__ | {"with_team": True, "resource": team})


def _once(rows: list[H], same: Callable[[H], Hashable]) -> list[H]:
    """One entry may be on a card by several routes. What is the card's own comes first."""
    found: dict[Hashable, H] = {}
    for row in sorted(rows, key=lambda each: each.with_team):
        found.setdefault((same(row), row.saved_at), row)
    return sorted(found.values(), key=lambda each: each.rank)
