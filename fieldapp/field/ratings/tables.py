"""Ratings, as a spreadsheet."""

from fieldapp.core.access.actor import Actor
from fieldapp.field.ratings import crews, privacy
from fieldapp.field.ratings.factors import FACTORS
from fieldapp.field.ratings.models import Rating
from fieldapp.web.printing.tables import Cell, Rows, Table

_HEADER = {"name": "Name", "position": "Position", "home_unit": "Home unit"}
_DATES = {"date_from": "From", "date_to": "To"}
_AFTER = (
    "Remarks",
    "Rated by",
    "Signed",
    "Discussed",
    "Declined to sign",
    "Replaced",
    "Late",
    "Id",
)


def ratings(actor: Actor) -> Rows:
    factors = (f"{block}. {title}" for block, (title, _) in FACTORS.items())
    yield (*_HEADER.values(), *_DATES.values(), *factors, *_AFTER)
    for r in privacy.visible(actor).where(Rating.form == "225").order_by(Rating.seq).iterator():
        scores = (r.scores[str(block)] for block in FACTORS)
        yield (
            *(r.header[key] for key in (*_HEADER, *_DATES)),
            *(int(score) if score.isdigit() else "N/A" for score in scores),
            *_after(r),
        )


def crew_ratings(actor: Actor) -> Rows:
    scored = {**{key: title for key, (title, _) in crews.FACTORS.items()}, **crews.SUPERVISORS}
    blocks = {"crew": "Crew", "name": "Crew boss", **_DATES, "shifts": "Shifts", **crews.WRITTEN}
    yield (*blocks.values(), *scored.values(), *_AFTER)
    for r in privacy.visible(actor).where(Rating.form == "224").order_by(Rating.seq).iterator():
        yield (
            *(r.header[key] for key in blocks),
            *(crews.SCALE[r.scores[key]] for key in scored),
            *_after(r),
        )


def _after(r: Rating) -> tuple[Cell, ...]:
    signed = (
        r.signature.name,
        r.signature.signed_at,
        r.discussed.signed_at if r.discussed else None,
    )
    return (r.remarks, *signed, r.declined_at, r.replaced, r.late, r.id)


TABLES = (
    Table("ratings", "Ratings", privacy.reads_all, ratings),
    Table("crew-ratings", "Crew ratings", privacy.reads_all, crew_ratings),
)
