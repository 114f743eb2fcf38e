"""The pages for writing and reading ratings, and their PDFs."""

from flask import Response, abort, render_template, request

from fieldapp.core import db
from fieldapp.core.access.actor import ever_confirmed
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.field.ratings import crews, paper, privacy
from fieldapp.field.ratings.factors import FACTORS, MEANINGS
from fieldapp.field.ratings.models import Rating
from fieldapp.journal import history
from fieldapp.resources import actor_cards, holders
from fieldapp.web.downloads import download
from fieldapp.web.paging import page_of_query

routes = incident_blueprint("ratings")
routes.record_once(
    lambda s: s.app.jinja_env.globals.update(FACTORS=FACTORS, MEANINGS=MEANINGS, CREWS=crews)
)
routes.add_app_template_global(privacy.is_self)
routes.add_app_template_global(privacy.rates_crews)


@routes.get("/ratings")
@allow(ever_confirmed)
def mine() -> str:
    """Show the ratings of and by the actor in full, so that they can be read and signed offline."""
    actor = current()
    seen = privacy.visible_ratings(actor).where(~Rating.replaced).order_by(Rating.seq.desc())
    return render_template(
        "field/ratings/mine.html",
        about_me=list(privacy.shared_with(actor).order_by(Rating.seq.desc())),
        by_me=list(seen.where(privacy.rated_by(actor))),
        rates=actor_cards.is_supervisor(actor),
    )


@routes.get("/ratings/new")
@allow(actor_cards.is_supervisor)
def new() -> str:
    values = _values_to_amend("225", "position")
    return render_template(
        "field/ratings/new.html", values=values, anybody=privacy.ratable(current())
    )


@routes.get("/ratings/crew")
@allow(actor_cards.is_supervisor)
def new_for_a_crew() -> str:
    values = _values_to_amend("224", "representative", "location", "shifts", *crews.TEXT_ITEMS)
    return render_template("field/ratings/crew.html", values=values)


@routes.get("/ratings/all")
@allow(privacy.reads_all)
def overview() -> str:
    """List the latest version of every rating that a chief may see."""
    latest_versions = privacy.visible_ratings(current()).where(~Rating.replaced)
    page = page_of_query(latest_versions.order_by(Rating.seq.desc()))
    db.load_related(page.items, Rating.signature)
    return render_template("field/ratings/overview.html", page=page)


@routes.get("/ratings/<rating_id>")
@allow(ever_confirmed)
def sheet(rating_id: str) -> str:
    seen = privacy.visible_ratings(current())
    rating = seen.where(Rating.id == rating_id).first() or abort(404)
    return render_template(
        "field/ratings/sheet.html",
        rating=rating,
        earlier=seen.where(Rating.id == rating.replaces).first(),
        later=seen.where(Rating.replaces == rating.id).first(),
        history=[
            each
            for each in history.entries_about(current(), rating.resource.kept.ids, ("rating",))
            if rating.id in {each.entry.id, each.entry.fields.get("rating")}
        ],
    )


@routes.get("/ratings/<rating_id>/<any('224', '225'):number>.pdf")
@allow(ever_confirmed)
def pdf(rating_id: str, number: str) -> Response:
    found = privacy.visible_ratings(current()).where(Rating.id == rating_id, Rating.form == number)
    rating = found.first() or abort(404)
    return download("pdf", f"ICS {number} {rating.rated_name}", paper.sheets, rating=rating.id)


def _values_to_amend(number: str, *blocks: str) -> dict[str, str]:
    """Return the form values of the rating that `?replaces=` names, or none for a new rating.

    `blocks` names the header's values that only the form `number` has.
    """
    actor, amending = current(), request.args.get("replaces")
    if not amending:
        return {}
    own = privacy.visible_ratings(actor).where(privacy.rated_by(actor), Rating.form == number)
    old = own.where(Rating.id == amending).first() or abort(404)
    card = old.resource.kept
    card = holders.card_for_person(old.rated, card) if old.rated_id and number == "225" else card
    return {
        "replaces": old.id,
        "resource": card.id,
        "remarks": old.remarks,
        **{name: old.header[name] for name in ("date_from", "date_to", "home_unit", *blocks)},
        **{f"factor_{block}": score for block, score in old.scores.items()},
    }
