"""Applies an import's rows. A file fills in and corrects what files said, and nothing else."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

from fieldapp.core import clock, db
from fieldapp.core.incidents.models import Station
from fieldapp.field.checkin import records
from fieldapp.field.checkin.forms import LONGEST_ASSIGNMENT
from fieldapp.forms.fields import ID
from fieldapp.forms.rows import Row
from fieldapp.journal import Context, Refused
from fieldapp.resources import current_status, headcount, people, settling, spelling
from fieldapp.resources.cluster import as_it_came
from fieldapp.resources.models import EVERY_PART, Resource, ShiftMark
from fieldapp.resources.tree import DEEPEST
from fieldapp.resources.vocabulary import KINDS, PAY
from fieldapp.tracking.orders import arrivals, forms
from fieldapp.tracking.orders.forms import UNKNOWN

# A time in that moves by less than this, with no time out, is a correction and not a new shift.
_CORRECTED = timedelta(hours=3)

Span = tuple[datetime, datetime | None]


def _instant(text: str) -> datetime:
    moment = clock.parse_instant(text)
    if moment is None or moment.year not in clock.YEARS:
        raise ValueError("Give a time like 2026-08-23T20:41:07Z")
    return moment


def _one_of(options: dict[str, str]) -> Callable[[str], str]:
    def read(text: str) -> str:
        if text not in options:
            raise ValueError(f"Choose one of: {', '.join(options)}")
        return text

    return read


def _whole(least: int, most: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not (text.isascii() and text.isdigit() and least <= int(text[:9]) <= most):
            raise ValueError(f"Enter a whole number from {least} to {most:,}")
        return int(text)

    return read


_READERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(forms.TEXTS, str),
    **{"order_number": spelling.order_number, "kind": _one_of(KINDS), "pay": _one_of(PAY)},
    **{"personnel": _whole(0, 9999), "days": _whole(1, LONGEST_ASSIGNMENT)},
    **{"first_day": clock.parse_date, "departed_at": _instant, "eta": _instant},
}


class Batch:
    def __init__(self, context: Context, station: Station, rows: list[Row]) -> None:
        self.context, self.station = context, station
        named = {row[key] for row in rows for key in ("id", "parent")}
        self.cards = {each.id: each for each in Resource.select().where(Resource.id << named)}
        # Check-ins that a row may not be matched to. The recorder is offered a merge instead.
        alike = Resource.name_key << [spelling.name_key(row["name"]) for row in rows]
        here = Resource.present(context.incident).where(
            alike, Resource.holder << people.with_phones()
        )
        self.unvouched = {each.name_key: each for each in here}
        self.new: dict[str, Resource] = {}
        self.marks: dict[str, ShiftMark] = {}
        # Teams that were given a part, and all the cards that something may follow from.
        self.given_parts: set[str] = set()
        self.changed: set[str] = set()
        self.to_settle: set[str] = set()

    def take(self, given: Row) -> None:
        row = {name: value for name, value in given.items() if value and name != "id"}
        if not ID.fullmatch(given["id"]) or not {"name", "kind"} <= row.keys():
            raise ValueError("Give an id, a name and a kind")
        values = {name: read(row[name]) for name, read in _READERS.items() if name in row}
        card = self._card(given["id"]) if given["id"] in self.cards else None
        if card is None:
            self._create(given["id"], values, row)
        else:
            self._flush()
            self._update(card, values, row)

    def finish(self) -> None:
        self._flush()
        db.insert_all(list(self.marks.values()))
        part = Resource.alias()
        members = part.select(part.name_key).where(part.listed_under == Resource.id)
        among_them = (Resource.leader_key == "") | (Resource.leader_key << members)
        phoneless = Resource.holder.is_null() | Resource.holder.not_in(people.with_phones())
        teams = Resource.update(leader_listed=True).where(phoneless, among_them)
        teams.where(Resource.id << self.given_parts).execute()
        if self.changed:
            settling.settle(self.context, self.changed)
        current_status.settle(self.to_settle)

    def _card(self, card_id: str) -> Resource:
        card = self.cards.get(card_id)
        if card is None or card.formed or card.incident_id != self.context.incident.id:
            raise ValueError(f"{card_id} is not a resource on this incident")
        if card.merged_into_id:
            return self.cards.setdefault(card.merged_into_id, card.kept)
        return card

    def _flush(self) -> None:
        db.insert_all(list(self.new.values()))
        self.new.clear()

    def _create(self, card_id: str, values: dict[str, Any], row: Row) -> None:
        context = self.context
        card = records.unsaved(
            context, card_id, **values, status="expected", timed=False, imported=row
        )
        card.checked_in_at = context.entry.made_at
        if "checked_in_at" in row:
            self._mark_here(card, row)
        if "released_at" in row and not card.expected:
            self._release(card, row)
        self._put_under(card, row)
        # A card with no team is whole as it is, which saves settling each of thousands.
        card.headcount = card.total = card.aboard = headcount.alone(card)
        card.set_keys()
        card.twin = None if card.expected else self.unvouched.get(card.name_key)
        self.cards[card_id] = self.new[card_id] = card
        self._record_shifts(card, row, [])

    def _update(self, card: Resource, values: dict[str, Any], row: Row) -> None:
        """Once an arrival has taken an order over, the file goes on speaking for the order."""
        context, before = self.context, card.imported
        order = self._order_behind(card)
        came = as_it_came(order)
        for name, value in values.items():
            if (now := getattr(came, name)) == value:
                continue
            untouched = now == _READERS[name](before[name]) if name in before else now in {"", None}
            suits = came.kind != "person" or name not in {"leader", "personnel"}
            if untouched and suits and (name != "kind" or (card.expected and not card.parts())):
                setattr(order, name, value)
        if card.expected and card.listed_under_id is None and "parent" not in before:
            self._put_under(card, row)
        if not card.turned_away_at:
            self._follow_the_file(card, row)
        shifts = self._record_shifts(card, row, _spans(before.get("shifts", "")))
        order.imported = before | row | ({"shifts": shifts} if shifts else {})
        self.changed.add(card.id)
        for each in {card, order}:
            each.seq, each.version = context.entry.seq, context.entry.id
            each.save()

    def _order_behind(self, card: Resource) -> Resource:
        borrowed = card.ids[1:] if "imported" in card.own else []
        orders = (self.cards.setdefault(key, Resource.get_by_id(key)) for key in borrowed)
        return next((each for each in orders if each.imported), card)

    def _follow_the_file(self, card: Resource, row: Row) -> None:
        """Only what a file checked in can a file retime or release."""
        context, said = self.context, card.imported.get("checked_in_at")
        by_file = not people.has_phone(card.holder_id) and (
            card.expected or (said and not card.timed)
        )
        if card.expected and "checked_in_at" in row:
            card.timed = False
            card.edited = card.edited | {"status": context.server_time.isoformat()}
            self._mark_here(card, row)
        elif by_file and row.get("checked_in_at", UNKNOWN) != UNKNOWN:
            at, zone = self._time(row["checked_in_at"]), context.incident.zone
            untouched = said == UNKNOWN or card.checked_in_at == self._time(said)
            same_day = clock.day_of(at, zone) == clock.day_of(card.checked_in_at, zone)
            corrects = same_day and abs(at - card.checked_in_at) < _CORRECTED
            if untouched and (corrects or at < card.checked_in_at):
                card.checked_in_at = at
        # If the file said so before and the card is here, Demob has undone that release.
        news = row.get("released_at") not in {None, card.imported.get("released_at")}
        arrives = "status" in card.edited and card.came_at == context.server_time
        if (
            by_file
            and "released_at" in row
            and (news or arrives)
            and not (card.expected or card.released_at)
        ):
            self._release(card, row)

    def _mark_here(self, card: Resource, row: Row) -> None:
        context, at = self.context, self._time(row["checked_in_at"])
        for name, value in arrivals.as_arrived(context, at, self.station).items():
            setattr(card, name, value)
        card.confirmed_at, card.confirmed_by = (
            context.entry.made_at,
            context.actor.member.shown_name,
        )

    def _release(self, card: Resource, row: Row) -> None:
        card.status, card.released_at = "released", self._time(row["released_at"])
        card.left_at = self.context.server_time

    def _put_under(self, card: Resource, row: Row) -> None:
        """The replay would leave such a card out of its team. A file is told instead."""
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
        """A shift that overlaps one from an earlier import corrects it. Gives all that stand."""
        kept = list(earlier)
        for start, end in [] if card.expected else _spans(row.get("shifts", "")):
            old = next(
                (span for span in earlier if span in kept and _same_shift(span, (start, end))), None
            )
            if old:
                kept.remove(old)
            was: tuple[datetime | None, datetime | None] = old or (None, None)
            # A copy of the sheet from before they signed out does not undo that.
            now = (start, end or (was[1] if was[1] and was[1] > start else None))
            kept.append(now)
            for starts, then, at in zip((True, False), was, now, strict=True):
                if then and then != at:
                    self._strike(card, then, starts)
                if at and then != at:
                    columns = current_status.event_fields(
                        self.context, card.id, at, f"{starts} {at}"
                    )
                    self.marks[columns["id"]] = ShiftMark(
                        **columns, starts=starts, left_out=EVERY_PART
                    )
                    self.to_settle.add(card.id)
        return " ".join(f"{clock.iso(a)}/{clock.iso(b) if b else ''}" for a, b in kept)

    def _strike(self, card: Resource, at: datetime, starts: bool) -> None:
        struck = ShiftMark.update(
            struck_by=self.context.actor.member.shown_name, struck_for="Corrected by an import"
        )
        struck.where(
            ShiftMark.resource << card.ids, ShiftMark.at == at, ShiftMark.starts == starts
        ).execute()

    def _time(self, text: str) -> datetime:
        return self.context.entry.made_at if text == UNKNOWN else _instant(text)


def apply(context: Context, station: Station, rows: list[Row]) -> None:
    batch = Batch(context, station, rows)
    for row in rows:
        try:
            batch.take(row)
        except ValueError as error:
            raise Refused("row", f"{row['name'][:60]}: {error}") from None
    batch.finish()


def _spans(text: str) -> list[Span]:
    pairs = (each.partition("/") for each in dict.fromkeys(text.split()))
    return [(_instant(start), _instant(end) if end else None) for start, _, end in pairs]


def _same_shift(one: Span, other: Span) -> bool:
    if one[1] and other[1]:
        return one == other or (one[0] < other[1] and other[0] < one[1])
    first, second = sorted((one, other), key=lambda span: span[0])
    return second[0] - first[0] < _CORRECTED and not (first[1] and first[1] <= second[0])
