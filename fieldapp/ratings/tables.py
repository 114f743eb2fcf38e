"""Ratings, as a spreadsheet."""

from fieldapp.access.actor import Actor
from fieldapp.printing.tables import Rows, Table
from fieldapp.ratings import privacy
from fieldapp.ratings.factors import FACTORS
from fieldapp.ratings.models import Rating

_HEADER = {"name": "Name", "position": "Position", "home_unit": "Home unit"}
_DATES = {"date_from": "From", "date_to": "To"}


def ratings(actor: Actor) -> Rows:
    factors = (f"{block}. {title}" for block, (title, _) in FACTORS.items())
    after = ("Remarks", "Rated by", "Signed", "Discussed", "Declined to sign", "Replaced", "Late")
    yield (*_HEADER.values(), *_DATES.values(), *factors, *after, "Id")
    for r in privacy.visible(actor).order_by(Rating.seq).iterator():
        scores = (r.scores[str(block)] for block in FACTORS)
        yield (
            *(r.header[key] for key in (*_HEADER, *_DATES)),
            *(int(score) if score.isdigit() else "N/A" for score in scores),
            *(r.remarks, r.signature.name, r.signature.signed_at),
            *(r.discussed and r.discussed.signed_at, r.declined_at, r.replaced, r.late, r.id),
        )


TABLES = (Table("ratings", "Ratings", privacy.reads_all, ratings),)
