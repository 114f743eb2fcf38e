"""The rules for changes of status, signing the 210, the board's places, and filling in a T-card."""

from collections.abc import Callable

from fieldapp.core.access.actor import Actor, able, anyone
from fieldapp.core.access.permissions import Can
from fieldapp.field.checkin import records
from fieldapp.journal import STAFF, Context, News, Refused, edits, kind
from fieldapp.resources import actor_cards, lookup, spelling
from fieldapp.resources.card_cache import CachedCard
from fieldapp.resources.models import Resource
from fieldapp.resources.vocabulary import MACHINES, OUT_OF_SERVICE
from fieldapp.tracking.board import forms, moves, paper, places
from fieldapp.tracking.board.models import Place

may_track = able(Can.TRACK)


def may_record_changes(actor: Actor) -> bool:
    """Return whether the actor may record any resource's status, and sign the 210.

    The Communications Unit may, because its radio operators take status changes and keep the 210.
    """
    return may_track(actor) or "communications" in actor.positions


def may_move(actor: Actor, resource: Resource) -> bool:
    """Return whether the actor may change the status or the place of this resource."""
    return _may_move_by_position(actor, resource.kind) or actor_cards.reports_for(actor, resource)


def may_move_on_board(actor: Actor) -> Callable[[CachedCard], bool]:
    """Return a test like `may_move` that makes no query for each of the board's many cards."""
    reported_ids = set() if may_record_changes(actor) else actor_cards.ids_reported_for(actor)
    return lambda card: card.id in reported_ids or _may_move_by_position(actor, card.kind)


def _may_move_by_position(actor: Actor, kind: str) -> bool:
    """Return whether a granted position lets the actor move any resource of this kind."""
    return may_record_changes(actor) or (actor.can(Can.INSPECT) and kind in MACHINES)


def may_fill_in(actor: Actor, resource: Resource) -> bool:
    """Return whether the actor may edit the blocks that only this resource's T-card has."""
    return able(Can.TRACK, Can.DEMOBILIZE)(actor) or actor_cards.answers_for(actor, resource)


@kind("status", forms.Status, write=anyone, read=STAFF, routine=True, news=News.CIRCLE)
def change_status(context: Context, form: forms.Status) -> None:
    """Report a change of status or place (ICS 210) for one or more resources. Their parts go with
    them, except any that is itself out of service. The resource itself, its leader or its
    supervisor may send it. So may staff who run the board and the Communications Unit Leader, for
    any resource, and staff who inspect vehicles, for engines, equipment and aircraft.
    """
    if not (form.status.data or form.place.data or form.note.data):
        raise Refused("status", "Choose a status or a place")
    context.happened(form.at.data)
    resources = [lookup.resolve_working_card(context, each) for each in form.resource.data or [""]]
    for resource in resources:
        allowed = may_move(context.actor, resource)
        context.require(allowed, "resource", "Only its leader, supervisor or the desk can do that")
    place = moves.find_place(context, form.place.data) if form.place.data else None
    returns_at = form.returns_at.data if form.status.data in OUT_OF_SERVICE else None
    moves.move(context, resources, form.status.data, place, form.note.data, returns_at)


@kind("status.sign", forms.SignChanges, write=may_record_changes, read=STAFF)
def sign_changes(context: Context, form: forms.SignChanges) -> None:
    """Sign an operational period's list of status changes (ICS 210) as its preparer. Staff who run
    the board, such as the Resources Unit Leader, and the Communications Unit Leader may send it.
    """
    period = context.incident.schedule.at(form.period.data or context.entry.made_at)
    paper.listing(context.incident, period).sign(context, form)


@kind("place.add", forms.PlaceAdd, write=may_track, read=STAFF)
def add_place(context: Context, form: forms.PlaceAdd) -> None:
    """Add a place, such as a division or a camp, as a column of the T-card board. The entry's id
    becomes the place's id. Staff who run the board, such as the Resources Unit Leader, may send it.
    """
    _require_unique_name(context, form.name.data, context.entry.id)
    Place.create(
        id=context.entry.id, incident=context.incident, name=form.name.data, kind=form.kind.data
    )


@kind("place.edit", forms.PlaceEdit, write=may_track, read=STAFF)
def edit_place(context: Context, form: forms.PlaceEdit) -> None:
    """Rename a place on the board, change its kind, or mark it as no longer in use. Only the fields
    that are sent change. Staff who run the board, such as the Resources Unit Leader, may send it.
    """
    place_id = form.place.data
    found = Place.get_or_none(Place.id == place_id, Place.incident == context.incident)
    place = found or context.missing("place", place_id, "a place added to the board")
    old_name = place.name
    edits.merge(context, form, place, f"place:{place.id}")
    if place.name != old_name:
        _require_unique_name(context, place.name, place.id)
    place.save()


@kind("card.edit", forms.CardEdit, write=anyone, read=STAFF, news=News.STAFF)
def edit_card(context: Context, form: forms.CardEdit) -> None:
    """Fill in the blocks of a T-card (ICS 219) that check-in does not ask for. Only the fields that
    are sent change. The resource itself, its leader, and staff who run the board or demobilization
    may send it.
    """
    resource = lookup.resolve_card(context, form.resource.data)
    allowed = may_fill_in(context.actor, resource)
    context.require(allowed, "resource", "Only its leader or the desk can fill in that card")
    records.edit(
        context, resource, records.prevailing_edits(context, form, resource, f"card:{resource.id}")
    )
    records.settle_card(context, resource.id)


def _require_unique_name(context: Context, name: str, own_id: str) -> None:
    """Refuse a name that another place has, ignoring case, spaces and punctuation."""
    others = (each for each in places.load_places(context.incident).values() if each.id != own_id)
    key = spelling.text_key(name) or name
    free = all(key != (spelling.text_key(each.name) or each.name) for each in others)
    context.require(free, "name", "The board has a place of that name. Use it, or choose another")
