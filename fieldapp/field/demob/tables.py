"""The check-out spreadsheets. Each function yields a row of headings, then the data."""

from collections.abc import Iterator

from peewee import chunked

from fieldapp.core.access.actor import Actor, staff
from fieldapp.field.demob import forms, progress
from fieldapp.field.demob.models import Checkout
from fieldapp.web.printing.tables import Rows, Table

_STATE_LABELS = {"waiting": "To do", "held": "On hold", "signed": "Signed"}


def checkout_rows(actor: Actor) -> Rows:
    """Yield a row for each check-out, with its outcome and travel."""
    travel = forms.TravelPlan({}, actor.incident.zone).inputs()
    yield (
        "Request number",
        "Resource",
        "Outcome",
        "Planned release",
        "Still to sign",
        "Remarks",
        "Released",
        "Released by",
        "Release remarks",
        "Cancelled",
        "Cancelled for",
        *(str(field.label.text) for field in travel),
        "Resource’s id",
    )
    for each in _all_progress(actor):
        checkout = each.checkout
        plan = progress.load_travel(each.checkout.card)
        missing = ", ".join(row.unit.title for row in each.outstanding) if checkout.open else ""
        yield (
            checkout.card.order_number,
            checkout.card.name,
            _outcome(checkout),
            checkout.planned_at,
            missing,
            checkout.remarks,
            checkout.released_at,
            checkout.release.name if checkout.release else "",
            checkout.release_remarks,
            checkout.cancelled_at,
            checkout.cancelled_for,
            *(getattr(plan, field.name) for field in travel),
            checkout.card.id,
        )


def sign_off_rows(actor: Actor) -> Rows:
    """Yield a row for each ticked unit of each check-out, with its current answer."""
    heads = ("Request number", "Resource", "Check-out", "Unit", "Answer", "By", "When")
    yield (*heads, "On the unit’s behalf", "Remarks", "Resource’s id")
    for each in _all_progress(actor):
        checkout = each.checkout
        for row in each.rows:
            unit_cells = (
                checkout.card.order_number,
                checkout.card.name,
                _outcome(checkout),
                row.unit.title,
            )
            current = row.current_answer
            answer = (
                (current.by, current.at, current.on_behalf, current.remarks)
                if current
                else (None,) * 4
            )
            yield (*unit_cells, _STATE_LABELS[row.state], *answer, checkout.card.id)


def _all_progress(actor: Actor) -> Iterator[progress.Progress]:
    for batch in chunked(progress.checkouts(actor.incident).order_by(Checkout.seq), 200):
        yield from progress.load_progress_of_all(batch)


def _outcome(checkout: Checkout) -> str:
    return "Open" if checkout.open else "Released" if checkout.released_at else "Cancelled"


TABLES = (
    Table("check-outs", "Check-outs", staff, checkout_rows),
    Table("sign-offs", "Sign-offs", staff, sign_off_rows),
)
