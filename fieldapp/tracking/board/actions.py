from collections.abc import Callable

from fieldapp.core.access.actor import Actor, able, anyone
from fieldapp.core.access.permissions import Can
from fieldapp.field.checkin import records
from fieldapp.journal import STAFF, Context, News, Refused, edits, kind
from fieldapp.resources import lookup, spelling
from fieldapp.resources.card_cache import CachedCard
from fieldapp.resources.models import Resource
from fieldapp.resources.vocabulary import MACHINES, OUT_OF_SERVICE
from fieldapp.tracking.board import forms, moves, paper, places
from fieldapp.tracking.board.models import Place

tracks = able(Can.TRACK)


def records_changes(actor: Actor) -> bool:
    """Radio operators take status changes, and keep the 210."""
    return tracks(actor) or "communications" in actor.positions


def may_move(actor: Actor, resource: Resource) -> bool:
    """Tell whether they may change the status or the place of this resource."""
    return _moves_by_position(actor, resource.kind) or lookup.reports_for(actor, resource)


def may_move_on_board(actor: Actor) -> Callable[[CachedCard], bool]:
    """Return a test like `may_move` that makes no query for each of the board's many cards."""
    theirs = set() if records_changes(actor) else lookup.ids_reported_for(actor)
    return lambda card: card.id in theirs or _moves_by_position(actor, card.kind)


def _moves_by_position(actor: Actor, kind: str) -> bool:
    return records_changes(actor) or (actor.can(Can.INSPECT) and kind in MACHINES)


def may_fill_in(actor: Actor, resource: Resource) -> bool:
    return able(Can.TRACK, Can.DEMOBILIZE)(actor) or lookup.answers_for(actor, resource)


@kind("status", forms.Status, write=anyone, read=STAFF, routine=True, news=News.CIRCLE)
def change_status(context: Context, form: forms.Status) -> None:
    if not (form.status.data or form.place.data or form.note.data):
        raise Refused("status", "Choose a status or a place")
    context.happened(form.at.data)
    found = [lookup.at_work(context, each) for each in form.resource.data or [""]]
    for resource in found:
        allowed = may_move(context.actor, resource)
        context.require(allowed, "resource", "Only its leader, supervisor or the desk can do that")
    place = moves.find_place(context, form.place.data) if form.place.data else None
    returns_at = form.returns_at.data if form.status.data in OUT_OF_SERVICE else None
    moves.move(context, found, form.status.data, place, form.note.data, returns_at)


@kind("status.sign", forms.SignChanges, write=records_changes, read=STAFF)
def sign_changes(context: Context, form: forms.SignChanges) -> None:
    period = context.incident.schedule.at(form.period.data or context.entry.made_at)
    paper.listing(context.incident, period).sign(context, form)


@kind("place.add", forms.PlaceAdd, write=tracks, read=STAFF)
def add_place(context: Context, form: forms.PlaceAdd) -> None:
    _check_name(context, form.name.data, context.entry.id)
    Place.create(
        id=context.entry.id, incident=context.incident, name=form.name.data, kind=form.kind.data
    )


@kind("place.edit", forms.PlaceEdit, write=tracks, read=STAFF)
def edit_place(context: Context, form: forms.PlaceEdit) -> None:
    named = form.place.data
    found = Place.get_or_none(Place.id == named, Place.incident == context.incident)
    place = found or context.missing("place", named, "a place added to the board")
    was = place.name
    edits.merge(context, form, place, f"place:{place.id}")
    if place.name != was:
        _check_name(context, place.name, place.id)
    place.save()


@kind("card.edit", forms.CardEdit, write=anyone, read=STAFF, news=News.STAFF)
def edit_card(context: Context, form: forms.CardEdit) -> None:
    resource = lookup.card(context, form.resource.data)
    allowed = may_fill_in(context.actor, resource)
    context.require(allowed, "resource", "Only its leader or the desk can fill in that card")
    records.edit(
        context, resource, records.edits_in(context, form, resource, f"card:{resource.id}")
    )
    records.settled(context, resource.id)


def _check_name(context: Context, name: str, own_id: str) -> None:
    others = (each for each in places.load_places(context.incident).values() if each.id != own_id)
    key = spelling.letters(name) or name
    free = all(key != (spelling.letters(each.name) or each.name) for each in others)
    context.require(free, "name", "The board has a place of that name. Use it, or choose another")
