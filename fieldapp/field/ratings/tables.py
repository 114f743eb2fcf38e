"""The ratings' spreadsheets. Each function yields a row of headings, then the data."""

from fieldapp.core.access.actor import Actor
from fieldapp.field.ratings import crews, privacy
from fieldapp.field.ratings.factors import FACTORS
from fieldapp.field.ratings.models import Rating
from fieldapp.web.printing.tables import Cell, Rows, Table

_HEADER = {"name": "Name", "position": "Position", "home_unit": "Home unit"}
_DATES = {"date_from": "From", "date_to": "To"}
_LAST_HEADINGS = (
    "Remarks",
    "Rated by",
    "Signed",
    "Discussed",
    "Declined to sign",
    "Replaced",
    "Late",
    "Id",
)


def rating_rows(actor: Actor) -> Rows:
    factors = (f"{block}. {title}" for block, (title, _) in FACTORS.items())
    yield (*_HEADER.values(), *_DATES.values(), *factors, *_LAST_HEADINGS)
    for rating in (
        privacy.visible_ratings(actor).where(Rating.form == "225").order_by(Rating.seq).iterator()
    ):
        scores = (rating.scores[str(block)] for block in FACTORS)
        yield (
            *(rating.header[key] for key in (*_HEADER, *_DATES)),
            *(int(score) if score.isdigit() else "N/A" for score in scores),
            *_last_cells(rating),
        )


def crew_rating_rows(actor: Actor) -> Rows:
    scored = {**{key: title for key, (title, _) in crews.FACTORS.items()}, **crews.SUPERVISORS}
    blocks = {"crew": "Crew", "name": "Crew boss", **_DATES, "shifts": "Shifts", **crews.TEXT_ITEMS}
    yield (*blocks.values(), *scored.values(), *_LAST_HEADINGS)
    for rating in (
        privacy.visible_ratings(actor).where(Rating.form == "224").order_by(Rating.seq).iterator()
    ):
        yield (
            *(rating.header[key] for key in blocks),
            *(crews.SCALE[rating.scores[key]] for key in scored),
            *_last_cells(rating),
        )


def _last_cells(rating: Rating) -> tuple[Cell, ...]:
    signed = (
        rating.signature.name,
        rating.signature.signed_at,
        rating.discussed.signed_at if rating.discussed else None,
    )
    return (rating.remarks, *signed, rating.declined_at, rating.replaced, rating.late, rating.id)


TABLES = (
    Table("ratings", "Ratings", privacy.reads_all, rating_rows),
    Table("crew-ratings", "Crew ratings", privacy.reads_all, crew_rating_rows),
)
