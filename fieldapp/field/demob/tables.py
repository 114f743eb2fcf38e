"""Check-outs, as spreadsheets."""

from collections.abc import Iterator

from peewee import chunked

from fieldapp.core.access.actor import Actor, staff
from fieldapp.field.demob import forms, progress
from fieldapp.field.demob.models import Checkout
from fieldapp.web.printing.tables import Rows, Table

_STATES = {"waiting": "To do", "held": "On hold", "signed": "Signed"}


def checkouts(actor: Actor) -> Rows:
    travel = forms.TravelPlan({}, actor.incident.zone).inputs()
    yield (
        *("Request number", "Resource", "Outcome", "Planned release", "Still to sign", "Remarks"),
        *("Released", "Released by", "Release remarks", "Cancelled", "Cancelled for"),
        *(str(field.label.text) for field in travel),
        "Resource’s id",
    )
    for each in _every(actor):
        c, plan = each.checkout, progress.travel(each.checkout.card)
        missing = ", ".join(row.unit.title for row in each.outstanding) if c.open else ""
        yield (
            *(c.card.order_number, c.card.name, _outcome(c), c.planned_at, missing),
            *(c.remarks, c.released_at, c.release.name if c.release else "", c.release_remarks),
            *(c.cancelled_at, c.cancelled_for, *(getattr(plan, field.name) for field in travel)),
            c.card.id,
        )


def sign_offs(actor: Actor) -> Rows:
    heads = ("Request number", "Resource", "Check-out", "Unit", "Answer", "By", "When")
    yield (*heads, "On the unit’s behalf", "Remarks", "Resource’s id")
    for each in _every(actor):
        c = each.checkout
        for row in each.rows:
            it = (c.card.order_number, c.card.name, _outcome(c), row.unit.title)
            a = row.current_answer
            answer = (a.by, a.at, a.on_behalf, a.remarks) if a else (None,) * 4
            yield (*it, _STATES[row.state], *answer, c.card.id)


def _every(actor: Actor) -> Iterator[progress.Progress]:
    for some in chunked(progress.checkouts(actor.incident).order_by(Checkout.seq), 200):
        yield from progress.load_progress_of_all(some)


def _outcome(checkout: Checkout) -> str:
    return "Open" if checkout.open else "Released" if checkout.released_at else "Cancelled"


TABLES = (
    Table("check-outs", "Check-outs", staff, checkouts),
    Table("sign-offs", "Sign-offs", staff, sign_offs),
)
