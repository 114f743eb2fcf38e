"""How far each check-out has got."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from peewee import ModelSelect

from fieldapp.core import db
from fieldapp.core.incidents.board_cache import cached_until_board_changes
from fieldapp.core.incidents.models import Incident
from fieldapp.field.demob import forms, units
from fieldapp.field.demob.inspections import holds
from fieldapp.field.demob.models import (
    ANY_HOLD,
    Checkout,
    CheckoutUnit,
    DemobDefaults,
    SignOff,
    Travel,
)
from fieldapp.resources import hierarchy
from fieldapp.resources.models import Resource


@dataclass(frozen=True)
class Row:
    unit: CheckoutUnit
    answers: list[SignOff]
    # Why a vehicle may not leave. It holds Ground Support's row, whatever was signed.
    unsafe: str = ""

    @property
    def current_answer(self) -> SignOff | None:
        """The latest answer. Those that came after the release change nothing.

        Nor does a signature on the unit's behalf, over a hold that its signer had not seen.
        """
        found = None
        for answer in sorted(self.answers, key=lambda each: (each.saved_at, each.seq)):
            unseen = found and not found.signature_id and answer.lifts not in {found.id, ANY_HOLD}
            if not (answer.late or (unseen and answer.on_behalf and answer.signature_id)):
                found = answer
        return found

    @property
    def hold(self) -> SignOff | None:
        return (
            self.current_answer
            if self.current_answer and not self.current_answer.signature_id
            else None
        )

    @property
    def state(self) -> Literal["waiting", "held", "signed"]:
        if self.unsafe:
            return "held"
        if self.current_answer is None:
            return "waiting"
        return "signed" if self.current_answer.signature_id else "held"


@dataclass(frozen=True)
class Progress:
    checkout: Checkout
    all_rows: list[Row]
    unsafe: str = ""

    @property
    def rows(self) -> list[Row]:
        return [row for row in self.all_rows if row.unit.ticked]

    @cached_property
    def outstanding(self) -> list[Row]:
        return [row for row in self.rows if row.state != "signed"]

    @property
    def facts(self) -> tuple[object, ...]:
        """All that it is made from, to tell whether a drawing of it still holds."""
        given = (each for row in self.all_rows for each in (row.unit, *row.answers))
        rows = (self.checkout, self.checkout.card, *given)
        return (self.unsafe, *(tuple(each.__data__.values()) for each in rows))

    @property
    def next_stop(self) -> Row | None:
        """Where the crew should go: a unit that has not seen them before one that holds them."""
        return min(self.outstanding, key=lambda row: row.state == "held", default=None)


def checkouts(incident: Incident) -> "ModelSelect[Checkout]":
    return Checkout.select().join(Resource).where(Checkout.incident == incident)


def still_open(incident: Incident) -> "ModelSelect[Checkout]":
    unended = Checkout.released_at.is_null() & Checkout.cancelled_at.is_null()
    here = Resource.turned_away_at.is_null() & Resource.released_at.is_null()
    return checkouts(incident).where(unended, here)


@cached_until_board_changes
def going(incident: Incident) -> list[Progress]:
    """Of all that are still open, soonest first."""
    order = (Checkout.planned_at.asc(nulls="first"), *Resource.by_number())
    return load_progress_of_all(still_open(incident).order_by(*order))


def holds_set_aside(cards: list[Resource]) -> dict[str, list[str]]:
    """By card: holds never lifted, on a unit since unticked or a check-out since cancelled."""
    held = Checkout.select(Checkout.resource).join(CheckoutUnit).join(SignOff)
    aside = ~CheckoutUnit.ticked | Checkout.cancelled_at.is_null(False)
    theirs = Checkout.resource << list(hierarchy.with_linked(cards))
    keys = {each.resource_id for each in held.where(theirs, aside, SignOff.signature.is_null())}
    return {each.id: list(_set_aside(each)) for each in cards if not keys.isdisjoint(each.ids)}


def _set_aside(card: Resource) -> Iterator[str]:
    every, last = load_progress_of_all(on(card).order_by(Checkout.seq)), dict[str, Row]()
    for row in (row for each in every for row in each.all_rows):
        # A signature on the unit's behalf says nothing of a hold on an earlier check-out.
        if row.hold or (row.current_answer and not row.current_answer.on_behalf):
            last[row.unit.key] = row
    current = [row for each in every if each.checkout.open for row in each.rows]
    for row in last.values():
        if row.hold and row not in current:
            yield f"{row.unit.title} had a hold on it: “{row.hold.remarks[:200]}”"


def latest(resource: Resource) -> Checkout | None:
    """The one that released it, or else one that is open, or else the last that was cancelled."""
    order = (Checkout.released_at.is_null(), Checkout.cancelled_at.is_null(False))
    found: Checkout | None = on(resource).order_by(*order, Checkout.seq.desc()).first()
    return found


def on(resource: Resource) -> "ModelSelect[Checkout]":
    return Checkout.select().where(Checkout.resource << resource.ids)


def leaving_on(resource: Resource) -> Checkout | None:
    """Its own check-out or, if it has none, that of the team it is leaving with."""
    found = filter(None, map(latest, (resource, *hierarchy.ancestors(resource))))
    return next((c for c in found if c.released_at or (c.open and not resource.released_at)), None)


def load_progress(checkout: Checkout) -> Progress:
    return load_progress_of_all([checkout])[0]


def load_progress_of_all(found: Iterable[Checkout]) -> list[Progress]:
    found = Checkout.with_cards(found)
    theirs = CheckoutUnit.checkout << [each.id for each in found]
    rows = list(CheckoutUnit.select().where(theirs))
    answers, by_checkout = defaultdict(list), defaultdict(list)
    given = SignOff.select().join(CheckoutUnit).where(theirs).order_by(SignOff.seq)
    for answer in db.load_related(list(given), SignOff.signature):
        answers[answer.unit_id].append(answer)
    held = holds.on([checkout.card for checkout in found if checkout.open])
    unsafe = {each.id: held.get(each.card.id, "") if each.open else "" for each in found}
    for unit in sorted(rows, key=_place_on_form):
        why = unsafe[unit.checkout_id] if unit.key == "ground_support" else ""
        by_checkout[unit.checkout_id].append(Row(unit, answers[unit.id], why))
    return [Progress(each, by_checkout[each.id], unsafe[each.id]) for each in found]


def defaults(incident: Incident) -> DemobDefaults:
    stored = DemobDefaults.get_or_none(DemobDefaults.incident == incident)
    return stored or DemobDefaults(ticked=list(units.USUAL), extras=[], places={})


def travel(resource: Resource) -> Travel:
    """Blocks 8 and 9."""
    return Travel.latest([resource]).get(resource.id) or way_they_came(resource)


def way_they_came(resource: Resource) -> Travel:
    """Their travel until the crew changes it."""
    return Travel(
        resource=resource,
        destination=resource.departure_point or resource.home_unit,
        method=resource.travel_method,
        contact=resource.contact,
    )


def as_signed(resource: Resource, incident: Incident, seen: int | None = None) -> dict[str, Any]:
    """What a release covers. Travel that changed after the page was `seen` is not part of it."""
    plan = travel(resource)
    known = seen is None or plan.seq <= seen
    values = forms.TravelPlan.values_of(plan, incident.zone) if known else {}
    return {"name": resource.name, "order_number": resource.order_number, "travel": values}


def _place_on_form(unit: CheckoutUnit) -> tuple[int, int, int]:
    order = [*units.STANDARD, unit.key]
    return list(units.SECTIONS).index(unit.section), order.index(unit.key), unit.id
