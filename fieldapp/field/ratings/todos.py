"""Asks someone to sign that a rating of them was discussed."""

from collections.abc import Iterator

from flask import url_for
from peewee import ModelSelect

from fieldapp.core import db
from fieldapp.core.access.actor import Actor, ever_confirmed
from fieldapp.field.ratings.models import Rating
from fieldapp.web.switches import until
from fieldapp.web.todos import Todo, Urgency


@db.prepared
def _to_acknowledge(member_id: str) -> "ModelSelect[Rating]":
    shared = Rating.select().where(Rating.rated == member_id, Rating.shared_at.is_null(False))
    unanswered = Rating.discussed.is_null() & Rating.declined_at.is_null()
    return shared.where(unanswered, ~Rating.replaced).order_by(Rating.seq)


def find_todos(actor: Actor) -> Iterator[Todo]:
    member_ids = actor.member.ids if ever_confirmed(actor) else []
    for rating in (each for key in member_ids for each in _to_acknowledge(key)):
        yield Todo(
            rating.id,
            Urgency.OWN_RATING,
            "Read and sign your rating",
            f"From {rating.signature.name}",
            icon="star",
            url=f"{url_for('ratings.mine')}#scan-{rating.id}",
            when=(until("rating.acknowledge", rating=rating.id),),
            page="ratings.mine",
        )
