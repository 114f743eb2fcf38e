"""Applies the rows of an `order.import` entry to the incident's cards.

A file can fill in blanks, and can correct what earlier files gave. It never overwrites what a
person has entered.
"""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

from fieldapp.core import clock, db
from fieldapp.core.incidents.models import Station
from fieldapp.field.checkin import records
from fieldapp.field.checkin.forms import LONGEST_ASSIGNMENT
from fieldapp.forms.fields import ID_PATTERN
from fieldapp.forms.rows import Row
from fieldapp.journal import Context, Refused
from fieldapp.resources import current_status, headcount, people, settling, spelling
from fieldapp.resources.cluster import with_own_values
from fieldapp.resources.models import EVERY_PART, Resource, ShiftMark
from fieldapp.resources.tree import DEEPEST
from fieldapp.resources.vocabulary import KINDS, PAY
from fieldapp.tracking.orders import arrivals, forms
from fieldapp.tracking.orders.forms import UNKNOWN

# If either of two shifts has no time out, and their times in are closer than this, the new one
# corrects the old one and is not another shift. The same goes for times of check-in.
_CORRECTION_WINDOW = timedelta(hours=3)

# A shift's start, and its end if it has one.
Span = tuple[datetime, datetime | None]


def _parse_instant(text: str) -> datetime:
    moment = clock.parse_instant(text)
    if moment is None or moment.year not in clock.YEARS:
        raise ValueError("Give a time like 2026-08-23T20:41:07Z")
    return moment


def _choice_parser(options: dict[str, str]) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if text not in options:
            raise ValueError(f"Choose one of: {', '.join(options)}")
        return text

    return parse


def _count_parser(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isascii() and text.isdigit() and least <= int(text[:9]) <= most):
            raise ValueError(f"Enter a whole number from {least} to {most:,}")
        return int(text)

    return parse


_PARSERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(forms.TEXT_COLUMNS, str),
    "order_number": spelling.order_number,
    "kind": _choice_parser(KINDS),
    "pay": _choice_parser(PAY),
    "personnel": _count_parser(0, 9999),
    "days": _count_parser(1, LONGEST_ASSIGNMENT),
    "first_day": clock.parse_date,
    "departed_at": _parse_instant,
    "eta": _parse_instant,
}


class Batch:
    """Applies one entry's rows. Call `apply_row` for each of them, and then `finish`."""

    def __init__(self, context: Context, station: Station, rows: list[Row]) -> None:
        self.context, self.station = context, station
        named = {row[key] for row in rows for key in ("id", "parent")}
        self.cards = {each.id: each for each in Resource.select().where(Resource.id << named)}
        # People with phones who have checked in under a name in these rows. If a row makes a new
        # card for such a name, the recorder is offered a merge of the two.
        alike = Resource.name_key << [spelling.name_key(row["name"]) for row in rows]
        here = Resource.present(context.incident).where(
            alike, Resource.holder << people.select_members_with_phones()
        )
        self.namesakes = {each.name_key: each for each in here}
        self.new: dict[str, Resource] = {}
        self.marks: dict[str, ShiftMark] = {}
        # The teams that were given a part.
        self.given_parts: set[str] = set()
        # The cards whose teams, merges and head counts have to be computed again.
        self.changed: set[str] = set()
        # The cards whose shifts changed, so that their status has to be computed again.
        self.to_settle: set[str] = set()

    def apply_row(self, given: Row) -> None:
        """Create or update one row's card. Raise `ValueError` if the row is not valid."""
        row = {name: value for name, value in given.items() if value and name != "id"}
        if not ID_PATTERN.fullmatch(given["id"]) or not {"name", "kind"} <= row.keys():
            raise ValueError("Give an id, a name and a kind")
        values = {name: parse(row[name]) for name, parse in _PARSERS.items() if name in row}
        card = self._card(given["id"]) if given["id"] in self.cards else None
        if card is None:
            self._create(given["id"], values, row)
        else:
            self._flush()
            self._update(card, values, row)

    def finish(self) -> None:
        """Save the new cards and shift marks, and recompute what depends on them."""
        self._flush()
        db.insert_all(list(self.marks.values()))
        part = Resource.alias()
        members = part.select(part.name_key).where(part.listed_under == Resource.id)
        among_them = (Resource.leader_key == "") | (Resource.leader_key << members)
        phoneless = Resource.holder.is_null() | Resource.holder.not_in(
            people.select_members_with_phones()
        )
        teams = Resource.update(leader_listed=True).where(phoneless, among_them)
        teams.where(Resource.id << self.given_parts).execute()
        if self.changed:
            settling.settle(self.context, self.changed)
        current_status.update_statuses(self.to_settle)

    def _card(self, card_id: str) -> Resource:
        """Return the card with this id, following a merge, or raise `ValueError`."""
        card = self.cards.get(card_id)
        if card is None or card.formed or card.incident_id != self.context.incident.id:
            raise ValueError(f"{card_id} is not a resource on this incident")
        if card.merged_into_id:
            return self.cards.setdefault(card.merged_into_id, card.kept)
        return card

    def _flush(self) -> None:
        """Insert the new cards that are waiting, so that queries can find them."""
        db.insert_all(list(self.new.values()))
        self.new.clear()

    def _create(self, card_id: str, values: dict[str, Any], row: Row) -> None:
        context = self.context
        card = records.build_unsaved(
            context, card_id, **values, status="expected", timed=False, imported=row
        )
        card.checked_in_at = context.entry.made_at
        if "checked_in_at" in row:
            self._check_in(card, row)
        if "released_at" in row and not card.expected:
            self._release(card, row)
        self._put_under(card, row)
        # Set the head counts of a lone card here. Only cards in teams then need settling, which
        # saves doing it for each of thousands of rows.
        card.headcount = card.total = card.aboard = headcount.count_without_parts(card)
        card.set_keys()
        card.twin = None if card.expected else self.namesakes.get(card.name_key)
        self.cards[card_id] = self.new[card_id] = card
        self._record_shifts(card, row, [])

    def _update(self, card: Resource, values: dict[str, Any], row: Row) -> None:
        """Apply a row to an existing card, changing only values that nobody has edited here.

        If an arrival has taken the order over, the row updates the order's own record, and not the
        arrival's check-in.
        """
        context = self.context
        before = card.imported
        order = self._find_order(card)
        original = with_own_values(order)
        for name, value in values.items():
            if (current := getattr(original, name)) == value:
                continue
            untouched = (
                current == _PARSERS[name](before[name]) if name in before else current in {"", None}
            )
            applies_to_kind = original.kind != "person" or name not in {"leader", "personnel"}
            if (
                untouched
                and applies_to_kind
                and (name != "kind" or (card.expected and not card.parts()))
            ):
                setattr(order, name, value)
        if card.expected and card.listed_under_id is None and "parent" not in before:
            self._put_under(card, row)
        if not card.turned_away_at:
            self._update_check_in_and_release(card, row)
        shifts = self._record_shifts(card, row, _parse_spans(before.get("shifts", "")))
        order.imported = before | row | ({"shifts": shifts} if shifts else {})
        self.changed.add(card.id)
        for each in {card, order}:
            each.seq, each.version = context.entry.seq, context.entry.id
            each.save()

    def _find_order(self, card: Resource) -> Resource:
        """Return the order that a card has taken over, or else the card itself."""
        borrowed = card.ids[1:] if "imported" in card.own else []
        orders = (self.cards.setdefault(key, Resource.get_by_id(key)) for key in borrowed)
        return next((each for each in orders if each.imported), card)

    def _update_check_in_and_release(self, card: Resource, row: Row) -> None:
        """Check the card in, correct its time of check-in, or release it, as the row says.

        A file may retime or release only a card that a file checked in, and whose holder has no
        phone.
        """
        context = self.context
        imported_time = card.imported.get("checked_in_at")
        by_file = not people.has_phone(card.holder_id) and (
            card.expected or (imported_time and not card.timed)
        )
        if card.expected and "checked_in_at" in row:
            card.timed = False
            card.edited = card.edited | {"status": context.server_time.isoformat()}
            self._check_in(card, row)
        elif by_file and row.get("checked_in_at", UNKNOWN) != UNKNOWN:
            at = self._parse_time(row["checked_in_at"])
            zone = context.incident.zone
            untouched = imported_time == UNKNOWN or card.checked_in_at == self._parse_time(
                imported_time
            )
            same_day = clock.day_of(at, zone) == clock.day_of(card.checked_in_at, zone)
            corrects = same_day and abs(at - card.checked_in_at) < _CORRECTION_WINDOW
            if untouched and (corrects or at < card.checked_in_at):
                card.checked_in_at = at
        # If an earlier import gave the same release and the card is still here, Demobilization has
        # undone that release, so it is not repeated.
        is_new_release = row.get("released_at") not in {None, card.imported.get("released_at")}
        arrives_now = "status" in card.edited and card.came_at == context.server_time
        if (
            by_file
            and "released_at" in row
            and (is_new_release or arrives_now)
            and not (card.expected or card.released_at)
        ):
            self._release(card, row)

    def _check_in(self, card: Resource, row: Row) -> None:
        """Check a card in at the row's time, confirmed by whoever is importing."""
        context = self.context
        at = self._parse_time(row["checked_in_at"])
        for name, value in arrivals.arrival_columns(context, at, self.station).items():
            setattr(card, name, value)
        card.confirmed_at = context.entry.made_at
        card.confirmed_by = context.actor.member.shown_name

    def _release(self, card: Resource, row: Row) -> None:
        card.status = "released"
        card.released_at = self._parse_time(row["released_at"])
        card.left_at = self.context.server_time

    def _put_under(self, card: Resource, row: Row) -> None:
        """List a card under the row's parent. Refuse a circle, or too deep a nesting.

        The replay of decisions would only leave such a card out of its team. Refusing here tells
        the user that the file is wrong.
        """
        if "parent" not in row:
            return
        team = self._card(row["parent"])
        above = [team]
        while (key := above[-1].parent_id or above[-1].listed_under_id) and len(above) <= DEEPEST:
            above.append(self.cards.get(key) or Resource.get_by_id(key))
        if card in above or len(above) > DEEPEST:
            raise ValueError("Its parent is one of its own parts, or is nested too deeply")
        if team.kind != "person":
            card.listed_under = team.id
            self.given_parts.add(team.id)
            self.changed.add(team.id)

    def _record_shifts(self, card: Resource, row: Row, earlier: list[Span]) -> str:
        """Record a row's shifts, and return all the card's imported shifts as text.

        A shift that overlaps one in `earlier`, which came from earlier imports, corrects that one.
        """
        current = list(earlier)
        for start, end in [] if card.expected else _parse_spans(row.get("shifts", "")):
            old = next(
                (
                    span
                    for span in earlier
                    if span in current and _is_same_shift(span, (start, end))
                ),
                None,
            )
            if old:
                current.remove(old)
            old_times: tuple[datetime | None, datetime | None] = old or (None, None)
            # An older copy of the sheet, with no time out, does not remove the time out.
            new_times = (
                start,
                end or (old_times[1] if old_times[1] and old_times[1] > start else None),
            )
            current.append(new_times)
            for starts, old_time, at in zip((True, False), old_times, new_times, strict=True):
                if old_time and old_time != at:
                    self._strike(card, old_time, starts)
                if at and old_time != at:
                    columns = current_status.event_fields(
                        self.context, card.id, at, f"{starts} {at}"
                    )
                    self.marks[columns["id"]] = ShiftMark(
                        **columns, starts=starts, left_out=EVERY_PART
                    )
                    self.to_settle.add(card.id)
        return " ".join(f"{clock.iso(a)}/{clock.iso(b) if b else ''}" for a, b in current)

    def _strike(self, card: Resource, at: datetime, starts: bool) -> None:
        struck = ShiftMark.update(
            struck_by=self.context.actor.member.shown_name, struck_for="Corrected by an import"
        )
        struck.where(
            ShiftMark.resource << card.ids, ShiftMark.at == at, ShiftMark.starts == starts
        ).execute()

    def _parse_time(self, text: str) -> datetime:
        return self.context.entry.made_at if text == UNKNOWN else _parse_instant(text)


def apply_rows(context: Context, station: Station, rows: list[Row]) -> None:
    """Apply all of an entry's rows, or refuse the entry at the first row that is not valid."""
    batch = Batch(context, station, rows)
    for row in rows:
        try:
            batch.apply_row(row)
        except ValueError as error:
            raise Refused("row", f"{row['name'][:60]}: {error}") from None
    batch.finish()


def _parse_spans(text: str) -> list[Span]:
    """Parse shifts that are written as "START/END START/", dropping repeats."""
    pairs = (each.partition("/") for each in dict.fromkeys(text.split()))
    return [
        (_parse_instant(start), _parse_instant(end) if end else None) for start, _, end in pairs
    ]


def _is_same_shift(one: Span, other: Span) -> bool:
    """Return whether two spans are versions of one shift: they overlap, or start close together."""
    if one[1] and other[1]:
        return one == other or (one[0] < other[1] and other[0] < one[1])
    first, second = sorted((one, other), key=lambda span: span[0])
    return second[0] - first[0] < _CORRECTION_WINDOW and not (first[1] and first[1] <= second[0])
