"""Reads a card's history of statuses and shifts, including what it inherits from its teams.

An entry about a team is stored once for each part that the team had when it was applied. A part
that was listed later, that joined, or that came with a duplicate check-in has no such rows. It
reads the team's own rows instead, for the spans of time in its `Resource.inherits`.

Say a crew is assigned to Division A at 0700, and Ana joins it at 0900. Her card shows Division A,
and has all the crew's changes from 0900 on, but not the shift that the crew worked yesterday.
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
    MERGE_KINDS,
    Resource,
    ShiftMark,
    StatusChange,
    TeamEvent,
)
from fieldapp.resources.replay import Replay
from fieldapp.resources.tree import Placement

EventT = TypeVar("EventT", bound=TeamEvent)

# The columns of a card that must be loaded to read its history.
HISTORY_COLUMNS = "id linked inherits heirs arrivals checked_in_at timed placed_at copied_until"


class Span(NamedTuple):
    """A time during which a part shares the history of one check-in of a team.

    The times are ISO 8601 text. An empty one means that the span is open at that end.
    """

    team: str
    since: str
    until: str


def compute_spans(replay: Replay, root: str, resolved: dict[str, Resource]) -> list[Span]:
    """Return the spans that a card inherits from each team that it is or has been in.

    These include what the team itself inherits from above, cut to the card's time in the team. A
    part that came in its team's only check-in needs none, because every row is stored for it.
    """
    tree = replay.tree
    found = []
    stays: list[tuple[Placement, datetime | None]] = [
        each for key in tree.members(root) for each in replay.past_placements.get(key, ())
    ]
    if (placed := tree.placement.get(root)) and resolved[root].parent_id:
        stays.append((placed, None))
    for placement, until in stays:
        team = tree.root(placement.team)
        ends = _sortable_time(until)
        above = [Span(*each) for each in resolved[team].inherits] if team in resolved else []
        if not until and not above and _came_with_team(replay, root, team):
            continue
        begins = _sortable_time(_span_start(replay, root, placement, resolved[root]))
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
    """Return whether a listed part has no arrival of its own, and so works its team's shifts."""
    return any(
        each in replay.brought_by or not (card.timed or "checked_in_at" in card.imported)
        for each in replay.deciding_members(root)
        if (card := replay.cards[each]).listed_under_id
    )


def _came_with_team(replay: Replay, root: str, team: str) -> bool:
    """Return whether a part was created with its team, and that team has never been in a merge."""
    card = replay.cards[root]
    listing = replay.cards[team]
    linked = (each for each in replay.decisions if each.what in MERGE_KINDS)
    return (
        (card.listed_under_id, card.first_seq, card.timed)
        == (team, listing.first_seq, listing.timed)
        and not people.is_former_leader(card)
        and len(replay.tree.members(team)) == 1
        and not any(team in {each.card_id, each.other_id} for each in linked)
    )


def _span_start(replay: Replay, root: str, placement: Placement, card: Resource) -> datetime | None:
    """Return when a part starts to share its team's history, or None if it shares all of it.

    That is when it was moved in, or else when it arrived. It is never before `copied_until`.
    """
    # Take the earlier time, because a phone with a fast clock gives a check-in time in the future.
    came = min(card.checked_in_at, card.placed_at)
    begins = None if placement.among or shares_shifts(replay, root) else came
    moved = placement.moved and not placement.among
    times = (placement.since if moved else begins, replay.cards[root].copied_until)
    return max(filter(None, times), default=None)


def _sortable_time(moment: datetime | None) -> str:
    """Format a time at a fixed width, so that two of them compare as their times do."""
    return moment.isoformat(timespec="microseconds") if moment else ""


def arrival_times(card: AnyCard) -> list[datetime]:
    """Return the times at which a card checked in. Each starts a shift, unless it is on one."""
    again = filter(None, map(clock.parse_instant, card.arrivals))
    return sorted({*([card.checked_in_at] if card.timed else []), *again})


def load_shift_marks(cards: Iterable[AnyCard], *columns: Any) -> dict[str, list[ShiftMark]]:
    """Return each card's shift marks by card id, oldest first, without those struck out.

    Naming `columns` loads only those and the few that this module needs. Otherwise all are loaded.
    """
    needed = ShiftMark.columns("starts struck_by") if columns else []
    found = _load_history(
        ShiftMark, cards, [*columns, *needed], lambda each: (each.at, each.starts)
    )
    return {key: [each for each in rows if not each.struck_by] for key, rows in found.items()}


def load_status_changes(cards: Iterable[Resource], *columns: Any) -> dict[str, list[StatusChange]]:
    """Return each card's status changes by card id, oldest first.

    Naming `columns` loads only those and the few that this module needs. Otherwise all are loaded.
    """
    needed = StatusChange.columns("status place") if columns else []
    return _load_history(
        StatusChange, cards, [*columns, *needed], lambda each: (each.at, each.status)
    )


def _load_history(
    model: type[EventT],
    cards: Iterable[AnyCard],
    columns: list[Any],
    event_key: Callable[[EventT], Hashable],
) -> dict[str, list[EventT]]:
    """Return each card's own and inherited rows of `model` by card id, oldest first.

    Two rows that were saved at the same time and have the same `event_key` are one event.
    """
    cards = list(cards)
    stored = defaultdict(list)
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
            rows = _deduplicate(_own_and_inherited_rows(card, stored), event_key)
        found[card.id] = rows
    return found


def _own_and_inherited_rows(card: AnyCard, stored: dict[str, list[EventT]]) -> list[EventT]:
    """Return the rows of all a card's check-ins, and the rows that it inherits.

    An entry about a team that arrives late is stored for the parts that the team has by then, which
    may not be the parts that it had at the time. So such a copy is dropped if the card does not
    inherit the team's own row.
    """
    inherited = list(_inherited_rows(card, stored))
    teams = () if card.copied_until else (stored[span[0]] for span in card.inherits)
    not_inherited = {row.entry_id for rows in teams for row in rows} - {
        row.entry_id for row in inherited
    }
    own = (row for key in card.ids for row in stored[key])
    return [
        *(row for row in own if not (row.with_team and row.entry_id in not_inherited)),
        *inherited,
    ]


def _inherited_rows(card: AnyCard, stored: dict[str, list[EventT]]) -> Iterator[EventT]:
    """Yield copies of the rows of a card's teams that apply to it, marked as `with_team`."""
    own_ids = {EVERY_PART, *card.ids}
    for team, since, until in card.inherits:
        team_rows = [row for row in stored[team] if own_ids.isdisjoint(row.left_out.split())]
        rows = [row for row in team_rows if not until or _sortable_time(row.ranked_at) < until]
        earlier = [row for row in rows if _sortable_time(row.ranked_at) < since]
        # From before the span, take only the team's last place and status. Whoever joins a team is
        # where the team is, but was not on its earlier shifts.
        placed = [row for row in earlier if isinstance(row, StatusChange) and row.place][-1:]
        latest = [row for row in earlier[-1:] if isinstance(row, StatusChange)]
        for row in (*(() if card.copied_until else (*placed, *latest)), *rows[len(earlier) :]):
            yield type(row)(**row.__data__ | {"with_team": True, "resource": team})


def _deduplicate(rows: list[EventT], event_key: Callable[[EventT], Hashable]) -> list[EventT]:
    """Return the rows in order, with one for each event that reached the card by several routes.

    The card's own row is preferred to one that came through a team.
    """
    found: dict[Hashable, EventT] = {}
    for row in sorted(rows, key=lambda each: each.with_team):
        found.setdefault((event_key(row), row.saved_at), row)
    return sorted(found.values(), key=lambda each: each.rank)
