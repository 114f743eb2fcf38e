"""Loads check-outs with their units' answers, and says how far each check-out has got."""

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
    """One unit's row of block 6, with every answer that the unit has given."""

    unit: CheckoutUnit
    answers: list[SignOff]
    # Why a vehicle may not leave. It puts Ground Support's row on hold, whatever was signed.
    unsafe: str = ""

    @property
    def current_answer(self) -> SignOff | None:
        """The answer that counts, which is the one saved last, with two exceptions.

        A late answer, which came after the check-out was finished, does not count. Nor does a
        signature on the unit's behalf over a hold that its signer had not seen.
        """
        found = None
        for answer in sorted(self.answers, key=lambda each: (each.saved_at, each.seq)):
            unseen = found and not found.signature_id and answer.lifts not in {found.id, ANY_HOLD}
            if not (answer.late or (unseen and answer.on_behalf and answer.signature_id)):
                found = answer
        return found

    @property
    def hold(self) -> SignOff | None:
        """The current answer, if it is a hold."""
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
    """A check-out with its rows. `unsafe` says why its vehicles may not leave, if any may not."""

    checkout: Checkout
    all_rows: list[Row]
    unsafe: str = ""

    @property
    def rows(self) -> list[Row]:
        """The rows of the units that must sign. `all_rows` also has those since unticked."""
        return [row for row in self.all_rows if row.unit.ticked]

    @cached_property
    def outstanding(self) -> list[Row]:
        """The rows that still need a signature."""
        return [row for row in self.rows if row.state != "signed"]

    @property
    def cache_version(self) -> tuple[object, ...]:
        """All the values that this was built from, as the version of its cached HTML."""
        given = (each for row in self.all_rows for each in (row.unit, *row.answers))
        rows = (self.checkout, self.checkout.card, *given)
        return (self.unsafe, *(tuple(each.__data__.values()) for each in rows))


def checkouts(incident: Incident) -> "ModelSelect[Checkout]":
    """Select all the incident's check-outs, joined to their resources."""
    return Checkout.select().join(Resource).where(Checkout.incident == incident)


def still_open(incident: Incident) -> "ModelSelect[Checkout]":
    """Select the open check-outs of resources that are still on the incident."""
    unended = Checkout.released_at.is_null() & Checkout.cancelled_at.is_null()
    here = Resource.turned_away_at.is_null() & Resource.released_at.is_null()
    return checkouts(incident).where(unended, here)


@cached_until_board_changes
def leaving_ids(incident: Incident) -> frozenset[str]:
    """Return the ids of the cards that have a check-out open."""
    named = db.stored(still_open(incident), Resource.merged_into, Resource.id)
    return frozenset(merged_into or own for merged_into, own in named)


@cached_until_board_changes
def open_progress(incident: Incident) -> list[Progress]:
    """Return the progress of every open check-out, in order of planned release."""
    order = (Checkout.planned_at.asc(nulls="first"), *Resource.request_number_order())
    return load_progress_of_all(still_open(incident).order_by(*order))


def unlifted_hold_warnings(cards: list[Resource]) -> dict[str, list[str]]:
    """Return, by card id, a warning for each hold that was bypassed and never lifted.

    A hold is bypassed when its unit is unticked or its check-out is cancelled.
    """
    answered = Checkout.select(Checkout.resource).join(CheckoutUnit).join(SignOff)
    bypassed = ~CheckoutUnit.ticked | Checkout.cancelled_at.is_null(False)
    of_cards = Checkout.resource << list(hierarchy.card_ids_by_check_in(cards))
    keys = {
        each.resource_id for each in answered.where(of_cards, bypassed, SignOff.signature.is_null())
    }
    return {each.id: list(_unlifted_holds(each)) for each in cards if not keys.isdisjoint(each.ids)}


def _unlifted_holds(card: Resource) -> Iterator[str]:
    history = load_progress_of_all(checkouts_of(card).order_by(Checkout.seq))
    last = dict[str, Row]()
    for row in (row for each in history for row in each.all_rows):
        # Only the unit's own signature lifts a hold that it made on an earlier check-out.
        if row.hold or (row.current_answer and not row.current_answer.on_behalf):
            last[row.unit.key] = row
    current = [row for each in history if each.checkout.open for row in each.rows]
    for row in last.values():
        if row.hold and row not in current:
            yield f"{row.unit.title} had a hold on it: “{row.hold.remarks[:200]}”"


def latest_checkout(resource: Resource) -> Checkout | None:
    """Return the check-out that released the card, else an open one, else the last cancelled."""
    order = (Checkout.released_at.is_null(), Checkout.cancelled_at.is_null(False))
    found: Checkout | None = checkouts_of(resource).order_by(*order, Checkout.seq.desc()).first()
    return found


def checkouts_of(resource: Resource) -> "ModelSelect[Checkout]":
    """Select a card's check-outs, including those of the check-ins merged into it."""
    return Checkout.select().where(Checkout.resource << resource.ids)


def find_departure_checkout(resource: Resource) -> Checkout | None:
    """Return the check-out that a resource leaves on: its own, or else that of its team."""
    found = filter(None, map(latest_checkout, (resource, *hierarchy.ancestors(resource))))
    return next((c for c in found if c.released_at or (c.open and not resource.released_at)), None)


def load_progress(checkout: Checkout) -> Progress:
    return load_progress_of_all([checkout])[0]


def load_progress_of_all(found: Iterable[Checkout]) -> list[Progress]:
    """Return the progress of each check-out, in a few queries however many there are."""
    found = Checkout.load_cards(found)
    of_checkouts = CheckoutUnit.checkout << [each.id for each in found]
    rows = list(CheckoutUnit.select().where(of_checkouts))
    answers = defaultdict(list)
    by_checkout = defaultdict(list)
    given = SignOff.select().join(CheckoutUnit).where(of_checkouts).order_by(SignOff.seq)
    for answer in db.load_related(list(given), SignOff.signature):
        answers[answer.unit_id].append(answer)
    reasons = holds.hold_reasons([checkout.card for checkout in found if checkout.open])
    unsafe = {each.id: reasons.get(each.card.id, "") if each.open else "" for each in found}
    for unit in sorted(rows, key=_place_on_form):
        why = unsafe[unit.checkout_id] if unit.key == "ground_support" else ""
        by_checkout[unit.checkout_id].append(Row(unit, answers[unit.id], why))
    return [Progress(each, by_checkout[each.id], unsafe[each.id]) for each in found]


def load_defaults(incident: Incident) -> DemobDefaults:
    """Return the incident's usual sign-offs, or the built-in ones if Demob has set none."""
    stored = DemobDefaults.get_or_none(DemobDefaults.incident == incident)
    return stored or DemobDefaults(ticked=list(units.USUAL), extras=[], places={})


def load_travel(resource: Resource) -> Travel:
    """Return a card's travel plan (blocks 8 and 9), or an unsaved default if it has none."""
    return Travel.latest_by_card([resource]).get(resource.id) or default_travel(resource)


def default_travel(resource: Resource) -> Travel:
    """Return an unsaved travel plan that takes the resource back the way it came."""
    return Travel(
        resource=resource,
        destination=resource.departure_point or resource.home_unit,
        method=resource.travel_method,
        contact=resource.contact,
    )


def content_to_sign(
    resource: Resource, incident: Incident, seen: int | None = None
) -> dict[str, Any]:
    """Return what a release signature covers: the name, the request number and the travel.

    Travel that changed after the journal position `seen` is left out, because the signer had not
    seen it.
    """
    plan = load_travel(resource)
    known = seen is None or plan.seq <= seen
    values = forms.TravelPlan.values_of(plan, incident.zone) if known else {}
    return {"name": resource.name, "order_number": resource.order_number, "travel": values}


def _place_on_form(unit: CheckoutUnit) -> tuple[int, int, int]:
    """Sort as the official form does, except that a crew sees its supervisor first."""
    order = [*units.CHOICES, unit.key]
    section = -1 if unit.key == units.SUPERVISOR.key else list(units.SECTIONS).index(unit.section)
    return section, order.index(unit.key), unit.id
